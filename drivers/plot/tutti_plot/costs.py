"""The distribution of the cost, or of a reading, over weighted samples."""

import numpy as np


class Costs:
    def __init__(self, values: np.ndarray, weights: np.ndarray) -> None:
        order = np.argsort(values)
        self.values = values[order]
        self.weights = weights[order] / weights.sum()
        self.cumulative = np.cumsum(self.weights)

    def mean(self) -> float:
        return float(self.weights @ self.values)

    def value_at_risk(self, level: float) -> float:
        """The least cost that is not exceeded with probability `level`."""
        first = np.searchsorted(self.cumulative[:-1], level - 1e-12)
        return float(self.values[first])

    def cvar(self, level: float) -> float:
        """The mean over the worst outcomes, which have probability 1 - `level` in all."""
        threshold = self.value_at_risk(level)
        excess = self.weights @ np.maximum(self.values - threshold, 0)
        return threshold + float(excess) / (1 - level)

    def at_least(self) -> np.ndarray:
        """For each value, the probability of that cost or more."""
        return np.cumsum(self.weights[::-1])[::-1]

    def effective_samples(self) -> float:
        return float(1 / (self.weights @ self.weights))

    def bulk(self, level: float) -> tuple[float, float]:
        """The range worth drawing. A Gauss rule has far samples of next to no weight."""
        highest = max(self.value_at_risk(1 - (1 - level) / 50), self.cvar(level))
        return min(self.value_at_risk(1e-3), self.value_at_risk(level)), highest
