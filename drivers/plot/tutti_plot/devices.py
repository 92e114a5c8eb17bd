"""The actuators, sensors and limits of a result."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy as np

from .costs import Costs

Table = dict[str, Any]


@dataclass(frozen=True)
class Actuator:
    name: str
    value: float
    centre: np.ndarray  # NaN if it acts nowhere.
    bounds: tuple[float, ...] = ()  # The finite ones.


@dataclass(frozen=True)
class Bound:
    side: str  # "lower" or "upper".
    value: float
    tail_mean: float  # Of the worst readings, which is what the bound holds in.


@dataclass(frozen=True)
class Limit:
    bounds: list[Bound]
    level: float
    probability: float
    interval: tuple[float, float]
    shadow_price: Optional[float]


@dataclass(frozen=True)
class Reading:
    name: str
    centre: np.ndarray
    samples: Costs
    limit: Optional[Limit] = None
    target: Optional[float] = None


def read_problem(folder: Path) -> Table:
    """The resolved problem. It only adds marks, so it is empty if it cannot be read."""
    try:
        return parse_problem((folder / "problem.toml").read_bytes())
    except OSError:
        return {}


def parse_problem(text: bytes) -> Table:
    if sys.version_info >= (3, 11):
        import tomllib

        try:
            return tomllib.loads(text.decode())
        except ValueError:
            pass
    return {}


def read_actuators(summary: Table, problem: Table) -> list[Actuator]:
    stated = {table["name"]: table for table in problem.get("actuator", [])}
    actuators = []
    for name, value in summary.get("actuators", {}).items():
        if value is None:
            raise ValueError(f"the actuator '{name}' is not finite")
        bounds = (stated.get(name, {}).get(side, np.inf) for side in ("lower", "upper"))
        centre = np.array(summary["actuator_centres"][name], dtype=float)
        actuators.append(Actuator(name, value, centre, tuple(filter(np.isfinite, bounds))))
    return actuators


def read_reading(name: str, entry: Table, samples: Costs, problem: Table) -> Reading:
    """From its entry in the summary."""
    centre = np.array(entry["centre"], dtype=float)
    if "probability" in entry:
        return Reading(name, centre, samples, limit=_limit(entry))
    stated = {table["name"]: table for table in problem.get("sensor", [])}
    target = entry.get("target", stated.get(name, {}).get("target"))
    return Reading(name, centre, samples, target=None if isinstance(target, str) else target)


def _limit(entry: Table) -> Limit:
    sides = [side for side in ("lower", "upper") if side in entry]
    low, high = entry["probability_interval"]
    return Limit(
        bounds=[Bound(side, entry[side], float(entry[f"{side}_tail_mean"])) for side in sides],
        level=entry["level"],
        probability=entry["probability"],
        interval=(low, high),
        shadow_price=entry.get("shadow_price"),
    )
