"""The notes for the engineer: how to answer what is open. They are not printed, and not in the Word file."""

from collections.abc import Iterator, Sequence

from shiguchi.config.appearance import ReportSettings
from shiguchi.reporting.messages import in_labels
from shiguchi.reporting.page.chapters import question_marks
from shiguchi.reporting.page.document import Block, Heading, Paragraph
from shiguchi.reporting.page.grids import Entry, Formatter, Grid, Span, with_code
from shiguchi.reporting.page.pictures import Pictures
from shiguchi.reporting.page.sections import Section, open_questions
from shiguchi.results.campaign import Campaign
from shiguchi.text import Text

_MOST_NAMED = 12


def notes(
    campaign: Campaign,
    sections: Sequence[Section],
    pictures: Pictures,
    cover: ReportSettings,
    formatter: Formatter,
) -> Iterator[Block]:
    words = formatter.words
    yield Heading(1, words(Text("Notes for the engineer")))
    yield Paragraph.of(words(Text("This part is shown only on the screen. It is not printed.")), "note")
    said = list(remarks(campaign, pictures))
    if not (cover.tested_by or cover.approved_by):
        said.append(Text("To add boxes to sign, fill in “Tested by” or “Approved by” on the cover."))
    yield from (Paragraph(with_code(words(text))) for text in said)
    # The appendix has every problem, but without the config's keys and lines.
    if keyed := [one for one in campaign.problems if in_labels(one.text, words) != words(one.text)]:
        yield Heading(2, words(Text("How to fix each problem")))
    for problem in keyed:
        yield Paragraph([Span(f"{problem.file}: ", "strong"), *with_code(words(problem.text))], "problem")
    if any(section.asked for section in sections):
        yield Heading(2, words(Text("Answers to the open questions")))
        yield from _answers(sections, formatter)
    if (remedies := _remedies(campaign, sections, formatter)).rows:
        yield Heading(2, words(Text("What to do about each flag")))
        yield remedies


def _answers(sections: Sequence[Section], formatter: Formatter) -> Iterator[Block]:
    how = Text(
        "Answer them with `shiguchi review`. Or put one line for each under `series:` in"
        " config/decisions.yaml, with your reason, and run again. If the series has an entry already, add"
        " the keys to it."
    )
    yield Paragraph(with_code(formatter.words(how)))
    on_the_page = Entry(after=with_code(formatter.words(Text("Choose this answer in `shiguchi review`."))))
    for section, asked in open_questions(sections):
        name = " / ".join(filter(None, (section.subject.name, asked.subject)))
        flag = Span(formatter.words.flag_name(asked.question.flag))
        yield Paragraph([*question_marks([asked.number]), Span(f" {name} ", "strong"), flag])
        rows = [
            [
                Entry(label + f" → {value}" * bool(value)),
                Entry(look="line", after=(Span(line, "code"),)) if line else on_the_page,
            ]
            for label, value, line in asked.answers
        ]
        yield Grid.of("", [Entry(), Entry()], rows, "answers")


def _remedies(campaign: Campaign, sections: Sequence[Section], formatter: Formatter) -> Grid:
    words, bearers = formatter.words, dict[str, list[str]]()
    for section in sections:
        bearers |= {flag: [] for flag in (*section.marks, *(one.question.flag for one in section.asked))}
    for flag, bearer in campaign.flagged():
        bearers.setdefault(flag, []).append(bearer)
    rows = []
    for flag, names in bearers.items():
        if flag in words.cures:
            more = words(Text("and {count} more", count=len(names[_MOST_NAMED:])))
            whose = ", ".join(names[:_MOST_NAMED]) + f" {more}" * (len(names) > _MOST_NAMED)
            remedy = Entry(below=whose, after=with_code(words.cures[flag]))
            rows.append([Entry(words.flag_name(flag), look="key tight"), remedy])
    return Grid.of("", [Entry(), Entry()], rows)


def remarks(campaign: Campaign, pictures: Pictures) -> Iterator[Text]:
    yield from campaign.notes
    # A photo that lies loose is offered to several series.
    matched = {photo.file for photo in campaign.photos if photo.specimen}
    if strays := dict.fromkeys(photo.file for photo in campaign.photos if photo.file not in matched):
        yield Text(
            "These photos are not shown, because their names do not start with a specimen's name: {names}.",
            names=", ".join(strays),
        )
    if unread := [photo.file for photo in campaign.photos if photo.specimen and not photo.jpeg]:
        yield Text(
            "These photos cannot be read, or are too large. Save each as a JPEG of at most"
            " 250 megapixels: {names}.",
            names=", ".join(unread),
        )
    if missing := sorted({c for found in pictures.values() for picture in found for c in picture.missing}):
        yield Text(
            "No installed font has these characters, so the figures give their codes: {characters}."
            " Install a font that has them, such as Noto Sans CJK, and run `shiguchi run -- -F`.",
            characters=", ".join(f"{character} (U+{ord(character):04X})" for character in missing),
        )
