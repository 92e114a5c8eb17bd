"""Whole figures: one result, or several side by side."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from . import charts, device_charts, style
from .fields import Field, draw_field, draw_graph, ranged_colours, signed_colours
from .result import InputError, Result
from .views import Plane, View, boundary_view, domain_view

PARTS = ("fields", "readings", "costs")  # From the top.
DEFAULT_LEVEL = 0.95
PANEL_WIDTH = 4.3  # Inches.
CHART_HEIGHT = 3.7
READING_HEIGHT = 3.0
CHART_COLUMNS = 3
MOST_READINGS = 23


@dataclass(frozen=True)
class Options:
    level: float
    plane: Optional[Plane] = None
    title: Optional[str] = None
    columns: Optional[int] = None
    only: Optional[str] = None  # One of the PARTS.


def common_level(results: list[Result]) -> float:
    return max((result.level for result in results if result.level), default=DEFAULT_LEVEL)


def figure_of(results: list[Result], options: Options) -> Figure:
    return overview(results[0], options) if len(results) == 1 else comparison(results, options)


def overview(result: Result, options: Options) -> Figure:
    domain = domain_view(result, options.plane)
    figure, parts = _sheet([result], 3, _panel_height(domain), options)
    figure.suptitle(_caption(result) if options.title is None else options.title, fontsize=12)
    if "fields" in parts:
        mean = Field("Mean of the state", domain, result.state_mean)
        spread = Field("Spread of the state", domain, result.state_std)
        places = parts["fields"].subgridspec(1, 3)
        title = "Actuators" if result.actuators else "Control"
        _draw_control(figure, places[0], title, result, _control_values(result, domain), domain)
        axes = draw_field(figure, places[1], mean, ranged_colours(mean.values, "viridis"), domain)
        device_charts.mark_readings(axes, result, domain)
        draw_field(figure, places[2], spread, ranged_colours(spread.values, "magma_r"), domain)
    if "readings" in parts:
        _draw_readings(figure, parts["readings"], [result])
    if "costs" in parts:
        left, right = (figure.add_subplot(place) for place in parts["costs"].subgridspec(1, 2))
        history = result.summary.get("history", [])
        if len(history) > bool(result.actuators):  # Their one exact step shows nothing.
            charts.draw_history(left, history)
        else:
            charts.draw_tails(left, [result], options.level)
        charts.draw_histogram(right, result, options.level)
    return figure


def comparison(results: list[Result], options: Options) -> Figure:
    domains = [domain_view(result, options.plane) for result in results]
    pairs = list(zip(results, domains))
    fields = [_control(result.label, result, view) for result, view in pairs]
    has_actuators = any(result.actuators for result in results)
    as_graphs = not has_actuators and all(len(field.view.axes) == 1 for field in fields)
    columns = options.columns or (len(results) if len(results) <= 4 else 3 + (len(results) > 6))
    rows = -(-len(results) // columns)
    if as_graphs or options.only not in (None, "fields"):
        figure, parts = _sheet(results, 2.7, CHART_HEIGHT, options)
    else:
        figure, parts = _sheet(results, columns, rows * max(map(_panel_height, domains)), options)
    if options.title:
        figure.suptitle(options.title, fontsize=12)

    if "fields" in parts and as_graphs:
        axes = figure.add_subplot(parts["fields"], title=f"Control {fields[0].view.where}")
        for index, field in enumerate(fields):
            draw_graph(axes, field, style.series_colour(index))
        axes.legend()
    elif "fields" in parts:
        places = parts["fields"].subgridspec(rows, columns)
        ranges = _colour_ranges([_control_values(*pair) for pair in pairs])
        for index, (result, domain) in enumerate(pairs):
            _draw_control(figure, places[index], result.label, result, ranges[index], domain)
    if "readings" in parts:
        _draw_readings(figure, parts["readings"], results)
    if "costs" in parts:
        left, right = (figure.add_subplot(place) for place in parts["costs"].subgridspec(1, 2))
        charts.draw_cumulative(left, results, options.level)
        charts.draw_tails(right, results, options.level)
    return figure


def _sheet(
    results: list[Result], columns: float, fields_height: float, options: Options
) -> tuple[Figure, dict[str, SubplotSpec]]:
    """A figure, and a place for each of its parts that is wanted and has something to show."""
    rows, _ = _reading_grid(results)
    has_costs = any(result.costs.values.any() or not result.actuators for result in results)
    heights = dict(zip(PARTS, (fields_height, rows * READING_HEIGHT, has_costs * CHART_HEIGHT)))
    heights = {part: h for part, h in heights.items() if h and options.only in (None, part)}
    if not heights:
        lack = "no target or sensor" if options.only == "costs" else "no actuator, sensor or limit"
        raise InputError(f"--only {options.only} leaves nothing to draw: the problem has {lack}")
    width = PANEL_WIDTH * (max(columns, CHART_COLUMNS) if "readings" in heights else columns)
    figure = Figure(figsize=(width, sum(heights.values()) + 0.3), layout="constrained")
    grid = figure.add_gridspec(len(heights), 1, height_ratios=list(heights.values()))
    return figure, {part: grid[row] for row, part in enumerate(heights)}


def _reading_names(results: list[Result]) -> list[str]:
    return list(dict.fromkeys(reading.name for result in results for reading in result.readings))


def _reading_grid(results: list[Result]) -> tuple[int, int]:
    """The rows and columns that the actuators' values and the readings take."""
    panels = min(len(_reading_names(results)), MOST_READINGS)
    panels += any(result.actuators for result in results)
    columns = 2 if panels == 4 else min(panels, CHART_COLUMNS + (panels > 9))
    return -(-panels // max(columns, 1)), columns


def _draw_readings(figure: Figure, place: SubplotSpec, results: list[Result]) -> None:
    places = iter(place.subgridspec(*_reading_grid(results)))
    if any(result.actuators for result in results):
        device_charts.draw_actuator_values(figure.add_subplot(next(places)), results)
    names = _reading_names(results)
    for name in names[:MOST_READINGS]:
        device_charts.draw_reading(figure.add_subplot(next(places)), name, results)
    if len(names) > MOST_READINGS:
        figure.supxlabel(f"The first {MOST_READINGS} of {len(names)} readings", fontsize=9)


def _draw_control(
    figure: Figure, place: SubplotSpec, title: str, result: Result, span: np.ndarray, domain: View
) -> None:
    """In colours that cover the values of `span`."""
    colours = signed_colours(span)
    if result.actuators:
        device_charts.draw_actuator_map(figure, place, title, result, colours, domain)
    else:
        draw_field(figure, place, _control(title, result, domain), colours, domain)


def _panel_height(domain: View) -> float:
    extent = np.ptp(domain.points, axis=0)
    shape = extent[1] / extent[0] if len(extent) == 2 else 0.75
    return 1 + 0.66 * PANEL_WIDTH * float(np.clip(shape, 0.5, 1.4))


def _control(title: str, result: Result, domain: View) -> Field:
    view = domain if result.control_facets is None else boundary_view(result, domain)
    return Field(title, view, result.control)


def _control_values(result: Result, domain: View) -> np.ndarray:
    return result.actuator_values if result.actuators else _control("", result, domain).values


def _colour_ranges(controls: list[np.ndarray]) -> list[np.ndarray]:
    """One range for all the controls, unless it would leave one that is not zero too pale."""
    own = [np.array([values.min(), values.max()]) for values in controls]
    sizes = np.abs(own).max(axis=1)
    if ((sizes > 0) & (sizes < sizes.max() / 5)).any():
        return own
    return [np.concatenate(own)] * len(own)


def _caption(result: Result) -> str:
    summary = result.summary
    samples = len(result.costs.values)
    facts = [
        result.label,
        f"{len(result.points):,} nodes",
        f"{samples:,} sample{'s' * (samples != 1)}",
    ]
    if summary.get("objective") is not None:
        facts.append(f"objective {summary['objective']:.6g}")
    if summary.get("status", "converged") != "converged":
        facts.append(summary["status"].replace("-", " ").upper())
    return "   ·   ".join(facts)
