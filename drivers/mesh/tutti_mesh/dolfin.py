"""DOLFIN XML: MESH.xml, and the markers in it or beside it in files named MESH_NAME.xml."""

import glob
import gzip
from pathlib import Path
from typing import BinaryIO, cast
from xml.etree import ElementTree

import meshio
import numpy as np

from .generic import add_markers, new_model
from .model import Model
from .shapes import InputError, distinct, padded


def opened(path: Path) -> BinaryIO:
    return cast(BinaryIO, gzip.open(path)) if path.suffix == ".gz" else path.open("rb")


def column(entries: list[ElementTree.Element], name: str, kind: type = int) -> np.ndarray:
    return np.array([kind(entry.attrib[name]) for entry in entries])


def facets_by_cell(model: Model) -> np.ndarray:
    """Facet k of a cell is opposite corner k, once the corners are sorted."""
    corners = int(model.dimensions[0]) + 1
    cells = np.sort(model.rows[model.cells, :corners])
    return np.stack([np.delete(cells, k, axis=1) for k in range(corners)], axis=1)


def marked_facets(model: Model, values: np.ndarray, is_marked: np.ndarray) -> np.ndarray:
    """The facets that a function marks.

    No file says how they are numbered. Later releases of DOLFIN sort them, and earlier ones take
    them as the cells come. In the wrong order the values scatter: they meet more nodes, or at least
    mark more inner facets.
    """
    listed = np.concatenate(facets_by_cell(model))
    firsts, sets = distinct(listed)
    as_they_come, is_inner = listed[firsts], np.bincount(sets) > 1
    if len(values) != len(as_they_come):
        raise InputError(f"{len(values)} values are given for {len(as_they_come)} facets")

    def scatter(marked: np.ndarray) -> tuple[int, int]:
        meetings = as_they_come[marked].ravel(), values[is_marked].repeat(listed.shape[1])
        return len(distinct(np.column_stack(meetings))[0]), is_inner[marked].sum()

    if_sorted = np.lexsort(as_they_come.T[::-1])[is_marked]
    return as_they_come[min(if_sorted, np.flatnonzero(is_marked), key=scatter)]


def add_values(model: Model, name: str, parent: ElementTree.Element) -> None:
    """From a mesh_function or mesh_value_collection."""
    entries = parent.findall("entity") + parent.findall("value")
    if not entries:
        return
    by_cell = entries[0].tag == "value"
    elements = column(entries, "cell_index" if by_cell else "index")
    values = column(entries, "value", float)
    codimension = model.dimensions[0] - int(parent.attrib["dim"])
    if codimension == 1 and by_cell:
        facets = facets_by_cell(model)[elements, column(entries, "local_entity")]
        elements = model.add_facets(padded(facets))
    elif codimension == 1:
        values = values[np.argsort(elements)]
        is_marked = (values > 0) & (values < 2**31)
        facets = marked_facets(model, values, is_marked)
        elements, values = model.add_facets(padded(facets)), values[is_marked]
    elif codimension != 0 or (not by_cell and len(entries) != len(model.cells)):
        model.notes.append(f"left out '{name}', which is not on the mesh's cells or facets")
        return
    model.element_data[name] = elements, values
    if parent.get("type") not in ("float", "double"):
        add_markers(model, name, elements, np.minimum(values, 2**31).astype(int), {})


def read(path: Path) -> Model:
    # meshio's whole reader takes every file beside the mesh for one of cell values.
    with opened(path) as file:
        points, cells, _ = meshio.dolfin._dolfin._read_mesh(file)
    model = new_model(meshio.Mesh(points, cells))
    stem = path.name.removesuffix(".gz").removesuffix(".xml")
    for source in [path, *sorted(path.parent.glob(f"{glob.escape(stem)}_*.xml*"))]:
        with opened(source) as file:
            root = ElementTree.parse(file).getroot()
        if source != path and root.find("mesh") is not None:
            continue
        name = source.name[len(stem) + 1:].partition(".")[0]
        for parent in [*root.iter("mesh_function"), *root.iter("mesh_value_collection")]:
            add_values(model, name if source != path else f"domain{parent.get('dim')}", parent)
    return model
