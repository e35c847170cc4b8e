"""Brings `results/` into line with the jobs' parcels. Nothing else writes there."""

import json
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from shiguchi.campaign.parcels import RESULTS, files_in, replacing

_MANIFEST = ".made-by-shiguchi.json"
_SCRATCH = ".shiguchi-writing"


def publish(parcels: Sequence[str], receipt: str) -> None:
    """Write what changed, and remove what is no longer made. The receipt lists what could not be done."""
    results, refused = Path(RESULTS), {}
    before = _manifest(results)
    now = {name: _stamp(data) for name, data in _files(parcels)}
    try:
        # First, so that a run killed from here on still knows every file that may be its own.
        _write_manifest(results, {n: [*before.get(n, ()), *filter(None, [now.get(n)])] for n in before | now})
    except OSError as error:
        refused[""] = error.strerror
    else:
        left = {}
        for name in sorted(before.keys() - now.keys()):
            try:
                _remove(results, name, before[name])
            except OSError as error:
                refused[name], left[name] = error.strerror, before[name]
        for name, data in _files(parcels):
            try:
                if _stamp_of(results / name) != now[name]:
                    _write(results, name, data)
            except OSError as error:
                refused[name], left[name] = error.strerror, [*before.get(name, ()), now[name]]
        _write_manifest(results, {name: [stamp] for name, stamp in now.items()} | left)
    content = {"parcels": sorted(parcels), "refused": refused, "files": now}
    with replacing(Path(receipt)) as scratch:
        scratch.write_text(json.dumps(content), encoding="utf-8")


def is_published(parcels: Sequence[str], receipt: str, root: Path) -> bool:
    """Whether `results/` still holds exactly what these parcels gave."""
    try:
        content = json.loads((root / receipt).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return False
    files, results = content["files"], root / RESULTS
    current = content["parcels"] == sorted(parcels) and _manifest(results) == {
        n: [s] for n, s in files.items()
    }
    return current and all(_stamp_of(results / name) == stamp for name, stamp in files.items())


def refusals(receipt: str, root: Path) -> dict[str, str]:
    return dict(json.loads((root / receipt).read_text(encoding="utf-8"))["refused"])


def _files(parcels: Sequence[str]) -> Iterator[tuple[str, bytes]]:
    for parcel in parcels:
        yield from files_in(Path(parcel))


def _stamp(data: bytes) -> str:
    return f"{len(data)}-{zlib.crc32(data):08x}"


def _stamp_of(path: Path) -> str | None:
    try:
        return _stamp(path.read_bytes())
    except OSError:
        return None


def _write(results: Path, name: str, data: bytes) -> None:
    with replacing(results / name, results / _SCRATCH) as scratch:
        scratch.write_bytes(data)


def _remove(results: Path, name: str, stamps: list[str]) -> None:
    """A file that someone has changed since it was made is theirs, and stays."""
    path = results / name
    if _stamp_of(path) in stamps and path.resolve().is_relative_to(results.resolve()):
        path.unlink()
    for folder in Path(name).parents[:-1] if ".." not in Path(name).parts else ():
        with suppress(OSError):
            (results / folder).rmdir()


def _manifest(results: Path) -> dict[str, list[str]]:
    try:
        return dict(json.loads((results / _MANIFEST).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def _write_manifest(results: Path, stamps: dict[str, list[str]]) -> None:
    _write(results, _MANIFEST, json.dumps(stamps, sort_keys=True, indent=0).encode())
