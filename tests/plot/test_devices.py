"""Actuators and readings in the figures, on results whose every number is known."""

import io
import unittest
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from made_up import result_on, unit_box
from tutti_plot.costs import Costs
from tutti_plot.devices import Actuator, Bound, Limit, Reading
from tutti_plot.figures import MOST_READINGS, Options, comparison, overview
from tutti_plot.result import InputError, Result
from tutti_plot.views import domain_view

ALL = Options(level=0.9)
WEIGHTS = np.array([0.4, 0.3, 0.2, 0.1])


def with_devices(dimension: int) -> Result:
    keep = np.arange(3) < dimension
    samples = Costs(np.array([1.0, 2, 3, 4]), WEIGHTS)
    limit = Limit([Bound("lower", 0, 1), Bound("upper", 3, 3.5)], 0.8, 0.1, (0.05, 0.2), 7)
    return replace(
        result_on(*unit_box(dimension, 2)),
        control=np.empty(0),
        actuators=[
            Actuator("in", 2, keep * [0.25, 0.75, 0.1], (0, 2.5)),
            Actuator("$out^$", -1, keep * [0.5, 0.125, 0.9], (-100,)),
        ],
        readings=[
            Reading("pit", keep * 0.5, samples, limit=limit),
            Reading("probe", keep * 0.25, samples, target=2.5),
        ],
    )


def panels(figure: Figure) -> dict[str, Axes]:
    figure.savefig(io.BytesIO(), dpi=20)
    return {axes.get_title() or axes.get_title("left"): axes for axes in figure.axes}


def legend(axes: Axes) -> list[str]:
    return [text.get_text() for text in axes.get_legend().texts]


class Actuators(unittest.TestCase):
    def test_each_is_drawn_at_its_place(self) -> None:
        plane = [[0.25, 0.75], [0.5, 0.125]]
        for dimension, title, places in (
            (1, "Actuators", [[0.25, 2], [0.5, -1]]),
            (2, "Actuators", plane),
            (3, "Actuators, projected", plane),
        ):
            axes = panels(overview(with_devices(dimension), replace(ALL, only="fields")))[title]
            np.testing.assert_allclose(axes.collections[-1].get_offsets(), places)

    def test_places_on_a_tilted_plane_are_laid_flat_with_it(self) -> None:
        points, cells = unit_box(2, 3)
        tilt = np.array([[2, 0, 0], [0, 0.6, 0.8], [0, 0, 0]])
        view = domain_view(result_on(points @ tilt + 100, cells), None)
        place = view.project(points @ tilt + 100, np.array([[0.3, 0.4, 0]]) @ tilt + 100)
        np.testing.assert_allclose(place, [[0.6, 0.4]])

    def test_bars_have_the_values_and_the_near_bounds(self) -> None:
        axes = panels(overview(with_devices(2), ALL))["Values of the actuators"]
        self.assertEqual([bar.get_height() for bar in axes.patches], [2, -1])
        marks = [line[0, 1] for lines in axes.collections for line in lines.get_segments()]
        self.assertEqual(marks, [2.5])

    def test_one_that_acts_nowhere_has_only_a_bar(self) -> None:
        result = replace(with_devices(2), actuators=[Actuator("idle", 0, np.full(3, np.nan))])
        self.assertEqual(len(panels(overview(result, ALL))["Actuators"].texts), 0)


class Readings(unittest.TestCase):
    def test_a_limit_shows_its_bounds_and_the_samples_beyond_them(self) -> None:
        axes = panels(overview(with_devices(2), ALL))["Limit: pit"]
        masses = [sum(bar.get_height() for bar in bars) for bars in axes.containers]
        np.testing.assert_allclose(masses, [0.9, 0.1])  # One on the bound holds.
        marks = {line.get_label(): list(line.get_xdata()) for line in axes.lines}
        tails = "mean of the worst 20%: 1 and 3.5"
        self.assertEqual(marks, {tails: [1, 3.5], "at least 0": [0, 0], "at most 3": [3, 3]})
        self.assertIn("fails in 10%, shadow price 7", legend(axes))

    def test_a_sensor_shows_its_target(self) -> None:
        axes = panels(overview(with_devices(2), ALL))["Sensor: probe"]
        self.assertEqual(legend(axes), ["mean 2", "target 2.5"])

    def test_a_comparison_joins_readings_by_name(self) -> None:
        fresh = replace(with_devices(2), label="fresh", summary={"command": "evaluate"})
        field = result_on(*unit_box(2, 2))
        axes = panels(comparison([with_devices(2), field, fresh], ALL))["Limit: pit"]
        expected = ["made up: fails in 10%, shadow price 7", "fresh: fails in 10% (5% to 20%)"]
        self.assertEqual(legend(axes), [*expected, "at least 0", "at most 3"])

    def test_too_many_are_cut_short_with_a_note(self) -> None:
        certain = Costs(np.zeros(4), WEIGHTS)
        many = [Reading(f"s{k}", np.zeros(3), certain) for k in range(40)]
        figure = overview(replace(with_devices(1), readings=many), replace(ALL, only="readings"))
        self.assertEqual(len(figure.axes), 1 + MOST_READINGS)
        self.assertIn("of 40 readings", figure.texts[-1].get_text())

    def test_parts_with_nothing_to_show_are_left_out(self) -> None:
        priced = replace(with_devices(2), costs=Costs(np.zeros(4), WEIGHTS))
        self.assertNotIn("Distribution of the cost", panels(overview(priced, ALL)))
        with self.assertRaisesRegex(InputError, "no target or sensor"):
            overview(priced, replace(ALL, only="costs"))
        with self.assertRaisesRegex(InputError, "no actuator, sensor or limit"):
            overview(result_on(*unit_box(1, 2)), replace(ALL, only="readings"))
