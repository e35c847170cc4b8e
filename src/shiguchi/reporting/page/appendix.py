"""The appendix: the engineer's decisions, what could not be used, and what was read."""

from collections.abc import Iterator, Mapping, Sequence

from shiguchi.reporting.channels import read_from
from shiguchi.reporting.messages import in_labels
from shiguchi.reporting.page.document import Block, Heading, Paragraph
from shiguchi.reporting.page.grids import Entry, Formatter, Grid, Span, with_code
from shiguchi.reporting.page.sections import Section
from shiguchi.results.campaign import Campaign
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text, placed


def appendix(campaign: Campaign, decisions: Sequence[Block], formatter: Formatter) -> Iterator[Block]:
    """Yield the blocks of the appendix. `decisions` come from `decisions_part`."""
    words = formatter.words
    yield Heading(1, words(Text("Appendix")), "appendix")
    yield from decisions
    if campaign.problems:
        yield Heading(2, words(Text("What could not be used")), "problems")
    for problem in campaign.problems:
        cause = with_code(in_labels(problem.text, words))
        yield Paragraph([Span(f"{problem.file}: ", "strong"), *cause], "problem")
    yield Heading(2, words(Text("What was read")), "sources")
    for text in _sources(campaign):
        yield Paragraph.of(words(text), "basis")
    if campaign.checksums:
        yield _checksums(campaign.checksums, formatter)


def decisions_part(sections: Sequence[Section], formatter: Formatter) -> list[Block]:
    """Return the heading and the table of all decisions, or nothing if there are none."""
    rows = []
    for section in sections:
        name = section.subject.name
        for decision in section.decisions:
            specimen = "" if decision.subject == name else decision.subject
            rows.append(
                [
                    Entry(name, look="name", link=section.anchor),
                    Entry(specimen, look="name"),
                    Entry(decision.action),
                    Entry(decision.reason),
                ]
            )
    if not rows:
        return []
    titles = (Text("Series"), Text("Specimen"), Text("Decision"), Text("Reason"))
    return [
        Heading(2, formatter.words(Text("The engineer's decisions")), "decisions"),
        Grid.of("", [formatter.text(title) for title in titles], rows, "summary"),
    ]


def _checksums(checksums: Mapping[str, str], formatter: Formatter) -> Grid:
    rows = [[Entry(file, look="name"), Entry(value or "–", look="code")] for file, value in checksums.items()]
    return Grid.of("", [formatter.text(Text("File")), Entry("SHA-256")], rows, "checksums")


def _sources(campaign: Campaign) -> list[Text]:
    """Say which columns were read, once for all the series that share them."""
    series_by_source: dict[Text, list[str]] = {}
    for series in campaign.series:
        specimens_by_source = _specimens_by_source(series)
        for source, specimens in specimens_by_source.items():
            name = series.name
            if len(specimens_by_source) > 1:
                name += f" ({', '.join(dict.fromkeys(specimens))})"
            series_by_source.setdefault(source, []).append(name)
    return [placed(", ".join(names), source) for source, names in series_by_source.items()]


def _specimens_by_source(series: Series) -> dict[Text, list[str]]:
    found: dict[Text, list[str]] = {}
    for specimen in series.specimens:
        if "load_column" in specimen.source:
            found.setdefault(_source_of(specimen, series), []).append(specimen.name)
    return found


def _source_of(specimen: Specimen, series: Series) -> Text:
    source = specimen.source
    columns = {"load": read_from(source, "load"), "displacement": read_from(source, "displacement")}
    if series.displacement_unit == "rad":
        text = Text("Load was read from {load}, and the angle from {displacement}.", **columns)
    else:
        text = Text("Load was read from {load}, and displacement from {displacement}.", **columns)
    if source["sheet"]:
        return Text("{text} Sheet: {sheet}.", text=text, sheet=source["sheet"])
    return text
