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
from .shapes import padded


def opened(path: Path) -> BinaryIO:
    return cast(BinaryIO, gzip.open(path)) if path.suffix == ".gz" else path.open("rb")


def column(entries: list[ElementTree.Element], name: str, kind: type = int) -> np.ndarray:
    return np.array([kind(entry.attrib[name]) for entry in entries])


def add_values(model: Model, name: str, parent: ElementTree.Element) -> None:
    """From a mesh_function or mesh_value_collection."""
    corners = int(model.dimensions[0]) + 1
    entries = parent.findall("entity") + parent.findall("value")
    if not entries:
        return
    by_cell = entries[0].tag == "value"
    elements = column(entries, "cell_index" if by_cell else "index")
    dimension = int(parent.attrib["dim"])
    if by_cell and dimension == corners - 2:
        # A facet has the number of the corner opposite, once the corners are sorted.
        cells = np.sort(model.rows[elements, :corners])
        on_facet = np.arange(corners) != column(entries, "local_entity")[:, None]
        elements = model.add_facets(padded(cells[on_facet].reshape(-1, corners - 1)))
    elif dimension != corners - 1:
        model.notes.append(
            f"left out '{name}': the file does not say which entity of dimension {dimension} each "
            "of its numbers is. Select boundaries with `where`"
        )
        return
    elif not by_cell and len(entries) != len(model.cells):
        model.notes.append(f"left out '{name}': it has {len(entries)} values, and not one a cell")
        return
    values = column(entries, "value", float)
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
