"""Synthetic tests of walls and joints with a known backbone, and the logs that a sound rig writes of them.

Displacements are in mm, and loads in kN. Nothing here comes from shiguchi.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[np.float64]

HEIGHT = 2730.0
WALL_LIMIT = HEIGHT / 15
JOINT_LIMIT = 30.0
WALL_STEPS = tuple(HEIGHT / each for each in (450, 300, 200, 150, 100, 75, 50))


@dataclass(frozen=True)
class Backbone:
    """A curve that bends at `knee`, hardens up to `peak_at`, and then softens or breaks."""

    strength: float
    knee: float
    sharpness: float
    hardening: float
    """The share of the strength that is gained in a straight line."""
    peak_at: float
    softening: float
    """The share of the strength that is lost over another `peak_at`."""
    after_break: float = 1.0
    """The share of the load that is left just after the peak."""

    def __call__(self, d: Array) -> Array:
        rising = self._rising(np.clip(d, 0, self.peak_at)) / self._rising(np.array(self.peak_at))
        past = np.maximum(d / self.peak_at - 1, 0)
        left = np.where(past > 0, self.after_break, 1.0) * np.maximum(1 - self.softening * past, 0.1)
        return np.asarray(self.strength * rising * left)

    def _rising(self, d: Array) -> Array:
        bent = d / (self.knee**self.sharpness + d**self.sharpness) ** (1 / self.sharpness)
        return np.asarray((1 - self.hardening) * bent + self.hardening * d / self.peak_at)

    @property
    def fails_at(self) -> float:
        """Where the load has fallen to 0.8 of the strength."""
        return self.peak_at * (1 + max(0.0, 1 - 0.8 / self.after_break) / self.softening)

    def scaled(self, load: float, displacement: float) -> "Backbone":
        """Return the curve with both axes multiplied."""
        return replace(
            self,
            strength=self.strength * load,
            knee=self.knee * displacement,
            peak_at=self.peak_at * displacement,
        )


# The range of each field of `Backbone`, in its order.
FAMILIES = {
    "plywood wall": ((12, 35), (9, 20), (1.0, 1.8), (0.1, 0.35), (70, 130), (0.3, 0.9), (1, 1)),
    "stiff wall": ((20, 60), (4, 9), (1.1, 2.0), (0.05, 0.3), (30, 60), (0.2, 0.6), (1, 1)),
    "brittle wall": ((10, 40), (14, 28), (1.3, 2.2), (0.1, 0.3), (60, 100), (0.2, 0.6), (0.3, 0.65)),
    "ductile wall": ((4, 14), (25, 60), (1.2, 2.0), (0.3, 0.55), (200, 300), (0.1, 0.4), (1, 1)),
    "nailed joint": ((1.5, 12), (0.4, 1.5), (0.9, 1.6), (0.15, 0.45), (10, 20), (0.3, 0.9), (1, 1)),
    "bolted joint": ((15, 60), (1.5, 3.5), (1.4, 2.5), (0.25, 0.5), (25, 45), (0.3, 0.9), (1, 1)),
    "brittle joint": ((8, 50), (0.8, 2.0), (1.4, 2.5), (0.05, 0.25), (4, 8), (0.3, 0.9), (0.2, 0.6)),
}
WALL_PROTOCOLS = ("last pull", "last pull", "last pull", "reversed", "monotonic")
JOINT_PROTOCOLS = ("monotonic", "monotonic", "one-way", "one-way", "reversed")


@dataclass(frozen=True)
class Crack:
    """From one place in one stroke onwards, the specimen carries only a share of its load on that side."""

    stroke: int
    at: float
    left: float


@dataclass(frozen=True)
class Test:
    """What really happens to one specimen, and how it is logged."""

    family: str
    protocol: str
    backbones: dict[int, Backbone]
    """By the sign of the side."""
    tips: tuple[float, ...]
    """Where the jack turns. A zero stands for an unloading."""
    kept: float
    """The share of the load that the first repeat of a cycle carries."""
    pinch: float
    friction: float
    """The share of the load that remains as a loop crosses zero."""
    rows: int
    even_speed: bool
    """The jack keeps one speed. Otherwise each stroke takes the same time."""
    unevenness: float
    """How much the steps between rows vary."""
    relaxation: float
    """The share of the load that is lost in a hold at each tip."""
    rows_at_rest: int
    load_noise: float
    gauge_noise: float
    gauge_digit: float
    recipe: str
    """How the displacement is made: `column`, `mean`, `difference` or `sum`."""
    crack: Crack | None = None
    side: str | None = None
    """The config's key of that name."""

    @property
    def is_wall(self) -> bool:
        return self.family.endswith("wall")

    @property
    def limit(self) -> float:
        return WALL_LIMIT if self.is_wall else JOINT_LIMIT

    @property
    def ultimate(self) -> float:
        """About the δu of side +."""
        return min(self.backbones[1].fails_at, self.limit)

    @property
    def strength(self) -> float:
        """About the Pmax of side +."""
        return float(self.backbones[1](np.array(min(self.backbones[1].peak_at, self.limit))))

    def reach(self, sign: int, strokes: int | None = None) -> float:
        """Return how far a side has been pushed after so many strokes."""
        return max([0.0, *(sign * tip for tip in self.tips[:strokes])])


@dataclass(frozen=True)
class Log:
    """The columns of one file. A NaN is an empty cell."""

    load: Array
    gauges: dict[str, Array]
    weights: dict[str, float] = field(default_factory=dict)

    @property
    def displacement(self) -> Array:
        return np.asarray(sum(self.weights[name] * values for name, values in self.gauges.items()))

    def taken(self, rows: NDArray[np.intp] | slice) -> "Log":
        """Return only these rows."""
        gauges = {name: values[rows] for name, values in self.gauges.items()}
        return replace(self, load=self.load[rows], gauges=gauges)


def random_series(random: Generator) -> list[Test]:
    """Return three walls or six joints of one design, tested in one way."""
    family = str(random.choice(list(FAMILIES)))
    is_wall = family.endswith("wall")
    design = Backbone(*(random.uniform(low, high) for low, high in FAMILIES[family]))
    protocol = str(random.choice(WALL_PROTOCOLS if is_wall else JOINT_PROTOCOLS))
    recipes = ("column", "column", "difference", "sum") if is_wall else ("column", "mean")
    gauge_scale = 0.05 if is_wall else 0.002 * design.knee
    first = Test(
        family=family,
        protocol=protocol,
        backbones={1: design, -1: design},
        tips=(),
        kept=random.uniform(0.8, 0.96),
        pinch=random.uniform(1.2, 3.5),
        friction=random.uniform(0.02, 0.18),
        rows=int(10 ** random.uniform(2.3, 3.0) * (1 if protocol == "monotonic" else 5)),
        even_speed=bool(random.random() < 0.7),
        unevenness=float(random.choice([0.0, 0.05, 0.3])),
        relaxation=float(random.choice([0.0, 0.0, 0.04])),
        rows_at_rest=int(random.choice([1, 1, 5, 20])),
        load_noise=random.uniform(0.0002, 0.002) * design.strength,
        gauge_noise=random.uniform(0.1, 1.5) * gauge_scale,
        gauge_digit=float(random.choice([0.01, 0.05, 0.1] if is_wall else [0.001, 0.005, 0.01])),
        recipe=str(random.choice(recipes)),
    )
    repeats = int(random.choice([1, 3, 3]))
    scatter = random.uniform(0.03, 0.08)
    tests = []
    for _ in range(3 if is_wall else 6):
        own = design.scaled(random.lognormal(0, scatter), random.lognormal(0, scatter))
        other = own.scaled(random.normal(0.98, 0.015), 1.0)
        test = replace(first, backbones={1: own, -1: other})
        tests.append(replace(test, tips=protocol_tips(test, design, repeats)))
    return tests


def protocol_tips(test: Test, design: Backbone, repeats: int) -> tuple[float, ...]:
    """Return the turns of the test's protocol, which goes on until failure or the limit."""
    end = min(1.35 * test.backbones[1].fails_at, 1.08 * test.limit)
    if test.protocol == "monotonic":
        return (end, 0.0)
    steps = list(WALL_STEPS) if test.is_wall else [design.knee * each for each in (0.5, 1, 2)]
    while test.protocol != "last pull" and steps[-1] < end:
        steps.append(1.4 * steps[-1])
    steps = [step for step in steps if step < end / 1.15]
    tips: list[float] = []
    for step in steps:
        tips += [step, 0.0 if test.protocol == "one-way" else -step] * repeats
    if test.protocol == "reversed":
        return (*tips, end, -end, 0.0)
    return (*tips, end, 0.0)


def sound_log(test: Test, random: Generator) -> Log:
    """Return what a sound rig logs, with its noise and rounding."""
    d, p = _path(test, random)
    tilt = random.uniform(-0.15, 0.15)
    slide = 0.01 * test.ultimate * p / test.strength
    if test.recipe == "mean":
        gauges = {"g1": (1 + tilt) * d, "g2": (1 - tilt) * d}
        weights = {"g1": 0.5, "g2": 0.5}
    elif test.recipe == "difference":
        gauges = {"g1": d + slide, "g2": slide}
        weights = {"g1": 1.0, "g2": -1.0}
    elif test.recipe == "sum":
        lift = np.where(p > 0, 3 * slide, slide)
        sink = np.where(p > 0, -slide, -3 * slide)
        gauges = {"g1": d + slide + 1.5 * (lift - sink), "g2": slide, "g3": lift, "g4": sink}
        weights = {"g1": 1.0, "g2": -1.0, "g3": -1.5, "g4": 1.5}
    else:
        gauges = {"g1": d}
        weights = {"g1": 1.0}
    for name, values in gauges.items():
        noisy = values + random.normal(0, test.gauge_noise / len(gauges), len(d))
        gauges[name] = np.round(noisy / test.gauge_digit) * test.gauge_digit
    return Log(p + random.normal(0, test.load_noise, len(p)), gauges, weights)


def _path(test: Test, random: Generator) -> tuple[Array, Array]:
    """Return the true displacement and load at each row."""
    displacements = [np.zeros(test.rows_at_rest)]
    loads = [np.zeros(test.rows_at_rest)]
    travel = np.abs(np.diff([0.0, *test.tips])).sum()
    for stroke, tip in enumerate(test.tips):
        start, start_load = displacements[-1][-1], loads[-1][-1]
        if tip * (tip - start) < 0:  # after an unloading, the specimen may already stand beyond a small tip
            continue
        share = abs(tip - start) / travel if test.even_speed else 1 / len(test.tips)
        if not test.even_speed and stroke == len(test.tips) - 2:
            share = max(share, 0.1)
        count = max(3, round(share * test.rows))
        steps = np.cumsum(random.lognormal(0, test.unevenness, count))
        d = start + (tip - start) * steps / steps[-1]
        if tip == 0:
            p = _unloading(test, d, start, start_load)
            unloaded = max(3, np.count_nonzero(np.abs(p) > 0.01 * abs(start_load)) + 1)
            d, p = d[:unloaded], p[:unloaded]
        else:
            p = _loading(test, stroke, d, start, start_load)
        if tip != 0 and test.relaxation:
            held = 1 - test.relaxation * (1 - np.exp(-np.arange(1, 5)))
            d, p = np.append(d, np.full(len(held), tip)), np.append(p, p[-1] * held)
        displacements.append(d)
        loads.append(p)
    return np.concatenate(displacements), np.concatenate(loads)


def _spring_back(test: Test, start: float, start_load: float) -> float:
    """Return the distance over which an unloading loses about two thirds of its load."""
    backbone = test.backbones[1]
    elastic = abs(start_load) * backbone.knee / backbone.strength
    return max(min(0.6 * elastic, 0.5 * abs(start)), 1e-9)


def _unloading(test: Test, d: Array, start: float, start_load: float) -> Array:
    left = np.exp(-np.abs(d - start) / _spring_back(test, start, start_load))
    return np.asarray(start_load * np.maximum(1.2 * left - 0.2, 0))


def _loading(test: Test, stroke: int, d: Array, start: float, start_load: float) -> Array:
    """Return one stroke's load: it unloads, slides, reloads to the last tip and joins the backbone."""
    sign = 1 if test.tips[stroke] > 0 else -1
    backbone = test.backbones[sign]
    x = sign * np.append(start, d)
    tip = test.reach(sign, stroke)
    if tip:
        visits = sum(sign * earlier >= 0.95 * tip for earlier in test.tips[:stroke])
        # Small cycles are nearly elastic, so they lose little and are hardly pinched.
        damage = min(1.0, tip / (2 * backbone.knee))
        kept = 1 - damage * (1 - test.kept) * (1.3 - 0.3 / visits)
        top = kept * float(backbone(np.array(tip)))
        foot = max(x[0], 0.0)
        along = (x - foot) / max(tip - foot, 1e-9)
        sliding = damage * test.friction * (x[0] < 0)
        shape = 0.3 * along + 0.7 * np.maximum(along, 0) ** (1 + damage * (test.pinch - 1))
        reloading = top * (sliding + (1 - sliding) * shape)
        joining = backbone(x) * (1 - (1 - kept) * np.exp(-np.maximum(x - tip, 0) / (0.06 * tip)))
        p = np.where(x <= tip, reloading, joining)
    else:
        p = backbone(x) + 0.5 * np.minimum(x, 0) * abs(start_load) / max(abs(start), 1e-9)
    crack = test.crack
    if crack and stroke >= crack.stroke and sign * test.tips[crack.stroke] > 0:
        p = np.where((x >= crack.at) | (stroke > crack.stroke), crack.left * p, p)
    fading = np.exp(-(x - x[0]) / _spring_back(test, start, start_load)) * np.clip(1 - x / x[-1], 0, 1)
    p = p + (sign * start_load - p[0]) * fading
    return np.asarray(sign * p[1:])
