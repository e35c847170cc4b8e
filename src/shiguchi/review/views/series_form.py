"""The form of a series, from its settings and back."""

from dataclasses import dataclass
from typing import Any, Self

from shiguchi.config.decisions import given_keys
from shiguchi.config.entries import NO_SETTINGS
from shiguchi.config.reading import RECIPES, ReadSpec
from shiguchi.config.series import TEXT_KEYS, SeriesSettings
from shiguchi.decision import Decision
from shiguchi.records.preview import Preview
from shiguchi.reporting.words import Language
from shiguchi.review.changes import Change
from shiguchi.review.forms.inputs import Choice, Group
from shiguchi.review.forms.schema import Schema
from shiguchi.review.views import channel_form
from shiguchi.review.views.channel_form import POST_STIFFNESS, ROLES, SHEAR, channel_in, keys_of
from shiguchi.review.views.display import Form
from shiguchi.text import InputError, Text

_MAIN_KEYS = ("kind", "length_m", "side", "limit")
_DESCRIPTIVE_KEYS = (*TEXT_KEYS, "synthetic")
_READING_KEYS = ("form", *ReadSpec.model_fields)


@dataclass(frozen=True)
class SeriesForm:
    settings: SeriesSettings
    """As they are saved."""
    columns: list[Choice]
    keys: Group
    """All but the channels."""
    channels: dict[str, Group]
    """By role: the keys that `channel_form` has no field for."""

    @classmethod
    def of(cls, settings: SeriesSettings, rows: Preview | None, words: Language) -> Self:
        """Build the form. `rows` are the first rows of the file whose columns it offers."""
        columns = channel_form.column_choices(rows, settings.load, settings.displacement)
        schema = Schema(words, {"columns": columns})
        keys = schema.group(SeriesSettings).without(*NO_SETTINGS, *ROLES)
        channels = {}
        for role in ROLES:
            channel_type = type(getattr(settings, role))
            channels[role] = schema.group(channel_type).without(*channel_form.OWN_KEYS)
        return cls(settings, columns, keys, channels)

    @property
    def groups(self) -> dict[str, Group]:
        """The parts of the form. A new key goes under the layout if it is for reading, else the rating."""
        return self.channels | {
            "main": self.keys.only(*_MAIN_KEYS),
            "about": self.keys.only(*_DESCRIPTIVE_KEYS),
            "layout": self.keys.only(*_READING_KEYS).without(*_MAIN_KEYS),
            "rating": self.keys.without(*_MAIN_KEYS, *_DESCRIPTIVE_KEYS, *_READING_KEYS),
        }

    def change(self, series: str, form: Form, beneath: SeriesSettings) -> Change:
        """Return the change that gives the series the form's values."""
        return change_to(series, self._wanted(form), self.settings, beneath)

    def reading_for(self, series: str, form: Form, theirs: SeriesSettings, beneath: SeriesSettings) -> Change:
        """Return the change that reads another series' files in the same way.

        A blank leaves that series' own key as it is. So do the sizes and stiffnesses of its specimens.
        """
        wanted = {key: value for key, value in self._wanted(form).items() if key in _READING_KEYS and value}
        for role in ROLES:
            if role in wanted:
                wanted[role] = channel_form.with_own_size(form, role, wanted[role], series)
        displacement = wanted.get("displacement")
        if displacement is not None and SHEAR not in displacement:
            displacement.pop(POST_STIFFNESS, None)
            if theirs.displacement.post_ei_knm2:
                displacement[POST_STIFFNESS] = theirs.displacement.post_ei_knm2
        return change_to(series, wanted, theirs, beneath)

    def change_of_one(self, series: str, specimen: str, form: Form) -> Change:
        """Return the change that gives one specimen the form's channels."""
        saved = values_of(self.settings)
        decisions = []
        for key, value in self._wanted(form).items():
            if value == saved.get(key):
                continue
            if key not in ROLES:
                raise InputError(Text("Only the load and the displacement can be set for one file."))
            # A specimen's channel is laid over its series', so the keys that it does not share are cleared.
            cleared = {name: None for name in saved.get(key, {}) if name not in RECIPES}
            decisions.append(Decision(key, cleared | (value or {}), specimen))
        withdrawn = tuple(Decision(role, specimen=specimen) for role in ROLES)
        return Change(series, tuple(decisions), withdrawn)

    def _wanted(self, form: Form) -> dict[str, Any]:
        """Return the value of every key, with None for a blank."""
        wanted: dict[str, Any] = dict.fromkeys(self.keys.names)
        wanted.update(self.keys.read(form, "", values_of(self.settings)) or {})
        for role, schema_inputs in self.channels.items():
            wanted[role] = channel_in(form, role, getattr(self.settings, role), schema_inputs) or None
        return wanted


def values_of(settings: SeriesSettings) -> dict[str, Any]:
    """Return the keys that are set, as a person would write them."""
    given = given_keys(settings)
    values = {key: value for key, value in given.items() if value not in (None, "", (), "usual")}
    for role in ROLES:
        values[role] = keys_of(getattr(settings, role))
    values["kind"] = "floor" if settings.floor else settings.kind
    if settings.limit is None:
        values["limit"] = "none"
    elif isinstance(settings.limit, float) and settings.limit < 1:
        denominator = round(1 / settings.limit)
        if 1 / denominator == settings.limit:
            values["limit"] = f"1/{denominator}"
    return {key: value for key, value in values.items() if value not in (None, {})}


def change_to(series: str, wanted: dict[str, Any], saved: SeriesSettings, beneath: SeriesSettings) -> Change:
    """Return the change from the `saved` settings to the `wanted` values.

    `beneath` are the settings without the page's own decisions. A value that they give needs no decision.
    """
    saved_values = values_of(saved)
    values_beneath = values_of(beneath)
    decisions, withdrawn = [], []
    for key, value in wanted.items():
        if value == saved_values.get(key):
            continue
        withdrawn.append(Decision(key))
        if value != values_beneath.get(key):
            decisions.append(Decision(key, _overruling(key, value, key in values_beneath)))
    return Change(series, tuple(decisions), tuple(withdrawn))


def _overruling(key: str, value: Any, is_in_config: bool) -> Any:
    """Return what to save, so that a value or a blank replaces what config.yaml has for the key."""
    if key in ROLES:
        channel = value or {}
        names_columns = any(recipe in channel for recipe in RECIPES)
        if is_in_config and not names_columns:
            return channel | {"column": None}  # else it would only be laid over the config's channel
        return channel
    if value is None:
        return SeriesSettings.model_fields[key].get_default(call_default_factory=True)
    return value
