"""Actuators, sensors, limits and sources at points, wherever these lie in the mesh."""

import itertools

import numpy as np

from optimality import ModelTest
from program import ALONE, SCENARIOS, changed

# With four cells a side, partitions meet at a half, and near the centre.
POINTS = {
    "interval": [[0.5], [0.25], [0.75], [0.61], [1], [0], [0.5 + 1e-14]],
    "square": [[0.5, 0.5], [0.5, 0.6], [0.4, 0.5], [0.3, 0.3], [0.61, 0.83], [1, 1], [1, 0.4],
               [0.5, 0], [0, 0.3], [0.1, 0.9]],
    "cube": [[0.5, 0.5, 0.5], [0.5, 0.6, 0.5], [0.4, 0.7, 0.5], [0.3, 0.3, 0.3], [1, 1, 1],
             [0.61, 0.83, 0.17], [1, 0.4, 0.3], [0.5, 0, 0.6], [0, 0.3, 0.5], [0.9, 1, 0]],
}
LAYOUTS = [ALONE, (3, 1), (4, 2)]


def problem_at(shape, points):
    return {
        "mesh": {"shape": shape, "cells": 4},
        "samples": SCENARIOS,
        "pde": {"diffusion": "exp(0.5*a + b*x)",
                "point": [{"at": p, "rate": f"{k + 1}/50 * (1 + c*x)"}
                          for k, p in enumerate(points)]},
        "boundary": [{"on": "left", "dirichlet": "0.2 + 0.1*c"}],
        "sensor": [{"name": f"s{k}", "at": p, "target": f"{k}/5 + 0.1*b*x"}
                   for k, p in enumerate(points)],
        "objective": {"l2": 1e-2},
    }


def write_mesh(path, dimension, groups):
    """Kuhn's simplices on an uneven lattice of three cells a side. Groups list their indices."""
    ticks = [0, 0.3, 0.55, 1]
    numbers = {index: k + 1 for k, index in enumerate(np.ndindex(*dimension * [4]))}
    elements = [f"15 2 {tag} {tag} {numbers[index]}"
                for tag, indices in enumerate(groups.values(), 1) for index in indices]
    for corner in np.ndindex(*dimension * [3]):
        for steps in itertools.permutations(np.eye(dimension, dtype=int)):
            nodes = (str(numbers[tuple(index)]) for index in np.cumsum([corner, *steps], axis=0))
            elements.append(f"{[1, 2, 4][dimension - 1]} 2 9 9 " + " ".join(nodes))
    sections = {
        "PhysicalNames": [f'0 {tag} "{name}"' for tag, name in enumerate(groups, 1)],
        "Nodes": [f"{number} " + " ".join(str(ticks[i]) for i in (*index, 0, 0)[:3])
                  for index, number in numbers.items()],
        "Elements": [f"{k} {element}" for k, element in enumerate(elements, 1)],
    }
    path.write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"])
        for name, lines in sections.items()))
    return {name: [[ticks[i] for i in index] for index in indices]
            for name, indices in groups.items()}


class Points(ModelTest):
    def test_sources_and_sensors_with_a_field(self):
        for (shape, points), layout in zip(POINTS.items(), [(2, 1), (4, 1), (2, 1)]):
            with self.subTest(shape=shape):
                self.assert_solves(problem_at(shape, points), layout)

    def test_actuators_and_limits(self):
        for (shape, points), layout in itertools.product(POINTS.items(), LAYOUTS):
            problem = changed(
                problem_at(shape, points),
                actuator=[{"name": f"u{k}", "at": p} for k, p in enumerate(points)],
                limit=[{"name": "far", "at": points[3], "upper": 100}])
            with self.subTest(shape=shape, layout=layout):
                result = self.solve(problem, layout=layout)
                model, response = self.assert_reports_truly(problem, result)
                self.assert_close(result.control, model.prox(response), 1e-4)

    def test_groups_of_points(self):
        for dimension, refine, layout in [(1, 2, (2, 1)), (2, 0, ALONE), (2, 1, (3, 1)),
                                          (3, 0, (4, 2))]:
            indices = {"wells": [(1, 1, 2), (3, 2, 1)], "drain": [(2, 0, 0)],
                       "probes": [(2, 2, 2), (3, 3, 3), (0, 1, 1)]}
            self.groups = write_mesh(
                self.folder / "points.msh", dimension,
                {name: [index[:dimension] for index in group] for name, group in indices.items()})
            problem = {
                "mesh": {"file": "points.msh", "refine": refine},
                "samples": SCENARIOS,
                "pde": {"diffusion": "exp(a*x)", "point": [{"on": "probes", "rate": "x + b"}]},
                "boundary": [{"where": "x < 0.001", "dirichlet": 0}],
                "actuator": [{"name": "wells", "on": "wells"}, {"name": "drain", "on": "drain"}],
                "sensor": [{"name": "probes", "on": "probes", "target": "x"}],
                "limit": [{"name": "head", "on": "wells", "upper": 0.2, "level": 0.9}],
                "objective": {"l2": 1e-2},
            }
            with self.subTest(dimension=dimension, refine=refine, layout=layout):
                self.assert_solves(problem, layout)

    def test_a_point_source_gives_the_greens_function(self):
        result = self.solve({
            "mesh": {"shape": "interval", "cells": 10, "scale": 2},
            "pde": {"diffusion": 4, "point": [{"at": [0.73], "rate": 3}]},
            "boundary": [{"dirichlet": 0}],
            "control": {"lower": 0, "upper": 0},
            "objective": {"target": 0, "l2": 1},
        })
        x = result.points[:, 0]
        green = np.minimum(x, 0.73) * (2 - np.maximum(x, 0.73)) / 2
        self.assert_close(result.arrays["state_mean"], 3 / 4 * green, 1e-8)
