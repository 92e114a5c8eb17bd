"""What Tutti raises, on all ranks alike."""

from typing import TYPE_CHECKING, Optional

if TYPE_CHECKING:
    from .result import Result


class Error(Exception):
    """The base of Tutti's errors."""


class InputError(Error, ValueError):
    """The problem as stated cannot be solved. The message names the cause."""


class NotConverged(Error, RuntimeError):
    """A solve ended above its tolerance, its limits cannot all hold, or it is unbounded.

    `result` is what it had reached, if it was the solve of a problem.
    """

    def __init__(self, message: str, residual: Optional[float] = None, cycles: int = 0,
                 result: Optional["Result"] = None) -> None:
        super().__init__(message)
        self.residual = residual
        self.cycles = cycles
        self.result = result


class Interrupted(NotConverged):
    """A solve stopped at `solver.time_limit_seconds`."""


class ProblemWarning(UserWarning):
    """The problem was solved, but may not be the one that was meant."""
