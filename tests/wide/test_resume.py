"""Runs that are stopped, and go on from their checkpoints."""

import re

from optimality import ModelTest
from program import SCENARIOS, Result, changed, draw

STOP = ("--set", "solver.time_limit_seconds=0")
FIELD = {
    "mesh": {"shape": "square", "cells": 3},
    "samples": SCENARIOS,
    "pde": {"diffusion": "exp(0.5*a + 0.5*b*x)", "source": "c"},
    "boundary": [{"on": "left", "dirichlet": 0}],
    "objective": {"target": "x*y", "l2": 1e-3},
    "solver": {"coarsest_nodes": 9},
}
ACTUATORS = changed(
    FIELD, actuator=[{"name": "well", "at": [0.6, 0.7]}, {"name": "pad", "where": "y < 0.5"}],
    limit=[{"name": "cap", "at": [0.9, 0.9], "upper": 0.6, "level": 0.9}])
CUBIC = {"nonlinear": "(5 + c) * state**3", "velocity": [0.5, "0.3*b"]}


def batches_to_do(result):
    """As the first pass over the samples reports them."""
    return int(re.search(r"batch +1 of (\d+)", result.printed)[1])


class Resume(ModelTest):
    def test_finished_batches_are_not_repeated(self):
        self.use_scenarios(draw(900, seed=6))
        first = self.solve(ACTUATORS, *STOP, code=4)
        self.assertEqual(first.summary["status"], "interrupted")
        second = self.solve(ACTUATORS, "--resume", *STOP, code=4)
        self.assertEqual(batches_to_do(second), batches_to_do(first) - 1)
        last = self.solve(ACTUATORS, "--resume")
        self.assertEqual(batches_to_do(last), batches_to_do(first) - 2)
        self.assert_optimal(ACTUATORS, last)
        self.assertFalse((self.folder / "out/checkpoint.h5").exists())

    def test_actuators_resume_on_other_layouts(self):
        self.use_scenarios(draw(600, seed=7))
        self.solve(ACTUATORS, *STOP, layout=(2, 2), code=4)
        self.assert_optimal(ACTUATORS, self.solve(ACTUATORS, "--resume", layout=(3, 1)))

    def test_an_actuator_that_is_left_out_is_not_passed_over(self):
        self.solve(ACTUATORS)
        self.assertNotIn("leaves out", self.evaluate(ACTUATORS).errors)
        fewer = changed(ACTUATORS, actuator=ACTUATORS["actuator"][:1])
        self.assertIn("leaves out 1 actuator", self.evaluate(fewer).errors)

    def test_a_changed_actuator_is_another_problem(self):
        self.solve(ACTUATORS, *STOP, code=4)
        run = self.launch("solve", ACTUATORS, "--output", "out", "--resume",
                          "--set", "actuator.0.at=[0.5, 0.5]")
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertIn("actuator.0.at", run.stderr)

    def test_a_nonlinear_field_resumes_on_another_layout(self):
        problem = changed(FIELD, pde=CUBIC, control={"upper": "1 + x"},
                          objective={"risk": "cvar", "level": 0.8})
        stopped = self.solve(problem, *STOP, layout=(2, 1), code=4)
        resumed = self.solve(problem, "--resume", layout=(2, 2))
        self.assertGreater(resumed.summary["resumed_at"], 0)
        self.assertEqual(resumed.summary["resumed_at"], stopped.summary["linear_iterations"])
        self.assert_optimal(problem, resumed)

    def test_a_job_that_is_always_stopped_still_ends(self):
        problems = {"nonlinear field": changed(FIELD, pde=CUBIC),
                    "linear actuators": ACTUATORS,
                    "nonlinear actuators": changed(ACTUATORS, pde=CUBIC)}
        for name, problem in problems.items():
            with self.subTest(name):
                self.solve(problem, *STOP, code=4)
                for _ in range(20):
                    run = self.launch("solve", problem, "--output", "out", "--resume", *STOP)
                    if run.returncode != 4:
                        break
                self.assertEqual(run.returncode, 0, run.stderr)
                self.assert_optimal(problem, Result(self.folder / "out", run))
