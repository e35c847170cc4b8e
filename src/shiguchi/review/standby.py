"""The process that runs the workflow for the page. It is started early, and waits for the user's click.

Loading Snakemake and the workers takes longer than most updates. So it is done while the user works. This
process reads nothing of the campaign until a line arrives on its input. If the page ends first, it ends too.
"""

import os
import sys
from pathlib import Path
from typing import BinaryIO

from shiguchi.campaign import folders
from shiguchi.reporting.terminal import never_fail_to_print, say, system_language
from shiguchi.reporting.words import language
from shiguchi.text import InputError

# Lines that begin with these marks are for the page. All other lines are for the user.
STEP_MARK = "\x1estep "
END_MARK = "\x1eend "


def main(root: Path) -> None:
    never_fail_to_print()
    with _take_over_input() as from_page:
        folders.prepare()
        if not from_page.readline():
            return
    exit_code = _run(root)
    # The page can show the report now, while Python is still closing down.
    print(f"{END_MARK}{exit_code}", flush=True)


def _take_over_input() -> BinaryIO:
    """Return the pipe from the page, and give the workers an empty input in its place.

    On Windows, a new Python cannot start while another process is waiting to read from its input.
    """
    from_page = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    with Path(os.devnull).open("rb") as empty:
        os.dup2(empty.fileno(), sys.stdin.fileno())
    return from_page


def _run(root: Path) -> int:
    """Run the workflow, as `shiguchi run` does, and return its exit code."""
    try:
        folders.run(root, [], on_progress=_tell_step)
    except SystemExit as end:
        return 1 if end.code else 0
    except InputError as error:
        say(f"{root}: {language(system_language())(error.text)}")
        return 1
    return 0


def _tell_step(done: int, total: int) -> None:
    print(f"{STEP_MARK}{done / max(1, total)}", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
