"""The language of the page."""

from flask import has_request_context, request

from shiguchi.reporting.terminal import system_language
from shiguchi.reporting.words import Language, language
from shiguchi.review.state import Review
from shiguchi.text import LANGUAGES, InputError


def page_words(review: Review) -> Language:
    """Return the campaign's language. If it names none, or its config cannot be read, use the browser's."""
    return language(_campaign_language(review) or _browser_language())


def _campaign_language(review: Review) -> str | None:
    try:
        config = review.folder.plan.config
    except (InputError, OSError):
        return None
    return config.language if "language" in config.model_fields_set else None


def _browser_language() -> str:
    if not has_request_context():  # the words are for the terminal
        return system_language()
    for tag in request.accept_languages.values():
        code = tag.partition("-")[0].lower()
        if code in LANGUAGES:
            return code
    return "en"
