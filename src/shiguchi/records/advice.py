"""Writes the last sentence of a message: what to paste into the config, or to add to the command."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from shiguchi.records.header.headings import Heading
from shiguchi.text import InputError, Text, joined

_MOST_LISTED = 30


def quoted(value: object) -> str:
    """Write a value as JSON. That is YAML too, and its quotes suit every shell."""
    return json.dumps(value, ensure_ascii=False)


def listed(headings: Iterable[Heading]) -> str:
    """Write columns for a message, such as `2 "Load" (kN)`."""
    entries = []
    for heading in headings:
        unit = f" ({heading.unit_text})" if heading.unit_text else ""
        entries.append(f"{heading.index + 1} {quoted(heading.name)}{unit}")
    if len(entries) > _MOST_LISTED:
        entries[_MOST_LISTED:] = ["…"]
    return ", ".join(entries)


class SettingNeededError(InputError):
    """The file can be read once the user says more. Its parts are kept, so that several make one message."""

    def __init__(self, text: Text, cause: Text, setting: str, options: str) -> None:
        super().__init__(text)
        self.cause, self.setting, self.options = cause, setting, options


@dataclass(frozen=True)
class Remedies:
    """Makes errors that tell the user which setting to add."""

    series: str | None
    """None for `shiguchi fit`, which has options in place of a config."""

    def error(self, cause: Text, setting: str, options: str = "") -> SettingNeededError:
        """Make an error. `setting` is YAML, one key a line. `options` is the same for `shiguchi fit`."""
        return SettingNeededError(self._text(cause, setting, options), cause, setting, options)

    def together(self, needs: Sequence[SettingNeededError]) -> SettingNeededError:
        """Ask for all settings at once, so that one more run is enough."""
        settings: dict[str, str] = {}
        for need in needs:
            for line in need.setting.split("\n"):
                key, _, _ = line.partition(":")
                settings.setdefault(key, line)
        options = [need.options for need in needs]
        return self.error(
            joined(dict.fromkeys(need.cause for need in needs), "\n"),
            "\n".join(settings.values()),
            " ".join(dict.fromkeys(options)) if all(options) else "",
        )

    def _text(self, cause: Text, setting: str, options: str) -> Text:
        if self.series is None and options:
            return Text("{cause}\nSet this with options such as:  {options}", cause=cause, options=options)
        name = "<series>" if self.series is None else self.series
        lines = "\n".join(["series:", f"  {quoted(name)}:", *(f"    {line}" for line in setting.split("\n"))])
        if self.series is None:
            return Text(
                "{cause}\nPut the file in a campaign (shiguchi init), with lines such as these "
                "in config/config.yaml:\n{lines}",
                cause=cause,
                lines=lines,
            )
        return Text(
            "{cause}\nSet this in config/config.yaml, with lines such as:\n{lines}", cause=cause, lines=lines
        )
