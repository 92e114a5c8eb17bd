"""tutti-mesh, on what meshio writes and on the layouts of other programs."""

import h5py
import meshio
import netCDF4
import numpy as np
from workshop import OCC, Workshop

PROBLEM = """mesh.file = "mesh.msh"
pde.diffusion = 1
pde.region = [{ on = "soft", diffusion = 0.1 }]
boundary = [{ on = "cold", dirichlet = 0 }]
objective = { target = "x + y", l2 = 1e-2 }
"""
PLAIN = """mesh.file = "out.msh"
pde = { diffusion = 1, reaction = 1 }
objective = { target = 1, l2 = 1 }
"""
GEOMETRY = OCC + """Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1}; Coherence;
Physical Volume("hard", 5) = {1}; Physical Volume("soft", 7) = {2};
Physical Surface("cold", 3) = {1}; Mesh.MeshSizeMin = 0.5;
"""
# Two boxes, one above the other, with edges of 1, 2 and 3.
BOX = np.array([[0, 0, 0], [1, 0, 0], [1, 2, 0], [0, 2, 0]], dtype=float)
TOWER = np.concatenate([BOX + [0, 0, z] for z in (0, 3, 6)])
# The unit square, as two triangles.
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], dtype=float)


class Formats(Workshop):
    def convert(self, source):
        """The corners of the elements in each group, and the views, as meshio reads them back."""
        self.run_program(f"tutti-mesh {source} out.msh")
        self.write("plain.toml", PLAIN)
        self.assertNotIn("warning", self.run_program("tutti check plain.toml"))
        self.mesh_read = mesh = meshio.read(self.folder / "out.msh", "gmsh")
        return {
            name: sorted(
                sorted(row) for block, rows in zip(mesh.cells, mesh.cell_sets[name])
                for row in block.data[rows].tolist()
            )
            for name in mesh.field_data
        }

    def test_each_format_gives_the_answer_of_the_original(self):
        self.write("problem.toml", PROBLEM)
        self.mesh(GEOMETRY)
        expected = self.solve().objective
        original = meshio.read(self.folder / "mesh.msh", "gmsh")
        markers = original.cell_data["gmsh:physical"]
        bare = original.points, original.cells
        by_number = ["pde.region.0.on=7", "boundary.0.on=3"]

        marked = meshio.Mesh(*bare, cell_data={"marker": markers})
        marked.write(self.folder / "a.xdmf")
        marked.write(self.folder / "a.vtu")
        cold = {"cold": np.unique(original.cells[0].data)}
        meshio.Mesh(original.points, original.cells[1:], point_sets=cold).write(self.folder / "a.e")
        families = meshio.Mesh(
            original.points,
            list(original.cells_dict.items()),
            cell_data={"cell_tags": [-markers[0], -np.concatenate(markers[1:])]},
        )
        families.cell_tags = {-3: ["cold"], -5: ["hard", "all"], -7: ["soft", "all"]}
        families.write(self.folder / "a.med")
        meshio.Mesh(
            original.points,
            [("tetra", original.cells_dict["tetra"])],
            cell_data={"region": [np.concatenate(markers[1:])]},
        ).write(self.folder / "a.xml")
        self.run_program("gmsh -3 mesh.geo -order 2 -o a.inp")

        for name, settings in {
            "a.xdmf": by_number,
            "a.vtu": by_number,
            "a.e": ["pde.region.0.on=block_1"],
            "a.med": [],
            "a.inp": [],
            "a.xml": [by_number[0], "boundary=[{where='x < 1e-9', dirichlet=0}]"],
        }.items():
            with self.subTest(name):
                said = self.run_program(f"tutti check problem.toml --set mesh.file={name}", 2)
                self.assertIn("`tutti-mesh FILE mesh.msh`", said)
                self.run_program(f"tutti-mesh {name} mesh.msh")
                result = self.solve(*settings)
                self.assertEqual(result.warnings, "")
                self.assert_close(result.objective, expected, 1e-8)

    def test_data_and_the_order_of_cells_are_kept(self):
        points = np.concatenate([[[9, 9]], SQUARE, [[2, 0], [2, 1]]])
        cells = [("triangle", [[1, 2, 3]]), ("quad", [[2, 5, 6, 3]]), ("triangle", [[1, 3, 4]])]
        meshio.Mesh(
            np.pad(points, ((0, 0), (0, 1))), cells,
            point_data={"head (m)": points[:, 0], "flow": points},
            cell_data={"k": [[0.5], [1.5], [2.5]], "zone": [[1], [2], [1]]},
        ).write(self.folder / "a.vtu")
        groups = self.convert("a.vtu")
        self.assertEqual(groups, {"zone_1": [[0, 1, 2], [0, 2, 3]], "zone_2": [[1, 2, 4, 5]]})
        self.assertEqual(np.concatenate(self.mesh_read.cell_data["k"]).tolist(), [0.5, 1.5, 2.5])
        self.assertEqual(self.mesh_read.point_data["head__m_"].tolist(), [0, 1, 1, 0, 2, 2])
        self.assertEqual(self.mesh_read.point_data["flow_1"].tolist(), [0, 0, 1, 1, 0, 1])
        self.run_program("gmsh out.msh -save -o again.msh")

    def test_an_abaqus_deck_for_heat_transfer(self):
        nodes = [f"{10 * k + 10}, {x}, {y}, {z}\n" for k, (x, y, z) in enumerate(TOWER)]
        self.write("upper.inp", "*Node\n" + "".join(nodes[8:]))
        self.write("a.inp", f"""*Heading
*Part, name=Tower
*Node
{"".join(nodes[:8])}*Include, input=upper.inp
*Element, type=DC3D8
1, 10, 20, 30, 40,
** A comment between the lines of an element.
50, 60, 70, 80
*Element, type=DC3D8, elset=Upper
2, 50, 60, 70, 80, 90, 100, 110, 120
*Elset, elset=lower, generate
1, 1
*Elset, elset=Both
LOWER, upper
*End Part
*Instance, name=Tower-1, part=Tower
*End Instance
*Nset, nset=Base, instance=Tower-1
10, 20, 30, 40
*Elset, elset=_Skin_S2, internal
2,
*Surface, type=ELEMENT, name=Skin
_Skin_S2, S2
Tower-1.Both, S4
""")
        lower, upper = list(range(8)), list(range(4, 12))
        self.assertEqual(self.convert("a.inp"), {
            "Upper": [upper], "lower": [lower], "Both": [lower, upper], "Base": [[0, 1, 2, 3]],
            "Skin": [[1, 2, 5, 6], [5, 6, 9, 10], [8, 9, 10, 11]],
        })
        self.write("a.inp", "*Part, name=A\n*Part, name=B\n")
        self.assertIn("assembly", self.run_program("tutti-mesh a.inp out.msh", 2))

    def test_the_blocks_and_side_sets_of_exodus(self):
        blocks = [("hexahedron", [range(8)]), ("hexahedron", [range(4, 12)])]
        meshio.Mesh(TOWER, blocks).write(self.folder / "a.exo")
        with netCDF4.Dataset(self.folder / "a.exo", "a") as file:
            file["eb_prop1"][:] = [10, 20]
            file.createDimension("num_side_sets", 1)
            file.createDimension("num_side_ss1", 2)
            file.createVariable("ss_prop1", "i4", "num_side_sets")[:] = [4]
            file.createVariable("elem_ss1", "i4", "num_side_ss1")[:] = [1, 2]
            file.createVariable("side_ss1", "i4", "num_side_ss1")[:] = [4, 6]
            names = file.createVariable("ss_names", "S1", ("num_side_sets", "len_string"))
            names[0, :5] = np.frombuffer(b"skin\0", "S1")
        self.assertEqual(self.convert("a.exo"), {
            "block_10": [list(range(8))], "block_20": [list(range(4, 12))],
            "skin": [[0, 3, 4, 7], [8, 9, 10, 11]],
        })
        self.assertEqual(self.mesh_read.field_data["skin"].tolist(), [4, 2])

    def test_xdmf_with_a_grid_or_a_file_for_each_marker(self):
        with h5py.File(self.folder / "a.h5", "w") as file:
            file.update(xy=SQUARE, cells=[[0, 1, 2], [0, 2, 3]], turned=[[3, 2, 0], [2, 1, 0]],
                        zones=[[8], [9]], edge=[[3, 0]], wall=[[1]])

        def grid(kind, shape, topology, values, geometry):
            item = '<DataItem Dimensions="{}" Format="HDF">a.h5:/{}</DataItem>'.format
            text = f'<Grid><Topology TopologyType="{kind}">{item(shape, topology)}</Topology>'
            if geometry:
                text += f'<Geometry GeometryType="XY">{item("4 2", "xy")}</Geometry>'
            else:
                text += '<xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)"/>'
            if values:
                data = item(shape[0] + " 1", values)
                text += f'<Attribute Name="{values}" Center="Cell">{data}</Attribute>'
            return text + "</Grid>"

        document = ('<Xdmf Version="3.0" xmlns:xi="https://www.w3.org/2001/XInclude">'
                    '<Domain>{}</Domain></Xdmf>').format
        self.write("a.xdmf", document(grid("Triangle", "2 3", "cells", "", True)
                                      + grid("Triangle", "2 3", "turned", "zones", False)))
        self.write("b.xdmf", document(grid("PolyLine", "1 2", "edge", "wall", True)))
        self.assertEqual(self.convert("a.xdmf --add b.xdmf"),
                         {"zones_8": [[0, 2, 3]], "zones_9": [[0, 1, 2]], "wall_1": [[0, 3]]})

    def test_the_markers_of_dolfin(self):
        def function(dimension, values):
            entities = "".join(f'<entity index="{k}" value="{v}"/>' for k, v in enumerate(values))
            return (f'<dolfin><mesh_function type="uint" dim="{dimension}">{entities}'
                    "</mesh_function></dolfin>")

        # Four triangles around node 4. Their outer edges are marked.
        cells = [[4, 0, 1], [1, 2, 4], [2, 3, 4], [0, 3, 4]]
        meshio.Mesh([*SQUARE, [0.5, 0.5]], [("triangle", cells)]).write(self.folder / "a.xml")
        self.write("a_zone.xml", function(2, [1, 2, 2, 2]))
        self.write("a_wall.xml", '<dolfin><mesh_value_collection type="uint" dim="1">'
                   '<value cell_index="0" local_entity="0" value="6"/>'
                   "</mesh_value_collection></dolfin>")
        # The edges in sorted order are 01 03 04 12 14 23 24 34; by cell, 14 04 01 24 12 34 23 03.
        for values in ([5, 5, 0, 7, 0, 7, 0, 0], [0, 0, 5, 0, 7, 0, 7, 5]):
            self.write("a_rim.xml", function(1, values))
            self.assertEqual(self.convert("a.xml"), {
                "zone_1": [[0, 1, 4]], "zone_2": sorted(cells[1:]), "wall_6": [[1, 4]],
                "rim_5": [[0, 1], [0, 3]], "rim_7": [[1, 2], [2, 3]],
            })

    def test_converted_data_serves_split_and_refined_cells(self):
        self.mesh(OCC + "Rectangle(1) = {0, 0, 0, 1, 1}; Transfinite Curve{:} = 5;\n"
                  "Transfinite Surface{1}; Extrude{0, 0, 1}{Surface{1}; Layers{2}; Recombine;}\n")
        read = meshio.read(self.folder / "mesh.msh", "gmsh")
        points, prisms = read.points, read.cells_dict["wedge"]
        meshio.Mesh(
            points, [("wedge", prisms)],
            point_data={"wanted": points @ [1, 2, 3]},
            cell_data={"k": [np.where(points[prisms, 0].mean(axis=1) < 0.5, 1.0, 9.0)]},
        ).write(self.folder / "a.vtu")
        self.convert("a.vtu")
        formulas = "pde.diffusion='x < 0.5 ? 1 : 9'", "objective.target='x + 2*y + 3*z'"
        expected = self.solve("mesh.refine=1", *formulas, problem="plain.toml")
        views = "pde.diffusion=k", "objective.target=wanted"
        result = self.solve("mesh.refine=1", *views, problem="plain.toml", ranks=2)
        self.assert_close(result.objective, expected.objective, 1e-9)

    def test_bad_input_gets_its_cause(self):
        pentagon = np.pad(np.concatenate([SQUARE, [[-1, 0.5]]]), ((0, 0), (0, 1)))
        meshio.Mesh(pentagon, [("polygon", [range(5)])]).write(self.folder / "five.vtu")
        meshio.Mesh(pentagon, [("triangle", [[0, 1, 7]])]).write(self.folder / "stray.vtu")
        for suffix in ("vtu", "xdmf", "exo", "inp", "med", "xml", "geo"):
            self.write(f"text.{suffix}", "no mesh")
            said = self.run_program(f"tutti-mesh text.{suffix} out.msh", 2)
            self.assertIn(f"tutti-mesh: text.{suffix}: ", said)
        for words, cause in [
            ("five.vtu out.msh", "the type 'polygon'"),
            ("stray.vtu out.msh", "does not define"),
            ("gone.vtu out.msh", "No such file"),
            ("five.vtu out.vtu", "must end in .msh"),
            ("out.msh out.msh", "overwrite"),
        ]:
            self.assertIn(cause, self.run_program(f"tutti-mesh {words}", 2))
        self.assertFalse((self.folder / "out.msh").exists())
