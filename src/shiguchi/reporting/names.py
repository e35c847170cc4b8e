"""Users' names and text, made safe for file names on every system, and for Office files."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_UNSAFE = re.compile(r'[\x00-\x1f<>:"/\\|?*]|^[. ]|[. ]$')
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LONGEST_NAME = 60  # characters
_SHORT_BYTES = 48
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PERIODIC = re.compile(r"(.+)\1{19}$")  # Snakemake takes such a name for an endless recursion


def fit_for_xml(text: str, instead: str = " ") -> str:
    """Replace the control characters that Word and Excel cannot store, and that a browser draws as boxes."""
    return text if text.isprintable() else _NOT_IN_XML.sub(instead, text)


def with_formula_guard(text: str) -> str:
    """Add an apostrophe where a spreadsheet would run the text as a formula. A bare sign cannot run."""
    if text.lstrip().startswith(_FORMULA_STARTS) and text not in ("+", "-"):
        return f"'{text}"
    return text


def without_formula_guard(cell: str) -> str:
    """Return the text of a table's cell, without the apostrophe that `with_formula_guard` added."""
    if cell.startswith("'") and cell[1:].lstrip().startswith(_FORMULA_STARTS):
        return cell[1:]
    return cell


def digest(text: str, length: int) -> str:
    """Return a short hash of a text, in hexadecimal."""
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:length]


def file_names(names: Iterable[str]) -> dict[str, str]:
    """Return a file name for each name. Those that Windows or macOS would take for one get a prefix each."""
    safe = {name: _without_unsafe_characters(name) for name in names}
    uses = Counter(file.casefold() for file in safe.values())
    files = {}
    for name, file in safe.items():
        needs_prefix = uses[file.casefold()] > 1 or _RESERVED.fullmatch(file)
        files[name] = f"{digest(name, 6)}-{file}" if needs_prefix else file
    return files


def _without_unsafe_characters(name: str) -> str:
    if not name:
        return "_"
    return _UNSAFE.sub("_", unicodedata.normalize("NFC", name)[:_LONGEST_NAME])


def short_names(names: Iterable[str]) -> dict[str, str]:
    """Return names for the workflow's declared outputs, which pass through patterns and a cluster's shell.

    Snakemake names a file after the base64 of each one's path, and Windows allows a path 260 characters.
    """
    short = {}
    for name, safe in file_names(names).items():
        plain = re.sub(r"[^\w .()+-]", "_", safe)
        has_changed = plain != safe
        is_too_long = len(plain.encode()) > _SHORT_BYTES
        if has_changed or is_too_long or _PERIODIC.search(plain):
            suffix = f"-{digest(name, 6)}"
            plain = plain.encode()[: _SHORT_BYTES - len(suffix)].decode(errors="ignore") + suffix
        short[name] = plain
    return short
