"""Results as the figures of tutti-plot."""

import io
from typing import Optional

import matplotlib
from matplotlib.figure import Figure
from tutti_plot import figures, style
from tutti_plot import result as drawable
from tutti_plot.devices import parse_problem
from tutti_plot.views import parse_plane

from .errors import InputError
from .result import PROBLEM, Result


def draw(results: list[Result], labels: Optional[list[str]], title: Optional[str],
         level: Optional[float], plane: Optional[str], only: Optional[str]) -> Figure:
    if only not in (None, *figures.PARTS):
        raise InputError(f"only must be one of {', '.join(figures.PARTS)}")
    if level is not None and not 0 <= level < 1:
        raise InputError("level must be at least 0 and below 1")
    try:
        shown = [drawable.assemble_result(label, result.summary, result.arrays,
                                          parse_problem(result._files.get(PROBLEM, b"")))
                 for result, label in zip(results, labels or _labels(results))]
        options = figures.Options(figures.common_level(shown) if level is None else level,
                                  None if plane is None else parse_plane(plane), title, only=only)
        with matplotlib.rc_context(style.SETTINGS):
            figure = figures.figure_of(shown, options)
    except (drawable.InputError, ValueError) as error:
        raise InputError(str(error).replace("--", "")) from error

    def png() -> bytes:
        file = io.BytesIO()
        figure.savefig(file, format="png")
        return file.getvalue()

    # Otherwise a notebook shows a figure only once pyplot has made one.
    setattr(figure, "_repr_png_", png)
    return figure


def _labels(results: list[Result]) -> list[str]:
    names = [style.literal(result._label) for result in results]
    if len(set(names)) == len(names):
        return names
    return [f"{name} {number}" for number, name in enumerate(names, 1)]
