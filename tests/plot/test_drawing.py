"""What the figures show, on results whose every number is known."""

import io
import unittest

import numpy as np

from made_up import facets_at_zero, result_on, unit_box
from tutti_plot.figures import Options, comparison, overview
from tutti_plot.result import InputError
from tutti_plot.views import Plane, View, boundary_view, domain_view


def area(view: View) -> float:
    triangles = view.points[view.cells]
    return float(np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1])).sum() / 2)


class Views(unittest.TestCase):
    def test_a_slice_covers_the_section_once_and_is_exact_for_linear_fields(self) -> None:
        cube = result_on(*unit_box(3, 4))
        for position in (0, 0.37, 0.5, 1):
            view = domain_view(cube, Plane(1, position))
            x, z = view.points.T
            self.assertAlmostEqual(area(view), 1)
            self.assertAlmostEqual(np.linalg.norm(np.diff(view.outline(), axis=1), axis=2).sum(), 4)
            expected = 1 + 2 * x - 5 * position + 3 * z
            np.testing.assert_allclose(view.values(cube.control), expected, atol=1e-12)
        with self.assertRaisesRegex(InputError, "y = 2 misses"):
            domain_view(cube, Plane(1, 2))

    def test_a_tilted_plane_keeps_its_shape(self) -> None:
        points, cells = unit_box(2, 3)
        tilted = points @ np.array([[2, 0, 0], [0, 0.6, 0.8], [0, 0, 0]]) + 100
        view = domain_view(result_on(tilted, cells), None)
        np.testing.assert_allclose(view.points, points[:, :2] * [2, 1], atol=1e-12)

    def test_a_boundary_is_laid_flat_only_if_it_is(self) -> None:
        for dimension, sides, axes in (
            (1, [0], "x"),
            (2, [1], "x"),
            (2, [0, 1], "xy"),
            (3, [0], "yz"),
            (3, [0, 2], "xyz"),
        ):
            points, cells = unit_box(dimension, 2)
            result = result_on(points, cells, facets_at_zero(points, cells, sides))
            view = boundary_view(result, domain_view(result, None))
            self.assertEqual(view.axes, tuple(axes))
            expected = 1 + view.points @ [{"x": 2, "y": -5, "z": 3}[axis] for axis in axes]
            np.testing.assert_allclose(view.values(result.control), expected)
            overview(result, Options(level=0.9, only="fields")).savefig(io.BytesIO(), dpi=30)


class Risk(unittest.TestCase):
    def test_the_marks_are_those_of_the_weighted_samples(self) -> None:
        # The worst fifth is half a cost of 10 and half a cost of 3.
        figure = overview(result_on(*unit_box(1, 2)), Options(level=0.8, only="costs"))
        marks = {line.get_label(): line.get_xdata()[0] for line in figure.axes[-1].lines}
        self.assertEqual(
            list(marks), ["mean: 2.6", "value at risk at 0.8: 3", "CVaR at 0.8: 6.5"]
        )
        np.testing.assert_allclose(list(marks.values()), [2.6, 3, 6.5])

    def test_a_comparison_draws_each_control_and_distribution(self) -> None:
        results = [result_on(*unit_box(1, cells)) for cells in (2, 5)]
        controls, cumulative, _ = comparison(results, Options(level=0.5)).axes
        np.testing.assert_allclose(controls.lines[0].get_data(), [[0.0, 0.5, 1], [1.0, 2, 3]])
        self.assertEqual(len(controls.lines[1].get_xdata()), 6)
        np.testing.assert_allclose(cumulative.lines[1].get_ydata(), [0, 0.4, 0.7, 0.9, 1])
