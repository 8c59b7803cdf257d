"""What a benchmark reports: a figure, what it stands beside, and the target that it should meet."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Beside:
    """The peer or floor, measured in the same run and in the figure's unit."""

    name: str
    value: float


@dataclass(frozen=True)
class Target:
    wording: str
    is_met: bool


@dataclass(frozen=True)
class Figure:
    measure: str
    value: float
    unit: str
    beside: Beside | None = None
    ratio: float | None = None
    target: Target | None = None


def faster(measure: str, value: float, unit: str, peer: Beside, times: float) -> Figure:
    """A time that should be at least `times` shorter than the peer's."""
    ratio = peer.value / value
    return Figure(measure, value, unit, peer, ratio, Target(f"≥ {times:g}× faster", ratio >= times))


def within(measure: str, value: float, unit: str, floor: Beside, times: float) -> Figure:
    """A cost that should be at most `times` the floor."""
    ratio = value / floor.value
    return Figure(measure, value, unit, floor, ratio, Target(f"≤ {times:g}×", ratio <= times))


def keeps(measure: str, value: float, unit: str, ceiling: Beside, share: float) -> Figure:
    """A rate that should be at least `share` of the ceiling."""
    ratio = value / ceiling.value
    return Figure(measure, value, unit, ceiling, ratio, Target(f"≥ {share:g}×", ratio >= share))


def at_most(
    measure: str, value: float, unit: str, limit: float, beside: Beside | None = None
) -> Figure:
    target = Target(f"≤ {limit:g} {unit}".strip(), value <= limit)
    return Figure(measure, value, unit, beside, None, target)


def median(values: Sequence[float]) -> float:
    return statistics.median(values)


def p95(values: Sequence[float]) -> float:
    return sorted(values)[len(values) * 95 // 100]
