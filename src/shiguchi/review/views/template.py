"""The lab's own Word document as the report: which file it is, and the markers to put in it."""

from flask import request

from shiguchi.config.decisions import given_keys
from shiguchi.reporting.word.markers import campaign_markers
from shiguchi.reporting.word.template import MOST_BYTES, open_template, read_template
from shiguchi.results.campaign import Campaign
from shiguchi.review.own_files import files_beside_config, write_under_free_name
from shiguchi.review.state import Review
from shiguchi.review.views.display import Form, Shown
from shiguchi.text import InputError, Text, placed

LARGEST_UPLOAD_BYTES = MOST_BYTES
_NEW_FILE = "config/template.docx"


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    config = review.folder.plan.config
    template = config.report.template
    path = template.replace("\\", "/")
    markers = campaign_markers(results, config)
    return {
        "template": template,
        "path": review.root / path,
        "problems": [problem for problem in results.problems if template and problem.file == template],
        "documents": [name for name in _documents(review) if name != path],
        "parts_markers": [marker for marker in markers if marker.stands_alone],
        "value_markers": [marker for marker in markers if not marker.stands_alone],
    }


def save(review: Review, form: Form) -> str:
    """Name the template that the pressed button asks for. No file is overwritten or deleted."""
    source = form.get("source")
    if source == "starter":
        template = write_under_free_name(review.root, _NEW_FILE, _starter(review))
    elif source == "upload":
        template = write_under_free_name(review.root, _NEW_FILE, _uploaded_document())
    elif source == "folder":
        template = _chosen_document(review, form.get("document", ""))
    else:
        template = ""
    report = given_keys(review.folder.plan.config.report)
    report.pop("template", None)
    if template:
        report["template"] = template
    review.write(review.folder.draft_for({"report": report}))
    return ""


def _documents(review: Review) -> list[str]:
    return files_beside_config(review.root, (".docx",))


def _starter(review: Review) -> bytes:
    from shiguchi.reporting.word.starter import starter_bytes  # late, as python-docx takes long to load

    return starter_bytes(review.folder.plan.config.language, review.results().series)


def _uploaded_document() -> bytes:
    upload = request.files.get("upload")
    if upload is None or not upload.filename:
        raise InputError(Text("Choose a Word file first."))
    data = upload.read(MOST_BYTES + 1)
    try:
        return open_template(data).data
    except InputError as error:
        raise InputError(placed(upload.filename, error.text)) from None


def _chosen_document(review: Review, name: str) -> str:
    if name not in _documents(review):
        raise InputError(Text("Choose a Word file first."))
    try:
        read_template(review.root, name)
    except InputError as error:
        raise InputError(placed(name, error.text)) from None
    return name
