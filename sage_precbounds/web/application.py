"""The addresses of the server, and who may call them."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flask import Flask, Response, abort, jsonify, request
from jinja2 import ChoiceLoader, PackageLoader

from ..errors import InputError
from ..inputs.lists import read_point
from ..pages.entries import REFUSED, Entry
from ..pages.parts import HEADINGS, SIZES, Wishes, sections_in_order, with_certificates
from ..pages.question import EQUATION
from ..pages.rendering import environment, render
from ..pages.workers import CANCELLED, RUNNING, STOPPED, WAITING
from .desk import Desk, Ticket
from .dictionary import NAMES, SHELVES
from .wording import SWITCHES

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


class _Refusal(InputError):
    """A request is refused because of what stands in one box of the page."""

    def __init__(self, box: str, message: str) -> None:
        super().__init__(message)
        self.box = box


def _texts(asked: Mapping[str, Any], box: str) -> list[str]:
    texts = asked.get(f"{box}s", [])
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise _Refusal(box, f"{box}s must be a list of texts")
    if len(texts) > _MOST_ITEMS:
        raise _Refusal(box, f"a page takes at most {_MOST_ITEMS} {box}s; remove some")
    return texts


def _size(box: str, text: str) -> int:
    if not text.isdecimal() or len(text) > 9 or not int(text):
        raise _Refusal(box, f"{box} must be a whole number, at least 1 and of at most 9 digits")
    return int(text)


def _point(text: str) -> str | tuple[str, ...]:
    """Read a point or a path. What is neither stays as it is, and its own part refuses it."""
    try:
        point = read_point(text)
    except InputError:
        return text
    return point if isinstance(point, str) else tuple(point)


def _read_request(asked: Any) -> tuple[str, Wishes]:
    equation = asked.get("equation") if isinstance(asked, dict) else None
    if not isinstance(equation, str) or not equation.strip():
        raise _Refusal("equation", "paste a sum, a recurrence or an equation into the box")
    sizes = {key: _size(key, str(asked[key])) for key in SIZES if asked.get(key) not in (None, "")}
    points, claims = tuple(map(_point, _texts(asked, "point"))), tuple(_texts(asked, "claim"))
    return equation.strip(), Wishes(**sizes, points=points, claims=claims)  # type: ignore[arg-type]


def _refused(asked: Mapping[str, Any], tickets: Sequence[Ticket]) -> dict[str, list[str]]:
    """Return the claims and the points of a request that could not be used, as they were typed."""
    parts = [t.job.part for t in tickets if t.job.entries and t.job.entries[0].status == REFUSED]
    failed = {(part.name, *part.arguments[:1]) for part in parts}
    return {
        box: [text for text in _texts(asked, box) if (f"{box}s", read(text)) in failed]
        for box, read in (("claim", str), ("point", _point))
    }


def create_application(desk: Desk, readings: Mapping[str, Sequence[Entry]]) -> Flask:
    """Return the application. ``readings`` holds the texts of the dictionary, as read."""
    application = Flask(__package__)
    application.config["MAX_CONTENT_LENGTH"] = _MOST_BYTES
    loader = ChoiceLoader([PackageLoader(__package__), environment().loader])
    templates = environment().overlay(loader=loader)
    rows = templates.get_template("rows.html").module
    index = templates.get_template("index.html").render(shelves=SHELVES, readings=readings)
    page = templates.get_template("page.html").render(
        headings=HEADINGS, wishes=Wishes(), switches=SWITCHES, desk=desk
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

    def ticket_rows(
        ticket: Ticket, entries: list[Entry], shown: set[str]
    ) -> Iterator[dict[str, str | None]]:
        """Yield a key for each row, and its HTML unless the browser shows it already."""
        job = ticket.job
        for position, entry in enumerate(entries):
            key = f"{ticket.name}-{position}" + "-lean" * bool(entry.lean)
            yield {"key": key, "html": None if key in shown else rows.finished(entry)}
        if job.state in (WAITING, RUNNING) and not job.part.is_optional:
            elapsed = int(time.monotonic() - job.started) if job.state == RUNNING else 0
            key = f"{ticket.name}-{job.state}-{elapsed}"
            yield {"key": key, "html": rows.pending(job, elapsed, desk.seconds)}

    @application.post("/news")
    def news() -> Any:
        try:
            asked = request.get_json()
            equation, wishes = _read_request(asked)
            # A caller that names no tab has one for each equation.
            tab, action = str(asked.get("tab", equation)), str(asked.get("action"))
            shown = set(str(asked.get("shown")).split())
        except _Refusal as error:
            return jsonify(error=str(error), box=error.box), 400
        except RecursionError:
            return jsonify(error="the request is nested too deeply"), 400
        switches = tuple(key for key in SWITCHES if asked.get(key))
        tickets = desk.news(tab, equation, switches, wishes, action)
        jobs, reading = [ticket.job for ticket in tickets], tickets[0].job
        kind = reading.subject.kind if reading.subject else EQUATION
        sections: dict[str, list[Any]] = {key: [] for key in sections_in_order(kind)}
        for ticket, entries in zip(tickets, with_certificates(jobs), strict=True):
            sections[ticket.job.part.section] += ticket_rows(ticket, entries, shown)
        states = [job.state for job in jobs]
        return jsonify(
            name=NAMES.get(equation),
            kind=kind,
            sections=list(sections.items()),
            refused=_refused(asked, tickets),
            is_read=len(tickets) > 1,
            parts=len(states),
            left=states.count(WAITING) + states.count(RUNNING),
            cancelled=states.count(CANCELLED),
            stopped=sum(job.state == STOPPED and not job.part.is_optional for job in jobs),
        )

    @application.post("/leave")
    def leave() -> Any:
        desk.leave(request.get_data(as_text=True))
        return "", 204

    return application
