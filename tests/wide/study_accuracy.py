"""How well the sampling error is estimated, over 20 seeds. It is too long for CTest.

    cd tests/wide && TUTTI_BIN=$PWD/../../build/bin python3 -m unittest study_accuracy
"""

import numpy as np

from program import changed
from test_accuracy import PROBLEM, AccuracyTest, distance

SEEDS = range(1, 21)
FIELD = {"type": "field", "covariance": "matern52", "variance": 0.5, "length": 0.5, "terms": 20}
MEAN = changed(PROBLEM, random={"a": None, "b": None, "g": FIELD}, pde={"diffusion": "exp(g)"},
               samples={"method": "sobol", "count": 128},
               objective={"target": "sin(pi*x) * sin(2*pi*y)", "l2": 1e-4})
PROBLEMS = {
    "mean": MEAN,
    "bounds": changed(MEAN, samples={"method": "monte-carlo"}, control={"lower": -15, "upper": 15},
                      objective={"l1": 1e-3}),
    "cvar": changed(MEAN, mesh={"cells": 8}, samples={"count": 256},
                    objective={"risk": "cvar", "level": 0.8, "smoothing": 1e-3}),
}
TRUTH = {"method": "sobol", "count": 2**17, "seed": 1000}


class Calibration(AccuracyTest):
    def judge(self, label, errors, estimates):
        ratios = np.divide(estimates, errors)
        covered, median = np.sum(ratios >= 0.5), np.median(ratios)
        print(f"{label}: {covered} within twice the estimate, which is {median:.2f} of the error")
        with self.subTest(label):
            self.assertGreaterEqual(covered, 18)
            self.assertLessEqual(median, 3)

    def test_estimates_against_true_errors(self):
        for name, problem in PROBLEMS.items():
            truth = self.solve(changed(problem, samples=TRUTH)).control
            errors, estimates = [], []
            for seed in SEEDS:
                posed = changed(problem, samples={"seed": seed})
                errors.append(distance(self.solve(posed), truth))
                estimates.append(self.estimate(posed)["sampling_error"])
            self.judge(f"{name}, estimate", errors, estimates)

            results = [self.solve(changed(problem, samples={"seed": seed},
                                          accuracy={"tolerance": 2e-2})) for seed in SEEDS]
            self.judge(f"{name}, tolerance", [distance(each, truth) for each in results],
                       [each.summary["accuracy"]["sampling_error"] for each in results])
