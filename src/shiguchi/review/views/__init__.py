"""The views of the page. Each is one module, with a template of the same name.

- `page(review, results, asked)` returns the template's values, or a link to go to instead.
- `save(review, form)` saves its form, and returns a link to go to. A blank stays on the view.
- `preview(review, form, words)` tries the form out. It returns the values of `<name>_live.html`, and a chart.
"""

from shiguchi.review.views import (
    decisions,
    entry,
    history,
    overview,
    photos,
    question,
    register,
    report,
    series,
    settings,
    specimen,
    template,
    together,
)

VIEWS = {
    "overview": overview,
    "series": series,
    "question": question,
    "together": together,
    "specimen": specimen,
    "decisions": decisions,
    "history": history,
    "settings": settings,
    "entry": entry,
    "register": register,
    "photos": photos,
    "template": template,
    "report": report,
}
