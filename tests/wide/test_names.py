"""A problem may give its own variables the names that expressions have since gained."""

import numpy as np

from optimality import ModelTest
from program import SCENARIOS, changed

PROBLEM = {
    "mesh": {"shape": "square", "cells": 4},
    "samples": SCENARIOS,
    "boundary": [{"dirichlet": 0}],
    "objective": {"target": 1, "l2": 1e-3},
}


def using(name):
    return changed(PROBLEM, pde={"diffusion": f"exp({name}*x)", "source": f"2 - {name}"})


class Names(ModelTest):
    def test_columns_of_scenarios(self):
        values, weights = self.scenarios["a"], self.scenarios["weight"]
        for name in ("state", "pow", "e"):
            with self.subTest(name=name):
                self.use_scenarios({name: values, "weight": weights})
                self.assert_solves(using(name))

    def test_declared_variables(self):
        for name in ("state", "pow", "e"):
            with self.subTest(name=name):
                problem = changed(using(name), samples={"file": None, "points": 2},
                                  random={name: {"type": "normal", "std": 0.5}})
                self.use_scenarios({name: np.array([-0.5, 0.5]), "weight": np.ones(2)})
                self.assert_solves(problem)
