"""A job's one output: a zip of the files that it adds to `results/`, and of a value for later jobs.

A parcel appears whole or not at all, so a killed job leaves nothing that could be mistaken for a result.
"""

import io
import os
import pickle
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

RESULTS = "results/"
_NUMPY = ("dtype", "ndarray", "_frombuffer", "_reconstruct", "scalar")


@contextmanager
def replacing(path: Path, scratch: Path | None = None) -> Iterator[Path]:
    """A place to write, which becomes `path` in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = scratch or path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def pack(path: Path, files: Iterable[tuple[str, bytes]] = (), **values: object) -> None:
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as parcel:
        for name, data in files:
            parcel.writestr(zipfile.ZipInfo(RESULTS + name), data)
        for name, value in values.items():
            parcel.writestr(zipfile.ZipInfo(name), pickle.dumps(value, protocol=5))


def value_in(path: Path, name: str) -> Any:
    with zipfile.ZipFile(path) as parcel:
        return _Values(io.BytesIO(parcel.read(name))).load()


def files_in(path: Path, ending: str = "") -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(path) as parcel:
        for name in parcel.namelist():
            if name.startswith(RESULTS) and name.endswith(ending):
                yield name.removeprefix(RESULTS), parcel.read(name)


class _Values(pickle.Unpickler):
    """Campaign folders are passed between labs, so a parcel may hold our own values and nothing that runs."""

    def find_class(self, module: str, name: str) -> Any:
        package = module.partition(".")[0]
        if (package == "numpy" and name in _NUMPY) or (module, name) == ("builtins", "range"):
            return super().find_class(module, name)
        if package == "shiguchi" and "." not in name and "__" not in module:
            found = super().find_class(module, name)
            if isinstance(found, type) and (is_dataclass(found) or found.__module__ == "shiguchi.text"):
                return found
        raise pickle.UnpicklingError(f"{module}.{name} does not belong in a parcel")
