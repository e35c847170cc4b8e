"""Every YAML block of the manual is loaded as a campaign's config, as a run would load it."""

from textwrap import indent

import numpy as np
import pytest
import yaml
from campaigns import numbers_of, put, row
from manual_pages import PAGES, ROOT, blocks, name_of, read
from pytest import approx

from shiguchi.analysis.comparison.inputs import read_inputs
from shiguchi.analysis.comparison.study import model_named
from shiguchi.campaign.plan import Plan
from shiguchi.config.comparisons import CaseSettings, ComparisonSettings
from shiguchi.config.sources import load_settings
from shiguchi.decision import CONFIG, DECISIONS
from shiguchi.flags import FLAGS
from shiguchi.models.amounts import parse_amount
from shiguchi.text import InputError

EXAMPLES = {
    f"{name_of(page)}:{number}": code
    for page in PAGES
    for number, code in enumerate((code for kind, code in blocks(read(page)) if kind in ("yaml", "yml")), 1)
}
# A block may show a part of one entry. Its first key says which.
AROUND = {
    "model": "comparisons:\n  example:\n",
    "printed": "comparisons:\n  example:\n    model: given\n    parameters: {values: {Pmax: 1 kN}}\n",
    "parts": "mixes:\n  example:\n",
}


def names_under(entries, *keys):
    """The names that an example gives under these keys, at any depth."""
    if isinstance(entries, dict | list):
        for key, value in entries.items() if isinstance(entries, dict) else enumerate(entries):
            if key in keys and value:
                yield from [value] if isinstance(value, str) else value
            yield from names_under(value, *keys)


def load(code, root):
    """Raises InputError for a mistake."""
    if around := AROUND.get(next(iter(yaml.safe_load(code)))):
        code = around + indent(code, "    ")
    put(root, DECISIONS if "checksums:" in code else CONFIG, code)
    entries = yaml.safe_load(code)
    if flags := set(names_under(entries, "accept")) - FLAGS.keys():
        raise InputError(f"No such flags: {flags}")
    for name in names_under(entries, "series", "tested", "curve", "fastener_series", "needs"):
        put(root, f"raw/{str(name).replace('*', 'a')}/1.csv", "")
    plan = Plan(root, *load_settings(root))
    for problem in plan.problems:
        if problem.file != "raw/" and "Install openseespy" not in str(problem.text):
            raise InputError(problem.text)
    for settings in (task.settings for task in plan.studies if isinstance(task.settings, ComparisonSettings)):
        for case in settings.cases.values() or [CaseSettings()]:
            read_inputs(model_named(settings.model).Parameters, settings, case)
        for values in settings.printed.values():
            list(map(parse_amount, values.values()))
    return plan


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_loaded_whole(name, tmp_path):
    plan = load(EXAMPLES[name], tmp_path)
    assert len(plan.studies) == len(plan.config.mixes) + len(plan.config.comparisons)
    assert sum(rule == "paper" for rule, _ in plan.jobs) == len(plan.config.plots)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("length_m:", "lenght_m:"),
        ("unit: kgf", "unit: mm"),
        ("accept: [drop]", "accept: [dorp]"),
        ("slip_mm:", "slip:"),
        ("Py_kN:", "Py:"),
        ("model: yield-model", "model: yield"),
        ("bearing_mpa:", "bearing:"),
        ("pitch_mm: 150", "pitch_mm: -150"),
        ("31.7 MPa", "MPa"),
        ("monochrome:", "mono:"),
        ("[html, docx]", "[html, doc]"),
    ],
)
def test_a_mistake_in_an_example_is_seen(right, wrong, tmp_path):
    code = next(code for code in EXAMPLES.values() if right in code)
    with pytest.raises(InputError):
        load(code.replace(right, wrong), tmp_path)


def test_the_wall_in_true_shear_is_rated_at_1_in_150(tmp_path):
    """Synthetic: it rocks by half of its true shear angle, and carries 7 kN at 1/150 rad."""
    (code,) = (code for _, code in blocks(read(ROOT / "docs/files.md")) if "shear_gauges:" in code)
    put(tmp_path, CONFIG, code)
    true, load = np.array([(0, 0), (1 / 150, 7), (1 / 75, 13), (1 / 25, 20), (1 / 15, 19)]).T
    gauges = [1.6 * true * 2730, 0.1 * true * 2730, true * 455, -true * 455]
    for name, scale in (("1", 1.0), ("2", 1.1)):
        rows = (",".join(map(str, each)) for each in np.column_stack([scale * load, *gauges]))
        put(tmp_path, f"raw/wall/{name}.csv", "\n".join(["Load (kN),d1,d2,d3,d4", *rows]))
    # Of two specimens, the lower limit at 50 % is the weaker one.
    rated = row(numbers_of(tmp_path), "series", quantity="P0")
    assert (rated["governed_by"], rated["value"]) == ("P_at_1/150", approx(7, rel=1e-4))
