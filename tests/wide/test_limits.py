"""Limits at each level, their shadow prices, and how often they fail on fresh samples."""

import numpy as np

from model import Model
from optimality import ModelTest
from program import SCENARIOS, changed, draw

PUMPING = {
    "mesh": {"shape": "square", "cells": 4},
    "samples": SCENARIOS,
    "pde": {"diffusion": "exp(0.3*a + 0.3*b*x)", "source": "1 + 0.3*c"},
    "boundary": [{"on": "left", "dirichlet": 0}],
    "actuator": [
        {"name": "near", "at": [0.7, 0.7], "lower": -3, "upper": 0, "price": -2},
        {"name": "back", "at": [0.9, 0.1], "lower": 0, "upper": 3, "price": 0.5},
    ],
}


def pumping(level, pit=-0.3, marsh=0.1):
    return changed(PUMPING, limit=[
        {"name": "pit", "where": "(x > 0.5) * (y > 0.75)", "upper": pit, "level": level},
        {"name": "marsh", "at": [0.95, 0.05], "lower": marsh, "upper": 50, "level": level},
        {"name": "idle", "kind": "boundary", "on": "top", "lower": -50, "level": level},
    ])


def failure_probability(limit, readings, weights):
    return weights @ ((readings < limit.get("lower", -np.inf) - 1e-7)
                      | (readings > limit.get("upper", np.inf) + 1e-7))


class Limits(ModelTest):
    def check_prices(self, level, **tables):
        problem = changed(pumping(level), **tables)
        result = self.solve(problem)
        model, response = self.assert_optimal(problem, result)
        limits = result.summary["limits"]
        for limit in problem["limit"]:
            probability = limits[limit["name"]]["probability"]
            readings = response.readings[limit["name"]]
            self.assertAlmostEqual(probability, failure_probability(limit, readings, model.weights))
            self.assertLessEqual(probability, 1 - level + 1e-12)

        def least(**bounds):
            eased = Model(changed(pumping(level, **bounds), **tables), result, self.scenarios)
            return eased.least_objective_near(result.control, 1e-9)

        h = 1e-4
        savings = {"pit": least(pit=-0.3 - h) - least(pit=-0.3 + h),
                   "marsh": least(marsh=0.1 + h) - least(marsh=0.1 - h)}
        for name, saving in savings.items():
            self.assertGreater(saving, 0.01 * h)
            self.assert_close(limits[name]["shadow_price"], saving / (2 * h), 1e-3, name)
        self.assertEqual(limits["idle"]["shadow_price"], 0)

    def test_prices_of_a_linear_programme(self):
        for level in (0, 0.9, 1):
            with self.subTest(level=level):
                self.check_prices(level)

    def test_prices_beside_a_risk(self):
        self.check_prices(0.9, objective={"target": 0, "l2": 0.1, "risk": "entropic",
                                          "aversion": 5})

    def test_prices_of_a_nonlinear_flow(self):
        self.check_prices(0.9, pde={"nonlinear": "state**3", "velocity": [0.5, "0.3*c"]})

    def test_a_tail_that_is_spread_over_sample_groups(self):
        for level, layout in [(0.9, (2, 2)), (1, (3, 3))]:
            with self.subTest(level=level, layout=layout):
                self.assert_solves(pumping(level), layout)

    def check_heater(self, worst, **limit):
        # The state of -k y'' = u with y(0) = 0 = y'(1) is u / (2k) at the free end.
        conductivity = np.linspace(1, 3, 40)
        self.use_scenarios({"k": conductivity})
        result = self.solve({
            "mesh": {"shape": "interval", "cells": 5},
            "samples": SCENARIOS,
            "pde": {"diffusion": "k"},
            "boundary": [{"on": "left", "dirichlet": 0}],
            "actuator": [{"name": "heater", "price": 3}],
            "limit": [{"name": "end", "at": [1], "lower": 7, **limit}],
        })
        gain = np.mean(0.5 / conductivity[-worst:])
        self.assert_close(result.control, [7 / gain], 1e-7)
        self.assert_close(result.summary["limits"]["end"]["shadow_price"], 3 / gain, 1e-6)

    def test_one_heater_against_its_closed_form(self):
        for level, worst in [(0, 40), (0.9, 4), (1, 1)]:
            with self.subTest(level=level):
                self.check_heater(worst, level=level)

    def test_the_price_of_a_pinned_mean(self):
        self.check_heater(40, upper=7)


class FreshSamples(ModelTest):
    def test_failures_are_counted_with_an_interval(self):
        problem = pumping(0.5)
        solved = self.solve(problem)
        count = 600
        self.use_scenarios({**draw(count, seed=2), "weight": np.ones(count)})
        for layout in [(1, 1), (4, 2)]:
            judged = self.evaluate(problem, layout)
            np.testing.assert_array_equal(judged.control, solved.control)
            model, response = self.assert_reports_truly(problem, judged)
            for limit in problem["limit"]:
                stated = judged.summary["limits"][limit["name"]]
                share = failure_probability(limit, response.readings[limit["name"]], model.weights)
                self.assertAlmostEqual(stated["probability"], share)
                # Wilson's interval, from which the other usual ones differ by a few samples.
                centre = (count * share + 1.92) / (count + 3.84)
                half = 1.96 * np.sqrt(count * share * (1 - share) + 0.96) / (count + 3.84)
                np.testing.assert_allclose(stated["probability_interval"],
                                           [centre - half, centre + half], 0, 1.5 / count)
            self.assertGreater(judged.summary["limits"]["pit"]["probability"], 0.1)
            self.assertIn("95% confidence", judged.printed)

    def test_a_field_under_a_nonlinear_flow(self):
        problem = changed(
            PUMPING, actuator=None, control={"lower": "-x"},
            pde={"nonlinear": "state**3", "velocity": [0.5, "0.3*c"]},
            sensor=[{"name": "pit", "at": [0.6, 0.9], "target": "0.1*a"}],
            objective={"target": 0.2, "side": "above", "l2": 1e-2, "l1": 1e-3,
                       "risk": "mean-variance", "aversion": 2})
        self.solve(problem)
        self.use_scenarios(draw(300, seed=3))
        self.assert_reports_truly(problem, self.evaluate(problem, (2, 1)))
