"""Runs Gmsh and the programs in an empty folder, as a user would."""

import json
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path
from types import SimpleNamespace

import h5py
import numpy as np

PITFALLS = Path(__file__).parents[1] / "pitfalls"
OCC = 'SetFactory("OpenCASCADE");\n'


class Workshop(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def run_program(self, command, code=0, ranks=1):
        """Returns all that it prints."""
        name, *words = shlex.split(command)
        program = os.environ["GMSH"] if name == "gmsh" else Path(os.environ["TUTTI_BIN"], name)
        launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
        done = subprocess.run(
            [*launcher, program, *words], cwd=self.folder, capture_output=True, text=True,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
        )
        self.assertEqual(done.returncode, code, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def mesh(self, geometry, options=""):
        self.write("mesh.geo", geometry)
        self.run_program(f"gmsh -3 mesh.geo -o mesh.msh {options}")

    def solve(self, *settings, problem="problem.toml", ranks=1, groups=1):
        assignments = shlex.join(word for setting in settings for word in ("--set", setting))
        self.run_program(
            f"tutti solve {problem} --output out --sample-groups {groups} {assignments}", 0, ranks
        )
        return self.read_result()

    def read_result(self):
        summary = json.loads((self.folder / "out/summary.json").read_text())
        with h5py.File(self.folder / "out/solution.h5") as file:
            return SimpleNamespace(
                objective=summary["objective"],
                warnings="\n".join(w for w in summary["warnings"] if "oversubscribed" not in w),
                summary=summary,
                points=file["mesh/points"][:],
                cells=file["mesh/cells"][:],
                state=file["state_mean"][:],
                control=file["control"][:],
            )

    def assert_close(self, value, expected, relative):
        np.testing.assert_allclose(value, expected, rtol=relative, atol=0)


def measures(points, cells):
    edges = points[cells[:, 1:]] - points[cells[:, :1]]
    return np.sqrt(np.linalg.det(edges @ edges.transpose(0, 2, 1))) / [1, 2, 6][edges.shape[1] - 1]


def direct_objective(result, target, l2, is_fixed, diffusion=1, fixed_value=0, unknown_of=None):
    """By dense algebra on a result's mesh, for a plain Dirichlet problem with no source."""
    points, cells = result.points, result.cells
    corners = cells.shape[1]
    edges = points[cells[:, 1:]] - points[cells[:, :1]]
    gradients = np.linalg.pinv(edges).transpose(0, 2, 1)
    gradients = np.concatenate([-gradients.sum(axis=1, keepdims=True), gradients], axis=1)
    sizes = measures(points, cells)[:, None, None]
    joined = cells if unknown_of is None else unknown_of[cells]
    entries = joined[:, :, None], joined[:, None, :]
    stiffness, mass = np.zeros((2, len(points), len(points)))
    np.add.at(stiffness, entries, diffusion * sizes * gradients @ gradients.transpose(0, 2, 1))
    np.add.at(mass, entries, sizes * (1 + np.eye(corners)) / (corners * (corners + 1)))

    free = np.intersect1d(joined, np.flatnonzero(~is_fixed))
    lumped = mass.sum(axis=1)[free]
    response = np.zeros((len(points), len(free)))
    response[free] = np.linalg.solve(stiffness[np.ix_(free, free)], np.diag(lumped))
    wanted = target - fixed_value
    hessian = response.T @ mass @ response + l2 * np.diag(lumped)
    control = np.linalg.solve(hessian, response.T @ mass @ wanted)
    miss = response @ control - wanted
    return (miss @ mass @ miss + l2 * lumped @ control**2) / 2
