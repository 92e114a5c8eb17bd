"""Parts of a mesh, in the fewest coordinates that show them."""

import re
from dataclasses import dataclass, replace
from typing import Optional

import numpy as np

from .result import InputError, Result

AXES = "xyz"

# The edges that a plane cuts, for each triangle of its section through a tetrahedron, by how
# many corners lie below it. The corners are in order of height.
SECTIONS = [
    (1, [(0, 1), (0, 2), (0, 3)]),
    (2, [(0, 2), (0, 3), (1, 3)]),
    (2, [(0, 2), (1, 3), (1, 2)]),
    (3, [(0, 3), (1, 3), (2, 3)]),
]


@dataclass(frozen=True)
class Plane:
    axis: int
    position: float


def parse_plane(text: str) -> Plane:
    match = re.fullmatch(r"\s*([xyz])\s*=(.+)", text.lower())
    if not match:
        raise ValueError(f"'{text}' is not a plane such as z=0.5")
    return Plane(AXES.index(match[1]), float(match[2]))


@dataclass(frozen=True)
class View:
    """Simplices whose every point lies on an edge of the mesh, or at a node."""

    points: np.ndarray  # With one column for each of the `axes`.
    cells: np.ndarray
    axes: tuple[str, ...]
    ends: np.ndarray  # For each point, the two nodes that it lies between.
    shares: np.ndarray  # How far it is from the first to the second.
    where: str = ""  # For a title, as in "at z = 0.5".

    def values(self, nodal: np.ndarray) -> np.ndarray:
        first = nodal[self.ends[:, 0]]
        return first + self.shares * (nodal[self.ends[:, 1]] - first)

    def project(self, nodes: np.ndarray, places: np.ndarray) -> np.ndarray:
        """Places in space, in the coordinates of this view of a mesh with those `nodes`."""
        in_space = np.column_stack([self.values(along) for along in nodes.T])
        origin, centre = in_space.mean(axis=0), self.points.mean(axis=0)
        frame = np.linalg.lstsq(in_space - origin, self.points - centre, rcond=1e-5)[0]
        return centre + (places - origin) @ frame

    def outline(self) -> np.ndarray:
        """The edges that only one triangle has, as pairs of points."""
        edges = np.sort(self.cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
        keys = edges[:, 0] * len(self.points) + edges[:, 1]
        _, first, counts = np.unique(keys, return_index=True, return_counts=True)
        return self.points[edges[first[counts == 1]]]


def domain_view(result: Result, plane: Optional[Plane]) -> View:
    if result.cells.shape[1] < 4:
        return _flatten(_nodal_view(result.points, result.cells))
    return slice_view(result.points, result.cells, plane or _middle(result.points, result.cells))


def boundary_view(result: Result, domain: View) -> View:
    """The facets of a boundary control, laid flat if they lie on one line or plane."""
    assert result.control_facets is not None
    view = _nodal_view(result.points, result.control_facets)
    corners = view.cells.shape[1]
    if corners > 1 and len((flat := _flatten(view)).axes) < corners:
        across = [a for a in range(3) if AXES[a] not in flat.axes and np.ptp(result.points[:, a])]
        if len(across) == 1:
            return replace(flat, where=f"on {AXES[across[0]]} = {view.points[0, across[0]]:.4g}")
        view = flat
    elif corners < 3:
        nodes = np.searchsorted(domain.ends[:, 0], view.ends[:, 0])
        view = replace(view, points=domain.points[nodes], axes=domain.axes)
    return replace(view, where="on the boundary")


def slice_view(points: np.ndarray, tetrahedra: np.ndarray, plane: Plane) -> View:
    height = points[:, plane.axis] - plane.position
    height[np.abs(height) < 1e-9 * np.ptp(height)] = 0
    if height.max() == 0:
        height = -height  # Nodes in the plane count as below it, and some must be above.
    below = (height[tetrahedra] <= 0).sum(axis=1)
    is_cut = (below > 0) & (below < 4)
    cut, below = tetrahedra[is_cut], below[is_cut]
    cut = np.take_along_axis(cut, np.argsort(height[cut], axis=1), axis=1)
    edges = np.concatenate([cut[below == n][:, pairs].reshape(-1, 2) for n, pairs in SECTIONS])

    # All the edges that leave one node in the plane meet it at the same point.
    in_plane = height[edges[:, 0]] == 0
    edges[in_plane, 1] = edges[in_plane, 0]
    ends, corners = np.unique(edges, axis=0, return_inverse=True)
    triangles = corners.reshape(-1, 3)
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    name = AXES[plane.axis]
    if len(triangles) == 0:
        along = points[:, plane.axis]
        raise InputError(
            f"the plane {name} = {plane.position:g} misses the mesh, "
            f"which lies between {name} = {along.min():g} and {along.max():g}"
        )

    low, high = height[ends[:, 0]], height[ends[:, 1]]
    shares = low / np.where(low == 0, 1, low - high)
    kept = [axis for axis in range(3) if axis != plane.axis]
    view = View(points, triangles, tuple(AXES[axis] for axis in kept), ends, shares)
    flat = np.column_stack([view.values(points[:, axis]) for axis in kept])
    return replace(view, points=flat, where=f"at {name} = {plane.position:.4g}")


def _middle(points: np.ndarray, cells: np.ndarray) -> Plane:
    """Across the thinnest axis, and halfway along it unless there is a gap there."""
    axis = 2 - int(np.argmin(np.ptp(points, axis=0)[::-1]))
    along = points[cells, axis]
    middle = (along.min() + along.max()) / 2
    if not ((along.min(axis=1) <= middle) & (middle < along.max(axis=1))).any():
        middle = np.sort(along.mean(axis=1))[len(cells) // 2]
    return Plane(axis, float(middle))


def _nodal_view(points: np.ndarray, cells: np.ndarray) -> View:
    nodes, corners = np.unique(cells, return_inverse=True)
    ends = np.column_stack([nodes, nodes])
    return View(points[nodes], corners.reshape(cells.shape), tuple(AXES), ends, np.zeros(len(ends)))


def _flatten(view: View) -> View:
    """Drops the directions in which the points do not vary."""
    centred = view.points - view.points.mean(axis=0)
    _, spread, directions = np.linalg.svd(centred, full_matrices=False)
    rank = max(int((spread > 1e-5 * spread[0]).sum()), view.cells.shape[1] - 1)
    extent = np.ptp(centred, axis=0)
    varying = np.flatnonzero(extent > 1e-9 * extent.max())
    if len(varying) == rank:
        return replace(view, points=view.points[:, varying], axes=tuple(AXES[a] for a in varying))
    return replace(view, points=_in_frame(centred, directions[:rank]), axes=("s", "t", "n")[:rank])


def _in_frame(points: np.ndarray, span: np.ndarray) -> np.ndarray:
    """Coordinates in a tilted line or plane, along the shadows of the axes closest to it."""
    closest = np.sort(np.argsort(-np.linalg.norm(span, axis=0), kind="stable")[: len(span)])
    frame, scales = np.linalg.qr(span[:, closest])
    flat = points @ span.T @ (frame * np.sign(np.diag(scales)))
    return flat - flat.min(axis=0)
