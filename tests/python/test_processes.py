"""Whole Python programs: how they start and end, with mpi4py and without."""

import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from collective import CASES, expected

EXAMPLES = CASES.parent.parent / "examples"
SOLVE = f"tutti.solve('{CASES}/mean.toml'"


class Processes(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def start(self, *arguments, ranks=0):
        launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks else []
        process = subprocess.Popen(
            [*launcher, sys.executable, "-B", *arguments], cwd=self.folder, text=True,
            env={**os.environ, "TMPDIR": str(self.folder)},
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.kill)
        return process

    def printed(self, *arguments, ranks=0):
        process = self.start(*arguments, ranks=ranks)
        output, errors = process.communicate(timeout=120)
        self.assertEqual(process.returncode, 0, errors)
        return output

    def assert_objectives(self, script, ranks, count):
        output = self.printed("-c", "import os\nsay = lambda x: os.write(1, b'%r ' % x)\n" + script,
                              ranks=ranks)
        self.assertEqual(len(output.split()), count, output)
        for word in output.split():
            self.assertAlmostEqual(float(word) / expected("mean")["objective"], 1, delta=1e-6)

    def test_groups_of_mpi4py_solve_apart(self):
        self.assert_objectives(f"""
from mpi4py import MPI
import tutti
group = MPI.COMM_WORLD.Split(MPI.COMM_WORLD.rank % 2)
result = {SOLVE}, comm=group)
assert result.summary['layout']['ranks'] == group.size
say(result.objective)""", ranks=3, count=3)

    def test_mpi4py_may_come_second(self):
        self.assert_objectives(f"""
import tutti
say({SOLVE}).objective)
from mpi4py import MPI
say({SOLVE}, comm=MPI.COMM_SELF).objective)""", ranks=2, count=4)

    def test_a_lone_process_can_start_mpirun_afterwards(self):
        self.assert_objectives(f"""
import subprocess, sys, tutti
say({SOLVE}).objective)
assert 'mpi4py' not in sys.modules
child = "import os, tutti; os.write(1, b'%r ' % {SOLVE}).objective)"
subprocess.run([os.environ['MPIEXEC'], '-n', '2', sys.executable, '-Bc', child], check=True)""",
                               ranks=0, count=3)

    def test_an_exception_on_one_rank_ends_the_job(self):
        process = self.start("-c", f"""
import tutti
{SOLVE})
assert tutti.ranks.join(None).rank == 0, 'only here'
{SOLVE})""", ranks=2)
        self.assertIn("only here", process.communicate(timeout=120)[1])
        self.assertNotEqual(process.returncode, 0)

    def test_ctrl_c_ends_work_that_would_take_hours(self):
        process = self.start("-uc", f"""
import signal, tutti
signal.signal(signal.SIGINT, signal.default_int_handler)
example = '{EXAMPLES}/l-shape.toml'
result = tutti.solve(example, set={{'samples.points': 1}})
tutti.evaluate(example, result, set={{'samples': {{'method': 'sobol', 'count': 10**7}}}}, log=print)
""")
        self.assertIn("Evaluating", process.stdout.readline())
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        self.assertIn("KeyboardInterrupt", process.communicate(timeout=120)[1])
        self.assertEqual(list(self.folder.glob(".tutti*")), [])

    def test_the_example_and_the_manuals_programs_run(self):
        self.assertIn("Converged", self.printed(EXAMPLES / "python/ring.py"))
        self.assertEqual((self.folder / "ring.png").read_bytes()[1:4], b"PNG")
        (self.folder / "examples").symlink_to(EXAMPLES)
        page = (EXAMPLES.parent / "docs/python.md").read_text()
        blocks = [part.split("```")[0] for part in page.split("```python\n")[1:]]
        self.assertGreater(len(blocks), 2)
        self.printed("-c", "\n".join(blocks))
