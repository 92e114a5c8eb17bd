"""Actuators' values and places, and readings against their limits and targets."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.patheffects import withStroke

from . import style
from .devices import Limit, Reading
from .fields import draw_colour_bar, draw_ground
from .result import Result
from .views import View

MOST_NAMES = 12  # On a map, or with values on a chart. More would hide each other.
MOST_TICKS = 50


def draw_actuator_map(
    figure: Figure,
    place: SubplotSpec,
    title: str,
    result: Result,
    colours: ScalarMappable,
    domain: View,
) -> None:
    axes = figure.add_subplot(place)
    axes.set_title(title + (", projected" if domain.where else ""))
    places = domain.project(result.points, np.array([each.centre for each in result.actuators]))
    values = result.actuator_values
    if len(domain.axes) == 1:
        places = np.column_stack([places, values])
        axes.vlines(places[:, 0], 0, values, color=style.GREY)
        axes.axhline(0, color=style.GREY, lw=0.8)
        axes.set(xlabel=domain.axes[0], xlim=(domain.points.min(), domain.points.max()))
        axes.margins(y=0.15)
    else:
        draw_ground(axes, domain, margin=0)
        draw_colour_bar(figure, axes, colours)
    axes.scatter(
        *places.T,
        s=np.clip(8000 / len(values), 12, 130),
        color=colours.to_rgba(values),
        edgecolors=style.INK,
        linewidths=0.8,
        zorder=3,
        clip_on=False,
    )
    _name_places(axes, [actuator.name for actuator in result.actuators], places)


def mark_readings(axes: Axes, result: Result, domain: View) -> None:
    """On a graph or a map of the mean state."""
    readings = result.readings
    if not readings:
        return
    places = domain.project(result.points, np.array([reading.centre for reading in readings]))
    if len(domain.axes) == 1:
        places = np.column_stack([places, [reading.samples.mean() for reading in readings]])
    for reading, place in zip(readings, places):
        marker = "s" if reading.limit else "^"
        axes.plot(*place, marker, color="white", mec=style.INK, ms=6, zorder=3, clip_on=False)
    _name_places(axes, [reading.name for reading in readings], places)


def _name_places(axes: Axes, names: list[str], places: np.ndarray) -> None:
    """Names that share a place are stacked."""
    if len(names) > MOST_NAMES:
        return
    for index, (name, place) in enumerate(zip(names, places)):
        earlier = np.isclose(places[:index], place, rtol=1e-9, atol=0).all(axis=1).sum()
        if np.isfinite(place).all():
            axes.annotate(
                style.literal(name),
                place,
                (0, 8 + 10 * earlier),
                textcoords="offset points",
                ha="center",
                fontsize=8,
                path_effects=[withStroke(linewidth=2, foreground="white")],
                annotation_clip=False,
            )


def draw_actuator_values(axes: Axes, results: list[Result]) -> None:
    names = list(dict.fromkeys(each.name for result in results for each in result.actuators))
    width = 0.8 / len(results)
    for index, result in enumerate(results):
        if not result.actuators:
            continue
        shift = (index + 0.5) * width - 0.4
        positions = [names.index(actuator.name) + shift for actuator in result.actuators]
        colour = style.series_colour(index)
        bars = axes.bar(positions, result.actuator_values, width, color=colour, label=result.label)
        if len(names) * len(results) <= MOST_NAMES:
            axes.bar_label(bars, _rounded(result.actuator_values), fontsize=8, padding=2)
        _draw_bounds(axes, result, positions, width)
    step = -(-len(names) // MOST_TICKS)
    is_crowded = len(names) * max(map(len, names)) > 40
    axes.set_xticks(
        range(0, len(names), step),
        [style.literal(name) for name in names[::step]],
        rotation=90 if is_crowded else 0,
        fontsize=5.5 if len(names) > 25 else 9,
    )
    axes.axhline(0, color=style.GREY, lw=0.8)
    axes.set_title("Values of the actuators")
    axes.margins(x=0.02, y=0.12)
    axes.grid(True, axis="y")
    if len(results) > 1:
        axes.legend(frameon=True, edgecolor="none")


def _rounded(values: np.ndarray) -> list[str]:
    """An interior-point method leaves a value that belongs at zero just off it."""
    noise = 1e-6 * np.abs(values).max()
    return [f"{value:.3g}" if abs(value) > noise else "0" for value in values]


def _draw_bounds(axes: Axes, result: Result, positions: list[float], width: float) -> None:
    """Leaves out those so far off that they would flatten the bars."""
    reach = 3 * np.abs(result.actuator_values).max()
    for actuator, position in zip(result.actuators, positions):
        near = [bound for bound in actuator.bounds if 0 < abs(bound) <= reach]
        axes.hlines(near, position - width / 2, position + width / 2, color=style.RED, lw=1.2)


def draw_reading(axes: Axes, name: str, results: list[Result]) -> None:
    """The distribution of one reading, in each result that has it."""
    found = {
        index: reading
        for index, result in enumerate(results)
        for reading in result.readings
        if reading.name == name
    }
    edges = _edges(list(found.values()))
    for index, reading in found.items():
        result, limit = results[index], reading.limit
        note = _failures(limit, result) if limit else f"mean {reading.samples.mean():.4g}"
        if len(results) == 1:
            _draw_alone(axes, reading, edges, note)
        else:
            axes.hist(
                reading.samples.values,
                edges,
                weights=reading.samples.weights,
                histtype="step",
                color=style.series_colour(index),
                lw=1.5,
                label=f"{result.label}: {note}",
            )
    marks = dict.fromkeys(mark for reading in found.values() for mark in _marks(reading))
    for label, value, colour in marks:
        axes.axvline(value, ymax=0.66, color=colour, label=f"{label} {value:g}")
    kind = "Limit" if any(reading.limit for reading in found.values()) else "Sensor"
    axes.set(title=f"{kind}: {style.literal(name)}", xlabel="reading", ylabel="probability")
    axes.set_ylim(0, 1.5 * axes.get_ylim()[1])
    axes.locator_params(nbins=5)
    axes.legend(loc="upper left", borderaxespad=0, fontsize=8, labelspacing=0.25)
    axes.grid(True, axis="y")


def _draw_alone(axes: Axes, reading: Reading, edges: np.ndarray, note: str) -> None:
    values, weights, limit = reading.samples.values, reading.samples.weights, reading.limit
    slack = 1e-6 * np.ptp(values) + 1e-9 * np.abs(values).max()  # As in the summary.
    fails = np.zeros(len(values), dtype=bool)
    for bound in limit.bounds if limit else []:
        fails |= (values - bound.value) * (1 if bound.side == "upper" else -1) > slack
    axes.hist(
        [values[~fails], values[fails]],
        edges,
        weights=[weights[~fails], weights[fails]],
        color=[style.USUAL, style.EXTREME],
        label=["_holds", note] if limit else [note, "_fails"],
        stacked=True,
        rwidth=0.92,
    )
    if limit:
        means = [bound.tail_mean for bound in limit.bounds]
        label = f"{_held(limit.level)}: {' and '.join(f'{mean:.4g}' for mean in means)}"
        axes.plot(means, [0] * len(means), "D", color=style.INK, ms=5, clip_on=False, label=label)


def _marks(reading: Reading) -> list[tuple[str, float, str]]:
    """The words, the value and the colour of each line."""
    if reading.limit:
        words = {"lower": "at least", "upper": "at most"}
        return [(words[bound.side], bound.value, style.RED) for bound in reading.limit.bounds]
    return [] if reading.target is None else [("target", reading.target, style.ORANGE)]


def _edges(readings: list[Reading]) -> np.ndarray:
    """Bins over all but the far samples of next to no weight, which a Gauss rule has."""
    low = min(reading.samples.value_at_risk(2e-4) for reading in readings)
    high = max(reading.samples.value_at_risk(1 - 2e-4) for reading in readings)
    if high - low <= 1e-9 * abs(high):
        low, high = low - (0.01 * abs(low) or 1), high + (0.01 * abs(high) or 1)
    fewest = min(reading.samples.effective_samples() for reading in readings)
    return np.linspace(low, high, int(np.clip(1.5 * np.sqrt(fewest), 11, 45)) + 1)


def _held(level: float) -> str:
    if level in (0, 1):
        return "worst sample" if level else "mean"
    return f"mean of the worst {_percent(1 - level)}"


def _failures(limit: Limit, result: Result) -> str:
    """The samples of a solve were fitted to, so only an evaluation's have an interval."""
    note = f"fails in {_percent(limit.probability)}"
    if result.summary.get("command") == "evaluate":
        return f"{note} ({' to '.join(map(_percent, limit.interval))})"
    price = limit.shadow_price
    return note if price is None else f"{note}, shadow price {price:.4g}"


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
