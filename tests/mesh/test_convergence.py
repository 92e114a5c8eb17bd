"""Second order on periodic and split meshes.

If the target d is an eigenfunction of the operator, with the eigenvalue k, the optimal state is
d / (1 + l2 k^2).
"""

import numpy as np
from workshop import OCC, Workshop, measures

L2 = 1e-4
CUBE = OCC + "Box(1) = {0, 0, 0, 1, 1, 1};\n"
PERIODIC_X = "Periodic Surface{2} = {1} Translate{1, 0, 0};\n"
PERIODIC_YZ = """Periodic Surface{4} = {3} Translate{0, 1, 0};
Periodic Surface{6} = {5} Translate{0, 0, 1};
"""
BLOCK = "Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};\n"
WAVES = "sin(2*pi*x + 1) + cos(2*pi*y + 2) + sin(2*pi*z + 3)"
SINES = "sin(pi*x) * sin(pi*y) * sin(pi*z)"


class Convergence(Workshop):
    def pose(self, target, eigenvalue, rest="[[boundary]]\ndirichlet = 0"):
        self.exact = f"({target}) / (1 + {L2} * {eigenvalue}**2)"
        self.write(
            "problem.toml",
            f"mesh.file = 'mesh.msh'\npde.diffusion = 1\n"
            f"objective = {{ target = '{target}', l2 = {L2} }}\n{rest}\n",
        )

    def error(self, *settings, ranks=1):
        result = self.solve(*settings, ranks=ranks)
        self.assertEqual(result.warnings, "")
        exact = eval(self.exact, vars(np) | dict(zip("xyz", result.points.T)))
        squares = ((result.state - exact) ** 2)[result.cells].mean(axis=1)
        return np.sqrt(measures(result.points, result.cells) @ squares)

    def assert_second_order(self, errors):
        self.assertGreater(np.log2(errors[-2] / errors[-1]), 1.85, errors)

    def assert_refinement_converges(self, first, *settings):
        self.assert_second_order(
            [self.error(*settings, f"mesh.refine={first + k}", ranks=1 + 2 * k) for k in (0, 1)]
        )

    def test_a_periodic_strip(self):
        self.pose("sin(2*pi*x + 1) * sin(pi*y)", 5 * np.pi**2)
        self.mesh(
            OCC + "Rectangle(1) = {0, 0, 0, 1, 1}; Periodic Curve{2} = {4} Translate{1, 0, 0};\n",
            "-format msh22 -bin",
        )
        self.assert_refinement_converges(2, "mesh.periodic=true")

    def test_a_cube_that_is_periodic_in_all_directions(self):
        self.pose(WAVES, 4 * np.pi**2 + 9, "pde.reaction = 9")
        self.mesh(CUBE + PERIODIC_X + PERIODIC_YZ, "-bin")
        self.assert_refinement_converges(2, "mesh.periodic=true")

    def test_periodic_hexahedra_whose_faces_gmsh_does_not_pair(self):
        self.pose(WAVES, 4 * np.pi**2 + 9, "pde.reaction = 9")
        geometry = CUBE + "Transfinite Curve{:} = 5;\n" + BLOCK + PERIODIC_X + PERIODIC_YZ
        for version in ("msh22", "msh41"):
            self.mesh(geometry, f"-format {version}")
            self.assertEqual(self.solve("mesh.periodic=true").summary["mesh"]["free_nodes"], 4**3)
        self.assert_refinement_converges(2, "mesh.periodic=true")

    def test_one_layer_of_hexahedra_between_periodic_sides(self):
        rest = "pde.source = 'sin(pi*x) * sin(pi*y)'\n[[boundary]]\ndirichlet = 0"
        self.pose("sin(pi*x) * sin(pi*y)", 2 * np.pi**2, rest)
        self.exact += f" * (1 + {L2 * 2 * np.pi**2})"
        errors = []
        for nodes in (17, 33):
            self.mesh(
                CUBE + f"Transfinite Curve{{:}} = {nodes}; Transfinite Curve{{1, 3, 5, 7}} = 2;\n"
                + BLOCK + "Periodic Surface{6} = {5} Translate{0, 0, 1};\n"
            )
            errors.append(self.error("mesh.periodic=true", ranks=2))
        self.assert_second_order(errors)

    def test_a_quarter_that_repeats_about_its_corner(self):
        # A quarter turn leaves the target as it is, but the mirror of an insulated side does not.
        self.pose("sin(pi*x) * sin(2*pi*y) - sin(2*pi*x) * sin(pi*y)", 5 * np.pi**2)
        self.mesh(
            "Point(1) = {0, 0, 0}; Point(2) = {1, -1, 0}; Point(3) = {1, 1, 0};\n"
            "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {1, 3};\n"
            "Curve Loop(1) = {1, 2, -3}; Plane Surface(1) = {1};\n"
            "Periodic Curve{3} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2};\n"
        )
        self.assert_refinement_converges(2, "mesh.periodic=true")

    def test_warped_hexahedra(self):
        self.pose(SINES, 3 * np.pi**2)
        errors = []
        for intervals in (12, 24):
            growth = 2 ** (1 / intervals)
            self.mesh(
                CUBE + f"Transfinite Curve{{:}} = {intervals + 1};\n"
                f"Transfinite Curve{{1, 4, 9}} = {intervals + 1} Using Progression {growth};\n"
                + BLOCK
            )
            errors.append(self.error())
        self.assert_second_order(errors)

    def test_unstructured_hexahedra(self):
        self.pose(SINES, 3 * np.pi**2)
        self.mesh(CUBE + "Mesh.MeshSizeMin = 1; Mesh.SubdivisionAlgorithm = 2;\n")
        self.assert_refinement_converges(2)

    def test_all_shapes_at_all_orders(self):
        self.pose(SINES, 3 * np.pi**2)
        geometry = OCC + """Rectangle(1) = {0, 0, 0, 0.5, 1}; Rectangle(2) = {0.5, 0, 0, 0.5, 1};
            Coherence; Recombine Surface{2};
            Extrude{0, 0, 0.5}{Surface{1, 2}; Layers{2}; Recombine;}
            Extrude{0, 0, 0.5}{Surface{Surface In BoundingBox{-1, -1, 0.4, 2, 2, 0.6}};}
            Mesh.MeshSizeMin = 0.3; Mesh.MeshSizeMax = 0.3;
        """
        self.mesh(geometry)
        self.assert_refinement_converges(2)
        linear = self.solve()
        for order in (2, 3, 4, 5):
            for kind in ("", "Mesh.SecondOrderIncomplete = 1;\n"):
                try:
                    self.mesh(geometry + kind, f"-order {order}")
                except AssertionError as error:
                    # Gmsh 4.13 cannot make every such prism.
                    self.assertIn("not implemented for prisms", str(error))
                    self.assertGreater(order, 2)
                    continue
                self.assert_close(self.solve().objective, linear.objective, 1e-8)
