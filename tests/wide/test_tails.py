"""Actuators under a narrow CVaR, where responses are found for only some of the samples."""

import numpy as np

from optimality import ModelTest
from program import SCENARIOS, Result, changed, draw

WELLS = {
    "mesh": {"shape": "square", "cells": 3},
    "samples": SCENARIOS,
    "pde": {"diffusion": "exp(0.5*a + 0.5*b*x)", "source": "c", "nonlinear": "(5 + c) * state**3"},
    "boundary": [{"on": "left", "dirichlet": 0}],
    "actuator": [{"name": f"w{k}", "at": at, "lower": -3} for k, at in
                 enumerate([[0.4, 0.1], [0.9, 0.2], [0.6, 0.6], [0.3, 0.9], [0.95, 0.9]])],
    "objective": {"target": "x*y", "l2": 1e-3, "risk": "cvar", "level": 0.92, "smoothing": 1e-3},
    "solver": {"coarsest_nodes": 9},
}
SENSOR = [{"name": "probe", "at": [0.8, 0.5], "target": "0.4 + 0.1*b"}]


class Tails(ModelTest):
    def setUp(self):
        super().setUp()
        self.use_scenarios(draw(90, seed=3))

    def test_each_kind_of_cost_on_each_layout(self):
        for name, problem, layout in [
            ("field", WELLS, (1, 1)),
            ("both", changed(WELLS, sensor=SENSOR, objective={"smoothing": None}), (2, 2)),
            ("sensor", changed(WELLS, sensor=SENSOR, objective={"target": None}), (4, 2)),
            ("one side", changed(WELLS, pde={"nonlinear": None}, objective={"side": "below"}),
             (2, 1)),
        ]:
            with self.subTest(name):
                self.assert_solves(problem, layout)

    def test_a_sample_whose_cost_rises_late_is_taken_in(self):
        # The first list, which the golden ratio spreads, sees only low targets. The second has
        # only high ones, and a control that suits those puts the low ones in the tail.
        is_low = np.arange(90) * (1 + 5**0.5) / 2 % 1 > 0.55
        self.scenarios["b"] = np.where(is_low, 0, 4) + 0.1 * self.scenarios["b"]
        self.use_scenarios(self.scenarios)
        sensor = [{"name": "probe", "at": [0.8, 0.5], "target": "0.1*b"}]
        self.assert_solves(changed(WELLS, sensor=sensor, objective={"target": None},
                                   pde={"diffusion": "exp(0.1*a)", "source": "0.1*c"}))

    def test_scattered_samples_get_their_own_rows_of_an_array(self):
        by_formula = self.assert_solves(WELLS)
        x = by_formula.points[by_formula.cells, 0].mean(axis=1)
        a, b = self.scenarios["a"][:, None], self.scenarios["b"][:, None]
        np.save(self.folder / "k.npy", np.exp(0.5 * a + 0.5 * b * x))
        by_array = self.solve(changed(WELLS, data={"k": {"file": "k.npy"}}, pde={"diffusion": "k"}))
        self.assert_close(by_array.objective, by_formula.objective, 1e-8)

    def test_a_job_that_is_always_stopped_still_ends(self):
        stop = ("--output", "out", "--resume", "--set", "solver.time_limit_seconds=0")
        for stops in range(40):
            run = self.launch("solve", WELLS, *stop)
            if run.returncode != 4:
                break
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertGreater(stops, 2)
        self.assert_optimal(WELLS, Result(self.folder / "out", run))

    def test_a_term_that_fails_in_one_sample_is_named(self):
        self.scenarios["c"][41] = -6
        self.use_scenarios(self.scenarios)
        self.assert_fails(2, WELLS, "pde.nonlinear", "sample 41")
