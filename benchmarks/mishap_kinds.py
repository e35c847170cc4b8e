"""What goes wrong in a test lab. Each mishap changes a synthetic test, or its log."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from mishap_tests import Array, Crack, Log, Test
from numpy.random import Generator


def _same_test(test: Test, random: Generator) -> Test:
    return test


def _same_log(log: Log, test: Test, random: Generator) -> Log:
    return log


def _any(test: Test) -> bool:
    return True


@dataclass(frozen=True)
class Mishap:
    """One kind of mishap. Its size and place are drawn at random."""

    on_log: Callable[[Log, Test, Generator], Log] = _same_log
    on_test: Callable[[Test, Generator], Test] = _same_test
    """It changes what really happens, and so the true P0."""
    suits: Callable[[Test], bool] = _any
    leaves_a_trace: bool = True
    """False if the log is exactly that of another, sound specimen."""


def _is_cyclic(test: Test) -> bool:
    return test.protocol != "monotonic"


def _is_reversed(test: Test) -> bool:
    return min(test.tips) < 0


def _has_repeats(test: Test) -> bool:
    return len(test.tips) > 4 and test.tips[0] == test.tips[2]


def _has_gauges(test: Test) -> bool:
    return test.recipe != "column"


def _size(random: Generator, least: float, most: float) -> float:
    """Return a size between two bounds. Small sizes are as likely as large ones, on a log scale."""
    return float(np.exp(random.uniform(np.log(least), np.log(most))))


def _signed(random: Generator, least: float, most: float) -> float:
    return float(random.choice([-1, 1])) * _size(random, least, most)


def _row(log: Log, random: Generator) -> int:
    """Return a row between the start and the failure."""
    last = np.flatnonzero(log.load >= 0.8 * log.load.max())[-1]
    return max(3, int(random.uniform(0.03, 0.98) * last))


def _unloaded_row(log: Log, random: Generator) -> int:
    """Return the row with the least load near a random one."""
    start = _row(log, random)
    return start + int(np.abs(log.load[start : start + len(log.load) // 12]).argmin())


def _since(log: Log, row: int) -> Array:
    """Return 0 for the rows before `row`, and 1 from there on."""
    return (np.arange(len(log.load)) >= row).astype(float)


def _with_gauge(log: Log, name: str, values: Array) -> Log:
    return replace(log, gauges=log.gauges | {name: values})


def _moved(log: Log, error: Array | float) -> Log:
    """Add an error to the displacement, through its first gauge."""
    return _with_gauge(log, "g1", log.gauges["g1"] + error / log.weights["g1"])


def _one_gauge(log: Log, random: Generator) -> str:
    return str(random.choice(["g1", *log.gauges]))


def _load_zero(log: Log, test: Test, random: Generator) -> Log:
    return replace(log, load=log.load + _signed(random, 0.005, 0.1) * test.strength)


def _gauge_zero(log: Log, test: Test, random: Generator) -> Log:
    return _moved(log, _signed(random, 0.003, 0.08) * test.ultimate)


def _late_start(log: Log, test: Test, random: Generator) -> Log:
    first = int(np.argmax(log.load > random.uniform(0.05, 0.5) * test.strength))
    return log.taken(slice(first, None))


def _zeroed_under_load(log: Log, test: Test, random: Generator) -> Log:
    log = log.taken(slice(int(np.argmax(log.load > _size(random, 0.02, 0.15) * test.strength)), None))
    gauges = {name: values - values[0] for name, values in log.gauges.items()}
    return replace(log, load=log.load - log.load[0], gauges=gauges)


def _gauge_zeroed_again(log: Log, test: Test, random: Generator) -> Log:
    row = _unloaded_row(log, random) if random.random() < 0.5 else _row(log, random)
    gauges = {name: values - values[row] * _since(log, row) for name, values in log.gauges.items()}
    return replace(log, gauges=gauges)


def _load_zeroed_again(log: Log, test: Test, random: Generator) -> Log:
    """The load cell is zeroed as the gauge passes zero, where friction still holds some load."""
    start = _row(log, random) // 2
    row = start + int(np.abs(log.displacement[start : start + len(log.load) // 6]).argmin())
    return replace(log, load=log.load - log.load[row] * _since(log, row))


def _delayed(values: Array, rows: int) -> Array:
    return np.append(np.full(rows, values[0]), values[:-rows])


def _gauge_late(log: Log, test: Test, random: Generator) -> Log:
    rows = round(_size(random, 1, 8))
    return replace(log, gauges={name: _delayed(values, rows) for name, values in log.gauges.items()})


def _load_late(log: Log, test: Test, random: Generator) -> Log:
    return replace(log, load=_delayed(log.load, round(_size(random, 1, 8))))


def _knock(log: Log, test: Test, random: Generator) -> Log:
    return _moved(log, _signed(random, 0.01, 0.15) * test.ultimate * _since(log, _row(log, random)))


def _knock_unloaded(log: Log, test: Test, random: Generator) -> Log:
    return _moved(log, _signed(random, 0.01, 0.15) * test.ultimate * _since(log, _unloaded_row(log, random)))


def _load_drift(log: Log, test: Test, random: Generator) -> Log:
    drift = _signed(random, 0.01, 0.08) * test.strength
    return replace(log, load=log.load + np.linspace(0, drift, len(log.load)))


def _gauge_drift(log: Log, test: Test, random: Generator) -> Log:
    return _moved(log, np.linspace(0, _signed(random, 0.005, 0.05) * test.ultimate, len(log.load)))


def _missing_rows(log: Log, test: Test, random: Generator) -> Log:
    first = _row(log, random)
    count = max(2, round(_size(random, 0.005, 0.12) * len(log.load)))
    rows = np.arange(len(log.load))
    return log.taken(rows[(rows < first) | (rows >= first + count)])


def _empty_cells(log: Log, test: Test, random: Generator) -> Log:
    first = _row(log, random)
    load = log.load.copy()
    load[first : first + max(2, round(_size(random, 0.005, 0.12) * len(load)))] = np.nan
    return replace(log, load=load)


def _repeated_rows(log: Log, test: Test, random: Generator) -> Log:
    last = _row(log, random)
    first = max(0, last - round(_size(random, 0.005, 0.1) * len(log.load)))
    return log.taken(np.append(np.arange(last), np.arange(first, len(log.load))))


def _older_test_follows(log: Log, test: Test, random: Generator) -> Log:
    count = len(log.load)
    first = int(random.uniform(0, 0.8) * count)
    longer = log.taken(np.append(np.arange(count), np.arange(first, count)))
    return replace(longer, load=longer.load * (1 + random.uniform(-0.2, 0.3) * _since(longer, count)))


def _clipped_load(log: Log, test: Test, random: Generator) -> Log:
    most = random.uniform(0.7, 0.98) * test.strength
    return replace(log, load=log.load.clip(-most, most))


def _spike(log: Log, random: Generator) -> Array:
    row = _row(log, random)
    return _since(log, row) - _since(log, row + int(random.choice([1, 1, 2, 3])))


def _load_spike(log: Log, test: Test, random: Generator) -> Log:
    return replace(log, load=log.load + _signed(random, 0.05, 1) * test.strength * _spike(log, random))


def _gauge_spike(log: Log, test: Test, random: Generator) -> Log:
    return _moved(log, _signed(random, 0.03, 1) * test.ultimate * _spike(log, random))


def _gauge_at_its_stop(log: Log, test: Test, random: Generator) -> Log:
    return _with_gauge(log, "g1", np.minimum(log.gauges["g1"], random.uniform(0.3, 0.95) * test.ultimate))


def _gauge_sticks(log: Log, test: Test, random: Generator) -> Log:
    """One gauge stands still for a while, or to the end."""
    name = _one_gauge(log, random)
    values = log.gauges[name].copy()
    first = _row(log, random)
    values[first : first + round(_size(random, 0.02, 1) * len(values))] = values[first]
    return _with_gauge(log, name, values)


def _one_gauge_low(log: Log, test: Test, random: Generator) -> Log:
    name = _one_gauge(log, random)
    return _with_gauge(log, name, log.gauges[name] * float(random.choice([0, 0.1, 0.2, 0.4, -1])))


def _has_twin_gauges(test: Test) -> bool:
    return test.recipe == "mean"


def _one_gauge_falls_off(log: Log, test: Test, random: Generator) -> Log:
    name = _one_gauge(log, random)
    values = log.gauges[name].copy()
    values[_row(log, random) :] = random.uniform(-1, 1) * np.abs(values).max()
    return _with_gauge(log, name, values)


def _jig_bears(log: Log, test: Test, random: Generator) -> Log:
    beyond = np.maximum(log.displacement / test.ultimate - random.uniform(0.6, 0.95), 0)
    return replace(log, load=log.load + _size(random, 1, 6) * test.strength * beyond)


def _noisy_load(log: Log, test: Test, random: Generator) -> Log:
    noise = random.normal(0, _size(random, 0.004, 0.02) * test.strength, len(log.load))
    return replace(log, load=log.load + noise)


def _coarse_log(log: Log, test: Test, random: Generator) -> Log:
    every = max(2, round(len(log.load) / (len(test.tips) * random.uniform(5, 14))))
    return log.taken(slice(None, None, every))


def _stopped(log: Log, test: Test, random: Generator) -> Log:
    return log.taken(slice(int(np.argmax(log.displacement > random.uniform(0.5, 0.95) * test.ultimate))))


def _pause(log: Log, test: Test, random: Generator) -> Log:
    """The jack rests, and the load relaxes. It comes back as the jack goes on."""
    row = _row(log, random)
    held = int(random.integers(5, 200))
    rows = np.concatenate([np.arange(row), np.full(held, row), np.arange(row, len(log.load))])
    lost = np.zeros(len(rows))
    lost[row : row + held] = 1 - np.exp(-4 * np.arange(held) / held)
    lost[row + held :] = np.exp(-np.arange(1, len(log.load) - row + 1) / 2)
    log = log.taken(rows)
    return replace(log, load=log.load * (1 - random.uniform(0.03, 0.11) * lost))


def _load_coefficient(log: Log, test: Test, random: Generator) -> Log:
    return replace(log, load=log.load * float(random.choice([0.5, 0.9, 1.1, 2])))


def _gauge_coefficient(log: Log, test: Test, random: Generator) -> Log:
    factor = float(random.choice([0.1, 0.5, 2, 10]))
    return replace(log, gauges={name: factor * values for name, values in log.gauges.items()})


def _cracked(test: Test, random: Generator, strokes: list[int], at: float) -> Test:
    if not strokes:
        return test
    return replace(test, crack=Crack(int(random.choice(strokes)), at, random.uniform(0.35, 0.88)))


def _strong_strokes(test: Test, sign: int, *, repeats: bool) -> list[int]:
    """Return the repeats, or the strokes to a new amplitude, that follow a well loaded tip."""
    found = []
    for stroke, tip in enumerate(test.tips):
        reach = test.reach(sign, stroke)
        is_strong = test.backbones[sign](np.array(reach)) > 0.4 * test.strength and reach < test.ultimate
        if sign * tip > 0 and is_strong and repeats == (sign * tip <= reach):
            found.append(stroke)
    return found


def _crack_beyond_the_tip(test: Test, random: Generator) -> Test:
    at = random.uniform(0.3, 0.95) * test.ultimate
    first = [stroke for stroke, tip in enumerate(test.tips) if tip >= at][:1]
    return _cracked(test, random, first, at)


def _crack_before_the_tip(test: Test, random: Generator, sign: int = 1, *, repeats: bool = False) -> Test:
    strokes = _strong_strokes(test, sign, repeats=repeats)[-3:]
    if not strokes:
        return test
    stroke = int(random.choice(strokes))
    return _cracked(test, random, [stroke], random.uniform(0.7, 1) * test.reach(sign, stroke))


def _crack_in_a_repeat(test: Test, random: Generator) -> Test:
    return _crack_before_the_tip(test, random, repeats=True)


def _crack_at_the_tip(test: Test, random: Generator) -> Test:
    strokes = _strong_strokes(test, 1, repeats=False)[:-1]
    if not strokes:
        return test
    stroke = int(random.choice(strokes))
    return _cracked(test, random, [stroke], random.uniform(0.96, 1) * test.tips[stroke])


def _rated_either_way(test: Test, random: Generator) -> Test:
    return replace(test, side="weaker") if random.random() < 0.6 else test


def _weak_second_side(test: Test, random: Generator) -> Test:
    test = _rated_either_way(test, random)
    weak = test.backbones[-1].scaled(random.uniform(0.5, 0.92), 1)
    return replace(test, backbones=test.backbones | {-1: weak})


def _second_side_breaks(test: Test, random: Generator) -> Test:
    test = _rated_either_way(test, random)
    return _crack_before_the_tip(test, random, -1, repeats=_has_repeats(test) and random.random() < 0.5)


def _changed_protocol(test: Test, random: Generator) -> Test:
    """Some cycles are left out or run once more, or the jack overshoots."""
    cycles = list(zip(test.tips[::2], test.tips[1::2], strict=False))
    at = int(random.integers(1, max(2, len(cycles) - 1)))
    change = random.choice(["fewer", "again", "overshoot", "monotonic"])
    if change == "fewer":
        del cycles[at : min(at + int(random.integers(1, 7)), len(cycles) - 1)]
    elif change == "again":
        cycles[at:at] = cycles[: int(random.integers(1, at + 1))]
    elif change == "overshoot":
        cycles[at] = (random.uniform(1.1, 1.6) * cycles[at][0], cycles[at][1])
    else:
        cycles = cycles[-1:]
    tips = [tip for cycle in cycles for tip in cycle]
    return replace(test, tips=(*tips, *test.tips[len(test.tips) // 2 * 2 :]))


SOUND = Mishap()
MISHAPS = {
    "load-zero": Mishap(_load_zero),
    "gauge-zero": Mishap(_gauge_zero),
    "late-start": Mishap(_late_start),
    "zeroed-under-load": Mishap(_zeroed_under_load),
    "gauge-zeroed-again": Mishap(_gauge_zeroed_again),
    "load-zeroed-again": Mishap(_load_zeroed_again, suits=_is_reversed),
    "gauge-late": Mishap(_gauge_late),
    "load-late": Mishap(_load_late),
    "knock": Mishap(_knock),
    "knock-unloaded": Mishap(_knock_unloaded, suits=_is_cyclic),
    "load-drift": Mishap(_load_drift),
    "gauge-drift": Mishap(_gauge_drift),
    "missing-rows": Mishap(_missing_rows),
    "empty-cells": Mishap(_empty_cells),
    "repeated-rows": Mishap(_repeated_rows),
    "older-test-follows": Mishap(_older_test_follows),
    "clipped-load": Mishap(_clipped_load),
    "load-spike": Mishap(_load_spike),
    "gauge-spike": Mishap(_gauge_spike),
    "gauge-at-its-stop": Mishap(_gauge_at_its_stop),
    "gauge-sticks": Mishap(_gauge_sticks),
    "one-gauge-low": Mishap(_one_gauge_low, suits=_has_twin_gauges),
    "one-gauge-falls-off": Mishap(_one_gauge_falls_off, suits=_has_gauges),
    "jig-bears": Mishap(_jig_bears),
    "noisy-load": Mishap(_noisy_load),
    "coarse-log": Mishap(_coarse_log),
    "stopped": Mishap(_stopped),
    "pause": Mishap(_pause),
    "crack-beyond-tip": Mishap(on_test=_crack_beyond_the_tip),
    "crack-before-tip": Mishap(on_test=_crack_before_the_tip, suits=_is_cyclic),
    "crack-in-repeat": Mishap(on_test=_crack_in_a_repeat, suits=_has_repeats),
    "crack-at-tip": Mishap(on_test=_crack_at_the_tip, suits=_is_cyclic),
    "weak-second-side": Mishap(on_test=_weak_second_side, suits=_is_reversed),
    "second-side-breaks": Mishap(on_test=_second_side_breaks, suits=_is_reversed),
    "changed-protocol": Mishap(on_test=_changed_protocol, suits=_is_cyclic),
    "load-coefficient": Mishap(_load_coefficient, leaves_a_trace=False),
    "gauge-coefficient": Mishap(_gauge_coefficient, leaves_a_trace=False),
}
