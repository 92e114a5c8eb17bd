"""tutti-plot, as users run it, on what tutti writes."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from matplotlib.image import imread

from tutti_plot.result import read_result
from tutti_plot.trade_off import read_sweep, trade_off

PROBLEM = """
mesh = { shape = "l-shape", cells = 8 }
random.a = { type = "normal" }
samples = { method = "gauss", points = 9 }
pde = { diffusion = "exp(a * x)" }
boundary = [{ dirichlet = 0 }]
objective = { target = "sin(2 * pi * x)", l2 = 1e-4 }
"""

DEVICES = """
mesh = { shape = "square", cells = 8 }
random.a = { type = "normal" }
samples = { method = "sobol", count = 600 }
pde = { diffusion = "exp(a * x / 4)" }
boundary = [{ dirichlet = 0 }]
actuator = [{ name = "z", at = [0.3, 0.6], upper = 9 }, { name = "a", where = "x > 0.5" }]
sensor = [{ name = "in/out", at = [0.5, 0.5], target = 1 }]
limit = [{ name = "edge", at = [0.8, 0.5], upper = 0.3, level = 0.9 }]
objective = { l2 = 1e-3 }
"""


class Command(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="tutti plot é ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_program(self, command: str, exit_code: int = 0) -> str:
        program, *arguments = command.split()
        run = subprocess.run(
            [str(Path(os.environ["TUTTI_BIN"]) / program), *arguments],
            cwd=self.folder,
            env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
            capture_output=True,
            text=True,
        )
        self.assertEqual(run.returncode, exit_code, run.stderr)
        return run.stderr

    def test_solved_and_evaluated_controls(self) -> None:
        (self.folder / "p.toml").write_text(PROBLEM)
        self.run_program("tutti solve p.toml --output fit.out")
        self.run_program("tutti evaluate p.toml --control fit.out --output fresh")

        self.assertEqual(self.run_program("tutti-plot fit.out"), "")
        red, _, blue, _ = imread(self.folder / "fit.png").T
        self.assertGreater(np.mean(red > blue + 0.3), 0.005)
        self.assertGreater(np.mean(blue > red + 0.3), 0.005)
        self.run_program("tutti-plot fit.out fresh --labels a b --output new/both.pdf")
        self.assertEqual((self.folder / "new/both.pdf").read_bytes()[:5], b"%PDF-")

        reported = json.loads((self.folder / "fresh/summary.json").read_text())["cost"]
        costs = read_result(self.folder / "fresh", "").costs
        self.assertAlmostEqual(costs.value_at_risk(reported["level"]), reported["value_at_risk"])
        self.assertAlmostEqual(costs.cvar(reported["level"]), reported["cvar"])

    def test_the_trade_off_of_a_sweep(self) -> None:
        (self.folder / "p.toml").write_text(PROBLEM)
        self.run_program("tutti sweep p.toml --over objective.l2=1e-2,1e-3,1e-4")
        self.assertEqual(self.run_program("tutti-plot p.out"), "")
        self.assertTrue((self.folder / "p.png").is_file())
        key, results = read_sweep(self.folder / "p.out")
        effort, tracking = trade_off(key, results, 0.9, None).axes[0].lines[0].get_data()
        self.assertTrue((np.diff(effort) > 0).all() and (np.diff(tracking) < 0).all())
        mean, tail = trade_off("objective.level", results, 0.9, None).axes[0].lines[0].get_data()
        self.assertEqual(list(mean), list(tracking))
        self.assertTrue(np.greater(tail, mean).all())

    def test_actuators_and_readings(self) -> None:
        (self.folder / "p.toml").write_text(DEVICES)
        self.run_program("tutti solve p.toml --output fit.out")
        fresh = "--set samples.seed=1"
        self.run_program(f"tutti evaluate p.toml --control fit.out --output new {fresh}")
        self.assertEqual(self.run_program("tutti-plot fit.out"), "")
        self.assertEqual(self.run_program("tutti-plot fit.out new"), "")

        for name in ("fit.out", "new"):
            result = read_result(self.folder / name, "")
            self.assertEqual([actuator.name for actuator in result.actuators], ["z", "a"])
            np.testing.assert_allclose(result.actuators[0].centre, [0.3, 0.6, 0])
            edge, sensor = result.readings
            self.assertAlmostEqual(edge.samples.cvar(0.9), edge.limit.bounds[0].tail_mean)
            reported = result.summary["sensors"]["in/out"]
            self.assertAlmostEqual(sensor.samples.mean(), reported["mean"])
            if sys.version_info >= (3, 11):
                self.assertAlmostEqual(sensor.target, 1)
                self.assertEqual(result.actuators[0].bounds, (9,))

        self.run_program("tutti solve p.toml --output cut --set solver.time_limit_seconds=0", 4)
        self.assertIn("continue with --resume", self.run_program("tutti-plot cut", 2))

    def test_spectra(self) -> None:
        self.run_program("tutti-paper spectrum --nodes 7 --samples 2 --output theory.out")
        self.assertEqual(self.run_program("tutti-plot theory.out"), "")
        red, green, _, _ = imread(self.folder / "theory.png").T
        self.assertGreater(np.count_nonzero(red > green + 0.45), 100)
        (self.folder / "theory.out/spectrum.json").write_text('{"cycles": []}')
        self.assertIn("cannot read the spectra", self.run_program("tutti-plot theory.out", 2))

    def test_bad_input_is_named(self) -> None:
        self.assertIn("'gone' is not a folder of results", self.run_program("tutti-plot gone", 2))
        (self.folder / "summary.json").write_text('{"format_version": 1}')
        (self.folder / "solution.h5").write_text("cut short")
        self.assertIn("cannot read the results", self.run_program("tutti-plot .", 2))
