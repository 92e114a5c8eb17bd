"""The shapes of elements. An element is a row of its corners, padded with -1."""

import re
from typing import NamedTuple

import numpy as np

WIDTH = 8


class InputError(Exception):
    """The mesh cannot be converted. The message names the cause."""


class Shape(NamedTuple):
    name: str  # As meshio has it.
    dimension: int
    corners: int
    gmsh_code: int
    sides: tuple[str, ...]  # The corners of each, in the order of Exodus.


SHAPES = (
    Shape("vertex", 0, 1, 15, ()),
    Shape("line", 1, 2, 1, ("0", "1")),
    Shape("triangle", 2, 3, 2, ("01", "12", "20")),
    Shape("quad", 2, 4, 3, ("01", "12", "23", "30")),
    Shape("tetra", 3, 4, 4, ("013", "123", "032", "021")),
    Shape("pyramid", 3, 5, 7, ("014", "124", "234", "304", "0321")),
    Shape("wedge", 3, 6, 6, ("0143", "1254", "0352", "021", "345")),
    Shape("hexahedron", 3, 8, 5, ("0154", "1265", "2376", "0473", "0321", "4567")),
)
DIMENSIONS = np.array([shape.dimension for shape in SHAPES])


def padded(corners: np.ndarray) -> np.ndarray:
    rows = np.full((len(corners), WIDTH), -1, dtype=np.int64)
    rows[:, : corners.shape[1]] = corners
    return rows


def from_meshio(cell_type: str, nodes: np.ndarray) -> tuple[int, np.ndarray]:
    """The index of a block's shape, and its rows. Corners come first at any order."""
    name = re.sub(r"^vtk_lagrange_|\d+$", "", cell_type.lower())
    if name == "polygon" and nodes.shape[1] <= 4:
        name = SHAPES[nodes.shape[1] - 1].name
    name = {"curve": "line", "quadrilateral": "quad", "tetrahedron": "tetra"}.get(name, name)
    for kind, shape in enumerate(SHAPES):
        if shape.name == name:
            return kind, padded(nodes[:, : shape.corners])
    known = ", ".join(shape.name for shape in SHAPES)
    raise InputError(f"it has cells of the type '{cell_type}', and Tutti takes only {known}")


def sides_of(kinds: np.ndarray, rows: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """One side of each element, by its place in `Shape.sides`."""
    facets = np.full_like(rows, -1)
    for kind, shape in enumerate(SHAPES):
        for side, corners in enumerate(shape.sides):
            chosen = (kinds == kind) & (sides == side)
            facets[chosen] = padded(rows[chosen][:, list(map(int, corners))])
    if (facets[:, 0] < 0).any():
        raise InputError("a set of sides names a side that its element does not have")
    return facets


def distinct(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first of each set of equal rows, in their order, and the set that each row is in."""
    order = np.lexsort(keys.T)
    is_first = np.ones(len(keys), dtype=bool)
    is_first[1:] = (keys[order[1:]] != keys[order[:-1]]).any(axis=1)
    firsts = np.empty_like(order)
    firsts[order] = order[is_first][np.cumsum(is_first) - 1]
    kept, sets = np.unique(firsts, return_inverse=True)
    return kept, sets
