"""The saddle-point system of a caller's own discretisation, from SciPy's matrices."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Optional, Sequence

import numpy as np

from . import _core
from .arrays import numbers
from .errors import InputError
from .ranks import join, together, turn


class Scaled(NamedTuple):
    """The block of sample j is `factors[j]` times `matrix`, which is stored once."""

    matrix: Any
    factors: Any


@dataclass(frozen=True)
class SaddlePointSolution:
    """`y` and `p` have a row for each sample, and `history` has the residual after each cycle."""

    y: np.ndarray
    u: np.ndarray
    p: np.ndarray
    residual: float
    history: list[float]

    @property
    def cycles(self) -> int:
        return len(self.history)


class SaddlePointSystem:
    """For samples j = 0 … N - 1:

        Cⱼ yⱼ + Aⱼᵀ pⱼ = gⱼ,    G u + Σⱼ Dⱼ pⱼ = h,    Aⱼ yⱼ + Eⱼ u = fⱼ

    `a`, `c`, `d` and `e` are each one sparse matrix for all samples, a list with one for each, or a
    `Scaled`. `g` is the matrix G.

    Without `nodes`, every rank gives whole matrices and vectors, and gets whole answers. With
    `nodes`, a rank gives and gets only the rows of those ids, and columns are ids too.

    `prolongations` lead to each level from the next coarser one, finest first. With `nodes`, each
    is a pair: the ids of this rank's coarse nodes, and its rows. Tutti makes the levels below.
    """

    def __init__(self, a: Any, c: Any, d: Any, e: Any, g: Any, *, nodes: Any = None,
                 prolongations: Sequence[Any] = (), comm: Any = None) -> None:
        with turn:
            self._ranks = join(comm)
            self._is_whole = nodes is None
            with together(self._ranks):
                self._size = _sparse(g, "g").shape[0]
                ids = self._share(self._size) if nodes is None else _ids(nodes, "nodes")
                if nodes is not None and len(ids) != self._size:
                    raise InputError(f"g has {self._size} rows for {len(ids)} nodes")
                families = list(map(self._family, (a, c, d, e), "acde"))
                self.samples = max(max(len(blocks), len(factors)) for blocks, factors in families)
                own_g = self._rows(g, "g", self._size, self._size)
                levels = self._levels(prolongations)
            self._system = _core.System(self._ranks, self.samples, ids, families, own_g, levels)

    def solve(self, g: Any = 0, h: Any = 0, f: Any = 0, *, tolerance: float = 1e-9,
              max_cycles: int = 500,
              start: Optional[SaddlePointSolution] = None) -> SaddlePointSolution:
        """`g` and `f` have a row for each sample, or one for all. Raises NotConverged."""
        with turn:
            with together(self._ranks):
                b = self._own(self._stacked({"g": g, "h": h, "f": f}))
                guess = np.empty(0) if start is None else self._own(
                    self._stacked({"start.y": start.y, "start.u": start.u, "start.p": start.p}))
                stopping = float(tolerance), int(max_cycles)
            own, residual, history = self._system.solve(b, guess, *stopping)
            x, n = self._gathered(own), self.samples
        return SaddlePointSolution(x[:n], x[n], x[n + 1:], residual, history)

    def multiply(self, x: Any) -> np.ndarray:
        """The system times a vector that holds y₀ … y_{N-1}, u, p₀ … p_{N-1} in turn."""
        with turn:
            return self._gathered(self._system.multiply(self._own_of_flat(x, "x"))).ravel()

    def cycle(self, b: Any) -> np.ndarray:
        """One V-cycle from zero on such a vector: a fixed preconditioner for any GMRES."""
        with turn:
            return self._gathered(self._system.cycle(self._own_of_flat(b, "b"))).ravel()

    def _share(self, size: int) -> np.ndarray:
        rank, ranks = self._ranks.rank, self._ranks.size
        return np.arange(size * rank // ranks, size * (rank + 1) // ranks)

    def _rows(self, given: Any, name: str, rows: int, columns: int) -> "_core.Csr":
        matrix = _sparse(given, name)
        if matrix.shape[0] != rows or (self._is_whole and matrix.shape[1] != columns):
            raise InputError(f"{name} has the shape {matrix.shape}, where {rows} rows"
                             + f" and {columns} columns" * self._is_whole + " are needed")
        if self._is_whole and self._ranks.size > 1:
            matrix = matrix[self._share(rows)]
        return matrix.indptr, matrix.indices, matrix.data

    def _family(self, given: Any, name: str) -> "_core.Family":
        size = self._size
        if isinstance(given, Scaled):
            factors = numbers(given.factors, f"{name}.factors", 1)
            return [self._rows(given.matrix, name, size, size)], factors
        if not isinstance(given, (list, tuple)):
            return [self._rows(given, name, size, size)], np.empty(0)
        return [self._rows(m, f"{name}[{j}]", size, size) for j, m in enumerate(given)], np.empty(0)

    def _levels(self, prolongations: Sequence[Any]) -> list[tuple[np.ndarray, "_core.Csr"]]:
        levels, fine = [], self._size
        for k, given in enumerate(prolongations):
            name = f"prolongations[{k}]"
            if self._is_whole:
                coarse = _sparse(given, name).shape[1]
                ids, matrix = self._share(coarse), given
            else:
                ids, matrix = _ids(given[0], name), given[1]
                coarse = len(ids)
            levels.append((ids, self._rows(matrix, name, fine, coarse)))
            fine = coarse
        return levels

    def _stacked(self, parts: dict[str, Any]) -> np.ndarray:
        rows = []
        for (name, given), count in zip(parts.items(), (self.samples, 1, self.samples)):
            values = numbers(given, name, 0, 1, 2)
            if values.shape not in ((), (self._size,), (count, self._size)):
                raise InputError(f"{name} has the shape {values.shape}, but there are "
                                 f"{self.samples} samples and {self._size} nodes")
            rows.append(np.broadcast_to(values, (count, self._size)))
        return np.concatenate(rows)

    def _own(self, rows: np.ndarray) -> np.ndarray:
        return (rows[:, self._share(self._size)] if self._is_whole else rows).ravel()

    def _own_of_flat(self, given: Any, name: str) -> np.ndarray:
        with together(self._ranks):
            values, parts = numbers(given, name, 1, 2), 2 * self.samples + 1
            if values.size != parts * self._size:
                raise InputError(f"{name} has {values.size} values, not {parts * self._size}")
        return self._own(values.reshape(parts, self._size))

    def _gathered(self, own: np.ndarray) -> np.ndarray:
        parts = 2 * self.samples + 1
        rows = own.reshape(parts, len(own) // parts)
        if not self._is_whole or self._ranks.size == 1:
            return rows
        return np.ascontiguousarray(self._ranks.gather(rows.T).reshape(-1, parts).T)


def _sparse(given: Any, name: str) -> Any:
    if not hasattr(given, "tocsr") or given.dtype.kind not in "biuf":
        raise InputError(f"{name} must be a sparse matrix of SciPy, with real entries")
    return given.tocsr()


def _ids(given: Any, name: str) -> np.ndarray:
    ids = numbers(given, name, 1)
    if ids.size and ids.dtype.kind not in "iu":
        raise InputError(f"{name}: ids must be integers, not {ids.dtype}")
    return ids
