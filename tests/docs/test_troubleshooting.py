"""The messages that docs/troubleshooting.md quotes are those that the mistakes give."""

import re

from campaigns import add_series, put, shiguchi
from manual_pages import ROOT, read

from shiguchi.campaign.jobs import still_being_written
from shiguchi.campaign.last_run import LastRun
from shiguchi.campaign.launchers import launchers
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.safe_writing import DISK_FULL
from shiguchi.campaign.safeguards import guard_decisions
from shiguchi.campaign.single_file import fit_file
from shiguchi.config.sources import load_settings
from shiguchi.reporting.blanks import why_no_p0
from shiguchi.reporting.words import language
from shiguchi.text import InputError

ROWS = "0,0,0\n2,5,2\n6,8,7\n16,10,17\n26,7,27\n"
CONFIGS = [
    ("config.yaml.txt", ""),
    ("config.yaml", "series:\n\twall: {}"),
    ("config.yaml", "series:\n\u3000wall: {}"),
    ("config.yaml", "series: {wall: {lenght_m: 2}}"),
    ("config.yaml", "series: {wall: {specimens: {a: {du: 12}}}}"),
    ("config.yaml", "series: {wlal: {}}"),
]
FILES = [
    ("a.csv", f"CH1,CH2,CH3\n{ROWS}", {}),
    ("a.csv", f"Slip,Load,Time\n{ROWS}", {}),
    ("a.csv", f"Slip 1 (mm),Load (kN),Slip 2 (mm)\n{ROWS}", {}),
    ("a.xlsx", "PK\x03\x04", {}),
    ("a.csv", f"Slip (mm),Load (kN),Time\n{ROWS}", {"length_m": 2}),
    ("a.csv", f"Slip (mm),Load (kN),Time\n{ROWS}", {}),
]


def messages(root):
    yield shiguchi("run", root).stderr
    for number, (name, text) in enumerate(CONFIGS):
        put(campaign := root / str(number), f"config/{name}", text)
        add_series(campaign, "wall")
        try:
            yield from Plan(campaign, *load_settings(campaign)).notes
        except InputError as error:
            yield error.text
    put(emptied := root / "emptied", "config/decisions.yaml", "series: {wall: {length_m: 2}}")
    guard_decisions(emptied)
    put(emptied, "config/decisions.yaml", "")
    try:
        guard_decisions(emptied)
    except InputError as error:
        yield error.text
    for name, text, keys in FILES:
        put(root, name, text)
        series, _ = fit_file(root / name, keys)
        yield from [problem.text for problem in series.problems] or [why_no_p0(series)]
    yield from (DISK_FULL, still_being_written("a.csv").text, launchers()["run.bat"].decode("cp932"))
    yield from LastRun(newly_kept=("report-edited-1.docx",)).kept_texts()
    yield from (template for template in language("ja").text if "is a draft" in template)


def test_every_quoted_message_is_one_that_shiguchi_gives(tmp_path):
    quoted = re.findall(r'^\| "([^"]+)"', read(ROOT / "docs/troubleshooting.md"), re.MULTILINE)
    given = "\n".join(map(str, messages(tmp_path)))
    assert quoted
    assert [words for words in quoted if words not in given] == []
