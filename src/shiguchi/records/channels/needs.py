"""Words the messages that ask the user for columns and units, with the config lines to add."""

from shiguchi.config.reading import RECIPES, Channel, ReadSpec, SecondGauge
from shiguchi.records.advice import Remedies, SettingNeededError, listed, quoted
from shiguchi.records.channels.terms import BASES, Terms, could_be, first_of, reference_to, unit_of
from shiguchi.records.header.headings import Heading
from shiguchi.records.regions import Region
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD
from shiguchi.text import Text, joined

_UNIT_EXAMPLES = {
    LOAD: "N, kN, gf, kgf, tf, lbf, kip, N·m, kN·m, kgf·m",
    DISPLACEMENT: "mm, cm, m, in, rad, mrad, %, deg",
}


def example_for(region: Region, role: str, rivals: list[Terms], channel: Channel) -> tuple[str, str]:
    """Suggest a column, as a setting and as options. If none is likely, leave a blank and do not guess."""
    likely = [first_of(terms) for terms in rivals]
    if not likely:
        likely = [heading for heading in region.headings if could_be(heading, role)]
    column = quoted(reference_to(region, likely[0])) if likely else "NUMBER"
    keys = [f"column: {column}", *_restated(channel, skip=RECIPES)]
    options = f"--{role} {column}"
    headings = likely[:1] if likely else region.headings
    has_unit = any(heading.unit and heading.unit.base in BASES[role] for heading in headings)
    if not channel.unit and not has_unit:
        keys.append("unit: UNIT")
        options += f" --{role}-unit UNIT"
    return f"{role}: {_mapping(keys)}", options


def _mapping(keys: list[str]) -> str:
    return "{" + ", ".join(keys) + "}"


def _restated(channel: Channel, skip: tuple[str, ...]) -> list[str]:
    """Return the keys that the channel has already, since the line offered replaces the user's."""
    stated = channel.model_dump(exclude_none=True, exclude=set(skip))
    return [f"{key}: {quoted(value)}" for key, value in stated.items()]


def columns_needed(
    region: Region, unsettled: dict[str, list[Terms]], spec: ReadSpec, cures: Remedies
) -> SettingNeededError:
    """Ask for the column of each role that has no candidate, or several."""
    causes, settings, options = [], [], []
    for role, rivals in unsettled.items():
        setting, option = example_for(region, role, rivals, getattr(spec, role))
        if role == DISPLACEMENT and len(rivals) == 2:
            both = ", ".join(quoted(reference_to(region, first_of(terms))) for terms in rivals)
            setting += f"  # or {{mean: [{both}]}}"
        causes.append(why_unsettled(role, rivals))
        settings.append(setting)
        options.append(option)
    columns = listed(region.headings)
    cause = Text("{cause} The columns are: {columns}.", cause=joined(causes, " "), columns=columns)
    return cures.error(cause, "\n".join(settings), " ".join(options))


def why_unsettled(role: str, rivals: list[Terms]) -> Text:
    """Say that no column is named for a role, or that several could be meant."""
    columns = listed(sorted(map(first_of, rivals), key=lambda heading: heading.index))
    if role == LOAD:
        if rivals:
            return Text("the load could be any of {columns}.", columns=columns)
        return Text("no column is named as the load.")
    if rivals:
        return Text("the displacement could be any of {columns}.", columns=columns)
    return Text("no column is named as the displacement.")


def units_needed(
    region: Region, terms: Terms, channel: Channel, role: str, cures: Remedies
) -> list[SettingNeededError]:
    """Ask about the first column that has no fitting unit. The list is empty if all have one."""
    for heading, _ in terms:
        if unit_of(heading, channel, role):
            continue
        if heading.unit:
            return [_other_column_needed(region, heading, role, cures)]
        return [_unit_needed(region, heading, channel, role, cures)]
    return []


def _other_column_needed(region: Region, heading: Heading, role: str, cures: Remedies) -> SettingNeededError:
    cause = Text(
        "column {column} is in {unit}, which does not fit `{key}`. The columns are: {columns}.",
        column=quoted(heading.title),
        unit=heading.unit_text,
        key=role,
        columns=listed(region.headings),
    )
    return cures.error(cause, f"{role}: {{column: NUMBER}}", f"--{role} NUMBER")


def _unit_needed(
    region: Region, heading: Heading, channel: Channel, role: str, cures: Remedies
) -> SettingNeededError:
    column, units = quoted(heading.title), _UNIT_EXAMPLES[role]
    if heading.unit_text:
        cause = Text(
            'column {column} is in "{unit}", which is not one of {units}.',
            column=column,
            unit=heading.unit_text,
            units=units,
        )
    else:
        cause = Text("column {column} has no unit. Which of {units} is it?", column=column, units=units)
    keys = [*_restated(channel, skip=("unit",)), "unit: UNIT"]
    if not channel.terms:
        keys.insert(0, f"column: {quoted(reference_to(region, heading))}")
    if isinstance(channel, SecondGauge):
        return cures.error(cause, f"{role}: {{then: {_mapping(keys)}}}")
    return cures.error(cause, f"{role}: {_mapping(keys)}", f"--{role}-unit UNIT")
