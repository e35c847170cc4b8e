"""Formats that are not read, named so that the user knows what to export in their place."""

import re

from shiguchi.text import InputError, Text

_BY_CONTENT = (
    (rb'(?s)\s*(\{\s*["}]|\[\s*[-\d"\[{]).*[\]}]\s*\Z', "JSON"),
    (rb"\s*<\?xml", "XML"),
    (rb"MIME-Version:", "MHTML"),
    (rb"%PDF-", "PDF"),
    (rb"\{\\rtf", "RTF"),
    (rb"MATLAB \d", "MATLAB"),
    (rb"\x89HDF", "HDF5"),
    (rb"PAR1", "Parquet"),
    (rb"SQLite format 3", "SQLite"),
    (rb"\x93NUMPY", "NumPy"),
    (rb"MDF {5}", "ASAM MDF"),
    (rb"\x89PNG|\xff\xd8\xff", "JPEG / PNG"),
    (rb"\x1f\x8b", "gzip"),
    (rb"7z\xbc\xaf", "7-Zip"),
    (rb"Rar!\x1a", "RAR"),
)
_BY_ENDING = {
    ".zip": "ZIP",
    ".npz": "NumPy",
    ".numbers": "Apple Numbers",
    ".gbd": "Graphtec GBD",
    ".ks2": "Kyowa KS2",
    ".ks3": "Kyowa KS3",
    ".zs2": "ZwickRoell testXpert",
    ".mdb": "Microsoft Access",
    ".accdb": "Microsoft Access",
}


def check_format(start: bytes, end: bytes, ending: str) -> None:
    """Refuse a known format that is not read. `start` and `end` are the file's first and last bytes."""
    if ending.casefold() in _BY_ENDING:
        raise unread(_BY_ENDING[ending.casefold()])
    for pattern, name in _BY_CONTENT:
        if re.match(pattern, start + end):
            raise unread(name)


def unread(name: str) -> InputError:
    """Return the error that says what to export in place of this format."""
    return InputError(
        Text(
            "its format, {format}, is not read. Export or unpack the record as CSV or .xlsx"
            " (.xls, .ods and .tdms are read too), and move this file out of raw/.",
            format=name,
        )
    )
