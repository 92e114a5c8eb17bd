"""The results of a run, in memory."""

import io
import json
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Optional
from urllib.parse import unquote

import h5py
import numpy as np

from .errors import InputError
from .statement import AnyPath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1
SUMMARY, SOLUTION, PROBLEM = "summary.json", "solution.h5", "problem.toml"


class Result:
    """What a run wrote. It needs the folder no longer, and can be pickled. Arrays are read-only.

    summary: summary.json, as a dict.
    folder: where the results lie, if they were given a folder.
    """

    def __init__(self, files: dict[str, bytes], label: str, folder: Optional[Path]) -> None:
        self._files = files
        self._label = label
        self.folder = folder
        self.summary: dict[str, Any] = json.loads(files[SUMMARY])

    def __repr__(self) -> str:
        return (f"<tutti.Result of {self._label}: {self.status}, objective {self.objective:.8g}, "
                f"{self.summary['nodes']} nodes, {self.summary['samples']} samples>")

    @cached_property
    def arrays(self) -> dict[str, np.ndarray]:
        """Every dataset of solution.h5, by a path such as "states/0" or "samples/values/k"."""
        found = {}

        def keep(path: str, item: Any) -> None:
            if isinstance(item, h5py.Dataset):
                found[path] = item[()]
                found[path].setflags(write=False)

        with h5py.File(io.BytesIO(self._files[SOLUTION]), "r") as file:
            file.visititems(keep)
        return found

    @property
    def status(self) -> str:
        """One of "converged", "not-converged" and "interrupted"."""
        return self.summary["status"]

    @property
    def objective(self) -> float:
        """The risk plus the cost of the control."""
        return np.nan if self.summary["objective"] is None else self.summary["objective"]

    @property
    def control(self) -> np.ndarray:
        """A field's value at each point, or the values of the actuators in their order."""
        return self.arrays.get("control", np.array(list(self.actuators.values()), dtype=float))

    @property
    def actuators(self) -> dict[str, float]:
        """Their values by name."""
        return self.summary.get("actuators", {})

    @property
    def points(self) -> np.ndarray:
        """A row of x, y and z for each node."""
        return self.arrays["mesh/points"]

    @property
    def cells(self) -> np.ndarray:
        """A row of nodes for each simplex."""
        return self.arrays["mesh/cells"]

    @property
    def state_mean(self) -> np.ndarray:
        """At each point, over the weighted samples."""
        return self.arrays["state_mean"]

    @property
    def state_std(self) -> np.ndarray:
        """At each point, over the weighted samples."""
        return self.arrays["state_std"]

    @property
    def costs(self) -> np.ndarray:
        """Of each sample."""
        return self.arrays["samples/cost"]

    @property
    def weights(self) -> np.ndarray:
        """Of each sample. They sum to one."""
        return self.arrays["samples/weights"]

    @property
    def readings(self) -> dict[str, np.ndarray]:
        """For each sensor and limit, by name, its reading in each sample."""
        return {unquote(path.removeprefix("readings/")): values
                for path, values in self.arrays.items() if path.startswith("readings/")}

    def plot(self, *others: "Result", labels: Optional[list[str]] = None,
             title: Optional[str] = None, level: Optional[float] = None,
             slice: Optional[str] = None, only: Optional[str] = None) -> "Figure":
        """The figure of tutti-plot, with its options; with `others`, a comparison.

        A notebook shows it, and `savefig` writes it.
        """
        from .plotting import draw  # Only this needs matplotlib.

        results = [self, *others]
        if labels is not None and len(labels) != len(results):
            raise InputError(f"labels needs one label for each of the {len(results)} results")
        return draw(results, labels, title, level, slice, only)


def read_files(folder: Path) -> dict[str, bytes]:
    for name in (SUMMARY, SOLUTION):
        if not (folder / name).is_file():
            raise InputError(f"'{folder}' is not a folder of results: it has no {name}")
    return {name: (folder / name).read_bytes() for name in (SUMMARY, SOLUTION, PROBLEM)
            if (folder / name).is_file()}


def load(folder: AnyPath) -> Result:
    """The results in a folder that this module or the program wrote, whatever their `status`.

    It needs no MPI, and each rank reads for itself.
    """
    path = Path(os.path.abspath(folder))
    try:
        result = Result(read_files(Path(folder)), path.name.removesuffix(".out"), path)
        if result.summary["format_version"] != FORMAT_VERSION:
            raise ValueError(f"their format is version {result.summary['format_version']}")
        if "mesh/points" not in result.arrays:
            raise ValueError(f"{SOLUTION} has no mesh")
    except InputError:
        raise
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"cannot read the results in '{folder}': {error}") from error
    return result
