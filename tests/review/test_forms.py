"""The forms that are built from the schema, with no server."""

from pathlib import Path
from typing import Annotated, Literal

import pytest
from jinja2 import Environment, PackageLoader
from pydantic import PositiveFloat
from review_pages import Fields

from shiguchi.analysis.comparison.inputs import read_inputs
from shiguchi.analysis.comparison.study import model_named
from shiguchi.config.appearance import DisplayUnits
from shiguchi.config.comparisons import MODELS, CaseSettings
from shiguchi.config.entries import NO_SETTINGS
from shiguchi.config.keys import Config
from shiguchi.config.loading import load_config
from shiguchi.config.series import SeriesSettings
from shiguchi.config.specimens import SpecimenSettings
from shiguchi.reporting.messages import in_labels, remedy_in_labels
from shiguchi.reporting.words import language
from shiguchi.results.campaign import Campaign
from shiguchi.review.forms.inputs import Line, Single, keys_within
from shiguchi.review.forms.schema import Schema
from shiguchi.review.views.display import helpers
from shiguchi.review.views.entry_forms import SECTIONS, form_of
from shiguchi.settings import Settings
from shiguchi.text import LANGUAGES, InputError, Text

EXAMPLE = load_config(Path(__file__).parents[2])
NOTHING = Campaign((), (), (), (), (), {})
WORDS = language("en")
MACROS = (
    Environment(loader=PackageLoader("shiguchi.review"), autoescape=True)
    .get_template("forms.html", globals=dict(helpers(WORDS, DisplayUnits())))
    .module
)


def sent(group, values):
    return Fields(MACROS.input(group, "", values)).values


def meaning(key, entry):
    """A comparison's parameters are checked only by its model."""
    settings = SECTIONS[key].model_validate(entry)
    if key != "comparisons":
        return settings.model_dump()
    inputs = ("parameters", "assumed", "inferred")
    cases = settings.cases or {"": CaseSettings()}
    return [
        (
            name,
            read_inputs(model_named(settings.model).Parameters, settings, case)[1],
            {k: [v] if isinstance(v, str) else v for k, v in (settings.where | case.where).items()},
            [one.model_dump(exclude={*inputs, "cases", "where"}) for one in (settings, case)],
        )
        for name, case in cases.items()
    ]


@pytest.mark.parametrize(("key", "name"), [(key, name) for key in SECTIONS for name in getattr(EXAMPLE, key)])
def test_each_entry_of_the_example_can_be_typed_into_its_form(key, name):
    entry = dict(getattr(EXAMPLE, key)[name])
    model = {"model": entry.pop("model")} if "model" in entry else {}
    group = form_of(key, model.get("model", ""), NOTHING, WORDS)
    form = sent(group, entry)
    assert group.read(form, "", entry) == entry
    assert meaning(key, model | group.read(form, "", None)) == meaning(key, model | entry)


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_key_has_a_label(code):
    words = language(code)
    groups = [form_of(key, "", NOTHING, words) for key in SECTIONS]
    groups += [form_of("comparisons", model, NOTHING, words) for model in MODELS]
    groups += [
        Schema(words).group(Config).without("format", "series", "photos"),
        Schema(words).group(SeriesSettings).without(*NO_SETTINGS),
        Schema(words).group(SpecimenSettings).without("reason", "reasons"),
    ]
    assert {key.name for group in groups for key in keys_within(group) if key.label == key.name} <= {"Py"}
    assert [model for model in MODELS if model not in words.choices] == []


class ReportFigure(Settings):
    holes_mm: Annotated[tuple[tuple[float, float], ...], Text("Holes")] = ()
    grade: Literal["a", "b"] | None = None


class Unforeseen(Settings):
    depth_mm: Annotated[PositiveFloat, Text("Depth")]
    plates: tuple[ReportFigure, ...]
    factors: dict[str, float] | None = None
    glued: bool = True


def test_a_new_model_gets_its_form():
    group = Schema(WORDS).group(Unforeseen)
    assert "Depth (mm)" in MACROS.input(group, "", {})
    typed = {
        "depth_mm": "４５ mm",
        "plates.0.holes_mm": "10\t20\r\n30, 40.5\r\n",
        "plates.7.grade": "b",
        "factors.3:key": "010",
        "factors.3": "0.5",
    }
    assert group.read(typed, "", None) == {
        "depth_mm": 45,
        "plates": [{"holes_mm": [[10, 20], [30, 40.5]]}, {"grade": "b"}],
        "factors": {"010": 0.5},
        "glued": False,
    }


def test_a_thousands_separator_is_not_taken_for_two_numbers():
    numbers = Line(Single(number=True))
    assert numbers.parsed("100,200, 1 / 120") == [100, 200, "1/120"]
    with pytest.raises(InputError, match="no comma"):
        numbers.parsed("910, 1,820")


def test_a_message_names_keys_by_their_labels_and_gives_no_yaml():
    cause = Text("Set `form: table`, or give over_mm for {name}.", name="over_mm")
    text = Text(
        "{cause}\nSet this in config/config.yaml, with lines such as:\n{lines}", cause=cause, lines="a: b"
    )
    assert in_labels(text, WORDS) == (
        "Set “The files hold: A table of results”, or give “Height or span, for an angle” for over_mm."
    )


def test_yaml_within_a_sentence_and_keys_among_its_values_become_labels():
    text = Text("Set displacement: {{over_mm: …}} for kind `{kind}`, not `{key}`.", kind="wall", key="zero")
    said = f"Set “{WORDS.keys['over_mm']}” for kind “Wall”, not “{WORDS.keys['zero']}”."
    assert in_labels(text, WORDS) == said


def test_a_remedy_names_the_forms_labels_and_keeps_a_command():
    remedy = "Set `slack: auto` or `displacement: {zero: true}`, or use `exclude`. Or run `shiguchi review`."
    assert remedy_in_labels(remedy, WORDS) == (
        "Set “Slack: Where line I meets the axis” or “Displacement → Start from zero”,"
        " or use “Exclude from the statistics”. Or run `shiguchi review`."
    )
