"""Rates seeded, synthetic series whose true P0 is known, both sound and after mishaps.

It counts the series whose P0 is too high with no question, and the sound series that get a question.
docs/method.md has the figures.
"""

import argparse
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import yaml
from mishap_kinds import MISHAPS, SOUND
from mishap_tests import HEIGHT, Log, Test, random_series, sound_log
from mishap_truth import true_p0

from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.config.loading import load_config

_ON_ALL = 0.4  # of the mishaps come from the rig or the design, and so strike every specimen


@dataclass(frozen=True)
class Case:
    """One synthetic series. Its name is enough to make it again."""

    kind: str
    name: str
    tests: list[Test]
    logs: list[Log]
    struck: list[int]
    """The specimens that had the mishap."""
    truth: float


@dataclass(frozen=True)
class Result:
    """What shiguchi made of one series."""

    kind: str
    description: str
    error: float | None
    """The share by which P0 is too high. It is None if no P0 was given."""
    questions: list[str]
    """The flags of the open questions, and `problem` if a file was refused."""

    def is_silently_over(self, share: float) -> bool:
        return not self.questions and self.error is not None and self.error > share


def make_case(kind: str, seed: int, number: int) -> Case:
    """Draw series until one suits the mishap and has a true P0."""
    mishap = MISHAPS.get(kind, SOUND)
    random = np.random.default_rng([seed, number, zlib.crc32(kind.encode())])
    while True:
        tests = random_series(random)
        struck = list(range(len(tests))) if random.random() < _ON_ALL else [1]
        # Every specimen that is struck gets the same draws, so a fault of the rig is the same in all.
        draws = int(random.integers(2**32))
        if not all(mishap.suits(test) for test in tests):
            continue
        for i in struck:
            tests[i] = mishap.on_test(tests[i], np.random.default_rng(draws))
        tests = [replace(test, side=tests[1].side) for test in tests]
        truth = true_p0(tests)
        if truth is not None and truth > 0:
            break
    logs = [sound_log(test, random) for test in tests]
    for i in struck:
        logs[i] = mishap.on_log(logs[i], tests[i], np.random.default_rng(draws))
    return Case(kind, f"synthetic-{kind}-{seed}-{number}", tests, logs, struck, truth)


def write_campaign(case: Case, root: Path) -> None:
    """Write the case as a campaign of one series."""
    folder = root / "raw" / case.name
    folder.mkdir(parents=True, exist_ok=True)
    for number, log in enumerate(case.logs, 1):
        header = ",".join(["Load (kN)", *(f"{name} (mm)" for name in log.gauges)])
        form = ",".join(["%.4f"] * (1 + len(log.gauges))) + "\n"
        table = np.column_stack([log.load, *log.gauges.values()])
        text = (form * len(table)) % tuple(table.ravel().tolist())
        (folder / f"s-{number}.csv").write_text(f"{header}\n{text.replace('nan', '')}", encoding="utf-8")
    (root / "config").mkdir(exist_ok=True)
    config = {"series": {case.name: _settings(case.tests[0], case.logs[0])}}
    (root / "config" / "config.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")


def _settings(test: Test, log: Log) -> dict[str, object]:
    recipes = {"column": "g1", "mean": list(log.gauges), "difference": list(log.gauges), "sum": log.weights}
    displacement: dict[str, object] = {test.recipe: recipes[test.recipe]}
    settings: dict[str, object] = {"displacement": displacement}
    if test.is_wall:
        displacement["over_mm"] = HEIGHT
        settings |= {"length_m": 1.82, "true_shear": test.recipe == "sum"}
    if test.side:
        settings["side"] = test.side
    return settings


def rate(case: Case, root: Path) -> Result:
    """Rate the case with the code of a run."""
    write_campaign(case, root)
    task = Plan(root, load_config(root)).series[case.name].task
    series = analyse(task, root)[0]
    questions = sorted({question.flag for question in series.questions if question.is_open})
    if series.problems:
        questions.append("problem")
    p0 = series.quantity("P0")
    error = p0.value / case.truth - 1 if p0 and p0.value else None
    test = case.tests[0]
    struck = "all" if len(case.struck) > 1 else "s-2"
    description = f"{case.name}: {test.family}, {test.protocol}, {test.recipe}, {struck}"
    return Result(case.kind, description, error, questions)


def results(kinds: Sequence[str], options: argparse.Namespace) -> Iterator[Result]:
    for kind in kinds:
        count = options.sound if kind == "sound" else options.count
        for number in range(count):
            case = make_case(kind, options.seed, number)
            with tempfile.TemporaryDirectory() as temporary:
                root = options.keep / case.name if options.keep else Path(temporary)
                yield rate(case, root)


def table_row(name: str, found: Sequence[Result]) -> str:
    counts = (
        len(found),
        sum(bool(each.questions) for each in found),
        sum(each.is_silently_over(0.05) for each in found),
        sum(each.is_silently_over(0.10) for each in found),
    )
    worst = max((each.error or 0.0 for each in found if not each.questions), default=0.0)
    return f"| {name} | {' | '.join(map(str, counts))} | {100 * worst:+.1f} % |"


def print_table(found: Sequence[Result]) -> None:
    print("| Synthetic series | Count | Asked | Not asked, P0 over 5 % too high | Over 10 % | Worst |")
    print("|---|---|---|---|---|---|")
    for kind in dict.fromkeys(each.kind for each in found):
        print(table_row(kind, [each for each in found if each.kind == kind]))
    mishaps = [each for each in found if each.kind != "sound"]
    print(table_row("All mishaps", mishaps))
    print(table_row("Those that leave a trace", [m for m in mishaps if MISHAPS[m.kind].leaves_a_trace]))


def print_failures(found: Sequence[Result]) -> None:
    for each in found:
        if each.is_silently_over(0.05) or (each.kind == "sound" and each.questions):
            print(f"{each.description}: {100 * (each.error or 0):+.1f} %", *each.questions)


def main() -> None:
    kinds = ["sound", *MISHAPS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=6, help="series for each kind of mishap")
    parser.add_argument("--sound", type=int, default=100, help="sound series")
    parser.add_argument(
        "--kind", nargs="+", choices=kinds, default=kinds, metavar="KIND", help=" ".join(kinds)
    )
    parser.add_argument("--list", action="store_true", help="name each series that counts against shiguchi")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep each series as a campaign")
    options = parser.parse_args()
    found = list(results(options.kind, options))
    print_table(found)
    if options.list:
        print_failures(found)


if __name__ == "__main__":
    main()
