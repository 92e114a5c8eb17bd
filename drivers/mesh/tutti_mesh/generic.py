"""Takes over the cells, sets and arrays that meshio has read."""

from typing import Iterator

import meshio
import numpy as np

from .model import Group, Model
from .shapes import InputError, from_meshio

BOOKKEEPING = {"gmsh:geometrical", "gmsh:dim_tags", "gmsh:bounding_entities"}
# An array of whole numbers with more values than this numbers the cells, and does not mark them.
MOST_MARKERS = 1000


def new_model(mesh: meshio.Mesh) -> Model:
    points = np.asarray(mesh.points, dtype=float)
    if points.ndim != 2 or not any(map(len, mesh.cells)):
        raise InputError("it has no cells")
    model = Model(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))))
    add_mesh(model, mesh)
    return model


def add_mesh(model: Model, mesh: meshio.Mesh) -> None:
    """The mesh must have the model's nodes."""
    points = np.asarray(mesh.points)
    if len(points) != len(model.points) or not np.allclose(
        points, model.points[:, : points.shape[1]], rtol=0, atol=1e-6 * np.ptp(points, axis=0).max()
    ):
        raise InputError("its nodes are not those of the mesh that it is added to")
    blocks = add_blocks(model, mesh)

    for name, values in mesh.point_data.items():
        model.node_data.update(components(name, np.asarray(values)))
    for name, pieces in mesh.cell_data.items():
        given = [
            (block, piece) for block, piece in zip(blocks, pieces) if np.ndim(piece) and len(block)
        ]
        elements, values = (np.concatenate(arrays) for arrays in zip(*given))
        for part, column in components(name, values):
            model.element_data[part] = elements, column
            if np.issubdtype(values.dtype, np.integer) and part == name:
                add_markers(model, name, elements, column.astype(int), mesh.field_data)

    for name, pieces in mesh.cell_sets.items():
        if name not in BOOKKEEPING:
            number = int(np.ravel(mesh.field_data.get(name, 0))[0])
            model.groups.append(Group(name, number or None, set_members(blocks, pieces)))
    model.add_node_sets([Group(name, None, nodes) for name, nodes in mesh.point_sets.items()])
    if mesh.gmsh_periodic:
        model.notes.append("left out $Periodic; Tutti reads it from a Gmsh file of version 4.1")


def add_blocks(model: Model, mesh: meshio.Mesh) -> list[np.ndarray]:
    """Returns the elements of each block."""
    kinds, rows = [], []
    for block in mesh.cells:
        kind, corners = from_meshio(block.type, block.data)
        if len(block) and not 0 <= block.data.min() <= block.data.max() < len(model.points):
            raise InputError("a cell has a node that the file does not define")
        kinds.append(np.full(len(block), kind))
        rows.append(corners)
    elements = model.add_elements(np.concatenate(kinds), np.concatenate(rows))
    return np.split(elements, np.cumsum(list(map(len, kinds)))[:-1])


def set_members(blocks: list[np.ndarray], pieces: list[np.ndarray]) -> np.ndarray:
    found = [block[np.int64(piece)] for block, piece in zip(blocks, pieces) if np.ndim(piece)]
    return np.concatenate([np.empty(0, dtype=int), *found])


def components(name: str, values: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    if name in BOOKKEEPING:
        return
    columns = values.reshape(len(values), -1).T
    for k, column in enumerate(columns):
        yield name if len(columns) == 1 else f"{name}_{k}", column.astype(float)


def add_markers(
    model: Model, array: str, elements: np.ndarray, values: np.ndarray, field_data: dict
) -> None:
    """A group for each value of an array of whole numbers."""
    markers = np.unique(values)
    if len(markers) > MOST_MARKERS:
        model.notes.append(f"made no groups of '{array}', which has {len(markers)} values")
        return
    # These are Gmsh's names, and the sets that meshio stores as one array, named after them all.
    names = {tuple(key): name for name, key in field_data.items() if np.shape(key) == (2,)}
    sets = array.split("-")
    holds_sets = len(sets) > 1 and markers[0] >= -1 and markers[-1] == len(sets) - 1
    dimensions = model.dimensions[elements]
    for dimension, marker in np.unique(np.column_stack([dimensions, values]), axis=0):
        members = elements[(dimensions == dimension) & (values == marker)]
        if holds_sets:
            model.groups += [Group(sets[marker], None, members)] if marker >= 0 else []
        elif marker != 0 or array != "gmsh:physical":
            name = names.get((marker, dimension), f"{array}_{marker}")
            model.groups.append(Group(name, int(marker) if 0 < marker < 2**31 else None, members))
