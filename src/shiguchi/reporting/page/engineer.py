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
    """Yield the blocks of this part of the report."""
    words = formatter.words
    yield Heading(1, words(Text("Notes for the engineer")))
    yield Paragraph.of(words(Text("This part is shown only on the screen. It is not printed.")), "note")
    said = list(remarks(campaign, pictures))
    if not (cover.tested_by or cover.approved_by):
        said.append(Text("To add boxes to sign, fill in “Tested by” or “Approved by” on the cover."))
    for text in said:
        yield Paragraph(with_code(words(text)))
    yield from _problems(campaign, formatter)
    if any(section.asked for section in sections):
        yield Heading(2, words(Text("Answers to the open questions")))
        yield from _answers(sections, formatter)
    remedies = _remedies(campaign, sections, formatter)
    if remedies.rows:
        yield Heading(2, words(Text("What to do about each flag")))
        yield remedies


def _problems(campaign: Campaign, formatter: Formatter) -> Iterator[Block]:
    """Repeat the problems that name keys of the config. The appendix shows them without those keys."""
    words = formatter.words
    with_keys = [one for one in campaign.problems if in_labels(one.text, words) != words(one.text)]
    if with_keys:
        yield Heading(2, words(Text("How to fix each problem")))
    for problem in with_keys:
        yield Paragraph([Span(f"{problem.file}: ", "strong"), *with_code(words(problem.text))], "problem")


def _answers(sections: Sequence[Section], formatter: Formatter) -> Iterator[Block]:
    """Yield each open question, with the line of YAML for each of its answers."""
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
        rows = []
        for label, outcome, line in asked.answers:
            answer = Entry(f"{label} → {outcome}" if outcome else label)
            to_paste = Entry(look="line", after=(Span(line, "code"),)) if line else on_the_page
            rows.append([answer, to_paste])
        yield Grid.of("", [Entry(), Entry()], rows, "answers")


def _remedies(campaign: Campaign, sections: Sequence[Section], formatter: Formatter) -> Grid:
    """Return a table of the flags that were raised, with the remedy for each and what has it."""
    words = formatter.words
    flagged: dict[str, list[str]] = {}
    for section in sections:  # these give the order of the flags
        for flag in (*section.marks, *(asked.question.flag for asked in section.asked)):
            flagged.setdefault(flag, [])
    for flag, name in campaign.flagged():
        flagged.setdefault(flag, []).append(name)
    rows = []
    for flag, names in flagged.items():
        if flag not in words.cures:
            continue
        named = ", ".join(names[:_MOST_NAMED])
        if len(names) > _MOST_NAMED:
            named += " " + words(Text("and {count} more", count=len(names) - _MOST_NAMED))
        remedy = Entry(below=named, after=with_code(words.cures[flag]))
        rows.append([Entry(words.flag_name(flag), look="key tight"), remedy])
    return Grid.of("", [Entry(), Entry()], rows)


def remarks(campaign: Campaign, pictures: Pictures) -> Iterator[Text]:
    """Yield the notes on the campaign, on photos that are not shown, and on missing fonts."""
    yield from campaign.notes
    yield from _on_photos(campaign)
    missing: set[str] = set()
    for drawn in pictures.values():
        for picture in drawn:
            missing.update(picture.missing)
    if missing:
        yield Text(
            "No installed font has these characters, so the figures give their codes: {characters}."
            " Install a font that has them, such as Noto Sans CJK, and run `shiguchi run -- -F`.",
            characters=", ".join(f"{character} (U+{ord(character):04X})" for character in sorted(missing)),
        )


def _on_photos(campaign: Campaign) -> Iterator[Text]:
    # A photo outside the series' folders is offered to several series. It is enough that one takes it.
    matched = {photo.file for photo in campaign.photos if photo.specimen}
    unmatched = dict.fromkeys(photo.file for photo in campaign.photos if photo.file not in matched)
    if unmatched:
        yield Text(
            "These photos are not shown, because their names do not start with a specimen's name: {names}.",
            names=", ".join(unmatched),
        )
    unread = [photo.file for photo in campaign.photos if photo.specimen and not photo.jpeg]
    if unread:
        yield Text(
            "These photos cannot be read, or are too large. Save each as a JPEG of at most 250 megapixels:"
            " {names}.",
            names=", ".join(unread),
        )
