"""Pins the example's results, so that a change to them is noticed. It does not show that a value is right.

python tools/pin.py                 renews tests/pinned/; say why in the commit
python tools/pin.py --check         lists the differences from tests/pinned/, and changes nothing
python tools/pin.py FOLDER          pins into another folder, for example before a rewrite
python tools/pin.py FOLDER --check  compares with that folder
"""

import argparse
import difflib
import math
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from html import unescape
from pathlib import Path

import docx
import openpyxl
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph

from shiguchi.text import LANGUAGES

PROJECT = Path(__file__).parents[1]
PINNED = PROJECT / "tests" / "pinned"
Texts = Mapping[str, str]
"""The text of each pinned file, by its path in the folder."""

_TOLERANCE = 1e-6  # relative: other processors and libraries differ in the last digits
_NOISE = 1e-9  # a difference of two equal values is not exactly zero on every machine
_FEWEST_FIGURES = 3  # a number with fewer figures, such as a rounded multiplier, must be the same
_MOST_SHOWN = 10  # differences of one file
_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
_PROGRAM = re.compile(r"shiguchi \d+\.\d+\.\d+(?:[^\n.。]{0,24}?\b[0-9a-f]{7,16}\b[)）]?)?", re.ASCII)
_FILE_CHECKSUM = re.compile(r"\b[0-9a-f]{64}\b")


def run_example(root: Path, language: str) -> Path:
    """Run a copy of the example in one language, with a Word file, and return its folder."""
    for folder in ("raw", "config"):
        shutil.copytree(PROJECT / folder, root / folder, dirs_exist_ok=True)
    config = root / "config" / "config.yaml"
    text = config.read_text(encoding="utf-8")
    config.write_text(text.replace("\nlanguage: en", f"\nlanguage: {language}"), encoding="utf-8")
    (root / "config" / "decisions.yaml").write_text("report: {formats: [html, docx]}\n", encoding="utf-8")
    subprocess.run([sys.executable, "-m", "shiguchi", "run", str(root)], check=True, capture_output=True)
    return root


def table_texts(root: Path) -> dict[str, str]:
    """Return the tables of a campaign that has been run."""
    tables = sorted((root / "results" / "tables").glob("*.csv"))
    return {f"tables/{path.name}": path.read_text(encoding="utf-8-sig") for path in tables}


def document_texts(root: Path, language: str) -> dict[str, str]:
    """Return the text of the report, the Word file and the workbook, without version and checksums."""
    results = root / "results"
    documents = {
        "report.txt": _html_lines(results / "report.html"),
        "word.txt": _word_lines(results / "report.docx"),
        "workbook.txt": _workbook_lines(results / "results.xlsx"),
    }
    texts = {}
    for name, lines in documents.items():
        text = "".join(f"{line}\n" for line in lines if line)
        text = _PROGRAM.sub("shiguchi VERSION", text)
        texts[f"{language}/{name}"] = _FILE_CHECKSUM.sub("CHECKSUM", text)
    return texts


def _html_lines(path: Path) -> Iterator[str]:
    """Yield a line for each paragraph, heading and row."""
    page = re.sub(r"(?s)<head>.*</head>", "", path.read_text(encoding="utf-8"))
    for block in re.split(r"</(?:p|h\d|tr|li|caption|figcaption|div)>", page):
        cells = re.sub(r"</t[dh]>", " | ", block)
        yield " ".join(unescape(re.sub(r"<[^>]*>", " ", cells)).split())


def _word_lines(path: Path) -> Iterator[str]:
    """Yield a line for each paragraph and row."""
    file = docx.Document(str(path))
    for block in file.element.body.xpath("w:p | w:tbl/w:tr"):
        texts = [Paragraph(paragraph, file).text for paragraph in block.iter(qn("w:p"))]
        yield " ".join(" | ".join(texts).split())


def _workbook_lines(path: Path) -> Iterator[str]:
    """Yield a line for each row. A formula is followed by its stored value."""
    formulas = openpyxl.load_workbook(path, read_only=True)
    values = openpyxl.load_workbook(path, read_only=True, data_only=True)
    for sheet in formulas:
        yield f"== {sheet.title}"
        for written, shown in zip(sheet.values, values[sheet.title].values, strict=True):
            cells = [_cell_text(*pair) for pair in zip(written, shown, strict=True)]
            yield " | ".join(cells).rstrip(" |")
    formulas.close()
    values.close()


def _cell_text(written: object, shown: object) -> str:
    if written is None:
        return ""
    value = f"{shown:.8g}" if isinstance(shown, float) else " ".join(str(shown).split())
    if written == shown:
        return value
    return f"{getattr(written, 'text', written)} → {value}"


def differences(name: str, pinned: str, now: str) -> list[str]:
    """Return the lines of one file that differ by more than another machine could cause."""
    is_rounded = name.endswith(("report.txt", "word.txt"))
    old_lines, new_lines = pinned.splitlines(), now.splitlines()
    if len(old_lines) != len(new_lines):
        changes = difflib.unified_diff(old_lines, new_lines, n=0, lineterm="")
        return list(changes)[2:]
    found = []
    for old, new in zip(old_lines, new_lines, strict=True):
        if old != new and not _lines_agree(old, new, is_rounded):
            found += [f"-{old}", f"+{new}"]
    return found


def _lines_agree(old: str, new: str, is_rounded: bool) -> bool:
    old_parts, new_parts = _NUMBER.split(old), _NUMBER.split(new)
    if old_parts[::2] != new_parts[::2]:
        return False
    numbers = zip(old_parts[1::2], new_parts[1::2], strict=True)
    if is_rounded:
        return all(_rounded_alike(*pair) for pair in numbers)
    return all(math.isclose(float(a), float(b), rel_tol=_TOLERANCE, abs_tol=_NOISE) for a, b in numbers)


def _rounded_alike(old: str, new: str) -> bool:
    """A value halfway between two printed numbers may be rounded either way."""
    if old == new:
        return True
    decimals = len(old.partition(".")[2])
    figures = len(old.replace(".", "").lstrip("-0"))
    if not decimals or decimals != len(new.partition(".")[2]) or figures < _FEWEST_FIGURES:
        return False
    return abs(float(old) - float(new)) < 1.5 * 10.0**-decimals


def pinned_texts(folder: Path = PINNED) -> dict[str, str]:
    paths = sorted((*folder.glob("*/*.csv"), *folder.glob("*/*.txt")))
    return {path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8") for path in paths}


def _current_texts() -> dict[str, str]:
    texts: dict[str, str] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for language in LANGUAGES:
            root = run_example(Path(scratch), language)
            if language == "en":
                texts |= table_texts(root)
            texts |= document_texts(root, language)
    return texts


def _renew(folder: Path, texts: Texts) -> None:
    for name in pinned_texts(folder).keys() - texts.keys():
        (folder / name).unlink()
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


def _check(folder: Path, texts: Texts) -> int:
    pinned, status = pinned_texts(folder), 0
    for name in sorted(pinned.keys() | texts.keys()):
        if found := differences(name, pinned.get(name, ""), texts.get(name, "")):
            print(f"{name}: {len(found)} lines", *found[:_MOST_SHOWN], sep="\n")
            status = 1
    return status


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=PINNED)
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()
    if arguments.check:
        return _check(arguments.folder, _current_texts())
    _renew(arguments.folder, _current_texts())
    return 0


if __name__ == "__main__":
    sys.exit(main())
