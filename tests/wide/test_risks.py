"""Each risk with each kind of control, cost and equation."""

import itertools

from optimality import ModelTest
from program import SCENARIOS, changed

BASE = {
    "mesh": {"shape": "square", "cells": 4},
    "samples": SCENARIOS,
    "pde": {"diffusion": "exp(0.6*a + 0.4*b*x)", "source": "1 + c*y"},
    "boundary": [{"on": "left", "dirichlet": "0.1*b"}],
    "objective": {"l2": 1e-3},
    "solver": {"coarsest_nodes": 9},
}
RISKS = {
    "mean": {},
    "cvar": {"objective": {"risk": "cvar", "level": 0.8, "smoothing": 1e-2, "mix": 0.75}},
    # Under so narrow a smoothing, the optimality condition magnifies an error a millionfold.
    "cvar_unaided": {"objective": {"risk": "cvar", "level": 0.8}, "solver": {"tolerance": 1e-11}},
    "entropic": {"objective": {"risk": "entropic", "aversion": 20}},
    "mean_variance": {"objective": {"risk": "mean-variance", "aversion": 4}},
}
CONTROLS = {
    "volume": {"control": {"where": "x > 0.25"}},
    "boundary": {"control": {"kind": "boundary", "on": ["top", "right"]}},
    "bounds": {"control": {"lower": "-0.5 - x", "upper": "0.2 + 2*y"}},
    "l1": {"objective": {"l1": 5e-3}},
    "actuators": {
        "actuator": [
            {"name": "well", "at": [0.6, 0.3], "lower": -0.4, "price": -1e-3},
            {"name": "wall", "kind": "boundary", "on": "top", "profile": "x + 0.2*a"},
        ],
        "objective": {"l2": None, "l1": 2e-3},
    },
}
COSTS = {
    "tracking": {"objective": {"target": "x*y + 0.1*c"}},
    "weight": {"objective": {"target": "x*y", "weight": "4*x*x", "where": "y > 0.25"}},
    "surface": {"objective": {"target": "y", "kind": "boundary", "on": "right"}},
    "excess": {"objective": {"target": "0.3*y", "side": "above", "weight": "1 + x"}},
    "sensors": {"sensor": [
        {"name": "point", "at": [0.8, 0.85], "target": "0.7 + 0.1*c"},
        {"name": "patch", "where": "y < 0.25", "target": 0.1, "side": "above", "weight": 2},
        {"name": "edge", "kind": "boundary", "on": "right", "target": 0.5, "side": "below"},
    ]},
}
VELOCITY = {"velocity": ["1 + 0.3*c", "x - y"]}
NONLINEAR = {"nonlinear": "(3 + c) * state**3"}
EQUATIONS = {
    "diffusion": {},
    "flow": {"pde": VELOCITY},
    "cubic": {"pde": NONLINEAR},
    "cubic_flow": {"pde": {**VELOCITY, **NONLINEAR}},
    "radiation": {"boundary": [{"nonlinear": "(1 + 0.3*a) * state * abs(state)**3"},
                               *BASE["boundary"]]},
}


def combination(risk, control, cost, equation):
    problem = BASE
    for tables in (RISKS[risk], CONTROLS[control], COSTS[cost], EQUATIONS[equation]):
        problem = changed(problem, **tables)
    return problem


class Risks(ModelTest):
    def check(self, risk):
        """By orthogonal Latin squares, any two of risk, control, cost and equation meet twice."""
        turn = list(RISKS).index(risk)
        for (i, control), shift in itertools.product(enumerate(CONTROLS), (0, 2)):
            cost = list(COSTS)[(i + turn + shift) % 5]
            equation = list(EQUATIONS)[(i + 2 * turn + 3 * shift) % 5]
            with self.subTest(control=control, cost=cost, equation=equation):
                self.assert_solves(combination(risk, control, cost, equation))

    def test_mean(self):
        self.check("mean")

    def test_cvar(self):
        self.check("cvar")

    def test_cvar_with_the_smoothing_that_tutti_chooses(self):
        self.check("cvar_unaided")

    def test_entropic(self):
        self.check("entropic")

    def test_mean_variance(self):
        self.check("mean_variance")
