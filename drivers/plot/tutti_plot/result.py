"""A folder of results, read into memory."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Mapping, Optional

import h5py
import numpy as np

from .costs import Costs
from .devices import Actuator, Reading, Table, read_actuators, read_problem, read_reading

FORMAT_VERSION = 1
Datasets = Mapping[str, Any]  # An open solution.h5, or its arrays by their paths.


class InputError(Exception):
    """The figure cannot be made from what was given. The message names the cause."""


@dataclass(frozen=True)
class Result:
    label: str
    summary: dict[str, Any]
    points: np.ndarray
    cells: np.ndarray
    control_facets: Optional[np.ndarray]  # None unless the control acts on the boundary.
    control: np.ndarray  # Empty with actuators.
    state_mean: np.ndarray
    state_std: np.ndarray
    costs: Costs
    actuators: list[Actuator] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)  # The limits', then the sensors'.

    @property
    def actuator_values(self) -> np.ndarray:
        return np.array([actuator.value for actuator in self.actuators])

    @property
    def level(self) -> Optional[float]:
        """The level at which the run reported its value at risk and CVaR."""
        return self.summary.get("cost", {}).get("level")


def read_result(folder: Path, label: str) -> Result:
    for name in ("summary.json", "solution.h5"):
        if not (folder / name).is_file():
            raise InputError(
                f"'{folder}' is not a folder of results: it has no {name}. "
                "Give the --output folder of tutti solve or tutti evaluate"
            )
    try:
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        if summary["format_version"] != FORMAT_VERSION:
            raise ValueError(f"their format is version {summary['format_version']}")
        with h5py.File(folder / "solution.h5", "r", locking=False) as file:
            return assemble_result(label, summary, file, read_problem(folder))
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"cannot read the results in '{folder}': {error}") from error


def assemble_result(label: str, summary: Table, file: Datasets, problem: Table) -> Result:
    """Raises KeyError, TypeError or ValueError if they are not whole."""
    actuators = read_actuators(summary, problem)
    if summary.get("control", {}).get("kind") == "actuators" and summary["objective"] is None:
        raise ValueError(f"the solve ended before it had them ({summary.get('reason')})")
    entries = {**summary.get("limits", {}), **summary.get("sensors", {})}
    facets = file.get("mesh/control_facets")
    weights = _finite(file, "samples/weights")
    return Result(
        label=label,
        summary=summary,
        points=file["mesh/points"][()],
        cells=file["mesh/cells"][()],
        control_facets=None if facets is None else facets[()],
        control=np.empty(0) if actuators else _finite(file, "control"),
        state_mean=_finite(file, "state_mean"),
        state_std=_finite(file, "state_std"),
        costs=Costs(_finite(file, "samples/cost"), weights),
        actuators=actuators,
        readings=[
            read_reading(name, entry, Costs(_readings(file, name), weights), problem)
            for name, entry in entries.items()
        ],
    )


def _readings(file: Datasets, name: str) -> np.ndarray:
    escaped = name.replace("%", "%25").replace("/", "%2F")
    return _finite(file, "readings/" + ("%2E" if name == "." else escaped))


def _finite(file: Datasets, name: str) -> np.ndarray:
    values = file[name][()]
    if not np.isfinite(values).all():
        raise ValueError(f"/{name} is not finite")
    return values
