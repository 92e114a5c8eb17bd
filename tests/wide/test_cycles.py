"""The multigrid cycles that the wider problems may take."""

import itertools

import numpy as np

from program import SCENARIOS, ProgramTest, changed, draw

MEDIUM = "exp(0.8*a + 0.7*cos(pi*x)*b + 0.7*cos(pi*y)*c)"
BASE = {
    "mesh": {"shape": "square", "cells": 64},
    "samples": SCENARIOS,
    "pde": {"diffusion": MEDIUM},
    "boundary": [{"dirichlet": 0}],
    "objective": {"target": "sin(2*pi*x) * sin(pi*y)", "l2": 1e-4},
}


class Cycles(ProgramTest):
    def setUp(self):
        super().setUp()
        self.use_scenarios(draw(16, seed=4))

    def cycles(self, **tables):
        return self.solve(changed(BASE, **tables)).summary["linear_iterations"]

    def test_twenty_sensors(self):
        places = np.random.RandomState(5).uniform(0.05, 0.95, (20, 2))
        sensors = [{"name": f"s{k}", "at": [x, y], "target": np.sin(5 * x) * y}
                   for k, (x, y) in enumerate(places)]
        for cells, target in [(32, None), (64, None), (32, 0)]:
            with self.subTest(cells=cells, target=target):
                self.assertLessEqual(self.cycles(mesh={"cells": cells}, sensor=sensors,
                                                 objective={"target": target}), 60)

    def test_one_sided_cost(self):
        for cells, side in [(32, "below"), (64, "above")]:
            with self.subTest(cells=cells, side=side):
                self.assertLessEqual(self.cycles(mesh={"cells": cells}, pde={"source": 5},
                                                 objective={"side": side}), 60)

    def test_anisotropy(self):
        along = np.array([np.cos(np.pi / 6), np.sin(np.pi / 6)])
        tensors = {"x": np.diag([1, 1e-4]), "y": np.diag([1, 1e4]),
                   "30 degrees": 0.01 * np.eye(2) + 0.99 * np.outer(along, along),
                   "-30 degrees": 0.01 * np.eye(2) + 0.99 * np.outer(along * [1, -1],
                                                                     along * [1, -1])}
        for name, tensor in tensors.items():
            with self.subTest(along=name):
                diffusion = [[f"{entry} * {MEDIUM}" for entry in row] for row in tensor]
                self.assertLessEqual(self.cycles(pde={"diffusion": diffusion}), 25)

    def test_flows(self):
        flows = {"uniform": ["0.8 + 0.1*b", "-0.6 + 0.1*c"],
                 "circulating": ["(1 + 0.2*b) * sin(pi*x) * cos(pi*y)",
                                 "-(1 + 0.2*b) * cos(pi*x) * sin(pi*y)"]}
        for (name, velocity), peclet in itertools.product(flows.items(), (1, 300, 1e4)):
            with self.subTest(flow=name, peclet=peclet):
                pde = {"diffusion": f"exp(0.3*a) / {peclet}", "velocity": velocity}
                self.assertLessEqual(self.cycles(pde=pde), 30)

    def test_a_cubic_term_takes_no_more_on_a_finer_mesh(self):
        coarse, fine = (self.cycles(
            mesh={"cells": cells}, control={"lower": -18, "upper": 18},
            pde={"diffusion": f"0.2 * {MEDIUM}", "nonlinear": "(8 + c) * state^3"},
            objective={"target": "sin(2*pi*x) * sin(2*pi*y)", "risk": "cvar", "level": 0.8,
                       "smoothing": 1e-2}) for cells in (16, 64))
        self.assertLessEqual(coarse, 150)
        self.assertLessEqual(fine, 1.3 * coarse)
