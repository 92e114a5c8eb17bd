"""Holds a result against the dense model."""

import numpy as np

from model import Model
from program import ALONE, ProgramTest


class ModelTest(ProgramTest):
    groups = None

    def assert_reports_truly(self, problem, result, tolerance=1e-6):
        """What the result says of its control is so. Returns the model and its response."""
        model = Model(problem, result, self.scenarios, self.groups)
        control = result.control[model.unknowns]
        response = model.respond(control)
        self.assert_close(result.objective, response.objective, tolerance, "objective")
        self.assert_close(result.arrays["state_mean"], model.weights @ model.states, tolerance,
                          "mean state")
        self.assert_close(result.arrays["samples/cost"], response.costs, 10 * tolerance, "costs")
        self.assert_close(result.summary["control_norm"],
                          np.sqrt(control @ model.metric @ control), tolerance, "control norm")
        stated = {**result.summary.get("sensors", {}), **result.summary.get("limits", {})}
        self.assertEqual(stated.keys(), response.readings.keys())
        for name, values in response.readings.items():
            mean = model.weights @ values
            std = np.sqrt(model.weights @ (values - mean) ** 2)
            np.testing.assert_allclose(
                [stated[name]["mean"], stated[name]["std"], *result.arrays["readings/" + name]],
                [mean, std, *values], 0, tolerance * np.abs(model.states).max(), err_msg=name)
        return model, response

    def assert_optimal(self, problem, result):
        model, response = self.assert_reports_truly(problem, result)
        control = result.control[model.unknowns]
        slack = 1e-12 * np.abs(control).max()
        self.assertTrue(np.all((model.lower - slack <= control) & (control <= model.upper + slack)))
        if "actuator" in problem:
            for excess, _ in model.excesses(response):
                self.assertLessEqual(excess, 1e-6 * np.abs(model.states).max())
            self.assert_close(result.objective, model.least_objective_near(control, 1e-7), 1e-6,
                              "least objective")
        else:
            self.assert_close(control, model.prox(response), 1e-4, "optimality condition")
        if model.objective.get("risk") == "cvar" and "smoothing" not in model.objective:
            # The control is also optimal for the mean with these shares. That mean is nowhere
            # above the CVaR, so it bounds the optimum without smoothing from below.
            bound = response.shares @ response.costs + response.effort
            self.assert_close(result.objective, bound, 1e-3, "effect of the smoothing")
        return model, response

    def assert_solves(self, problem, layout=ALONE):
        result = self.solve(problem, layout=layout)
        self.assert_optimal(problem, result)
        return result
