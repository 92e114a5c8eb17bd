"""Optimal control of PDEs with uncertain inputs, by collective multigrid.

    result = tutti.solve("part.toml", set={"objective.l2": 1e-6})
    result.objective, result.control, result.plot()

Under mpirun, all ranks make the same calls, get the same answers and raise the same errors.
"""

from . import _core
from .commands import Report, check, estimate, evaluate, solve
from .errors import Error, InputError, Interrupted, NotConverged, ProblemWarning
from .result import Result, load
from .saddle_point import SaddlePointSolution, SaddlePointSystem, Scaled

__version__: str = _core.version
__all__ = [
    "Error", "InputError", "Interrupted", "NotConverged", "ProblemWarning", "Report", "Result",
    "SaddlePointSolution", "SaddlePointSystem", "Scaled",
    "check", "estimate", "evaluate", "load", "solve",
]
