"""XDMF files. meshio reads a single grid, but FEniCS writes one for each marker and function."""

import copy
from pathlib import Path
from typing import Iterator
from xml.etree import ElementTree

import meshio

from .shapes import InputError


def first_steps(parent: ElementTree.Element, notes: list[str]) -> Iterator[ElementTree.Element]:
    for grid in parent.findall("Grid"):
        if grid.get("GridType", "Uniform") == "Uniform":
            yield grid
            continue
        grids = list(first_steps(grid, notes))
        if grid.get("CollectionType") == "Temporal" and len(grids) > 1:
            notes.append(f"took only the first of {len(grids)} time steps of '{grid.get('Name')}'")
            grids = grids[:1]
        yield from grids


def read_grids(path: Path, notes: list[str]) -> list[meshio.Mesh]:
    root = ElementTree.parse(path).getroot()
    grids = [grid for domain in root.findall("Domain") for grid in first_steps(domain, notes)]
    if not grids:
        raise InputError("it has no grid")
    meshes = []
    for grid in grids:
        alone = ElementTree.Element("Grid")
        # A later grid refers to the first for what they share.
        for tag in ("Geometry", "Topology"):
            alone.extend(grid.findall(f"{tag}[DataItem]") or grids[0].findall(tag))
        alone.extend(grid.findall("Attribute"))
        alone.extend(item for item in grid.findall("Information") if (item.text or "").strip())
        alone = copy.deepcopy(alone)
        for topology in alone.findall("Topology[@TopologyType='PolyLine']"):
            topology.set("TopologyType", "Polyline")
        document = ElementTree.Element("Xdmf")
        ElementTree.SubElement(document, "Domain").append(alone)
        meshes.append(meshio.xdmf.main.XdmfReader(path).read_xdmf3(document))
    return meshes
