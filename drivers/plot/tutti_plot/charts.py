"""The convergence of a solve, and distributions of the cost."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from . import style
from .result import Result


def draw_history(axes: Axes, history: list[dict[str, Any]]) -> None:
    cycles = [step["linear_iterations"] for step in history]
    residuals = [step["residual"] or np.nan for step in history]
    by_newton = len({step.get("newton_iteration") for step in history}) > 2
    axes.plot(cycles, residuals, "o-", color=style.BLUE, markersize=4.5, clip_on=False)
    # The residual jumps wherever continuation moves on to a harder problem.
    for before, step in zip(history, history[1:]):
        if step.get("parameter") != before.get("parameter"):
            axes.axvline(before["linear_iterations"], color=style.GREY, lw=0.8, ls=":")
    if np.isfinite(residuals).any():
        axes.set_yscale("log")
    axes.set(title="Convergence", ylabel="relative residual", xlim=(0, None))
    axes.set_xlabel("V-cycles" + (" (a dot for each Newton step)" if by_newton else ""))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(True)


def draw_histogram(axes: Axes, result: Result, level: float) -> None:
    costs = result.costs
    low, high, is_wide = _cost_axis(axes, [result], level)
    bins = int(np.clip(2 * np.sqrt(costs.effective_samples()), 15, 70))
    edges = np.geomspace(low, high, bins + 1) if is_wide else np.linspace(low, high, bins + 1)
    threshold = costs.value_at_risk(level)
    in_tail = costs.values > threshold
    axes.hist(
        [costs.values[~in_tail], costs.values[in_tail]],
        edges,
        weights=[costs.weights[~in_tail], costs.weights[in_tail]],
        color=[style.USUAL, style.EXTREME],
        stacked=True,
        rwidth=0.92,
    )
    for name, value, colour, dashes in (
        ("mean", costs.mean(), style.INK, ":"),
        (f"value at risk at {level:g}", threshold, style.ORANGE, "--"),
        (f"CVaR at {level:g}", costs.cvar(level), style.RED, "-"),
    ):
        axes.axvline(value, ymax=0.76, color=colour, ls=dashes, label=f"{name}: {value:.4g}")
    axes.set(title="Distribution of the cost", ylabel="probability")
    axes.set_ylim(0, 1.28 * axes.get_ylim()[1])
    axes.legend(loc="upper right", borderaxespad=0)
    axes.grid(True, axis="y")


def draw_cumulative(axes: Axes, results: list[Result], level: float) -> None:
    low, _, _ = _cost_axis(axes, results, level)
    for index, result in enumerate(results):
        costs = result.costs
        axes.step(
            np.r_[min(low, costs.values[0]), costs.values],
            np.r_[0, costs.cumulative],
            where="post",
            color=style.series_colour(index),
            label=f"{result.label}: mean {costs.mean():.4g}, CVaR {costs.cvar(level):.4g}",
        )
    axes.set(title="Distribution of the cost", ylabel="probability of at most this cost")
    axes.set_ylim(0, 1.02)
    axes.legend(loc="best", frameon=True, edgecolor="none")
    axes.grid(True)


def draw_tails(axes: Axes, results: list[Result], level: float) -> None:
    _cost_axis(axes, results, level)
    marks = (("o", "value at risk"), ("D", "CVaR"))
    for index, result in enumerate(results):
        costs, colour = result.costs, style.series_colour(index)
        axes.step(costs.values, costs.at_least(), where="pre", color=colour)
        for (marker, _), value in zip(marks, (costs.value_at_risk(level), costs.cvar(level))):
            axes.plot(value, 1 - level, marker, color=colour, mec="white", ms=8, zorder=3)
    for marker, name in marks:
        axes.plot([], [], marker, color=style.GREY, label=f"{name} at {level:g}")
    axes.axhline(1 - level, color=style.GREY, lw=0.8, ls=":")
    rarest = min(result.costs.at_least()[-1] for result in results)
    axes.set(title="Tail of the cost", ylabel="probability of at least this cost", yscale="log")
    axes.set_ylim(np.clip(rarest, (1 - level) / 50, (1 - level) / 2), 1.15)
    axes.legend(loc="best")
    axes.grid(True)


def _cost_axis(axes: Axes, results: list[Result], level: float) -> tuple[float, float, bool]:
    """Sets up the horizontal axis. Returns the costs' range, and whether it is logarithmic."""
    ranges = np.array([result.costs.bulk(level) for result in results])
    low, high = ranges.min(), ranges.max()
    if high - low <= 1e-9 * high:
        low, high = 0.9 * low, 1.1 * high or 1
    is_wide = 0 < 30 * low < high
    if is_wide:
        axes.set(xscale="log", xlim=(low / 1.1, high * 1.1))
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_xlim(low - 0.03 * (high - low), high + 0.03 * (high - low))
        axes.locator_params(axis="x", nbins=7)
    axes.set_xlabel("cost")
    return low, high, is_wide
