"""What the tests of this folder share."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Optional

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests/cases"
BUILD = Path(os.environ["TUTTI_BUILD"])
TUTTI = BUILD / "bin/tutti"
MPIEXEC = os.environ["MPIEXEC"]

Outcome = subprocess.CompletedProcess[str]


class ScratchTest(unittest.TestCase):
    """Runs commands in an empty folder."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="tutti systems ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_here(self, *command: object, code: Optional[int] = 0,
                 environment: Optional[dict[str, str]] = None) -> Outcome:
        """`code` is the exit code to expect, if any."""
        outcome = subprocess.run(list(map(str, command)), cwd=self.folder, env=environment,
                                 stdin=subprocess.DEVNULL, capture_output=True, text=True,
                                 timeout=300)
        if code is not None:
            self.assertEqual(outcome.returncode, code, outcome.stdout + outcome.stderr)
        return outcome

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        path.chmod(0o755)
        return path

    def expect_solved(self, case: str, output: str) -> dict[str, Any]:
        """Returns the summary."""
        summary = json.loads((self.folder / output / "summary.json").read_text())
        expected = json.loads((CASES / "expected.json").read_text())[case]["objective"]
        self.assertAlmostEqual(summary["objective"] / expected, 1, delta=1e-6)
        return summary
