"""Exodus II files. meshio passes over their blocks and side sets, which are their groups."""

from pathlib import Path
from typing import Any, Optional

import meshio
import numpy as np

from .generic import new_model
from .model import Group, Model

MORE_TYPES = {
    "TET": "tetra", "TETRA4": "tetra", "TET4": "tetra", "TET10": "tetra10", "TRISHELL": "triangle",
    "TRISHELL3": "triangle", "WEDGE6": "wedge", "WEDGE15": "wedge15", "PYRAMID5": "pyramid",
    "PYRAMID13": "pyramid13", "EDGE2": "line", "EDGE3": "line3",
}


def labels(file: Any, kind: str, count: int) -> list[tuple[str, Optional[int]]]:
    """The name and number of each block ("eb"), side set ("ss") or node set ("ns")."""
    names = file.variables.get(f"{kind}_names", [])
    numbers = file.variables.get(f"{kind}_prop1", range(1, count + 1))
    found = []
    for k in range(count):
        name = names[k].tobytes().partition(b"\0")[0].decode(errors="replace") if names else ""
        found.append((name.strip(), int(numbers[k]) if numbers[k] > 0 else None))
    return found


def entries(file: Any, kind: str, prefix: str, count: str) -> list[tuple[int, str, Optional[int]]]:
    """Those that are not empty, each after its position from 1."""
    found = labels(file, kind, len(file.dimensions.get(count, [])))
    return [(k, *label) for k, label in enumerate(found, 1) if f"{prefix}{k}" in file.variables]


def read(path: Path) -> Model:
    import netCDF4

    meshio.exodus._exodus.exodus_to_meshio_type.update(MORE_TYPES)
    mesh = meshio.read(path, "exodus")
    mesh.point_sets = {}
    model = new_model(mesh)
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        # meshio lists the blocks as they are stored, and side sets count through them by position.
        stored = [name for name in file.variables if name.startswith("connect")]
        ends = np.cumsum([len(file[name]) for name in stored])
        blocks = dict(zip(stored, np.split(np.arange(ends[-1]), ends[:-1])))
        first_edge = np.zeros(ends[-1], dtype=int)
        in_order, groups = [], []
        for k, name, number in entries(file, "eb", "connect", "num_el_blk"):
            in_order.append(blocks[f"connect{k}"])
            groups.append(Group(name or f"block_{number or 0}", number, in_order[-1]))
            # The first two sides of a shell are its faces.
            kind = file[f"connect{k}"].elem_type.upper()
            if "SHELL" in kind or (kind.startswith("TRI") and len(file.dimensions["num_dim"]) == 3):
                first_edge[in_order[-1]] = 2
        for k, name, number in entries(file, "ss", "elem_ss", "num_side_sets"):
            elements = np.concatenate(in_order)[file[f"elem_ss{k}"][:] - 1]
            facets = model.add_sides(elements, file[f"side_ss{k}"][:] - 1 - first_edge[elements])
            groups.append(Group(name or f"sideset_{number or 0}", number, facets))
        # These come first, so that they keep their numbers.
        model.groups[:0] = groups
        taken = {group.name for group in groups}
        model.add_node_sets([
            Group(name or f"nodeset_{number or 0}", None, file[f"node_ns{k}"][:] - 1)
            for k, name, number in entries(file, "ns", "node_ns", "num_node_sets")
            if name not in taken
        ])
    return model
