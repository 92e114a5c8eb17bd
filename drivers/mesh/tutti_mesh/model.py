"""A mesh with its groups and data, in the terms of no format."""

from dataclasses import dataclass, field
from typing import Optional

import numpy as np

from .shapes import DIMENSIONS, SHAPES, WIDTH, distinct, sides_of


@dataclass
class Group:
    name: str  # May be empty.
    number: Optional[int]  # The one that the file gives it.
    members: np.ndarray  # Elements, of any dimensions.


@dataclass
class Model:
    points: np.ndarray
    # For each element. One may be listed again, with other groups and data.
    kinds: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))
    rows: np.ndarray = field(default_factory=lambda: np.empty((0, WIDTH), dtype=np.int64))
    groups: list[Group] = field(default_factory=list)
    node_data: dict[str, np.ndarray] = field(default_factory=dict)
    # Each name has elements and their values.
    element_data: dict[str, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # For the user.

    @property
    def dimensions(self) -> np.ndarray:
        return DIMENSIONS[self.kinds]

    @property
    def cells(self) -> np.ndarray:
        return np.flatnonzero(self.dimensions == self.dimensions.max())

    def add_elements(self, kinds: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Returns their indices."""
        first = len(self.kinds)
        self.kinds = np.concatenate([self.kinds, kinds])
        self.rows = np.concatenate([self.rows, rows])
        return np.arange(first, len(self.kinds))

    def add_facets(self, rows: np.ndarray) -> np.ndarray:
        # The first four shapes have one to four corners.
        return self.add_elements((rows >= 0).sum(axis=1) - 1, rows)

    def add_sides(self, elements: np.ndarray, sides: np.ndarray) -> np.ndarray:
        return self.add_facets(sides_of(self.kinds[elements], self.rows[elements], sides))

    def add_node_sets(self, sets: list[Group]) -> None:
        """Conditions apply to facets, so each set stands for the boundary facets within it."""
        boundary = self.boundary() if sets else self.rows
        for nodes in sets:
            within = (np.isin(boundary, nodes.members) | (boundary < 0)).all(axis=1)
            if within.any():
                self.groups.append(Group(nodes.name, None, self.add_facets(boundary[within])))
            else:
                self.notes.append(f"left out the node set '{nodes.name}': it spans no boundary")

    def boundary(self) -> np.ndarray:
        cells = self.cells[distinct(np.sort(self.rows[self.cells]))[0]]
        side_counts = np.array([len(shape.sides) for shape in SHAPES])[self.kinds[cells]]
        owners, sides = np.nonzero(np.arange(6) < side_counts[:, None])
        facets = sides_of(self.kinds[cells[owners]], self.rows[cells[owners]], sides)
        kept, sets = distinct(np.sort(facets[:, :4]))
        return facets[kept[np.bincount(sets) == 1]]

    def tidy(self) -> None:
        """Lists each element once, and keeps only the nodes that are corners."""
        kept, renumbered = distinct(np.column_stack([self.kinds, np.sort(self.rows)]))
        self.kinds, self.rows = self.kinds[kept], self.rows[kept]
        for group in self.groups:
            group.members = renumbered[group.members]
        for name, (elements, values) in self.element_data.items():
            self.element_data[name] = renumbered[elements], values

        is_corner = self.rows >= 0
        used, self.rows[is_corner] = np.unique(self.rows[is_corner], return_inverse=True)
        if len(used) < len(self.points):
            self.notes.append(
                f"left out {len(self.points) - len(used)} nodes that are no corners; "
                "cells of higher order get straight sides"
            )
        self.points = self.points[used]
        self.node_data = {name: values[used] for name, values in self.node_data.items()}
