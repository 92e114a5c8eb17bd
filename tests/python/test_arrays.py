"""Arrays, against the direct solver's cases and against solutions in closed form."""

import tomllib

import numpy as np

import tutti
from collective import CASES, SMALL, CollectiveTest, expected


def shuffled_mesh(shape, cells):
    """The nodes and cells of a shape, in an order of the caller's own."""
    result = tutti.solve(SMALL, set={"mesh": {"shape": shape, "cells": cells}})
    random = np.random.RandomState(0)
    order = random.permutation(len(result.points))
    return result.points[order], random.permutation(np.argsort(order)[result.cells])


class Arrays(CollectiveTest):
    def setUp(self):
        super().setUp()
        table = np.genfromtxt(CASES / "scenarios.csv", delimiter=",", names=True)
        self.scenarios = {name: table[name] for name in table.dtype.names}

    def case(self, name):
        return {**tomllib.loads((CASES / f"{name}.toml").read_text()), "samples": self.scenarios}

    def test_meshes_and_scenarios_keep_their_order(self):
        for name, axes in ("mean", 2), ("cube", 3):
            problem = self.case(name)
            points, cells = shuffled_mesh(**problem["mesh"])
            result = tutti.solve({**problem, "mesh": {"points": points[:, :axes], "cells": cells}})
            self.assert_near(result.objective, expected(name)["objective"])
            np.testing.assert_array_equal(result.points, points)
            np.testing.assert_array_equal(np.sort(result.cells), np.sort(cells))
            self.assert_near(result.arrays["samples/values/xi2"], self.scenarios["xi2"], 0)

    def test_data_for_each_sample_and_an_output_that_repeats_the_run(self):
        points, cells = shuffled_mesh("l-shape", 32)
        x, y, _ = points[cells].mean(axis=1).T
        xi1, xi2, xi3, weight = (column[:, None] for column in self.scenarios.values())
        k = np.exp(0.5 * xi1 + 0.4 * np.cos(np.pi * x) * xi2 + 0.4 * np.cos(np.pi * y) * xi3)
        x, y, _ = points.T
        target = np.exp(y**2) * np.sin(2 * np.pi * x) * np.sin(2 * np.pi * y)
        tutti.solve(CASES / "mean.toml", output="out", set={
            "mesh": {"points": points, "cells": cells}, "samples": {"weight": weight[:, 0]},
            "data.k": k, "data.goal": {"values": target, "per": "node"},
            "pde.diffusion": "k", "objective.target": "goal"})
        for result in tutti.load("out"), tutti.solve("out/problem.toml"):
            self.assert_near(result.objective, expected("mean")["objective"])

    def test_groups_and_measured_points(self):
        # Two layers in series pass the flux 1 / (0.5/1 + 0.5/3) = 1.5.
        x = np.linspace(0, 1, 9)
        cells = np.column_stack([np.arange(8), np.arange(1, 9)])
        result = tutti.solve({
            "mesh": {"points": x, "cells": cells.tolist(),
                     "groups": {"cold": [[0]], 7: [[8]], "steel": x[:-1] >= 0.5}},
            "data": {"level": {"points": [0, 2], "values": [0, 2]}},
            "pde": {"diffusion": 1, "region": [{"on": "steel", "diffusion": 3}]},
            "boundary": [{"on": "cold", "dirichlet": 0}, {"on": 7, "dirichlet": "level"}],
            "objective": {"target": 0, "l2": 1e12}})
        self.assert_near(result.state_mean, np.minimum(1.5 * x, 0.5 + 0.5 * x))

    def test_bad_arrays_are_refused_by_name(self):
        points, cells = np.array([[0, 0], [1, 0], [0, 1], [1, 1.0]]), [[0, 1, 2], [1, 3, 2]]
        for change, cause in [
            ({"mesh": {"points": points}}, "both the arrays"),
            ({"mesh": {"points": points, "cells": np.add(cells, 1)}}, "mesh.cells: 4 is not"),
            ({"mesh": {"points": points, "cells": cells[:1]}}, "point 3 is in no cell"),
            ({"mesh": {"points": points.T, "cells": cells}}, "mesh.points: .*shape"),
            ({"mesh": {"points": points * np.nan, "cells": cells}}, r"\[0, 0\] is nan"),
            ({"mesh": {"points": points, "cells": cells, "groups": {"a": cells}}}, "groups.a"),
            ({"samples": {"k": [1, 2], "weight": [1]}}, "k has 2, weight has 1"),
            ({"samples": {"k": [1, 2], "weight": [1, -1]}}, "weight"),
            ({"samples": {"k": [1, 2], "file": "k.csv"}}, "either arrays or a file"),
            ({"data": {"q": np.array(["a"])}}, "data.q: expected real numbers"),
        ]:
            with self.subTest(cause), self.assertRaisesRegex(tutti.InputError, cause):
                tutti.solve({**SMALL, **change})
