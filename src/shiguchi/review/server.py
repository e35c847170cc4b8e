"""Starts the page."""

import logging
import secrets
import socket
import sys
import threading
import webbrowser
from pathlib import Path

from werkzeug.serving import BaseWSGIServer, make_server

from shiguchi.reporting.terminal import say
from shiguchi.review.guard import HOST
from shiguchi.review.routes import Site
from shiguchi.text import InputError, Text


def start(root: Path, port: int | None = None) -> tuple[BaseWSGIServer, Site, str]:
    """Return a listening server, its site and its address. With no port, the system picks a free one."""
    if not (root / "raw").is_dir():
        raise InputError(Text("It has no raw/ folder. Make a campaign with: shiguchi init DIR"))
    try:
        listener = socket.create_server((HOST, port or 0))
    except (OSError, OverflowError):
        raise InputError(Text("Port {port} cannot be used. Give another, or none.", port=port)) from None
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    with listener:
        token = secrets.token_urlsafe(24)
        port = int(listener.getsockname()[1])
        site = Site(root.resolve(), token, port)
        server = make_server(HOST, port, site.app, threaded=True, fd=listener.fileno())
    return server, site, f"http://{HOST}:{port}/?token={token}"


def serve(root: Path, port: int | None, open_browser: bool) -> None:
    """Print the address, and serve until the user interrupts."""
    server, site, address = start(root, port)
    say(address, sys.stdout)
    say(site.words()(Text("The page is at this address while this window stays open. Ctrl+C ends it.")))
    threading.Thread(target=site.warm_up, daemon=True).start()
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    try:
        server.serve_forever()
    finally:
        site.close()
