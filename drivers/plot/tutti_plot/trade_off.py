"""The trade-off along the values that `tutti sweep` has solved for."""

import csv
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style
from .figures import CHART_HEIGHT, PANEL_WIDTH
from .result import InputError, Result, read_result

FILE_NAME = "sweep.csv"
RISK_KEYS = {f"objective.{name}" for name in ("level", "mix", "aversion", "risk", "smoothing")}


def holds_sweep(folder: Path) -> bool:
    return (folder / FILE_NAME).is_file()


def read_sweep(folder: Path) -> tuple[str, list[Result]]:
    """The key, and a result for each value, with that as its label."""
    try:
        with open(folder / FILE_NAME, encoding="utf-8", newline="") as table:
            (key, *names), *rows = csv.reader(table)
        place = 1 + names.index("folder")
        listed = [(folder / row[place], style.literal(row[0])) for row in rows]
    except (OSError, IndexError, ValueError) as error:
        raise InputError(f"cannot read '{folder / FILE_NAME}': {error}") from error
    if not listed:
        raise InputError(f"no value of the sweep in '{folder}' has converged")
    return key, [read_result(*entry) for entry in listed]


def trade_off(key: str, results: list[Result], level: float, title: Optional[str]) -> Figure:
    figure = Figure(figsize=(2.4 * PANEL_WIDTH, CHART_HEIGHT + 1.2), layout="constrained")
    figure.suptitle(f"A sweep over {style.literal(key)}" if title is None else title, fontsize=12)
    curve, objective = (figure.add_subplot(1, 2, place) for place in (1, 2))

    means = [result.costs.mean() for result in results]
    efforts = [result.summary["control_norm"] for result in results]
    objectives = [result.summary["objective"] for result in results]
    if key in RISK_KEYS:
        _draw_curve(curve, means, [result.costs.cvar(level) for result in results], results)
        curve.set(title="Tail against mean", xlabel="mean cost", ylabel=f"CVaR at {level:g}")
    else:
        has_costs = max(means) > 0
        _draw_curve(curve, efforts, means if has_costs else objectives, results)
        curve.set(title=f"{'Tracking' if has_costs else 'Objective'} against effort",
                  xlabel="norm of the control", ylabel="mean cost" if has_costs else "objective")

    objective.plot(objectives, "o-", color=style.BLUE)
    objective.set_xticks(range(len(results)), [result.label for result in results])
    objective.set(title="Objective", xlabel=style.literal(key), yscale=_scale(objectives))
    objective.grid(True)
    return figure


def _scale(values: list[float]) -> str:
    return "log" if 0 < 30 * min(values) < max(values) else "linear"


def _draw_curve(axes: Axes, x: list[float], y: list[float], results: list[Result]) -> None:
    axes.plot(x, y, "o-", color=style.BLUE)
    axes.set(xscale=_scale(x), yscale=_scale(y))
    axes.margins(0.12)
    axes.autoscale_view()
    axes.grid(True)
    # Where the curve has stopped moving, the labels would cover each other.
    labelled = np.full(2, np.inf)
    for place, result in zip(zip(x, y), results):
        share = (axes.transScale + axes.transLimits).transform(place)
        if np.abs(share - labelled).max() > 0.06:
            axes.annotate(result.label, place, (6, 5), textcoords="offset points", fontsize=9)
            labelled = share
