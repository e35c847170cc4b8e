"""The page and a bare `snakemake` agree on every problem, question and value. The records are synthetic."""

import re

import numpy as np
from campaigns import BOLT, NAIL, add_series, configure, contents, put, python

from shiguchi.campaign.folders import create
from shiguchi.decision import DECISIONS
from shiguchi.reporting.tables.results import table_files
from shiguchi.review.state import Review

DIP = np.array([(0, 0), (2, 5), (6, 8), (16, 10), (18, 7), (20, 7), (22, 9), (24, 9), (26, 7)], float).T


def test_the_page_has_the_tables_of_a_run(tmp_path, serve):
    create(tmp_path, example=False)
    add_series(tmp_path, "nail", (1, 1.05), NAIL)
    add_series(tmp_path, "bolt", (1, 1.05), BOLT)
    d = np.arange(0, 26.01, 0.5)
    add_series(tmp_path, "dip", (1,), (d, np.interp(d, *DIP)))
    put(tmp_path, "raw/broken/broken-1.csv", "a,b\n1,2\n3,4\n5,6\n")
    put(tmp_path, "config/specimens.csv", "specimen,density\nnail-1,420\nnail-9,430\n")
    given = {"model": "given", "series": "bolt", "parameters": {"values": {"Pmax": "16 kN"}}}
    configure(
        tmp_path,
        report={"logo": "config/none.png"},
        series={"bolt": {"exclude": {"bolt-7": "mistyped"}}},
        mixes={"both": {"parts": [{"series": "nail"}, {"series": "bolt"}]}, "empty": {"parts": []}},
        plots={"low": {"series": ["nail", "bolt"], "height_mm": 30, "font_pt": 24}},
        comparisons={"own": given, "other": given | {"parameters": {"values": {"Pmax": "16 mm"}}}},
    )
    put(tmp_path, DECISIONS, "series: {nail: {specimens: {nail-1: {du: 16, reason: split}}}}")

    assert python("snakemake", cwd=tmp_path).returncode == 1
    results = Review(tmp_path).results()
    assert dict(table_files(results)) == contents(tmp_path / "results/tables")
    # The record, the exclusion, the mix, the comparison, the plot, the register and the logo.
    assert len(results.problems) == 7
    counts = re.findall(r"<b>(\d+)</b>", serve(tmp_path).html("overview"))
    assert counts[:2] == ["7", "1"]
