"""The program's commands, as functions."""

import os
import warnings
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator, Optional, Union

from . import _core
from .errors import Error, InputError, Interrupted, NotConverged, ProblemWarning
from .ranks import join, scratch_folder, together, turn
from .result import SOLUTION, Result, read_files
from .statement import AnyPath, Problem, Statement, Table

Log = Callable[[str], object]


@dataclass(frozen=True)
class Report:
    """What `check` found. Memory is the peak of one rank, and `str` gives the program's lines."""

    nodes: int
    samples: int
    usual_memory_bytes: int
    most_memory_bytes: int
    warnings: list[str]
    text: str

    def __str__(self) -> str:
        return self.text


class _Call:
    """One command on all its ranks. Results pass through `folder`, even if that is not kept."""

    def __init__(self, ranks: _core.Ranks, scratch: Path, problem: Problem,
                 overrides: Optional[Table], output: Optional[AnyPath], sample_groups: int,
                 log: Optional[Log]) -> None:
        self.ranks = ranks
        self.scratch = scratch
        self.is_kept = output is not None
        self.log = log
        self.warnings: list[str] = []
        self.written: list[Path] = []
        with together(ranks):
            self.folder = scratch / "results" if output is None else Path(output).resolve()
            # They lie beside the results, so that their problem.toml repeats the run.
            self.statement = Statement(problem, overrides, self.folder / "inputs")
            if not isinstance(sample_groups, int) or sample_groups < 0:
                raise InputError("sample_groups must be a whole number, and not negative")
            self.task = _core.Task(ranks, os.fsencode(self.statement.name), self.statement.text,
                                   self.statement.overrides, sample_groups, self._say, self._warn)
        ranks.require_same(bytes(self.statement), "the problem")
        ranks.require_same(os.fsencode(self.folder), "output")
        ranks.require_same(b"%d" % sample_groups, "sample_groups")

    def translated(self, message: str) -> str:
        message = message.replace(str(self.scratch / SOLUTION), "the result")
        return self.statement.in_callers_terms(message)

    def _say(self, raw: bytes) -> None:
        line = self.translated(raw.decode(errors="replace"))
        if self.log and self.ranks.rank == 0 and str(self.scratch) not in line:
            self.log(line)

    def _warn(self, raw: bytes) -> None:
        self.warnings.append(self.translated(raw.decode(errors="replace")))

    def write(self, files: dict[Path, bytes]) -> None:
        with together(self.ranks):
            for path, contents in files.items() if self.ranks.rank == 0 else ():
                self.written += [new for new in (*reversed(path.parents), path) if not new.exists()]
                path.parent.mkdir(parents=True, exist_ok=True)
                if not path.exists() or path.read_bytes() != contents:
                    path.write_bytes(contents)

    def remove_written(self) -> None:
        for path in reversed(self.written):
            with suppress(OSError):
                path.rmdir() if path.is_dir() else path.unlink()

    def read_result(self) -> Result:
        with together(self.ranks):
            files = read_files(self.folder) if self.ranks.rank == 0 else {}
        names = self.ranks.broadcast(" ".join(files).encode()).decode().split()
        files = {name: self.ranks.broadcast(files.get(name, b"")) for name in names}
        label = self.folder.name if self.is_kept else Path(self.statement.name).stem
        result = Result(files, label.removesuffix(".out"), self.folder if self.is_kept else None)
        if result.status == "converged":
            return result
        reason = result.summary["reason"]
        if result.status == "interrupted" and not self.is_kept:
            reason = "stopped at solver.time_limit_seconds, with no output to resume from"
        raise (Interrupted if result.status == "interrupted" else NotConverged)(
            f"{self.statement.name}: {result.status.replace('-', ' ')}: {reason}",
            result.summary["residual"], result.summary["linear_iterations"], result)


@contextmanager
def _call(problem: Problem, overrides: Optional[Table], output: Optional[AnyPath], comm: Any,
          sample_groups: int, log: Optional[Log]) -> Iterator[_Call]:
    with turn:
        ranks = join(comm)
        with scratch_folder(ranks) as scratch:
            call = _Call(ranks, scratch, problem, overrides, output, sample_groups, log)
            try:
                call.write(call.statement.files)
                yield call
            except Error as error:
                if isinstance(error, InputError):
                    call.remove_written()
                error.args = (call.translated(str(error)),)
                raise
            finally:
                for warning in call.warnings if ranks.rank == 0 else ():
                    warnings.warn(warning, ProblemWarning, stacklevel=4)


def solve(problem: Problem, *, set: Optional[Table] = None, output: Optional[AnyPath] = None,
          resume: bool = False, comm: Any = None, sample_groups: int = 0,
          log: Optional[Log] = None) -> Result:
    """Finds the optimal control.

    problem: the path of a problem file, or a dict of that shape. In a dict, `mesh` may hold the
        arrays `points` and `cells`, `samples` an array for each variable, and `data` arrays.
    set: values for dotted keys, which replace the problem's.
    output: a folder for the results and checkpoints. Without it nothing stays on the disk.
    resume: continues from the checkpoint in `output`, if there is one.
    comm: the mpi4py communicator of the ranks that call. By default all ranks do.
    sample_groups: how many groups of ranks split the samples; 0 lets Tutti choose.
    log: gets each line of progress on the first rank, as `print` would.

    Raises InputError or NotConverged. Ctrl-C leaves a checkpoint in `output`.
    """
    with _call(problem, set, output, comm, sample_groups, log) as call:
        call.ranks.require_same(bytes([bool(resume)]), "resume")
        if resume and output is None:
            raise InputError("resume needs the output that holds the checkpoint")
        call.task.solve(os.fsencode(call.folder), bool(resume))
        return call.read_result()


def evaluate(problem: Problem, control: Union[Result, AnyPath], *, set: Optional[Table] = None,
             output: Optional[AnyPath] = None, comm: Any = None, sample_groups: int = 0,
             log: Optional[Log] = None) -> Result:
    """Finds the costs and readings of a control on the samples of `problem`.

    `control` is a result, or its folder. The other arguments are those of `solve`.
    """
    with _call(problem, set, output, comm, sample_groups, log) as call:
        return _judge(call, control, estimates=False)


def estimate(problem: Problem, control: Union[Result, AnyPath], *, set: Optional[Table] = None,
             output: Optional[AnyPath] = None, comm: Any = None, sample_groups: int = 0,
             log: Optional[Log] = None) -> Result:
    """As `evaluate`, and puts the errors of sampling and of the mesh in `summary["accuracy"]`."""
    with _call(problem, set, output, comm, sample_groups, log) as call:
        return _judge(call, control, estimates=True)


def _judge(call: _Call, control: Union[Result, AnyPath], estimates: bool) -> Result:
    with together(call.ranks):
        if not isinstance(control, (Result, str, os.PathLike)):
            raise InputError("control must be a Result, or the folder of one")
        if isinstance(control, Result) and control.folder == call.folder:
            raise InputError("output: the results would replace the control; choose another folder")
    path = call.scratch / SOLUTION if isinstance(control, Result) else control
    call.ranks.require_same(os.fsencode(path), "control")
    call.write({Path(path): control._files[SOLUTION]} if isinstance(control, Result) else {})
    call.task.evaluate(os.fsencode(path), os.fsencode(call.folder), estimates)
    return call.read_result()


def check(problem: Problem, *, set: Optional[Table] = None, comm: Any = None,
          sample_groups: int = 0) -> Report:
    """Raises the InputError that `solve` would, or gives the problem's sizes and memory."""
    lines: list[str] = []
    with _call(problem, set, None, comm, sample_groups, lines.append) as call:
        nodes, samples, usual, most = call.task.check()
        text = call.ranks.broadcast("\n".join(lines).encode()).decode()
        return Report(nodes, samples, round(usual), round(most), call.warnings, text)
