"""Dense P1 matrices, with a leading axis for the samples, and the choice of places."""

import itertools
import math
from collections import Counter

import numpy as np

FUNCTIONS = {name: getattr(np, name) for name in "pi exp log sin cos tanh sqrt abs".split()}
FUNCTIONS.update(max=np.maximum, min=np.minimum)
SIDES = ["left", "right", "bottom", "top", "front", "back"]


def evaluate(expression, points, **names):
    """For expressions that mean the same to Python and to Tutti."""
    scope = {**FUNCTIONS, **dict(zip("xyz", points.T)), **names}
    return eval(str(expression), scope) + np.zeros(len(points))


class Elements:
    def __init__(self, points, cells, axisymmetric=False):
        self.points = points
        self.cells = cells
        self.axisymmetric = axisymmetric
        self.dimension = points.shape[1]
        faces = Counter(face for cell in np.sort(cells)
                        for face in itertools.combinations(cell, self.dimension))
        self.facets = np.array([face for face, uses in faces.items() if uses == 1])
        # Times (1, x, y, z), these give the values of a cell's basis functions.
        self.bases = np.linalg.inv(np.insert(points[cells], 0, 1, axis=2)).transpose(0, 2, 1)
        self.gradients = self.bases[:, :, 1:]

    def centroids(self, simplices):
        return self.points[simplices].mean(axis=1)

    def measures(self, simplices):
        edges = self.points[simplices[:, 1:]] - self.points[simplices[:, :1]]
        sizes = np.sqrt(np.linalg.det(edges @ edges.transpose(0, 2, 1)))
        turn = 2 * np.pi * self.centroids(simplices)[:, 0] if self.axisymmetric else 1
        return turn * sizes / math.factorial(edges.shape[1])

    def picks(self, table, simplices):
        centroids = self.centroids(simplices)
        if "on" not in table:
            return evaluate(table.get("where", 1), centroids) != 0
        ends = np.array([self.points.min(axis=0), self.points.max(axis=0)])
        sides = [divmod(SIDES.index(name), 2) for name in np.atleast_1d(table["on"])]
        return np.any([np.isclose(centroids[:, axis], ends[end, axis]) for axis, end in sides], 0)

    def place(self, table):
        simplices = self.facets if table.get("kind") == "boundary" else self.cells
        return simplices[self.picks(table, simplices)]

    def basis_at(self, point):
        weights = self.bases @ np.array([1, *point])
        cell = weights.min(axis=1).argmax()
        return np.bincount(self.cells[cell], weights[cell], len(self.points))

    def assemble(self, simplices, blocks):
        """`blocks` has a matrix for each simplex, per unit of its measure."""
        matrix = np.zeros(blocks.shape[:-3] + 2 * (len(self.points),))
        np.add.at(matrix, (..., simplices[:, :, None], simplices[:, None, :]),
                  blocks * self.measures(simplices)[:, None, None])
        return matrix

    def mass(self, simplices, factors=1):
        corners = simplices.shape[1]
        block = (1 + np.eye(corners)) / (corners * (corners + 1))
        return self.assemble(simplices, np.multiply.outer(factors * np.ones(len(simplices)), block))

    def transport(self, tensors, velocities):
        """Plain Galerkin, which is the definition up to a cell Péclet number of 1."""
        corners = self.points[self.cells]
        longest = np.linalg.norm(corners[:, :, None] - corners[:, None], axis=3).max(axis=(1, 2))
        least = np.linalg.eigvalsh(tensors)[..., 0]
        assert np.all(np.linalg.norm(velocities, axis=2) * longest <= 2 * least)
        flows = np.einsum("sci,cbi->scb", velocities, self.gradients) / (self.dimension + 1)
        blocks = self.gradients @ tensors @ self.gradients.transpose(0, 2, 1)
        return self.assemble(self.cells, blocks + flows[:, :, None, :])
