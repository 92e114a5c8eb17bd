"""tutti sweep, against the dense model of each of its problems."""

import csv
import subprocess

from optimality import ModelTest
from program import ALONE, Result, changed
from test_resume import ACTUATORS, FIELD

TAIL = changed(FIELD, control={"upper": 2},
               objective={"risk": "cvar", "level": 0.5, "smoothing": 1e-3})


class Sweep(ModelTest):
    def sweep(self, problem, over, *options, layout=ALONE, code=0):
        run = self.launch("sweep", problem, "--over", over, "-o", "out", *options, layout=layout)
        self.assertEqual(run.returncode, code, run.stderr)
        with open(self.folder / "out/sweep.csv", newline="") as table:
            return list(csv.DictReader(table))

    def result(self, row):
        result = Result(self.folder / "out" / row["folder"], subprocess.CompletedProcess([], 0))
        self.assertEqual(float(row["objective"]), result.objective)
        self.assertEqual(float(row["control_norm"]), result.summary["control_norm"])
        return result

    def test_each_value_is_optimal(self):
        signed = changed(FIELD, control={"lower": 0})
        for problem, table, key, values, layout in (
                (FIELD, "objective", "l2", (1e-2, 1e-5, 1e-3), (2, 1)),
                (FIELD, "objective", "l1", (0, 1e-3, 1e-2, 0), ALONE),
                (TAIL, "objective", "level", (0, 0.5, 0.8), (2, 2)),
                (TAIL, "control", "upper", (2, 0.1), ALONE),
                (signed, "objective", "target", ("x", "max(y, 0.5)"), ALONE),
                (FIELD, "pde", "nonlinear", ("state**3", "9*state**3"), ALONE),
                (FIELD, "mesh", "cells", (4, 3), ALONE),
                (ACTUATORS, "objective", "l2", (1e-2, 0), (2, 2)),
                (ACTUATORS, "pde", "source", (0, "c"), ALONE)):
            with self.subTest(key=key):
                over = f"{table}.{key}=" + ",".join(map(str, values))
                rows = self.sweep(problem, over, layout=layout)
                self.assertEqual([row[f"{table}.{key}"] for row in rows], list(map(str, values)))
                for row, value in zip(rows, values):
                    self.assert_optimal(changed(problem, **{table: {key: value}}), self.result(row))

    def test_the_responses_to_actuators_are_found_once(self):
        first, second = self.sweep(ACTUATORS, "limit.0.upper=0.6,0.5")
        self.assertLess(int(second["linear_iterations"]), int(first["linear_iterations"]))

    def test_a_stopped_sweep_keeps_its_values(self):
        over = "objective.l2=1e-2,1e-3,1e-4"
        self.sweep(FIELD, "objective.l2=1e-2")
        kept = (self.folder / "out/01_1e-2/summary.json").read_text()
        stop = ("--set", "solver.time_limit_seconds=0")
        stopped = self.sweep(FIELD, over, "--resume", *stop, code=4)
        self.assertLess(len(stopped), 3)
        rows = self.sweep(FIELD, over, "--resume")
        self.assertEqual((self.folder / "out/01_1e-2/summary.json").read_text(), kept)
        self.assert_optimal(changed(FIELD, objective={"l2": 1e-4}), self.result(rows[2]))
        other = changed(FIELD, pde={"source": 1})
        self.assert_optimal(changed(other, objective={"l2": 1e-2}),
                            self.result(self.sweep(other, over, "--resume")[0]))

    def test_a_value_that_fails_leaves_the_others(self):
        problem = changed(ACTUATORS, actuator=[{"name": "well", "at": [0.6, 0.7], "lower": 0}])
        rows = self.sweep(problem, "limit.0.upper=2,-5,1", code=3)
        self.assertEqual([row["limit.0.upper"] for row in rows], ["2", "1"])

    def test_bad_values_are_refused_before_any_solve(self):
        for over, cause in (("objective.l2=1e-2,-1", "objective.l2"), ("objective.l2", "KEY=V1"),
                            ("objective.l2=1,,2", "KEY=V1"), ("objective.l3=1", "l3")):
            run = self.launch("sweep", FIELD, "--over", over, "-o", "out")
            self.assertEqual(run.returncode, 2, over)
            self.assertIn(cause, run.stderr)
            self.assertFalse((self.folder / "out").exists())
