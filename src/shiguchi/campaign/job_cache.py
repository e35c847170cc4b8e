"""A job's cache file: a zip in `.shiguchi/` with its values for later jobs, and a receipt of its results."""

import io
import json
import pickle
import shutil
import zipfile
import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass, field, is_dataclass
from pathlib import Path
from typing import Any

from shiguchi.campaign.safe_writing import write_whole

CACHE_FOLDER = ".shiguchi"
_RECEIPT = "receipt.json"
_SEAL_BYTES = 8
_NUMPY_NAMES = ("dtype", "ndarray", "_frombuffer", "_reconstruct", "scalar")


@dataclass(frozen=True)
class Receipt:
    """What a finished job depended on, and what it wrote in `results/`."""

    digest: str = ""
    """The job's hash of the code, settings and inputs."""
    files: dict[str, str] = field(default_factory=dict)
    """The stamp of each result, by its path in `results/`."""
    refused: dict[str, str] = field(default_factory=dict)
    """Why a result could not be written or removed, by its path in `results/`."""
    changed_inputs: list[str] = field(default_factory=list)
    """The lab's files that changed while this job, or one that it needs, was running."""


def pack(path: Path, receipt: Receipt | None = None, **values: object) -> None:
    """Write a cache file with the receipt and the named values."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = bytes(_SEAL_BYTES)  # the comment is the end of a zip, so the seal goes there
        archive.writestr(zipfile.ZipInfo(_RECEIPT), json.dumps(asdict(receipt or Receipt())))
        for name, value in values.items():
            archive.writestr(zipfile.ZipInfo(name), pickle.dumps(value, protocol=5))
    data = buffer.getbuffer()
    data[-_SEAL_BYTES:] = _seal(data)
    write_whole(path, data)


def receipt_in(path: Path) -> Receipt:
    """Read only the receipt. It is empty if it cannot be read, so that the job is done again."""
    try:
        with zipfile.ZipFile(path) as archive:
            return Receipt(**json.loads(archive.read(_RECEIPT)))
    except Exception:  # a damaged zip raises errors of many kinds
        return Receipt()


def is_intact(path: Path) -> bool:
    """Tell whether every byte is as `pack` wrote it. This reads the whole file, so a run asks only once."""
    try:
        data = path.read_bytes()
    except OSError:
        return False
    return data.endswith(_seal(data))


def value_in(path: Path, name: str) -> Any:
    """Read one of the values that `pack` stored."""
    with zipfile.ZipFile(path) as archive:
        return _ValueUnpickler(io.BytesIO(archive.read(name))).load()


def cleared(root: Path, name: str) -> Path:
    """Return the path of a file in the cache. Remove a folder in its place, or a file in a folder's place."""
    for folder in Path(name).parents[:-1]:
        if (root / folder).is_file():
            with suppress(OSError):
                (root / folder).unlink()
    shutil.rmtree(root / name, ignore_errors=True)
    return root / name


def overwrite(path: Path, data: bytes) -> None:
    """Write a file in the cache, even if it is read-only. Windows would not replace it otherwise."""
    with suppress(OSError):
        path.chmod(0o600)
    write_whole(path, data)


def _seal(data: bytes | memoryview) -> bytes:
    """Return a checksum of all but the last bytes. A zip's own checksums do not cover its index."""
    return b"%08x" % zlib.crc32(memoryview(data)[:-_SEAL_BYTES])


class _ValueUnpickler(pickle.Unpickler):
    """Loads our own values, and nothing that runs. Campaign folders are passed between labs."""

    def find_class(self, module: str, name: str) -> Any:
        package = module.partition(".")[0]
        if package == "numpy" and name in _NUMPY_NAMES:
            return super().find_class(module, name)
        if (module, name) == ("builtins", "range"):
            return range
        if package == "shiguchi" and "." not in name and "__" not in module:
            found = super().find_class(module, name)
            if isinstance(found, type) and (is_dataclass(found) or found.__module__ == "shiguchi.text"):
                return found
        raise pickle.UnpicklingError(f"{module}.{name} does not belong in a job's cache file")
