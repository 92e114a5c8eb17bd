"""Runs tutti on problems that are dictionaries shaped like the file, and reads what it writes."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import h5py
import numpy as np

ALONE = (1, 1)  # A layout is the number of ranks, and that of sample groups.
SCENARIOS = {"file": "scenarios.csv"}


def draw(count, seed):
    """Scenarios of unequal weight, in which a, b and c lie between -1 and 1."""
    a, b, c, weight = np.random.RandomState(seed).uniform(-1, 1, (4, count))
    return {"a": a, "b": b, "c": c, "weight": 2 + weight}


def changed(problem, **tables):
    """The problem with more keys in its tables, and other arrays of tables. None removes."""
    result = dict(problem)
    for name, value in tables.items():
        is_table = isinstance(value, dict)
        result[name] = changed(problem.get(name, {}), **value) if is_table else value
    return {name: value for name, value in result.items() if value is not None}


def to_toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {to_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(to_toml, value)) + "]"
    return json.dumps(value)


class Result:
    def __init__(self, folder, run):
        self.printed = run.stdout
        self.errors = run.stderr
        self.summary = json.loads((folder / "summary.json").read_text())
        self.objective = self.summary["objective"]
        self.arrays = {}
        with h5py.File(folder / "solution.h5", "r") as file:
            file.visititems(self._keep)
        self.cells = self.arrays["mesh/cells"]
        self.points = self.arrays["mesh/points"][:, :self.cells.shape[1] - 1]
        self.control = self.arrays.get("control")
        if "actuators" in self.summary:
            self.control = np.array(list(self.summary["actuators"].values()))

    def _keep(self, name, item):
        if isinstance(item, h5py.Dataset):
            self.arrays[name] = item[()]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="tutti-wide-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.use_scenarios(draw(20, seed=1))

    def use_scenarios(self, scenarios):
        self.scenarios = scenarios
        np.savetxt(self.folder / SCENARIOS["file"], np.column_stack(list(scenarios.values())),
                   delimiter=",", header=",".join(scenarios), comments="")

    def launch(self, command, problem, *options, layout=ALONE):
        (self.folder / "p.toml").write_text(
            "".join(f"{name} = {to_toml(table)}\n" for name, table in problem.items()))
        ranks, groups = layout
        launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
        # Open MPI's runs race to make and remove one folder in TMPDIR, if they share that.
        return subprocess.run(
            [*launcher, str(Path(os.environ["TUTTI_BIN"]) / "tutti"), command, "p.toml",
             "--sample-groups", str(groups), *options],
            cwd=self.folder, env={**os.environ, "TMPDIR": str(self.folder)},
            stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)

    def solve(self, problem, *options, layout=ALONE, code=0):
        run = self.launch("solve", problem, "--output", "out", *options, layout=layout)
        self.assertEqual(run.returncode, code, run.stderr)
        return Result(self.folder / "out", run)

    def evaluate(self, problem, layout=ALONE):
        """Judges the control of the last solve."""
        run = self.launch("evaluate", problem, "--control", "out", "--output", "judged",
                          layout=layout)
        self.assertEqual(run.returncode, 0, run.stderr)
        return Result(self.folder / "judged", run)

    def assert_fails(self, code, problem, *patterns, layout=ALONE):
        """Returns the message, which must match each pattern."""
        run = self.launch("solve", problem, "--output", "out", layout=layout)
        self.assertEqual(run.returncode, code, run.stderr or run.stdout)
        for pattern in patterns:
            self.assertRegex(run.stderr, pattern)
        return run.stderr

    def assert_close(self, found, expected, tolerance, what=""):
        """The tolerance is relative to the largest expected value."""
        self.assertEqual(np.shape(found), np.shape(expected), what)
        error, size = np.max(np.abs(np.subtract(found, expected))), np.max(np.abs(expected))
        self.assertLessEqual(error, tolerance * size, f"{what}: the largest value is {size}")
