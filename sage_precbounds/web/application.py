"""The addresses of the server, and who may call them."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flask import Flask, Response, abort, jsonify, request
from jinja2 import ChoiceLoader, PackageLoader

from ..errors import InputError
from ..pages.entries import Entry
from ..pages.parts import HEADINGS, Wishes, sections_in_order
from ..pages.rendering import environment, render
from ..pages.workers import CANCELLED, RUNNING, WAITING
from .desk import Desk, Ticket
from .dictionary import FUNCTIONS, SEQUENCES

_LOOPBACK = ("127.0.0.1", "localhost")
_MOST_BYTES, _MOST_ITEMS = 4 << 20, 30
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
        "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_SWITCHES = {
    "recessive": "Take the solution of slowest growth",
    "assume_cancellation": "Assume that a part which is numerically zero is zero",
}
_NAMES = {equation: name for name, equation in (FUNCTIONS | SEQUENCES).items()}


def _texts(asked: Mapping[str, Any], key: str) -> list[str]:
    texts = asked.get(key, [])
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"{key} must be a list of texts")
    if len(texts) > _MOST_ITEMS:
        raise InputError(f"a page takes at most {_MOST_ITEMS} {key}; remove some")
    return texts


def _read_request(asked: Any) -> tuple[str, Wishes]:
    equation = asked.get("equation") if isinstance(asked, dict) else None
    if not isinstance(equation, str) or not equation.strip():
        raise InputError("paste a recurrence or a differential equation into the box")
    sizes = {key: str(asked[key]) for key in ("terms", "order", "digits") if asked.get(key)}
    for key, text in sizes.items():
        if not text.isdecimal() or len(text) > 9:
            raise InputError(f"{key} must be a whole number of at most 9 digits, not {text!r:.40}")
    points = [tuple(map(str.strip, text.split("->"))) for text in _texts(asked, "points")]
    return equation.strip(), Wishes(
        **{key: int(text) for key, text in sizes.items()},  # type: ignore[arg-type]
        points=tuple(path if len(path) > 1 else path[0] for path in points),
        claims=tuple(_texts(asked, "claims")),
    )


def create_application(desk: Desk, readings: Mapping[str, Sequence[Entry]]) -> Flask:
    """Return the application. ``readings`` holds the equations of the dictionary, as read."""
    application = Flask(__package__)
    application.config["MAX_CONTENT_LENGTH"] = _MOST_BYTES
    loader = ChoiceLoader([PackageLoader(__package__), environment().loader])
    templates = environment().overlay(loader=loader)
    rows = templates.get_template("rows.html").module
    index = templates.get_template("index.html").render(
        shelves={"Sequences": SEQUENCES, "Functions": FUNCTIONS}, readings=readings
    )
    page = templates.get_template("page.html").render(
        headings=HEADINGS, wishes=Wishes(), switches=_SWITCHES, desk=desk
    )

    @application.before_request
    def refuse_strangers() -> None:
        """Another site can reach a loopback port through the reader's browser, or its own name."""
        port = request.environ["SERVER_PORT"]
        hosts = [f"{name}:{port}" for name in _LOOPBACK] + [*_LOOPBACK] * (port == "80")
        host = request.headers.get("Host", "").lower()
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "This server answers only its own pages, at its loopback address.")

    @application.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    application.add_url_rule("/", "index", lambda: index)
    # The question is in the fragment of the address, so that no GET starts a computation.
    application.add_url_rule("/report", "report", lambda: page)

    @application.get("/<any('page.css', 'copy.js'):name>")
    def shared_file(name: str) -> Response:
        return Response(render(name), mimetype="text/css" if "css" in name else "text/javascript")

    def ticket_rows(ticket: Ticket, shown: set[str]) -> Iterator[dict[str, str | None]]:
        """Yield a key for each row, and its HTML unless the browser shows it already."""
        job = ticket.job
        for position, entry in enumerate(job.entries):
            key = f"{ticket.name}-{position}"
            yield {"key": key, "html": None if key in shown else rows.finished(entry)}
        if job.state in (WAITING, RUNNING):
            elapsed = int(time.monotonic() - job.started) if job.state == RUNNING else 0
            key = f"{ticket.name}-{job.state}-{elapsed}"
            yield {"key": key, "html": rows.pending(job, elapsed, desk.seconds)}

    @application.post("/news")
    def news() -> Any:
        asked = request.get_json()
        try:
            equation, wishes = _read_request(asked)
        except InputError as error:
            return jsonify(error=str(error)), 400
        switches = tuple(key for key in _SWITCHES if asked.get(key))
        tickets = desk.news(equation, switches, wishes, str(asked.get("action")))
        states = [ticket.job.state for ticket in tickets]
        shown, reading = set(str(asked.get("shown")).split()), tickets[0].job.entries
        sections: dict[str, list[Any]] = {
            key: [] for key in (sections_in_order(reading[0]) if reading else HEADINGS)
        }
        for ticket in tickets:
            sections[ticket.job.part.section] += ticket_rows(ticket, shown)
        return jsonify(
            name=_NAMES.get(equation),
            sections=list(sections.items()),
            is_read=len(tickets) > 1,
            parts=len(states),
            left=states.count(WAITING) + states.count(RUNNING),
            cancelled=states.count(CANCELLED),
        )

    return application
