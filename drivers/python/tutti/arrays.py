"""Meshes, scenarios and data that are arrays, as the contents of the files that Tutti reads."""

import io
import re
from typing import Any, Mapping

import numpy as np
from tutti_mesh import gmsh
from tutti_mesh.model import Group, Model
from tutti_mesh.shapes import SHAPES, padded

from .errors import InputError


def numbers(given: Any, key: str, *axes: int) -> np.ndarray:
    """Finite reals with one of these numbers of axes."""
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise InputError(f"{key}: its rows must all have one length") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{key}: expected real numbers, not {array.dtype}")
    if array.ndim not in axes:
        expected = " or ".join(map(str, axes))
        raise InputError(f"{key}: expected {expected} axes, but the shape is {array.shape}")
    if np.ma.is_masked(given):
        raise InputError(f"{key}: it has masked entries; fill them")
    if not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"{key}: the entry {place.tolist()} is {array[tuple(place)]}")
    return array


def _indices(given: Any, key: str, end: int, *axes: int) -> np.ndarray:
    array = numbers(given, key, *axes)
    if array.size == 0:
        raise InputError(f"{key}: it is empty")
    wrong = array[(array < 0) | (array >= end) | (array != np.floor(array))]
    if wrong.size:
        raise InputError(f"{key}: {wrong[0]} is not an index from 0 to {end - 1}")
    return array.astype(np.int64)


def _points(given: Any, key: str) -> np.ndarray:
    points = numbers(given, key, 1, 2).astype(float)
    if points.ndim == 1:
        return points[:, None]
    if not 1 <= points.shape[1] <= 3:
        raise InputError(f"{key}: expected a row of 1 to 3 coordinates for each point, but the "
                         f"shape is {points.shape}")
    return points


def _cell_kind(points: np.ndarray, corners: int) -> int:
    """Four corners make a tetrahedron, unless the mesh is flat."""
    is_solid = np.ptp(points, axis=0).all()
    kinds = [k for k, shape in enumerate(SHAPES) if shape.dimension and shape.corners == corners]
    if not kinds:
        raise InputError(f"mesh.cells: a cell has 2 to 6 or 8 corners, not {corners}")
    return kinds[-1] if is_solid else kinds[0]


def _members(model: Model, given: Any, key: str) -> np.ndarray:
    cells = len(model.cells)
    array = numbers(given, key, 1, 2)
    if array.ndim == 2:
        if array.shape[1] > 4 or array.shape[1] >= SHAPES[model.kinds[0]].corners:
            raise InputError(f"{key}: a facet cannot have {array.shape[1]} corners; give cells by "
                             "their indices")
        return model.add_facets(padded(_indices(array, key, len(model.points), 2)))
    if array.dtype == bool:
        if len(array) != cells:
            raise InputError(f"{key}: it has {len(array)} truth values for {cells} cells")
        array = np.flatnonzero(array)
    return _indices(array, key, cells, 1)


def mesh_file(given_points: Any, given_cells: Any, groups: Mapping[str, Any]) -> bytes:
    points = _points(given_points, "mesh.points")
    cells = _indices(given_cells, "mesh.cells", len(points), 2)
    unused = np.flatnonzero(np.bincount(cells.ravel(), minlength=len(points)) == 0)
    if unused.size:  # To drop it would shift the rows of the results against the caller's.
        raise InputError(f"mesh.points: point {unused[0]} is in no cell; leave it out")
    model = Model(np.pad(points, [(0, 0), (0, 3 - points.shape[1])]))
    kind = _cell_kind(model.points, cells.shape[1])
    model.add_elements(np.full(len(cells), kind), padded(cells))
    for name, members in groups.items():
        number = name if isinstance(name, (int, np.integer)) else None
        elements = _members(model, members, f"mesh.groups.{name}")
        model.groups.append(Group(str(name), number, elements))
    file = io.BytesIO()
    gmsh.write(file, model, gmsh.physical_groups(model), [])
    return file.getvalue()


def array_file(values: Any, key: str) -> bytes:
    file = io.BytesIO()
    np.save(file, numbers(values, key, 1, 2))
    return file.getvalue()


def table_file(columns: Mapping[str, Any], key: str) -> bytes:
    arrays = {name: numbers(column, f"{key}.{name}", 1) for name, column in columns.items()}
    for name in arrays:
        if not re.fullmatch(r"\w+", name, re.ASCII):
            raise InputError(f"{key}.{name}: a name has only letters, digits and _")
    if len(set(map(len, arrays.values()))) > 1:
        lengths = ", ".join(f"{name} has {len(array)}" for name, array in arrays.items())
        raise InputError(f"{key}: its arrays must have one length, but {lengths}")
    file = io.BytesIO()
    np.savetxt(file, np.column_stack(list(arrays.values())), "%.17e", ",",
               header=",".join(arrays), comments="")
    return file.getvalue()


def points_file(points: Any, values: Any, key: str) -> tuple[bytes, list[str]]:
    """With the column `values`, and those of the coordinates, which it names."""
    coordinates = dict(zip("xyz", _points(points, f"{key}.points").T))
    return table_file({**coordinates, "values": values}, key), list(coordinates)
