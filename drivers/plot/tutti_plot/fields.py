"""Nodal fields, as graphs, maps and surfaces."""

from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from . import style
from .views import View

BANDS = 41  # Odd, so that zero is in the middle of one.
FEWEST_FLAT_TRIANGLES = 3000  # In space each has one colour, so large ones would show.


@dataclass(frozen=True)
class Field:
    title: str
    view: View
    nodal: np.ndarray

    @property
    def values(self) -> np.ndarray:
        return self.view.values(self.nodal)

    @property
    def heading(self) -> str:
        return f"{self.title} {self.view.where}".strip()


def signed_colours(values: np.ndarray) -> ScalarMappable:
    """White at zero, red above and blue below."""
    low, high = min(values.min(), 0), max(values.max(), 0)
    if low == high:
        low, high = -1, 1
    shades = 0.5 + 0.47 * np.linspace(low, high, 255) / max(-low, high)
    return ScalarMappable(Normalize(low, high), ListedColormap(colormaps["RdBu_r"](shades)))


def ranged_colours(values: np.ndarray, name: str) -> ScalarMappable:
    low, high = values.min(), values.max()
    if high - low <= 1e-12 * abs(high):
        high = low + (abs(low) or 1)
    return ScalarMappable(Normalize(low, high), name)


def draw_field(
    figure: Figure, place: SubplotSpec, field: Field, colours: ScalarMappable, domain: View
) -> Axes:
    dimension = len(field.view.axes)
    axes = figure.add_subplot(place, projection="3d" if dimension == 3 else None)
    axes.set_title(field.heading)
    if dimension == 1:
        draw_graph(axes, field, style.BLUE)
        if len(domain.axes) == 1:
            axes.set_xlim(domain.points.min(), domain.points.max())
        return axes
    if dimension == 3:
        _draw_surface(axes, field, colours)
    elif field.view.cells.shape[1] == 2:
        _draw_curve(axes, field, colours, domain)
    else:
        _draw_map(axes, field, colours)
    draw_colour_bar(figure, axes, colours)
    return axes


def draw_colour_bar(figure: Figure, axes: Axes, colours: ScalarMappable) -> None:
    beside = axes.inset_axes([1.16, 0.1, 0.04, 0.8] if axes.name == "3d" else [1.04, 0, 0.04, 1])
    figure.colorbar(colours, cax=beside).outline.set_visible(False)
    beside.yaxis.set_offset_position("left")
    beside.yaxis.get_offset_text().set_color(style.INK)


def draw_graph(axes: Axes, field: Field, colour: str) -> None:
    along, values = field.view.points[:, 0], field.values
    axes.grid(True)
    axes.set_xlabel(field.view.axes[0])
    if field.view.cells.shape[1] == 1:
        axes.vlines(along, 0, values, color=colour)
        axes.plot(along, values, "o", color=colour, label=field.title, clip_on=False)
        return
    # Nodes are not in order, and the line must break where no cell joins two neighbours.
    order = np.argsort(along)
    joined = np.argsort(order)[field.view.cells].min(axis=1)
    gaps = np.setdiff1d(np.arange(len(order) - 1), joined) + 1
    along, values = (np.insert(column[order], gaps, np.nan) for column in (along, values))
    axes.plot(along, values, color=colour, label=field.title)
    axes.margins(x=0)


def _draw_map(axes: Axes, field: Field, colours: ScalarMappable) -> None:
    view, norm = field.view, colours.norm
    band = (norm.vmax - norm.vmin) / (BANDS - 1)
    # A band is centred on zero, and the outer ones hold a plateau at either extreme.
    levels = band * (np.arange(np.floor(norm.vmin / band), np.ceil(norm.vmax / band) + 2) - 0.5)
    x, y = view.points.T
    axes.tricontourf(
        x, y, view.cells, field.values, levels, cmap=colours.cmap, norm=norm, zorder=-1
    )
    axes.set_rasterization_zorder(0)  # Viewers show seams between vector bands.
    _draw_frame(axes, view, margin=0)


def draw_ground(axes: Axes, domain: View, margin: float) -> None:
    """A plane domain in one pale colour."""
    x, y = domain.points.T
    axes.tricontourf(x, y, domain.cells, np.zeros(len(x)), [-1, 1], colors=[style.PALE])
    _draw_frame(axes, domain, margin)


def _draw_curve(axes: Axes, field: Field, colours: ScalarMappable, domain: View) -> None:
    draw_ground(axes, domain, margin=0.04)
    segments = field.view.points[field.view.cells]
    shades = colours.to_rgba(field.values[field.view.cells].mean(axis=1))
    # Round ends fill the corners, and square ones then put each colour back in its place.
    for colour, width, cap in (style.INK, 8.5, "round"), (shades, 7, "round"), (shades, 7, "butt"):
        line = LineCollection(segments, colors=colour, lw=width, capstyle=cap, zorder=3)
        axes.add_collection(line)


def _draw_frame(axes: Axes, view: View, margin: float) -> None:
    outline = LineCollection(view.outline(), colors=style.INK, lw=0.7, capstyle="projecting")
    axes.add_collection(outline).set_clip_on(False)
    low, high = view.points.min(axis=0), view.points.max(axis=0)
    room = margin * (high - low).max()
    axes.set(xlim=(low[0] - room, high[0] + room), ylim=(low[1] - room, high[1] + room))
    axes.set(xlabel=view.axes[0], ylabel=view.axes[1])
    # A sliver is stretched until it can be seen.
    width, height = high - low + 2 * room
    axes.set_box_aspect(np.clip(height / width, 0.2, 4))
    axes.locator_params(nbins=5)
    axes.spines[:].set_visible(False)


def _quartered(triangles: np.ndarray) -> np.ndarray:
    six = np.concatenate([triangles, (triangles + np.roll(triangles, -1, axis=1)) / 2], axis=1)
    return np.concatenate([six[:, part] for part in ([0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5])])


def _draw_surface(axes: Axes, field: Field, colours: ScalarMappable) -> None:
    points, cells = field.view.points, field.view.cells
    corners = np.column_stack([points, field.values])[cells]
    while len(corners) < FEWEST_FLAT_TRIANGLES:
        corners = _quartered(corners)
    triangles, shades = corners[:, :, :3], colours.to_rgba(corners[:, :, 3].mean(axis=1))
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    # A little shading keeps the shape visible where the control is zero.
    facing = np.abs(normals @ [0.25, -0.5, 0.83]) / np.linalg.norm(normals, axis=1)
    shades[:, :3] *= (0.82 + 0.18 * np.minimum(facing, 1))[:, None]
    axes.add_collection3d(
        Poly3DCollection(triangles, facecolors=shades, edgecolors=shades, lw=0.3, rasterized=True)
    )
    low, high = points.min(axis=0), points.max(axis=0)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    axes.set(xlabel="x", ylabel="y", zlabel="z")
    axes.set_box_aspect(np.maximum(high - low, 0.1 * (high - low).max()), zoom=0.92)
    axes.locator_params(nbins=3)
    axes.tick_params(pad=0)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_pane_color((1, 1, 1, 0))
        axis.labelpad = -3
