"""Writes raw/synthetic-moment: made-up moment tests of a dowel joint, with two vertical gauges.

Koizumi et al. publish no curves. These resemble their pattern C, and are no evidence for any model.
"""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parents[1] / "raw" / "synthetic-moment"
POST_DEPTH_MM = 100


def specimen(rng: np.random.Generator) -> np.ndarray:
    peak, at_peak, axis = rng.normal((1.87, 0.040, 40), (0.10, 0.003, 1.5))
    share = np.linspace(0, 1.3, 66)
    rising = np.tanh(1.3 * share) / np.tanh(1.3)
    moment = peak * np.where(share <= 1, rising, 1 - 1.2 * (share - 1))
    rotation = at_peak * share
    depth = axis + 12 * np.exp(-share / 0.1)  # the faces bed in at first
    columns = np.column_stack([moment, rotation, -depth * rotation, (POST_DEPTH_MM - depth) * rotation])
    columns[1:] += rng.normal(0, (0.003, 0.00002, 0.003, 0.003), columns[1:].shape)
    return columns + 0.0  # no "-0.000"


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    generator = np.random.default_rng(2001)
    for number in range(1, 7):
        with (FOLDER / f"moment-{number}.csv").open("w", encoding="utf-8", newline="\n") as file:
            file.write("moment (kNm),rotation (rad),left (mm),right (mm)\n")
            np.savetxt(file, specimen(generator), fmt="%.3f,%.5f,%.3f,%.3f")
