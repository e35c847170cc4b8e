"""Synthetic records and campaigns for the benchmark."""

from pathlib import Path

import numpy as np

from shiguchi.curves.polyline import Array

AMPLITUDES = (1, 2, 4, 6, 8, 12, 16, 20, 25, 30)
REPEATS = 2


def backbone(d: Array) -> Array:
    rising = np.clip(d, 0, 18)
    return np.asarray((8 + 0.15 * rising) * (1 - np.exp(-rising / 2)) - 0.3 * np.maximum(d - 18, 0))


def cyclic(rows: int) -> tuple[Array, Array]:
    """Reversed, pinched cycles under `backbone`, at a steady speed."""
    tips = np.repeat(AMPLITUDES, 2 * REPEATS) * np.tile([1, -1], REPEATS * len(AMPLITUDES))
    turns = np.concatenate([[0], tips, [0]])
    travelled = np.append(0, np.cumsum(np.abs(np.diff(turns))))
    at = np.round(travelled / travelled[-1] * (rows - 1))
    d = np.interp(np.arange(rows), at, turns)
    sign, size = np.sign(d), np.abs(d)
    reached = np.where(d > 0, np.maximum.accumulate(d), np.maximum.accumulate(-d))
    outward = np.append(True, np.diff(size) > 0)
    inside = np.divide(size, reached, out=np.ones(rows), where=reached > 0)
    return d, sign * backbone(reached) * inside ** np.where(outward, 2, 12)


def write(path: Path, rows: int, seed: int) -> None:
    random = np.random.default_rng(seed)
    d, p = cyclic(rows)
    logged = [d + random.normal(0, 0.003, rows), p * random.normal(1, 0.06) + random.normal(0, 0.005, rows)]
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = (f"{x:.3f},{y:.3f}\n" for x, y in np.transpose(logged).tolist())
    path.write_text("Displacement (mm),Load (kN)\n" + "".join(lines), encoding="utf-8")


def campaign(root: Path, series: int) -> Path:
    """Ten specimens of 10,000 rows in each series."""
    for i in range(10 * series):
        write(root / "raw" / f"synthetic-{i // 10}" / f"synthetic-{i // 10}-{i % 10}.csv", 10_000, seed=i)
    return root
