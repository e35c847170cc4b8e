"""Words a message for a reader who does not see the config: with labels for its keys, and with no YAML."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from shiguchi.reporting.words import Language
from shiguchi.settings import KEY_IS_NEEDED, unit_in_key
from shiguchi.text import Text

_SECTIONS_WITH_NAMES = ("series", "mixes", "comparisons", "plots")
_BETWEEN_KEYS = " → "
_KEY = re.compile(
    r"""
    \{[^{}]*\}                                   # a template's own field, which is left alone
    | `(?P<quoted_key>\w+) (?: :\ (?P<quoted_value>[\w-]+) )?`
    | (?a: (?<![\w/.-]) (?P<key>du|[a-z]\w{2,}+) (?![/-]|\.\w)   # a word that is not part of a path
        (?: :\ (?P<value>[\w-]+(?:\.\d+)?) )? )
    """,
    re.IGNORECASE | re.VERBOSE,
)
_ALSO_OTHER_NAMES = ("unit", "mean", "opensees")
"""Keys that messages also use as a file's heading, or as the name of something to install."""


def in_labels(
    text: Text, words: Language, labels: Mapping[str, str] | None = None, *, in_form: bool = False
) -> str:
    """Return a message with the forms' labels in place of the config's keys.

    `labels` are a model's own, by key. `in_form` leaves out the series or entry, which the form shows.
    """
    labeller = _Labeller(words, labels or {}, in_form)
    return labeller.with_labelled_values(text).render(labeller.translate)


def remedy_in_labels(remedy: str, words: Language) -> str:
    """Return a flag's remedy with the forms' labels in place of the YAML that it quotes.

    What has no label, such as a command, stays in its backticks.
    """

    def labelled(quotation: re.Match[str]) -> str:
        label = _label_of_yaml(quotation[1], words)
        return _quoted(label, words) if label else quotation[0]

    return re.sub("`([^`]+)`", labelled, remedy)


def _label_of_yaml(yaml: str, words: Language) -> str | None:
    """Turn `displacement: {zero: true}` into "Displacement → Start from zero"."""
    key, _, value = yaml.partition(": ")
    if key not in words.keys:
        return None
    label = words.keys[key]
    if value.startswith("{"):
        inner_label = _label_of_yaml(value.removeprefix("{").removesuffix("}"), words)
        return f"{label}{_BETWEEN_KEYS}{inner_label}" if inner_label else label
    choice = words(Text("No")) if value == "false" else _choice_label(key, value, words)
    return f"{label}: {choice}" if choice else label


def _choice_label(key: str, value: str, words: Language) -> str:
    """Return the name of a key's value, or a blank if it has none."""
    return words.choices.get(f"{key}.{value}") or words.choices.get(value, "")


def _quoted(label: str, words: Language) -> str:
    return words(Text("“{label}”", label=label))


@dataclass(frozen=True)
class _Labeller:
    words: Language
    own_labels: Mapping[str, str]
    in_form: bool

    def translate(self, template: str) -> str:
        """Translate a sentence, and put labels in place of the keys that it names."""
        sentence = self.words.translated(template)
        # What follows the first line is YAML, unless it is a command that installs something.
        if "{command}" not in sentence:
            sentence = sentence.partition("\n")[0]
        return _KEY.sub(self._labelled_key, _without_yaml(sentence))

    def _label_of(self, key: str) -> str | None:
        return self.own_labels.get(key, self.words.keys.get(key))

    def _labelled_key(self, found: re.Match[str]) -> str:
        key = found["quoted_key"] or found["key"]
        if key is None:
            return found[0]
        label = self._label_of(key)
        value = found["quoted_value"] or found["value"] or ""
        choice = _choice_label(key, value, self.words)
        if label is None or label == key:
            return found[0]
        if not choice and not self._is_meant_as_key(key, found):
            return found[0]
        value_label = choice or self.own_labels.get(value, value)
        return _quoted(f"{label}: {value_label}" if value_label else label, self.words)

    def _is_meant_as_key(self, key: str, found: re.Match[str]) -> bool:
        """A word such as "series" may be a key, or just a word of the sentence."""
        if found["quoted_key"] or "_" in key:
            return True
        with_neighbours = found.string[max(found.start() - 2, 0) : found.end() + 2]
        if "→" in with_neighbours:
            return True
        return self.words.code != "en" and key not in _ALSO_OTHER_NAMES

    def with_labelled_values(self, text: Text) -> Text:
        """Put labels in place of the values called `key`, `kind` and `place`, at every depth."""
        values = dict(text.values)
        for name, value in values.items():
            if isinstance(value, Text):
                values[name] = self.with_labelled_values(value)
        missing = _places_of_missing_keys(values)
        if len(missing) > 1:
            return Text("Fill in: {names}.", names=", ".join(missing))
        key, kind, place = values.get("key"), values.get("kind"), values.get("place")
        if isinstance(key, str):
            values["key"] = self._quoted_or(self._label_of(key), key)
        if isinstance(kind, str):
            values["kind"] = self._quoted_or(_choice_label("kind", kind, self.words), kind)
        if isinstance(place, str):
            values["place"] = self._labelled_place(place)
            if place and not values["place"]:
                return Text("{text}", text=values["cause"])
        return text.with_values(values)

    def _quoted_or(self, label: str | None, otherwise: str) -> str:
        return _quoted(label, self.words) if label else otherwise

    def _labelled_place(self, place: str) -> str:
        """Label a path of keys, such as `series → wall → length_m`."""
        keys = place.split(_BETWEEN_KEYS)
        if self.in_form and len(keys) > 1 and keys[0] in _SECTIONS_WITH_NAMES:
            keys = keys[2:]
        return _BETWEEN_KEYS.join(self._label_with_unit(key) for key in keys)

    def _label_with_unit(self, key: str) -> str:
        label = self._label_of(key)
        if label is None:
            return key
        unit = unit_in_key(key)
        return f"{label} ({unit})" if unit else label


def _places_of_missing_keys(values: Mapping[str, object]) -> list[str]:
    """Return the places of the missing keys, if a message's parts are only a list of those."""
    parts = [value for value in values.values() if isinstance(value, Text)]
    if all(part.values.get("cause") == KEY_IS_NEEDED for part in parts):
        return [str(part.values["place"]) for part in parts]
    return []


def _without_yaml(template: str) -> str:
    """Turn `outer: {inner: …}` into the inner key, and other braces into brackets."""
    template = re.sub(r"(?a)\w+: \{\{(\w+): (?:…|\.\.\.)\}\}", r"\1", template)
    template = re.sub(r"\{\{([^{}]*)\}\}", r"(\1)", template)
    return re.sub(r"`(\{\w+\})`", r"\1", template)
