"""One module a view. Each has `page`; one with a form has `save`, and one with a chart `preview` too."""

from shiguchi.review.views import (
    decisions,
    entry,
    overview,
    photos,
    question,
    register,
    report,
    series,
    settings,
    specimen,
    together,
)

VIEWS = {
    "overview": overview,
    "series": series,
    "question": question,
    "together": together,
    "specimen": specimen,
    "decisions": decisions,
    "settings": settings,
    "entry": entry,
    "register": register,
    "photos": photos,
    "report": report,
}
