"""Times shiguchi beside its peers, and prints the table of docs/speed.md. Each figure is a median.

python benchmarks/measure.py [arrays] [command] [campaign] [large] [reading] [review] [update] [wall]
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import records

import shiguchi
from shiguchi.curves.polyline import Array

Line = tuple[str, str, float, float, float | None]
"""The work, its peer, the seconds of each, and the greatest ratio wanted, if there is a target."""
Work = Callable[[], object]
RUNS = 3
"""Of work that takes seconds. Shorter work is repeated more often."""


def seconds(work: Work, repeats: int = 1) -> float:
    """Return the median time of the work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_turn(repeats: int, *works: Work) -> list[float]:
    """Return the median time of each work. They take turns, so that a slow spell slows them all."""
    rounds = [[seconds(work) for work in works] for _ in range(repeats)]
    return medians(rounds)


def medians(rounds: list[list[float]]) -> list[float]:
    """Return the median of each column."""
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def python(*arguments: object) -> Work:
    return lambda: subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)


def run(root: Path) -> Work:
    return python("-m", "shiguchi", "run", root, "--", "--cores", 2)


def forget_runs(root: Path) -> None:
    """Remove all but `raw/`, so that the next run is a first run."""
    for path in root.iterdir():
        if path.name != "raw":
            shutil.rmtree(path)


def their_fit(displacement: Array, load: Array) -> Work:
    """Return the nearest work of the package `hysteresis`. It is told the cycles, and checks nothing."""
    import hysteresis

    points = np.column_stack([displacement, load])
    steps = [records.REPEATS] * len(records.AMPLITUDES)
    return lambda: hysteresis.fitEEEP(hysteresis.getBackboneCurve(hysteresis.Hysteresis(points), steps))


def our_fit(displacement: Array, load: Array) -> Work:
    return lambda: shiguchi.evaluate(displacement, load)


def arrays(folder: Path) -> Iterator[Line]:
    clean = records.cyclic(1_000_000)
    random = np.random.default_rng(0)
    noisy = clean[0] + random.normal(0, 0.05, 1_000_000), clean[1] + random.normal(0, 0.01, 1_000_000)
    ours, theirs, with_noise = in_turn(25, our_fit(*clean), their_fit(*clean), our_fit(*noisy))
    yield "Envelope and fit, 1,000,000 cyclic rows", "`hysteresis`", ours, theirs, 0.5
    yield "The same with gauge noise", "the clean record", with_noise, ours, 3

    for rows in (2_000, 10_000):
        record = records.cyclic(rows)
        ours, theirs = in_turn(25, our_fit(*record), their_fit(*record))
        yield f"Envelope and fit, {rows:,} cyclic rows", "`hysteresis`", ours, theirs, None

    grid = np.linspace(0, 30, 3001)
    truth = shiguchi.evaluate(grid, records.backbone(grid))
    found = shiguchi.evaluate(*noisy)
    errors = (f"{name} {getattr(found, name) / getattr(truth, name) - 1:+.1%}" for name in ("Py", "Pu"))
    print("With noise, against the backbone:", *errors, file=sys.stderr)


def reading(folder: Path) -> Iterator[Line]:
    import pandas as pd

    from shiguchi.analysis.specimen.evaluation import history_of
    from shiguchi.config.reading import ReadSpec
    from shiguchi.records.reader import Record, read_records

    def read() -> None:
        (record,) = read_records(path, ReadSpec())
        assert isinstance(record, Record)
        history_of(record, ReadSpec())

    path = folder / "long.csv"
    records.write(path, 5_000_000, seed=0)
    ours, theirs = in_turn(9, read, lambda: pd.read_csv(path))
    yield "Reading and checking 5,000,000 rows of CSV", "`pandas.read_csv`", ours, theirs, 2


def command(folder: Path) -> Iterator[Line]:
    path = folder / "short.csv"
    records.write(path, 1000, seed=0)
    ours, theirs = in_turn(7, python("-m", "shiguchi", "fit", path), python("-c", "import pandas"))
    yield "`shiguchi fit`, 1,000 rows", "`import pandas`", ours, theirs, 2


def campaign(folder: Path) -> Iterator[Line]:
    root = records.campaign(folder / "200", series=20)
    added = root / "raw" / "synthetic-0" / "synthetic-0-10.csv"
    rounds = []
    for _ in range(RUNS):
        added.unlink(missing_ok=True)
        forget_runs(root)
        plain = seconds(python(Path(__file__).with_name("plain.py"), root))
        first_run = seconds(run(root))
        records.write(added, 10_000, seed=10**6)
        rounds.append([plain, first_run, seconds(run(root))])
    plain, first_run, rerun = medians(rounds)
    yield "200 specimens, with figures and report", "`plain.py`", first_run, plain, 0.65
    yield "One file added", "`plain.py`, on all 200", rerun, plain, 0.25
    print(f"report.html: {(root / 'results/report.html').stat().st_size / 1e6:.1f} MB", file=sys.stderr)


def large(folder: Path) -> Iterator[Line]:
    roots = [records.campaign(folder / str(series), series=series) for series in (20, 200)]
    rounds = []
    for _ in range(RUNS):
        for root in roots:
            forget_runs(root)
        rounds.append([seconds(run(root)) for root in roots])
    small, big = medians(rounds)
    yield "2,000 specimens", "200", big, small, 11
    if sys.platform == "linux":
        import resource

        largest_kb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        print(f"Largest process: {largest_kb // 1024} MB", file=sys.stderr)


def review(folder: Path) -> Iterator[Line]:
    from review import review as timed

    yield from timed(folder)


def update(folder: Path) -> Iterator[Line]:
    from update import update as timed

    yield from timed(folder)


def wall(folder: Path) -> Iterator[Line]:
    from wall import one_wall

    yield "One wall's curve: two sizes of sheet, rough envelopes", "One second", seconds(one_wall(), 5), 1, 1


def table_row(line: Line) -> str:
    work, peer, ours, theirs, target = line
    ratio = ours / theirs
    if target is None:
        verdict = "None"
    elif ratio <= target:
        verdict = f"≤ {target:g}, met"
    else:
        verdict = f"≤ {target:g}, **missed**"
    return f"| {work} | {peer} | {ours:.3g} / {theirs:.3g} | {ratio:.2f} | {verdict} |"


def main(asked: list[str]) -> None:
    parts = {
        part.__name__: part for part in (arrays, command, campaign, large, reading, review, update, wall)
    }
    if not parts.keys() >= set(asked):
        sys.exit(__doc__)
    # An installation has its modules compiled, as the peers' are. A checkout gets them from its first run.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    python("-m", "compileall", "-q", Path(shiguchi.__file__).parent)()
    print(f"{os.cpu_count()} cores\n\n| Work | Beside | Seconds | Ratio | Target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in asked or parts:
            for line in parts[name](Path(tempfile.mkdtemp(dir=scratch))):
                print(table_row(line), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
