"""Meshes that mislead: each gets its warning, and the remedy that the warning gives works."""

import shutil

import numpy as np
from workshop import OCC, PITFALLS, Workshop, direct_objective


def on_walls(points, axes):
    lower, upper = points.min(axis=0), points.max(axis=0)
    return (np.isclose(points, lower) | np.isclose(points, upper))[:, axes].any(axis=1)


class Pitfalls(Workshop):
    def fall_into(self, name):
        shutil.copytree(PITFALLS / name, self.folder, dirs_exist_ok=True)
        for geometry in self.folder.glob("*.geo"):
            self.run_program(f"gmsh -3 {geometry.name}")

    def geometry(self):
        return (self.folder / "mesh.geo").read_text()

    def assert_like(self, twin, result, relative):
        self.assertEqual(twin.warnings + result.warnings, "")
        self.assert_close(result.objective, twin.objective, relative)

    def test_seam(self):
        self.fall_into("seam")
        result, twin = self.solve(), self.solve(problem="fused.toml")
        self.assertRegex(result.warnings, r"seam at \(0.5, .*mesh.weld = true.*Coherence")
        self.assertGreater(result.objective, 1.5 * twin.objective)
        self.assert_like(twin, self.solve("mesh.weld=true", ranks=2), 1e-3)
        self.mesh(OCC + self.geometry() + "Coherence;\n")
        self.assert_like(twin, self.solve(), 1e-3)

    def test_unfused(self):
        self.fall_into("unfused")
        result, twin = self.solve(ranks=3), self.solve(problem="fused.toml")
        self.assertRegex(result.warnings, r"at \(1, .*BooleanFragments")
        self.assertIn("the control reaches nothing observed", result.warnings)
        welded = self.solve("mesh.weld=true")
        # Some releases of Gmsh give the two faces different triangles.
        if "Welding cannot mend" in result.warnings:
            self.assertIn("Welding cannot mend", welded.warnings)
        else:
            self.assert_like(twin, welded, 2e-3)
        self.mesh(self.geometry() + "BooleanFragments{Volume{:}; Delete;}{}\n")
        self.assert_like(twin, self.solve(), 2e-3)

    def test_hanging(self):
        self.fall_into("hanging")
        self.assertRegex(self.solve().warnings, r"hanging nodes .* at \(0.5, .*BooleanFragments")
        twin = self.solve(problem="conforming.toml")
        parts = "Rectangle(1) = {0, 0, 0, 0.5, 1}; Rectangle(2) = {0.5, 0, 0, 0.5, 0.45};\n"
        parts += "Rectangle(3) = {0.5, 0.45, 0, 0.5, 0.55}; Mesh.MeshSizeMax = 0.08;\n"
        self.mesh(OCC + parts)
        self.assertIn("hanging nodes", self.solve("mesh.weld=true").warnings)
        self.mesh(OCC + parts + "Coherence;\n")
        self.assert_like(twin, self.solve(), 2e-2)

    def test_overlap(self):
        self.fall_into("seam")
        parts = "Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {0.8, 0.2, 0.2, 1, 0.5, 0.5};\n"
        self.mesh(OCC + parts)
        self.assertRegex(self.solve().warnings, "cells overlap at .*BooleanFragments")
        self.mesh(OCC + parts + "BooleanFragments{Volume{:}; Delete;}{}\n")
        result = self.solve()
        self.assertEqual(result.warnings, "")
        self.assert_close(result.summary["mesh"]["measure"], 1.2, 1e-12)

    def test_warped_elements_overlap_until_they_are_smaller(self):
        self.fall_into("seam")
        screw = (
            "Point(1) = {1, 0, 0}; Extrude{1, 0, 0}{Point{1}; Layers{2};}\n"
            "Extrude{0, 1, 0}{Curve{1}; Layers{2}; Recombine;}\n"
            "Extrude{{0, 0, 1}, {0, 0, 1}, {0, 0, 0}, 2.5}{Surface{5}; Layers{N}; Recombine;}\n"
        )
        self.mesh("N = 2;\n" + screw)
        self.assertRegex(self.run_program("tutti check problem.toml"), "overlap.*more finely")
        self.mesh("N = 40;\n" + screw)
        self.assertNotIn("overlap", self.run_program("tutti check problem.toml"))

    def test_periodic(self):
        self.fall_into("periodic")
        self.assertIn("mesh.periodic = true", self.solve().warnings)
        result = self.solve("mesh.periodic=true")
        self.assertEqual(result.warnings, "")
        x, y, _ = result.points.T
        wrapped = np.round(np.column_stack([x % 1, y]), 9)
        _, firsts, classes = np.unique(wrapped, axis=0, return_index=True, return_inverse=True)
        unknowns = firsts[classes.ravel()]
        self.assertEqual(len(x) - len(firsts), 21)
        np.testing.assert_array_equal(result.state, result.state[unknowns])
        target, is_fixed = np.sin(2 * np.pi * x) * np.sin(np.pi * y), on_walls(result.points, [1])
        expected = direct_objective(result, target, 1e-3, is_fixed, unknown_of=unknowns)
        self.assert_close(result.objective, expected, 1e-8)
        self.assertEqual(result.summary["mesh"]["free_nodes"], np.sum(~is_fixed[firsts]))

    def test_periodic_results_serve_the_other_commands(self):
        self.fall_into("periodic")
        settings = [
            "mesh.periodic=true", "mesh.refine=1", "mesh.scale=[1, 2]", "pde.diffusion='exp(k*y)'",
            "random.k={type='uniform', min=-1, max=1}", "samples={method='sobol', count=32}",
        ]
        alone, spread = self.solve(*settings), self.solve(*settings, ranks=4, groups=2)
        np.testing.assert_array_equal(alone.cells, spread.cells)
        np.testing.assert_allclose(alone.control, spread.control, atol=1e-5)
        self.run_program("tutti-plot out")
        shutil.copy(self.folder / "out/problem.toml", self.folder / "resolved.toml")
        self.run_program("tutti evaluate resolved.toml --control out --output again", ranks=2)

        stop = "tutti solve resolved.toml --output out --set solver.time_limit_seconds=1e-9"
        self.run_program(stop, 4, ranks=2)
        self.run_program("tutti solve resolved.toml --output out --resume", ranks=3)
        self.assert_close(self.read_result().objective, alone.objective, 1e-8)
        self.assertGreater(self.read_result().summary["resumed_at"], 0)

        self.solve()
        mixed_up = "tutti evaluate problem.toml --control out --set mesh.periodic=true"
        self.assertIn("the control is not periodic", self.run_program(mixed_up, 2))

    def test_arrays_serve_a_periodic_mesh(self):
        self.fall_into("periodic")
        x, y, _ = self.solve("mesh.periodic=true").points.T
        np.save(self.folder / "k.npy", 1 + 3 * x + y)
        refined = "mesh.periodic=true", "mesh.refine=1"
        expected = self.solve(*refined, "pde.diffusion='1 + 3*x + y'")
        result = self.solve(*refined, "data.k.file=k.npy", "pde.diffusion=k", ranks=3)
        self.assert_close(result.objective, expected.objective, 1e-9)

    def test_contact(self):
        self.fall_into("contact")
        self.assertRegex(self.solve(ranks=2).warnings, r"inside .* at \(1, .*not a contact conduc")
        for condition, words in [("neumann=1", "is a source"), ("dirichlet=1", "on both sides")]:
            result = self.solve(f"boundary=[{{dirichlet=0}}, {{on='joint', {condition}}}]")
            self.assertIn(words, result.warnings)

        # A conductance of 10 between two slabs of resistance 1 passes a flux of 100 / 2.1.
        self.mesh(
            OCC + "Rectangle(1) = {0, 0, 0, 2, 1}; Rectangle(2) = {0.9995, 0, 0, 0.001, 1};\n"
            "Coherence; Mesh.MeshSizeMax = 0.1;\n"
        )
        result = self.solve(
            "boundary=[{where='x < 0.001', dirichlet=400}, {where='x > 1.999', dirichlet=300}]",
            "pde.region=[{where='abs(x - 1) < 0.0005', diffusion='10 * 0.001'}]",
        )
        self.assertEqual(result.warnings, "")
        sides = result.state[np.abs(result.points[:, 0] - 1) < 0.001]
        self.assert_close(np.ptp(sides), 100 / 2.1 / 10, 1e-3)

    def test_a_dirichlet_wall_cuts_the_control_off(self):
        self.fall_into("contact")
        apart = ["control.where='x < 0.2'", "objective.where='x > 1.8'"]
        wall = "boundary=[{dirichlet=0}, {on='joint', dirichlet=0}]"
        for ranks in (1, 4):
            self.assertNotIn("reaches nothing", self.solve(*apart, ranks=ranks).warnings)
            self.assertIn("reaches nothing", self.solve(*apart, wall, ranks=ranks).warnings)

    def test_mixed_quad(self):
        self.fall_into("mixed-quad")
        result = self.solve()
        self.assertEqual(result.warnings, "")
        self.assert_close(result.summary["mesh"]["measure"], 1, 1e-12)
        target = np.sin(np.pi * result.points[:, :2]).prod(axis=1)
        expected = direct_objective(result, target, 1e-4, on_walls(result.points, [0, 1]))
        self.assert_close(result.objective, expected, 1e-8)

    def test_millimetres(self):
        self.fall_into("millimetres")
        result = self.solve()
        self.assertEqual(result.warnings, "")
        self.assert_close(result.points.max(axis=0), [0.04, 0.02, 0], 1e-12)
        target, is_fixed = np.full(len(result.points), 300), on_walls(result.points, [0, 1])
        expected = direct_objective(result, target, 1e-16, is_fixed, 200, 293.15)
        self.assert_close(result.objective, expected, 1e-7)
        for scale in ("0", "-1", "[]", "[1, 2, 3, 4]", "nan", "mm"):
            said = self.run_program(f"tutti check problem.toml --set 'mesh.scale={scale}'", 2)
            self.assertIn("mesh.scale", said)

    def test_one_piece_of_a_split_mesh(self):
        self.fall_into("mixed-quad")
        expected = self.solve().objective
        for version in ("msh22", "msh41"):
            self.mesh(self.geometry(), f"-part 2 -part_split -format {version}")
            for piece in (1, 2):
                check = f"tutti check problem.toml --set mesh.file=mesh_{piece}.msh"
                said = self.run_program(check, 2)
                self.assertRegex(said, f"only partition {piece} .*without -part_split")
            self.mesh(self.geometry(), f"-part 2 -format {version}")
            self.assert_close(self.solve().objective, expected, 1e-8)

    def test_the_examples_get_no_warning(self):
        for name in ("aquifer", "cooling"):
            problem = PITFALLS.parents[1] / "examples" / name / "problem.toml"
            self.assertNotIn("warning", self.run_program(f"tutti check '{problem}'"))
