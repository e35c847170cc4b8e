"""The command line. Imports are late, so that each command starts quickly."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from shiguchi import __version__
from shiguchi.campaign.safe_writing import DISK_FULL, is_disk_full
from shiguchi.reporting.terminal import never_fail_to_print, say, system_language
from shiguchi.reporting.words import language
from shiguchi.text import InputError, Text, Words

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


class Channel(StrEnum):
    load = "load"
    displacement = "displacement"


_EITHER = "|".join(Channel)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"shiguchi {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """From timber test records to envelopes, elasto-plastic models, design values and a report."""


@contextmanager
def _reporting(subject: Path) -> Iterator[None]:
    """End the command with one sentence about `subject`, in place of a traceback."""
    try:
        yield
    except InputError as error:
        say(f"{subject}: {language(system_language())(error.text)}")
        raise typer.Exit(1) from None
    except OSError as error:
        cause = Text("{cause}. Check the path, and that the file is not open.", cause=error.strerror)
        if is_disk_full(error):
            cause = DISK_FULL
        say(f"{error.filename or subject}: {language(system_language())(cause)}")
        raise typer.Exit(1) from None


@app.command()
def init(
    directory: Path,
    example: Annotated[bool, typer.Option("--example", help="Fill it with the example campaign.")] = False,
    tutorial: Annotated[bool, typer.Option("--tutorial", help="Add the tutorial's files.")] = False,
) -> None:
    """Make a new campaign, or renew a campaign's launchers. No file of yours is overwritten."""
    from shiguchi.campaign import folders
    from shiguchi.campaign.launchers import note_this_python

    with _reporting(directory):
        existing = folders.create(directory, example=example, tutorial=tutorial)
    note_this_python()
    lines: list[Words] = []
    for name in existing.kept:
        lines.append(Text("Kept {file}, which was there already.", file=directory / name))
    for name in existing.renewed:
        lines.append(Text("Renewed {file}.", file=directory / name))
    if example:
        lines += [Text('Double-click "run" in the folder, or type:'), f'  shiguchi run "{directory}"']
    elif tutorial:
        lines += [
            Text("The tutorial's folder is ready: {folder}", folder=directory),
            Text('There, move synthetic-wall from tutorial-files into raw. Then double-click "review".'),
        ]
    else:
        lines += [
            Text(
                "Put your files in {folder}: one folder a series, one file a specimen.",
                folder=directory / "raw",
            ),
            Text('Next, open the review page: double-click "review" in the folder, or type:'),
            f'  shiguchi review "{directory}"',
        ]
    say("\n".join(map(language(system_language()), lines)), sys.stdout)


@app.command(context_settings={"ignore_unknown_options": True})
def run(
    arguments: Annotated[list[str] | None, typer.Argument(metavar="[DIR] [-- SNAKEMAKE ARGS]")] = None,
    show: Annotated[bool, typer.Option("--open", help="Open the report when the run is done.")] = False,
) -> None:
    """Run the workflow on a folder that has raw/."""
    from shiguchi.campaign import folders

    directory, passed = _folder_and_rest(arguments or [])
    with _reporting(directory):
        try:
            folders.run(directory, passed)
        finally:
            if show:
                _open_fresh_reports()


def _folder_and_rest(arguments: list[str]) -> tuple[Path, list[str]]:
    """Split the arguments of `run` into the campaign's folder and those for Snakemake."""
    after_dashes = 0
    if "--" in sys.argv:  # Typer has taken the dashes out of `arguments`
        after_dashes = len(sys.argv) - sys.argv.index("--") - 1
    if len(arguments) > after_dashes and not arguments[0].startswith("-"):
        return Path(arguments[0]), arguments[1:]
    return Path(), arguments


def _open_fresh_reports() -> None:
    import webbrowser

    from shiguchi.campaign.run.hooks import fresh_reports

    for report in fresh_reports():
        webbrowser.open(str(report) if sys.platform == "win32" else report.as_uri())


@app.command()
def review(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path(),
    port: Annotated[int | None, typer.Option(metavar="N", min=0, max=65535, help="Default: any.")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open a local page to pick columns, answer questions and make the report."""
    from shiguchi.review.server import serve

    with _reporting(directory):
        serve(directory, port, not no_browser)


@app.command()
def fit(
    file: Path,
    load: Annotated[str | None, typer.Option(metavar="COL", help="Name, or number from 1.")] = None,
    displacement: Annotated[str | None, typer.Option(metavar="COL", help="Name, or number from 1.")] = None,
    load_unit: Annotated[str | None, typer.Option(metavar="U", help="N, kN, kgf, kNm, ...")] = None,
    displacement_unit: Annotated[str | None, typer.Option(metavar="U", help="mm, in, rad, ...")] = None,
    zero: Annotated[list[Channel] | None, typer.Option(metavar=_EITHER, help="Start it from zero.")] = None,
    sign: Annotated[list[Channel] | None, typer.Option(metavar=_EITHER, help="Reverse its sign.")] = None,
    kind: Annotated[str | None, typer.Option(metavar="K", help="joint, moment or wall.")] = None,
    limit: Annotated[str | None, typer.Option(metavar="X|none", help="Default: 30 mm or 1/15 rad.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="OUT", help="A .png, .svg or .pdf to draw.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print rows of specimens.csv as JSON.")] = False,
) -> None:
    """Fit one file, with no campaign, and print its values."""
    from shiguchi.campaign import single_file

    def given(**keys: object) -> dict[str, object]:
        """Leave out the options that were not given."""
        return {key: value for key, value in keys.items() if value is not None}

    def channel(name: Channel, column: str | None, unit: str | None) -> dict[str, object]:
        keys = given(column=column, unit=unit)
        if zero and name in zero:
            keys["zero"] = True
        if sign and name in sign:
            keys["sign"] = -1
        return keys

    keys = given(
        load=channel(Channel.load, load, load_unit),
        displacement=channel(Channel.displacement, displacement, displacement_unit),
        kind=kind,
        limit=limit,
    )
    with _reporting(file):
        series, records = single_file.fit_file(file, keys)
        if series.specimens:
            printed = single_file.as_json if as_json else single_file.as_text
            say(printed(series), sys.stdout)
        for problem in series.problems:
            say(f"{file}: {problem.text}")
        if plot and records:
            single_file.draw(series, records, plot)
    raise typer.Exit(1 if series.problems else 0)


def main() -> None:
    never_fail_to_print()
    app(prog_name="shiguchi")
