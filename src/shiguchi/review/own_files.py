"""The lab's own files in config/, such as a logo or a template. A new one never overwrites an old one."""

from itertools import count
from pathlib import Path, PurePosixPath

from shiguchi.files.raw_file import is_hidden
from shiguchi.text import InputError, Text


def files_beside_config(root: Path, endings: tuple[str, ...]) -> list[str]:
    """List the files with one of these endings that are in config/, or in the campaign's folder itself."""
    paths = sorted((*root.glob("*.*"), *root.glob("config/*.*")))
    found = [path for path in paths if path.suffix.lower() in endings and not is_hidden(path.name)]
    return [path.relative_to(root).as_posix() for path in found]


def write_new(root: Path, name: str, data: bytes) -> bool:
    """Write the file, and return True. If the name is taken, write nothing and return False."""
    path = root / name
    try:
        path.parent.mkdir(exist_ok=True)
        file = path.open("xb")
    except OSError as error:
        if path.exists() or path.is_symlink():
            return False
        raise _cannot_write(name, error) from None
    try:
        with file:
            file.write(data)
    except OSError as error:
        path.unlink()  # half a file would be a problem at every run
        raise _cannot_write(name, error) from None
    return True


def write_under_free_name(root: Path, name: str, data: bytes) -> str:
    """Write the file as `name`, or else as name-2, name-3 and so on. Return the name that it got.

    A file that has these contents already is used as it is.
    """
    wanted = PurePosixPath(name)
    for number in count(2):
        if write_new(root, name, data) or _holds(root / name, data):
            break
        name = str(wanted.with_stem(f"{wanted.stem}-{number}"))
    return name


def _holds(path: Path, data: bytes) -> bool:
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False


def _cannot_write(name: str, error: OSError) -> InputError:
    return InputError(Text("{file} cannot be made ({cause}).", file=name, cause=error.strerror))
