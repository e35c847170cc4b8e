"""Only the browser that was given the address is answered."""

import secrets

from flask import Flask, Response, abort, request

HOST = "127.0.0.1"
# Plotly styles its elements inline.
_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"


def guard(app: Flask, token: str, port: int) -> None:
    """Make the app refuse every request that lacks the token, or comes from another site.

    The page is at `/?token=…`. All that it loads or links to is under `/<token>/`.
    """
    host = HOST if port == 80 else f"{HOST}:{port}"
    origin = f"http://{host}"

    @app.before_request
    def refuse_strangers() -> None:
        given_token = request.args.get("token", "") if request.path == "/" else request.path.split("/")[1]
        has_token = secrets.compare_digest(given_token.encode(), token.encode())
        is_for_this_host = request.headers.get("Host") == host
        is_from_this_page = request.headers.get("Origin", origin) == origin
        if not (has_token and is_for_this_host and is_from_this_page):
            abort(403, "Open the whole address that `shiguchi review` printed.")

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", _POLICY)
        response.headers.setdefault("Cache-Control", "no-store")
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response
