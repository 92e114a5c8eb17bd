"""Writes version 4.1 of Gmsh's format, in binary.

meshio's writer puts an element in only one group, and reorders the elements by entity.
"""

import re
from dataclasses import dataclass
from typing import BinaryIO, Iterable

import numpy as np

from .model import Model
from .shapes import SHAPES


@dataclass
class Physical:
    dimension: int
    number: int
    name: str
    members: np.ndarray


@dataclass
class View:
    name: str
    section: str
    values: np.ndarray


def physical_groups(model: Model) -> list[Physical]:
    """One for each name and dimension. Of those that claim a number, the first gets it."""
    dimensions = model.dimensions
    found: dict[tuple[int, str], Physical] = {}
    taken = set()
    for group in model.groups:
        name = re.sub(r'["\r\n]', "_", group.name)
        for dimension in map(int, np.unique(dimensions[group.members])):
            members = group.members[dimensions[group.members] == dimension]
            physical = found.setdefault((dimension, name), Physical(dimension, 0, name, members))
            physical.members = np.union1d(physical.members, members)
            if group.number and not physical.number and (dimension, group.number) not in taken:
                physical.number = group.number
                taken.add((dimension, group.number))
    used = {number for _, number in taken}
    spare = (number for number in range(1, 2**31) if number not in used)
    for physical in found.values():
        physical.number = physical.number or next(spare)
    return sorted(found.values(), key=lambda physical: (-physical.dimension, physical.number))


def views(model: Model) -> list[View]:
    """Under distinct names that an expression can use."""
    found = [View(name, "NodeData", values) for name, values in model.node_data.items()]
    for name, (elements, values) in model.element_data.items():
        if np.isin(elements, model.cells).any():
            everywhere = np.full(len(model.kinds), np.nan)
            everywhere[elements] = values
            found.append(View(name, "ElementData", everywhere))
    taken = {"x", "y", "z", "pi"}
    for view in found:
        view.name = re.sub(r"^(?=\d)|\W", "_", view.name, flags=re.ASCII) or "_"
        while view.name in taken:
            view.name += "_"
        taken.add(view.name)
    return found


def integers(*values: int) -> bytes:
    return np.array(values, dtype=np.int32).tobytes()


def sizes(*values: int) -> bytes:
    return np.array(values, dtype=np.uint64).tobytes()


def find_entities(model: Model, groups: list[Physical]) -> tuple[np.ndarray, list[tuple[int, ...]]]:
    """The entity of each element, and for each entity its dimension and then its groups."""
    entities = model.dimensions
    labels: list[tuple[int, ...]] = [(dimension,) for dimension in range(4)]
    for group in groups:
        former, places = np.unique(entities[group.members], return_inverse=True)
        entities[group.members] = len(labels) + places
        labels += [(*labels[entity], group.number) for entity in former]
    used, entities = np.unique(entities, return_inverse=True)
    return entities, [labels[entity] for entity in used]


def entity_records(labels: list[tuple[int, ...]], points: np.ndarray) -> Iterable[bytes]:
    yield sizes(*np.bincount([label[0] for label in labels], minlength=4))
    for tag, (dimension, *numbers) in sorted(enumerate(labels, 1), key=lambda entry: entry[1]):
        box = np.concatenate([points.min(axis=0), points.max(axis=0)])[: 6 if dimension else 3]
        yield integers(tag) + box.tobytes() + sizes(len(numbers)) + integers(*numbers)
        yield sizes(0) if dimension else b""


def element_records(model: Model, entities: np.ndarray) -> Iterable[bytes]:
    """A block for each run of like elements, so that their order stays."""
    total = len(entities)
    starts = np.flatnonzero(np.diff(entities, prepend=-1) | np.diff(model.kinds, prepend=-1))
    records = np.column_stack([np.arange(total), model.rows]).astype(np.int64) + 1
    yield sizes(len(starts), total, 1, total)
    for start, end in zip(starts, [*starts[1:], total]):
        shape = SHAPES[model.kinds[start]]
        yield integers(shape.dimension, entities[start] + 1, shape.gmsh_code) + sizes(end - start)
        yield records[start:end, : 1 + shape.corners].tobytes()


def write(file: BinaryIO, model: Model, groups: list[Physical], data: list[View]) -> None:
    def section(name: str, heading: str, records: Iterable[bytes] = ()) -> None:
        file.write(f"${name}\n{heading}".encode())
        file.writelines(records)
        file.write(f"\n$End{name}\n".encode())

    section("MeshFormat", "4.1 1 8\n", [integers(1)])
    names = "".join(f'\n{group.dimension} {group.number} "{group.name}"' for group in groups)
    section("PhysicalNames", f"{len(groups)}{names}")
    entities, labels = find_entities(model, groups)
    section("Entities", "", entity_records(labels, model.points))
    nodes, host = len(model.points), entities[model.cells[0]]
    heading = sizes(1, nodes, 1, nodes) + integers(labels[host][0], host + 1, 0) + sizes(nodes)
    tags = np.arange(1, nodes + 1, dtype=np.uint64)
    section("Nodes", "", [heading, tags.tobytes(), model.points.tobytes()])
    section("Elements", "", element_records(model, entities))
    for view in data:
        records = np.empty(len(view.values), dtype=[("tag", np.int32), ("value", np.float64)])
        records["tag"], records["value"] = np.arange(1, len(records) + 1), view.values
        tagged = f'1\n"{view.name}"\n1\n0\n3\n0\n1\n{len(records)}\n'
        section(view.section, tagged, [records.tobytes()])
