"""Problems as untidy as real ones: many features at once, in awkward units."""

from optimality import ModelTest
from program import SCENARIOS, changed

FURNACE = {
    "mesh": {"shape": "square", "cells": 5, "scale": [0.2, 0.05], "axisymmetric": True},
    "samples": SCENARIOS,
    "pde": {"diffusion": ["30 * exp(0.2*a)", 8],
            "region": [{"where": "x > 0.12", "diffusion": "2 + b"}],
            "point": [{"at": [0, 0.02], "rate": "40 + 10*c"}]},
    "boundary": [{"on": ["top", "right"], "robin": 5, "neumann": "5 * 300",
                  "nonlinear": "(0.7 + 0.1*c) * 5.67e-8 * (state**4 - 300**4)"}],
    "actuator": [
        {"name": "inner", "kind": "boundary", "on": "bottom", "profile": "x < 0.1", "lower": 0},
        {"name": "ring", "at": [0.17, 0.01], "lower": 0, "upper": 5e3, "price": 1e-3}],
    "limit": [{"name": "melting", "at": [0.17, 0.01], "upper": 1300, "level": 1}],
    "objective": {"kind": "boundary", "on": "top", "target": 900, "risk": "cvar", "level": 0.7},
}
AQUIFER = {
    "mesh": {"shape": "l-shape", "cells": 6, "scale": 900},
    "samples": SCENARIOS,
    "pde": {"diffusion": [["2e-3 * exp(0.4*a)", "4e-4"], ["4e-4", "1e-3 * exp(0.3*b)"]],
            "velocity": ["2e-6 * (1 + 0.3*c)", "-1e-6"],
            "region": [{"where": "y > 450", "nonlinear": "1e-8 * state / (0.5 + abs(state))"},
                       {"where": "x > 600", "velocity": [0, 0], "reaction": 1e-9}],
            "point": [{"at": [130, 610], "rate": "4e-3 * (1 + 0.3*b)"}]},
    "boundary": [{"on": "bottom", "dirichlet": "0.1*c"}],
    "control": {"where": "x < 450", "lower": "-2e-8 * (1 + y/900)", "upper": 0},
    "sensor": [{"name": "village", "at": [450, 450], "target": 0.3, "side": "above",
                "weight": 1e5}],
    "objective": {"target": 0.5, "side": "above", "weight": "x/900", "l2": 1e15, "l1": 1e5,
                  "risk": "mean-variance", "aversion": 1e-4},
    "solver": {"coarsest_nodes": 12},
}
REACTOR = {
    "mesh": {"shape": "cube", "cells": 3},
    "samples": SCENARIOS,
    "pde": {"diffusion": [[1, "0.3*a", 0], ["0.3*a", 1, "0.2*z"], [0, "0.2*z", 0.8]],
            "velocity": ["0.5 - y", "x - 0.5", "1 + 0.2*b"], "nonlinear": "exp(2*state) - 1"},
    "boundary": [{"on": "front", "dirichlet": "1 + 0.2*c"},
                 {"on": "top", "nonlinear": "3 * max(state - 0.5, 0)**2"}],
    "control": {"kind": "boundary", "on": ["left", "right"], "mass": "consistent"},
    "sensor": [{"name": "outlet", "kind": "boundary", "on": "back", "target": 0.8, "weight": 3}],
    "objective": {"target": "1 - 0.3*z", "l2": 1e-3, "risk": "entropic", "aversion": 50},
    "solver": {"coarsest_nodes": 30},
}
ROD = {
    "mesh": {"shape": "interval", "cells": 12},
    "samples": SCENARIOS,
    "pde": {"diffusion": "exp(a*x)", "source": "b"},
    "boundary": [{"on": "left", "dirichlet": 0}],
    "actuator": [{"name": "first", "at": [0.4]}, {"name": "second", "at": [0.9]}],
    "objective": {"target": "x"},
}


class Mixtures(ModelTest):
    def test_a_radiating_furnace_with_heaters(self):
        self.assert_solves(FURNACE, (2, 2))

    def test_a_radiating_furnace_with_a_field(self):
        self.assert_solves(changed(FURNACE, actuator=None, limit=None, objective={"l2": 1e-7},
                                   control={"kind": "boundary", "on": "bottom", "lower": 0}))

    def test_an_aquifer_with_decay(self):
        self.assert_solves(AQUIFER, (4, 2))

    def test_a_reactor(self):
        self.assert_solves(REACTOR, (2, 1))


class Degenerate(ModelTest):
    def test_twin_actuators(self):
        self.assert_solves(changed(ROD, actuator=[{"name": name, "at": [0.9]} for name in "uv"]))

    def test_an_actuator_that_is_pinned_and_one_that_does_nothing(self):
        result = self.solve(changed(ROD, actuator=[
            {"name": "pinned", "at": [0.4], "lower": 0.25, "upper": 0.25},
            {"name": "idle", "at": [0], "lower": -1, "price": 1},
            {"name": "free", "at": [1]}], pde={"diffusion": 1, "source": 0},
            objective={"target": "x + min(x, 0.5)/4"}, mesh={"cells": 10}))
        self.assert_close(result.control[:2], [0.25, -1], 1e-7)
        self.assertRegex(result.errors, "'idle' has no effect")

    def test_a_target_that_is_met_without_control(self):
        problem = changed(ROD, objective={"target": 5, "side": "above", "l2": 1e-3,
                                          "risk": "cvar", "level": 0.9})
        for name, actuators in {"field": None, "actuators": ROD["actuator"]}.items():
            with self.subTest(name):
                result = self.solve(changed(problem, actuator=actuators))
                self.assertLess(abs(result.objective), 1e-12)
                self.assertLess(result.summary["control_norm"], 1e-5)

    def test_a_target_that_can_be_met_exactly(self):
        for risk in ({}, {"risk": "cvar", "level": 0.9}):
            with self.subTest(**risk):
                result = self.solve(changed(
                    ROD, pde={"diffusion": 2, "source": 0}, objective=risk,
                    actuator=[{"name": "inner", "at": [0.5]}, {"name": "end", "at": [1]}]))
                self.assert_close(result.control, [0, 2], 1e-5)

    def test_a_one_sided_cost_with_flat_directions(self):
        self.assert_solves({
            "mesh": {"shape": "square", "cells": 6},
            "samples": SCENARIOS,
            "pde": {"diffusion": "exp(0.1*a + 0.05*b*x)", "source": "1 + c*y"},
            "boundary": [{"on": "left", "dirichlet": "0.2*b"}],
            "actuator": [{"name": "inner", "at": [0.834, 0.5]}, {"name": "top", "at": [0.5, 1]},
                         {"name": "lamp", "profile": "exp(-8 * (x - 0.01 - 0.1*a)**2)",
                          "lower": 0, "upper": 30}],
            "objective": {"target": "1 + sin(3*x)*y + 0.1*c", "side": "below", "risk": "cvar",
                          "level": 0.8, "mix": 0.5, "smoothing": 1e-3},
        })

    def test_close_actuators_along_a_curved_limit(self):
        self.assert_solves({
            "mesh": {"shape": "interval", "cells": 20},
            "samples": SCENARIOS,
            "pde": {"diffusion": "exp(0.5*a + 0.25*b*x)", "source": "1 + c*x"},
            "boundary": [{"robin": 0.01}, {"on": "right", "nonlinear": "(2 + c)*state*abs(state)"}],
            "actuator": [{"name": "end", "at": [1], "lower": -30, "upper": 1},
                         {"name": "beside", "at": [0.955]},
                         {"name": "lamp", "profile": "exp(-8 * (x - 0.794 - 0.1*a)**2)",
                          "lower": 0, "upper": 30, "price": 0.011}],
            "limit": [{"name": "floor", "at": [1], "level": 0.9, "lower": -0.129}],
            "objective": {"target": "sin(3*x)*x + 0.1*c", "side": "above", "l2": 1e-6,
                          "risk": "mean-variance", "aversion": 0.1},
        })

    def test_a_residual_that_ends_at_the_floor_of_rounding(self):
        problem = {
            "mesh": {"shape": "cube", "cells": 8},
            "samples": SCENARIOS,
            "pde": {"diffusion": "exp(0.5*a + 0.25*b*x)", "source": "5 * (1 + c*y)"},
            "boundary": [{"robin": 0.01}],
            "sensor": [{"name": "low", "at": [0.85, 0.5, 0.31], "target": -0.64, "side": "above"},
                       {"name": "centre", "at": [0.5, 0.5, 0.5], "target": 0.3},
                       {"name": "top", "at": [0.8, 1, 0.5], "target": 0.75}],
            "objective": {"risk": "cvar", "level": 0.97, "smoothing": 0.01, "l2": 1e-4},
        }
        self.assert_close(self.solve(problem).objective, self.evaluate(problem).objective, 1e-6)

    def test_a_strong_aversion(self):
        for risk, actuators in [("mean-variance", None), ("mean-variance", ROD["actuator"]),
                                ("entropic", ROD["actuator"])]:
            with self.subTest(risk=risk, actuators=actuators):
                self.assert_solves(changed(ROD, actuator=actuators,
                                           objective={"risk": risk, "aversion": 1e3, "l2": 1e-3}))
