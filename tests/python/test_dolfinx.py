import runpy
import unittest

import numpy as np
from scipy.sparse.linalg import spsolve

from collective import CASES
from direct import whole_matrix


class QuadraticElements(unittest.TestCase):
    def test_the_example_matches_a_direct_solve(self):
        example = runpy.run_path(f"{CASES}/../../examples/python/quadratic_elements.py")
        n = 6
        stiffness, mass, target = example["assemble"](cells=16, samples=n)
        self.assertEqual(len(target), 31**2)
        whole = whole_matrix(stiffness, n * [mass], n * [-mass / n], n * [-mass],
                             example["NU"] * mass)
        b = np.concatenate([np.tile(mass @ target, n), np.zeros((n + 1) * len(target))])
        control = spsolve(whole, b).reshape(2 * n + 1, -1)[n]
        found = example["optimise"](stiffness, mass, target).u
        np.testing.assert_allclose(found, control, rtol=0, atol=1e-6 * np.abs(control).max())
