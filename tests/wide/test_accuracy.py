"""tutti estimate and accuracy.tolerance, against controls that are known much better."""

import json

import numpy as np

from elements import Elements
from program import ALONE, SCENARIOS, ProgramTest, changed, draw

STOP = ("--set", "solver.time_limit_seconds=0")
PROBLEM = {
    "mesh": {"shape": "square", "cells": 16},
    "random": {"a": {"type": "normal", "std": 0.4}, "b": {"type": "uniform", "min": -1, "max": 1}},
    "samples": {"method": "monte-carlo", "count": 64},
    "pde": {"diffusion": "exp(a + 0.5*b*x)"},
    "boundary": [{"dirichlet": 0}],
    "objective": {"target": "sin(pi*x) * sin(pi*y)", "l2": 1e-3},
}
BOUNDED = changed(PROBLEM, control={"upper": 7, "where": "y < 0.75"}, objective={"l1": 1e-3})
UNIFORM = {"a": {"type": "uniform", "min": -1, "max": 1, "std": None}}
TAIL = changed(PROBLEM, mesh={"cells": 6}, random=UNIFORM,
               objective={"risk": "entropic", "aversion": 10})
WELLS = changed(TAIL, objective={"l2": 1e-2},
                actuator=[{"name": "a", "at": [0.3, 0.4]}, {"name": "b", "where": "x > 0.5"}])
GAUSS = {"method": "gauss", "points": 10, "count": None}


def distance(result, control):
    """Relative, in L2."""
    gap = result.control - control
    if "actuators" in result.summary:
        return np.linalg.norm(gap) / np.linalg.norm(control)
    mass = Elements(result.points, result.cells).mass(result.cells)
    return np.sqrt(gap @ mass @ gap / (control @ mass @ control))


class AccuracyTest(ProgramTest):
    def converged(self, problem):
        return self.solve(changed(problem, samples=GAUSS))

    def estimate(self, problem, layout=ALONE):
        run = self.launch("estimate", problem, "--control", "out", "-o", "errors", layout=layout)
        self.assertEqual(run.returncode, 0, run.stderr)
        return json.loads((self.folder / "errors/summary.json").read_text())["accuracy"]

    def assert_within_twice(self, estimate, error):
        self.assertLess(error, 2 * estimate)
        self.assertLess(estimate, 3 * error)


class Estimate(AccuracyTest):
    def test_the_sampling_error_of_each_method(self):
        rules = ({}, {"method": "sobol", "seed": 3}, {**GAUSS, "points": 2})
        for problem in (BOUNDED, TAIL, WELLS):
            truth = self.converged(problem).control
            for rule in rules:
                with self.subTest(problem=problem["objective"], rule=rule):
                    posed = changed(problem, samples=rule)
                    error = distance(self.solve(posed), truth)
                    self.assert_within_twice(self.estimate(posed)["sampling_error"], error)

    def test_the_mesh_error_of_a_known_control(self):
        problem = changed(PROBLEM, pde={"diffusion": "exp(a)"}, samples=GAUSS)
        result = self.solve(problem)
        first, second = np.exp(0.4**2 / 2), np.exp(2 * 0.4**2)
        edges = np.concatenate([np.delete(result.cells, k, axis=1) for k in range(3)])
        exact = (2 * np.pi**2 * first / (second + 4 * np.pi**4 * 1e-3)
                 * np.prod(np.sin(np.pi * result.points[edges].mean(axis=1)), axis=1))
        error = np.linalg.norm(result.control[edges].mean(axis=1) - exact) / np.linalg.norm(exact)
        errors = self.estimate(problem, layout=(3, 1))
        self.assert_within_twice(errors["mesh_error"], error)
        self.assertEqual(errors["limited_by"], "mesh")

    def test_scenarios_are_judged_by_their_scatter(self):
        truth = self.converged(changed(PROBLEM, random=UNIFORM))
        problem = {**changed(PROBLEM, random=None), "samples": SCENARIOS}
        errors, estimates = [], []
        for seed in range(5):
            self.use_scenarios(draw(96, seed))
            errors.append(distance(self.solve(problem), truth.control))
            estimates.append(self.estimate(problem)["sampling_error"])
        self.assert_within_twice(np.linalg.norm(estimates), np.linalg.norm(errors))


class Tolerance(AccuracyTest):
    def accurate(self, problem, tolerance):
        return changed(problem, samples=None, accuracy={"tolerance": tolerance})

    def test_the_mean_combines_meshes(self):
        corner = changed(PROBLEM, mesh={"shape": "l-shape", "cells": 18})
        for problem in (PROBLEM, BOUNDED, corner):
            with self.subTest(problem=problem):
                truth = self.converged(problem)
                result = self.solve(self.accurate(problem, 1e-3))
                accuracy = result.summary["accuracy"]
                self.assertLessEqual(accuracy["sampling_error"], 1e-3)
                self.assertLess(distance(result, truth.control), 2e-3)
                self.assertLess(accuracy["levels"][0]["samples"], accuracy["levels"][-1]["samples"])
                self.assert_close(result.objective, truth.objective, 5e-3)
                self.assert_close(result.arrays["state_std"], truth.arrays["state_std"], 5e-2)
                if "control" in problem:
                    self.assertEqual(result.control.max(), problem["control"]["upper"])

    def test_other_risks_and_actuators_grow_their_samples(self):
        for problem in (TAIL, WELLS):
            truth = self.converged(problem).control
            result = self.solve(self.accurate(problem, 2e-3))
            self.assertLess(distance(result, truth), 4e-3)
            self.assertEqual(result.summary["accuracy"]["formed_by"], "one solve")
            samples = {"method": "sobol", "count": result.summary["samples"]}
            plain = changed(problem, samples=samples)
            self.assertLess(distance(result, self.solve(plain).control), 1e-4)

    def test_stops_and_other_layouts_change_nothing(self):
        for problem in (self.accurate(each, 5e-3) for each in (BOUNDED, TAIL, WELLS)):
            whole = self.solve(problem)
            self.solve(problem, *STOP, code=4)
            for layout in (ALONE, (2, 2), (2, 1), ALONE, ALONE, ALONE):
                run = self.launch("solve", problem, "-o", "out", "--resume", *STOP, layout=layout)
                self.assertIn(run.returncode, (0, 4), run.stderr)
                if run.returncode == 0:
                    self.solve(problem, *STOP, code=4)
            resumed = self.solve(problem, "--resume", layout=(3, 1))
            self.assertGreater(resumed.summary["resumed_at"], 0)
            self.assertEqual(*(each.summary["accuracy"]["levels"] for each in (resumed, whole)))
            self.assertLess(distance(resumed, whole.control), 1e-4)

    def test_given_scenarios_cannot_grow(self):
        problem = changed(self.accurate(PROBLEM, 1e-2), random=None, samples=SCENARIOS)
        self.assert_fails(2, problem, "accuracy.tolerance", "scenario file")
