"""The files that the page serves: its own scripts, the results, and small copies of the photos."""

import io
import zipfile
from importlib.util import find_spec
from pathlib import Path

from flask import Response, abort, request, send_file, send_from_directory

from shiguchi.reporting.page.photos import UNREADABLE, as_jpeg
from shiguchi.review.state import Review

_STATIC = Path(__file__).parent / "static"
_TYPES = {".js": "text/javascript", ".css": "text/css"}  # Windows' registry may say otherwise
# results/ may hold a user's own files. In a sandbox, they cannot reach the rest of the site.
_RESULTS_POLICY = "sandbox allow-scripts allow-downloads allow-popups allow-modals; frame-ancestors 'self'"
# The report has no script. So it can share the page's origin, which lets the page print it.
_REPORT_POLICY = (
    "sandbox allow-same-origin allow-downloads allow-popups allow-modals; frame-ancestors 'self';"
    " default-src 'none'; img-src data:; style-src 'unsafe-inline'"
)
_PHOTO_PIXELS = 320


class Downloads:
    def __init__(self, review: Review) -> None:
        self._review = review
        self._results = review.root / "results"

    def static(self, name: str) -> Response:
        folder = _plotly_folder() if name == "plotly.min.js" else _STATIC
        return send_from_directory(folder, name, mimetype=_TYPES.get(Path(name).suffix))

    def result(self, name: str) -> Response:
        path = self._result_files().get(name)
        if path is None:
            abort(404)
        response = send_file(path)
        policy = _REPORT_POLICY if name == "report.html" else _RESULTS_POLICY
        response.headers["Content-Security-Policy"] = policy
        return response

    def figures_zip(self) -> Response:
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w", strict_timestamps=False) as archive:
            for name, path in sorted(self._result_files().items()):
                if name.startswith("figures/"):
                    archive.write(path, name)
        data.seek(0)
        return send_file(data, download_name="figures.zip")

    def photo(self) -> Response:
        """Send a small copy of one of the campaign's photos."""
        path = request.args["path"]
        photos_by_series = self._review.folder.plan.found.photos
        if not any(path in photos for photos in photos_by_series.values()):
            abort(404)
        try:
            jpeg = as_jpeg(self._review.root / path, _PHOTO_PIXELS)
        except UNREADABLE:
            abort(404)
        return Response(jpeg, mimetype="image/jpeg")

    def _result_files(self) -> dict[str, Path]:
        """Return the files in results/, by name.

        A link or a drive letter in an address could lead anywhere, so only these files are opened.
        """
        real_folder = self._results.resolve()
        files = {}
        for path in self._results.rglob("*"):
            if path.is_file() and path.resolve().is_relative_to(real_folder):
                files[path.relative_to(self._results).as_posix()] = path
        return files


def _plotly_folder() -> Path:
    """Find Plotly's script in its Python package, which is slow to import."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        abort(404)
    return Path(package.origin).parent / "package_data"
