"""Scores the envelope and the questions on real records, and prints the table of docs/method.md.

python benchmarks/scores.py LAB_DATA [--list]

LAB_DATA holds the campaigns `screws/`, `masonry/` and `campaign/`, and `published/masonry.csv`.
"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from shiguchi.analysis.series.sources import readable_records
from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.config.loading import load_config
from shiguchi.curves.envelope import SIGNS
from shiguchi.records.reader import Record
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen

Score = tuple[str, int, list[str]]
"""What is counted, out of how many sides, and the sides that it holds for."""


def analysed(root: Path) -> list[tuple[Series, dict[str, Record]]]:
    tasks = [job.task for job in Plan(root, load_config(root)).series.values()]
    return [(analyse(task, root)[0], readable_records(task, root)) for task in tasks]


def label(side: Specimen) -> str:
    return f"{side.name} {side.side}"


def is_sawtooth(side: Specimen) -> bool:
    assert side.envelope
    rising = side.envelope.load[: side.envelope.load.argmax() + 1]
    return bool((np.maximum.accumulate(rising) - rising).max() > 0.2 * side.envelope.peak)


def is_off(side: Specimen, du: float, tolerance: float) -> bool:
    return abs((side.values["du"] or 0) / du - 1) > tolerance


def farthest_strong_slip(record: Record, side: str) -> float:
    d, p = SIGNS[side] * record.displacement, SIGNS[side] * record.load
    return float(d[p >= 0.8 * p.max()].max())


def questions(name: str, campaign: list[Series]) -> Iterator[Score]:
    sides = [(series, side) for series in campaign for side in series.specimens]
    own = [
        f"{label(side)} {'+'.join(flags)}"
        for series, side in sides
        if (
            flags := [
                q.flag for q in series.questions if q.specimen == side.name and q.side in ("", side.side)
            ]
        )
    ]
    yield f"{name}: sides with a question of their own", len(sides), own
    asked = []
    for series in campaign:
        common = [question.flag for question in series.questions if not question.specimen]
        if common:
            asked.append(f"{series.name} {'+'.join(common)}")
    yield f"{name}: series with a question on the whole series", len(campaign), asked


def scores(folder: Path) -> Iterator[Score]:
    screws = analysed(folder / "screws")
    cyclic = [
        (s, records[s.name]) for series, records in screws if "-C" in series.name for s in series.specimens
    ]
    yield "Screws: sawtooth envelopes", len(cyclic), [label(s) for s, _ in cyclic if is_sawtooth(s)]
    off = [label(s) for s, record in cyclic if is_off(s, farthest_strong_slip(record, s.side), 0.25)]
    yield "Screws: δu over 25 % from the farthest slip at 0.8 of the peak", len(cyclic), off
    yield from questions("Screws", [series for series, _ in screws])

    masonry = [series for series, _ in analysed(folder / "masonry")]
    sides = {(Path(side.file).name, side.side): side for series in masonry for side in series.specimens}
    with (folder / "published" / "masonry.csv").open(encoding="utf-8") as file:
        drifts = {(row["file"], row["side"]): float(row["du_percent"]) / 100 for row in csv.DictReader(file)}
    off = [label(sides[key]) for key, drift in drifts.items() if is_off(sides[key], drift, 0.10)]
    yield "Masonry: δu over 10 % from the published drift", len(drifts), off
    yield from questions("Masonry", masonry)
    yield from questions("Timber walls", [series for series, _ in analysed(folder / "campaign")])


def main(folder: str, *options: str) -> None:
    print("| Score | Count | Of |\n|---|---|---|")
    for name, total, found in scores(Path(folder)):
        print(
            f"| {name} | {len(found)} | {total} |",
            *(["\n   ", "; ".join(found)] if "--list" in options else []),
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
