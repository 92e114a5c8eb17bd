"""MPI's lifetime, and what the ranks of a call must do together."""

import atexit
import os
import shutil
import sys
import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

from . import _core
from .errors import InputError

# The solver and MPI take one call at a time in a process.
turn = threading.RLock()


def join(comm: Any) -> _core.Ranks:
    """The ranks of an mpi4py communicator, or all. Starts MPI unless the caller has."""
    if comm is not None and not hasattr(comm, "py2f"):
        raise InputError(f"comm must be a communicator of mpi4py, not {comm!r}")
    if _core.start_mpi():
        atexit.register(_end_mpi, os.getpid(), _core.Ranks(None).size)
    return _core.Ranks(None if comm is None else comm.py2f())


def _end_mpi(starter: int, ranks: int) -> None:
    # A rank that dies of an exception must not wait for the others: without this, mpirun ends them.
    has_failed = ranks > 1 and hasattr(sys, "last_value")
    if os.getpid() == starter and not has_failed:
        _core.end_mpi()


@contextmanager
def together(ranks: _core.Ranks) -> Iterator[None]:
    """Raises InputError on all ranks if what is within fails on any."""
    try:
        yield
    except Exception as error:
        is_clear = isinstance(error, (InputError, OSError))
        ranks.refuse_together(str(error) if is_clear else f"{type(error).__name__}: {error}")
    ranks.refuse_together(None)


@contextmanager
def scratch_folder(ranks: _core.Ranks) -> Iterator[Path]:
    """One that all ranks see. Hosts have a temporary folder each, but share the working one."""
    parent = None if ranks.share_a_host() else Path.cwd()
    own = ""
    with together(ranks):
        if ranks.rank == 0:
            own = os.path.realpath(tempfile.mkdtemp(prefix=".tutti-", dir=parent))
    try:
        yield Path(os.fsdecode(ranks.broadcast(os.fsencode(own))))
    finally:
        if own:
            shutil.rmtree(own, ignore_errors=True)
