"""A worker process. It takes jobs from its standard input, and runs their scripts.

python -P -m shiguchi.campaign.run.worker [RULES whose scripts it loads while it waits]
"""

import os
import pickle
import runpy
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import cache
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING, BinaryIO

from shiguchi.campaign.installation import SCRIPTS, importing
from shiguchi.campaign.safe_writing import is_disk_full

if TYPE_CHECKING:
    from shiguchi.campaign.jobs import Work


@cache
def script(rule: str) -> "Callable[[Work[object]], None]":
    """Load workflow/scripts/<rule>.py, and return its `main`."""
    with importing():
        main: Callable[[Work[object]], None] = runpy.run_path(str(SCRIPTS / f"{rule}.py"))["main"]
    return main


def run_logged(rule: str, work: "Work[object]", log: str) -> None:
    """Run a rule's script. All that it prints goes to its log, and so does a traceback."""
    with (
        Path(log).open("w", encoding="utf-8", errors="backslashreplace") as file,
        redirect_stdout(file),
        redirect_stderr(file),
    ):
        try:
            script(rule)(work)
        except Exception:
            traceback.print_exc()
            raise


def _serve(rules_to_load: list[str]) -> None:
    """Answer each request with None, or with the error's message and whether the disk is full."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for Snakemake to handle
    from_run, to_run = _take_pipes()
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_receive, args=(from_run, requests), daemon=True).start()
    while True:
        while rules_to_load and requests.empty():
            with suppress(Exception):  # the job that needs this script will report the error
                script(rules_to_load.pop(0))
        request = requests.get()
        failure = None
        try:
            run_logged(*pickle.loads(request))
        except Exception as error:
            failure = (str(error), is_disk_full(error))
        pickle.dump(failure, to_run)
        to_run.flush()


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the two pipes away from standard input and output, so that no library can disturb them."""
    from_run = os.fdopen(os.dup(0), "rb")
    to_run = os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return from_run, to_run


def _receive(from_run: BinaryIO, requests: SimpleQueue[bytes]) -> None:
    """Pass the requests on. The pipe closes when the run ends or is killed, and this process ends with it."""
    try:
        while True:
            requests.put(pickle.load(from_run))
    finally:
        os._exit(0)


if __name__ == "__main__":
    _serve(sys.argv[1:])
