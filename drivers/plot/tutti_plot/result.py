"""A folder of results, read into memory."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import h5py
import numpy as np

from .costs import Costs

FORMAT_VERSION = 1


class InputError(Exception):
    """The figure cannot be made from what was given. The message names the cause."""


@dataclass(frozen=True)
class Result:
    label: str
    summary: dict[str, Any]
    points: np.ndarray
    cells: np.ndarray
    control_facets: Optional[np.ndarray]  # None unless the control acts on the boundary.
    control: np.ndarray
    state_mean: np.ndarray
    state_std: np.ndarray
    costs: Costs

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
            facets = file.get("mesh/control_facets")
            return Result(
                label=label,
                summary=summary,
                points=file["mesh/points"][()],
                cells=file["mesh/cells"][()],
                control_facets=None if facets is None else facets[()],
                control=_finite(file, "control"),
                state_mean=_finite(file, "state_mean"),
                state_std=_finite(file, "state_std"),
                costs=Costs(_finite(file, "samples/cost"), _finite(file, "samples/weights")),
            )
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"cannot read the results in '{folder}': {error}") from error


def _finite(file: h5py.File, name: str) -> np.ndarray:
    values = file[name][()]
    if not np.isfinite(values).all():
        raise ValueError(f"/{name} is not finite")
    return values
