"""The addresses of the page. A view is drawn by GET, and its form is tried out or saved by POST."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, abort, render_template, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from shiguchi.analysis.cache import cause_of
from shiguchi.config.appearance import Appearance
from shiguchi.reporting.messages import in_labels
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.review.downloads import Downloads
from shiguchi.review.guard import guard
from shiguchi.review.language import page_words
from shiguchi.review.runs import Runner
from shiguchi.review.state import Review
from shiguchi.review.store import ChangedError
from shiguchi.review.views import (
    VIEWS,
    display,
    figures,
    history,
    notices,
    overview,
    register,
    report,
    specimen,
)
from shiguchi.review.views.display import Shown
from shiguchi.review.views.entry_forms import SECTIONS
from shiguchi.review.watching import folder_stamp
from shiguchi.text import LANGUAGES, InputError, Text

Answer = dict[str, Any]
"""What static/main.js gets, as JSON."""
_LARGEST_FORM_BYTES = 2**22


class Site:
    """The page of one campaign. It works on one request at a time."""

    def __init__(self, root: Path, token: str, port: int) -> None:
        self._review = Review(root)
        self._lock = threading.Lock()
        self._runner = Runner(root, self._stamp_folder)
        self._named_files: tuple[str, ...] = ()
        """The files that the config names, such as the logo."""
        self._trusted_code = ""
        """A digest of the code that the user trusts. It is not saved, since a folder could come with it."""
        self.app = Flask(__name__, static_folder=None)
        self.app.config["MAX_CONTENT_LENGTH"] = _LARGEST_FORM_BYTES
        self.app.config["MAX_FORM_MEMORY_SIZE"] = _LARGEST_FORM_BYTES
        self.app.jinja_env.trim_blocks = True
        self.app.jinja_env.lstrip_blocks = True
        guard(self.app, token, port)
        self.app.get("/")(self.page)
        self.app.register_blueprint(self._addresses(token))

    def _addresses(self, token: str) -> Blueprint:
        site = Blueprint("site", __name__, url_prefix=f"/{token}")
        site.get("/view/<name>")(self._answering(self.view))
        site.post("/preview/<name>")(self._answering(self.preview))
        site.post("/save/<name>")(self._answering(self.save))
        site.post("/rows")(self._answering(self.rows))
        site.post("/undo")(self._answering(self.undo))
        site.post("/recover")(self._answering(self.recover))
        site.post("/choose_language")(self._answering(self.choose_language))
        site.post("/make_register")(self._answering(self.make_register))
        site.post("/prepare")(self._answering(self.prepare))
        site.post("/run")(self._answering(self.run))
        # These do not wait for a calculation.
        site.get("/progress")(self.progress)
        site.get("/stamp")(self.stamp)
        downloads = Downloads(self._review)
        site.get("/static/<name>")(downloads.static)
        site.get("/results/<path:name>")(downloads.result)
        site.get("/figures.zip")(downloads.figures_zip)
        site.get("/photo")(downloads.photo)
        return site

    def words(self) -> Language:
        return page_words(self._review)

    def warm_up(self) -> None:
        """Read the files while the browser starts."""
        with self._lock, suppress(InputError, OSError):
            self._review.results()

    def close(self) -> None:
        """End the process that waits for the next run."""
        self._runner.close()

    def page(self) -> str:
        return self._render("page.html", title=self._review.root.name)

    def view(self, name: str) -> Answer:
        """Draw a view and the list beside it, or name the view to go to instead."""
        stamp = self._stamp_folder()  # first, so that a change during the calculation is noticed later
        try:
            cover = self._review.reload().plan.config.report
        except InputError:
            damaged = history.when_damaged(self._review, request.args)
            if damaged is None:
                raise
            return self._drawn("history", damaged | {"stamp": stamp}, nav="nav_alone.html")
        self._named_files = cover.named_files
        results = self._review.results()
        if name == "next":
            return {"go": overview.next_step(results)}
        if name not in VIEWS:
            return {"go": "#overview"}
        try:
            shown = VIEWS[name].page(self._review, results, request.args)
        except ChangedError:  # an address from before a file was removed
            return {"go": "#overview"}
        if isinstance(shown, str):
            return {"go": shown}
        series = shown["series"].name if "series" in shown else ""
        values = self._common_values(results, series) | {"view": name, "stamp": stamp} | shown
        return self._drawn(name, values)

    def _drawn(self, name: str, values: Shown, nav: str = "nav.html") -> Answer:
        return {
            "nav": self._render(nav, **values),
            "main": self._render("notices.html", **values) + self._render(f"{name}.html", **values),
            "language": self.words().code,
            "stamp": values["stamp"],
        }

    def _common_values(self, results: Campaign, series: str) -> Shown:
        """Return the values that every template may use. `series` is the one that the view shows."""
        folder = self._review.folder
        language_is_fixed = "language" in folder.config.model_fields_set
        return {
            "results": results,
            "version": folder.version(series),
            "version_of_settings": folder.version_of_settings,
            "last_save": history.undo_label(self._review),
            "notices": notices.notices(self._review),
            "languages": () if language_is_fixed else LANGUAGES,
            "reasons": folder.reasons,
            "running": self._runner.is_running,
            "run": self._runner.latest,
            "config": folder.plan.config,
            "sections": SECTIONS,
            "troubled": [problem.entry for problem in results.problems if problem.entry],
        }

    def preview(self, name: str) -> Answer:
        """Try a form's values out, and save nothing."""
        shown, figure = _view_with(name, "preview").preview(self._review, request.form, self.words())
        html = self._render(f"{name}_live.html", **shown) if shown else ""
        if figure:
            figure = figures.in_units(figure, self._appearance().units)
        return {"html": html, "figure": figure}

    def save(self, name: str) -> Answer:
        view = _view_with(name, "save")
        request.max_content_length = _LARGEST_FORM_BYTES + getattr(view, "LARGEST_UPLOAD_BYTES", 0)
        self._expect_what_was_shown()
        address = view.save(self._review, request.form)
        return {"go": address, "said": self.words()(Text("Saved in config/decisions.yaml."))}

    def rows(self) -> Answer:
        return {"rows": specimen.rows_in_box(self._review, request.form)}

    def undo(self) -> Answer:
        self._expect_what_was_shown()
        return {"said": self.words()(history.undo(self._review))}

    def recover(self) -> Answer:
        """Do what a notice offers. Its button says which decisions.yaml it was drawn for."""
        said = notices.act(self._review, request.form)
        return {"said": self.words()(said)}

    def choose_language(self) -> Answer:
        self._review.write(replace(self._review.reload().saved, language=request.form["language"]))
        return {}

    def make_register(self) -> Answer:
        file = register.make(self._review, self.words())
        return {"said": self.words()(Text("{file} is ready.", file=file))}

    def prepare(self) -> Answer:
        """Get ready for a run, which the user will probably ask for soon."""
        if not self._runner.is_running:
            self._runner.prepare()
        return {}

    def run(self) -> Answer:
        """Begin a run. If the folder has code of its own, ask first whether the user trusts it."""
        if request.form.get("word"):
            report.ask_for_word(self._review)
        code = report.code_version(self._review.root)
        if code and code not in (self._trusted_code, request.form.get("trust")):
            return {"go": "#report?ask"}
        self._trusted_code = code
        self._runner.begin()
        return {"go": "#report"}

    def progress(self) -> Answer:
        """Answer when the run has ended, or has got past the `share` that the browser shows."""
        run = self._runner.latest
        if run is None:
            return {"running": False}
        run.wait_for_news(request.args.get("share", -1.0, type=float))
        return {"running": not run.has_ended, "share": run.share_done}

    def stamp(self) -> Answer:
        return {"stamp": self._stamp_folder()}

    def _stamp_folder(self) -> str:
        return folder_stamp(self._review.root, self._named_files)

    def _expect_what_was_shown(self) -> None:
        self._review.expect(request.form.get("series", ""), request.form["version"])

    def _appearance(self) -> Appearance:
        """Return the defaults if the config cannot be read, so that its error can be shown."""
        with suppress(InputError, OSError):
            return self._review.folder.plan.config
        return Appearance()

    def _render(self, template: str, /, **values: Any) -> str:
        helpers = display.helpers(self.words(), self._appearance().units)
        return render_template(template, **helpers, **values)

    def _answering(self, work: Callable[..., Answer]) -> Callable[..., tuple[Answer, int]]:
        """Wrap a route, so that it waits its turn and answers an error with a message."""

        @wraps(work)
        def answer(**parts: str) -> tuple[Answer, int]:
            with self._lock:
                try:
                    return work(**parts), 200
                except ChangedError:
                    return {"error": self.words()(_CHANGED), "changed": True}, 409
                except RequestEntityTooLarge:
                    return {"error": self.words()(Text("Nothing was saved: it is too large."))}, 413
                except HTTPException:
                    raise
                except Exception as error:
                    return {"error": self._message_for(error)}, 422

        return answer

    def _message_for(self, error: Exception) -> str:
        cause = cause_of(error)
        if request.method == "GET":
            # A view fails on a file that was edited by hand, so its keys stay as that file has them.
            return self.words()(cause)
        return in_labels(cause, self.words(), in_form=True)


_CHANGED = Text(
    "Nothing was saved: the decisions, the config or a file were changed, in another tab or by hand."
    " What you typed is kept. Check the page, and try again."
)


def _view_with(name: str, function: str) -> Any:
    """Return the module of a view that has this function."""
    if not hasattr(VIEWS.get(name), function):
        abort(404)
    return VIEWS[name]
