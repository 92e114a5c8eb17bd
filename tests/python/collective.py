"""What tests need that run alike on every rank."""

import contextlib
import json
import os
import unittest
import warnings
from pathlib import Path

import numpy as np

from tutti import ProblemWarning
from tutti.ranks import join, scratch_folder

CASES = Path(__file__).resolve().parent.parent / "cases"
SMALL = {
    "mesh": {"shape": "square", "cells": 8},
    "random": {"k": {"type": "lognormal", "std": 0.3}},
    "samples": {"points": 3},
    "pde": {"diffusion": "k"},
    "boundary": [{"dirichlet": 0}],
    "objective": {"target": "x * y", "l2": 1e-3},
}


def expected(case):
    """From an independent direct solver."""
    path = CASES / case
    return json.loads((path.parent / "expected.json").read_text())[path.name]


class CollectiveTest(unittest.TestCase):
    """Each test runs in an empty folder that all ranks share."""

    def setUp(self):
        self.ranks = join(None)
        stack = contextlib.ExitStack()
        self.addCleanup(stack.close)
        self.folder = stack.enter_context(scratch_folder(self.ranks))
        stack.callback(self.wait_for_all)
        stack.callback(os.chdir, os.getcwd())
        os.chdir(self.folder)
        # Small problems have thin tails, and tests have more threads than cores.
        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("ignore", ProblemWarning)

    def wait_for_all(self):
        self.ranks.gather(np.zeros(1))

    def assert_folder_holds(self, *names):
        self.wait_for_all()
        self.assertEqual(sorted(os.listdir()), sorted(names))
        self.wait_for_all()

    def assert_near(self, found, wanted, tolerance=1e-6):
        np.testing.assert_allclose(found, wanted, rtol=0, atol=tolerance * np.abs(wanted).max())
