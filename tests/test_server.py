"""The server, as a process of its own: its guards, and its pages in a real Chromium."""

import http.client
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import pytest
from test_report import run

from sage_precbounds import InputError, report
from sage_precbounds._sage import latex
from sage_precbounds.formulas.breaking import width
from sage_precbounds.web import dictionary
from sage_precbounds.web.server import serve

pytest.importorskip("flask")
pytest.importorskip("latex2mathml")
psutil = pytest.importorskip("psutil")

ROOT = Path(__file__).parents[1]
CATALAN = "(n + 1)*c(n) = (4*n - 2)*c(n-1), c(0) = 1"
MARKUP = '<img src=x onerror="document.title=1"><script>document.title=1</script>'
PATIENCE = int(os.getenv("PRECBOUNDS_PATIENCE", "180"))
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


#: The value at k/997 takes for ever, that at 1/983 fills the memory, and the worker of 1/991 dies
#: the first time.
SERVER = """
import os, pathlib, sys, time
from sage_precbounds.api.reports import FUNCTIONS
from sage_precbounds.web.server import serve

def evaluate(equation, ini, point, real=FUNCTIONS["evaluate"], **options):
    folder = pathlib.Path(sys.argv[1])
    if isinstance(point, str) and point.endswith("/997"):
        (folder / point.partition("/")[0]).write_text(str(os.getpid()))
        time.sleep(1000)
    if isinstance(point, str) and point == "1/983":
        time.sleep(1)
        held = b"x" * (600 << 20)
        time.sleep(1000)
    if isinstance(point, str) and point == "1/991" and not (folder / "died").exists():
        (folder / "died").touch()
        os._exit(1)
    return real(equation, ini, point, **options)

FUNCTIONS["evaluate"] = evaluate
serve(0, int(sys.argv[2]), 400, open_browser=False)
"""


class Server(NamedTuple):
    process: psutil.Process
    port: int
    folder: Path

    def worker(self, numerator):
        """Wait for the worker of the point ``numerator/997``."""
        path = self.folder / str(numerator)
        until(lambda: path.exists() and path.read_text())
        return psutil.Process(int(path.read_text()))


def until(condition):
    deadline = time.monotonic() + PATIENCE / 2
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def running_server(folder):
    command = [sys.executable, "-c", SERVER, str(folder), str(PATIENCE)]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as child:
        try:
            port = int(re.search(rb"http://127.0.0.1:(\d+)/", child.stdout.readline())[1])
            yield child, Server(psutil.Process(child.pid), port, folder)
        finally:
            child.kill()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """At the end it must stop cleanly on Ctrl-C."""
    with running_server(tmp_path_factory.mktemp("server")) as (child, found):
        yield found
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE) == 0


def call(server, path="/news", body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server[1], timeout=PATIENCE)
    headers = {"Content-Type": "application/json", **headers}
    connection.request("GET" if body is None else "POST", path, body and json.dumps(body), headers)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_listens_on_the_loopback_address_only(server):
    connections = getattr(server[0], "net_connections", None) or server[0].connections  # psutil 5
    listening = [c.laddr for c in connections() if c.status == "LISTEN"]
    assert listening == [("127.0.0.1", server[1])]


def test_refuses_other_hosts_and_origins(server):
    port, asked = server[1], {"equation": "y' = y"}
    for host in (f"127.0.0.1:{port}", f"localhost:{port}"):
        assert call(server, "/", Host=host)[0] == 200
        assert call(server, body=asked, Host=host, Origin=f"http://{host}")[0] == 200
    for host in (f"other.test:{port}", f"localhost.test:{port}", f"localhost:{port + 1}", ""):
        for path in ("/", "/static/report.js"):
            assert call(server, path, Host=host)[0] == 403
        assert call(server, body=asked, Host=host, Origin=f"http://{host}")[0] == 403
    for origin in ("null", "http://other.test", f"http://127.0.0.1:{port + 1}", ""):
        assert call(server, body=asked, Origin=origin)[0] == 403
    assert call(server, body=asked, **{"Content-Type": "text/plain"})[0] in (400, 415)
    assert call(server, "/news")[0] == 405


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ([1], "paste"),
        ({"equation": " "}, "paste"),
        ({"equation": "y' = y", "order": "-1"}, "whole number"),
        ({"equation": "y' = y", "digits": "0"}, "at least 1"),
        ({"equation": "y' = y", "claims": [3]}, "list of texts"),
        ({"equation": "y' = y", "points": ["1"] * 31}, "at most 30"),
    ],
)
def test_says_what_is_wrong_with_a_request(server, body, cause):
    status, text = call(server, body=body)
    assert status == 400 and cause in json.loads(text)["error"]


def test_a_body_that_is_too_deep_or_too_long(server):
    chunks = [b'{"equation": "', *[b" " * 2**20] * 5, b"y' = y\"}"]
    for body, statuses in ((b"[" * 100_000, [400]), (iter(chunks), [400, 413])):
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE)
        with suppress(BrokenPipeError, ConnectionResetError):
            connection.request("POST", "/news", body, {"Content-Type": "application/json"})
        with connection.getresponse() as response:
            assert response.status in statuses


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker ends at its time limit")
def test_workers_end_with_a_server_that_is_killed(tmp_path):
    asked = {"equation": "x*y' = 1, y(1) = 0", "points": ["1/997"]}
    with running_server(tmp_path) as (child, own):
        until(lambda: call(own, body=asked) and (tmp_path / "1").exists())
        worker = own.worker(1)
        assert not (getattr(worker, "net_connections", None) or worker.connections)()
        child.kill()
        until(lambda: has_ended(worker))


def test_says_when_its_port_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="port"):
        serve(taken.getsockname()[1], open_browser=False)


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = os.getenv("PRECBOUNDS_CHROMIUM") or shutil.which("chromium")
    if not program:
        pytest.skip("no chromium on the PATH, nor in PRECBOUNDS_CHROMIUM")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=OFFLINE)


@pytest.fixture
def page(browser):
    """A page of a phone's width, which must raise no error and load nothing from elsewhere."""
    context = browser.new_context(viewport={"width": 375, "height": 800})
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    context.set_default_timeout(1000 * PATIENCE)
    page, errors, addresses = context.new_page(), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: addresses.append(request.url))
    yield page
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    context.close()
    assert not errors
    assert all(address.startswith(("http://127.0.0.1:", "file:")) for address in addresses)


def row(page, title, status="proved"):
    """Wait for the last entry with that title and status, and return it."""
    found = page.locator(f".entry.{status}").filter(has=page.locator(f'h3:text-is("{title}")')).last
    found.wait_for()
    return found


def wait_for_text(page, text):
    page.locator(".entry", has_text=text).first.wait_for(state="attached")


def submit(page, selector, text):
    page.locator(selector).last.fill(text)
    page.locator(selector).last.press("Enter")


def open_report(page, server, **asked):
    page.goto(f"http://127.0.0.1:{server[1]}/report#{urlencode(asked, doseq=True)}")


def test_paste_and_ask_for_more(server, page):
    page.goto(f"http://127.0.0.1:{server[1]}/")
    assert page.locator(".shelf a:has(math)").count() == len(dictionary.NAMES)
    submit(page, "#equation", CATALAN)
    terms = row(page, "First terms")
    assert page.title() == CATALAN and "4862" in terms.inner_text()
    terms.locator("summary").click()
    terms.get_by_label("Copy the Sage").click()
    terms.get_by_text("Copied").wait_for()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied == f'bound_sequence("{CATALAN}").sequence[0:10]'

    submit(page, "[name=terms]", "21")
    wait_for_text(page, "6564120420")
    submit(page, "[name=order]", "4")
    wait_for_text(page, "1155")
    submit(page, "[name=point]", "1/5")
    submit(page, "[name=digits]", "40")
    wait_for_text(page, "1.38196601125010515179541316563436188")  # (5 - sqrt(5))/2
    submit(page, "[name=claim]", "c(n) < 3^n for n >= 1")
    assert re.search(r"false at\D*17\b", row(page, "Claim", "disproved").inner_text())
    submit(page, "[name=claim]", MARKUP)
    assert MARKUP[:30] in row(page, "Claim", "refused").inner_text()
    page.wait_for_selector("body[data-state=idle]")
    assert page.locator("main img, main script, .not-proved").count() == 0
    assert page.locator("figure svg").count() == 4
    page.locator(".asked button", has_text=MARKUP).click()
    page.locator(".refused").wait_for(state="detached")
    page.go_back()
    row(page, "Claim", "refused")


def test_an_entry_of_the_dictionary_and_an_error(server, page):
    page.goto(f"http://127.0.0.1:{server[1]}/")
    page.get_by_text("Exponential").click()
    assert "24" in row(page, "Taylor coefficients").inner_text()
    assert page.title() == "Exponential"
    submit(page, "#equation", f"a(n) = {MARKUP}")
    assert MARKUP[:30] in row(page, "Equation", "refused").inner_text()
    assert page.locator(".entry").count() == 1 and page.title().startswith("a(n) = <img")
    assert page.locator("main img, main script").count() == 0
    page.reload()
    row(page, "Equation", "refused")
    assert page.input_value("#equation") == f"a(n) = {MARKUP}"


def test_the_slowest_solution(server, page):
    open_report(page, server, equation="a(n) = 5*a(n-1) - 6*a(n-2), a(0) = 1")
    row(page, "Equation", "refused")
    page.get_by_label("slowest growth").check()
    assert "512" in row(page, "First terms").inner_text()
    submit(page, "#equation", "a(n) = 5*a(n-1) - 6*a(n-2), a(0) = 3")
    wait_for_text(page, "1536")
    submit(page, "#equation", CATALAN)
    wait_for_text(page, "4862")
    assert not page.get_by_label("slowest growth").is_checked()


def other_tab(page, server, **asked):
    tab = page.context.new_page()
    open_report(tab, server, **asked)
    return tab


def test_a_costly_tab_holds_up_no_other(server, page):
    open_report(page, server, equation=CATALAN, point=[f"{k}/997" for k in range(10, 30)])
    worker = server.worker(10)
    tab = other_tab(page, server, equation="a(n) = 7*a(n-1)")
    row(tab, "Growth")
    assert not has_ended(worker)
    page.goto(f"http://127.0.0.1:{server.port}/")
    until(lambda: has_ended(worker))


def test_cancel_stops_one_tab_only(server, page):
    open_report(page, server, equation=CATALAN, point="2/997")
    tab = other_tab(page, server, equation=CATALAN, point="2/997")
    worker = server.worker(2)
    for own in (page, tab):
        assert f"s of {PATIENCE}" in own.locator(".running", has_text=" s of ").last.inner_text()
    page.click("#cancel")
    assert "cancelled" in row(page, "Value", "not-proved").inner_text()
    before = row(tab, "Value", "running").inner_text()
    until(lambda: row(tab, "Value", "running").inner_text() != before)
    assert not has_ended(worker)
    tab.click("#cancel")
    until(lambda: has_ended(worker))
    page.click("#resume")
    row(page, "Value", "running")


def test_a_point_that_is_removed_is_stopped(server, page):
    open_report(page, server, equation=CATALAN, point="3/997")
    worker = server.worker(3)
    page.locator(".asked button").click()
    until(lambda: has_ended(worker))


def test_a_part_whose_worker_died_is_tried_again(server, page):
    open_report(page, server, equation=CATALAN, point="1/991")
    assert "died" in row(page, "Value", "not-proved").inner_text()
    page.click("#resume")
    wait_for_text(page, "1.00101112")
    assert "terms of the series" in row(page, "Terms needed").inner_text().replace("\xa0", " ")


def test_every_button_takes_what_is_typed(server, page):
    open_report(page, server, equation=CATALAN, claim=["increasing", "c(n) > 0"], terms=12)
    row(page, "Claim")
    page.locator("[name=digits]").last.fill("30")
    submit(page, "[name=point]", "[0, -3/8 + I, 2*I]")
    wait_for_text(page, "Along the path 0 -> -3/8 + I -> 2*I")
    assert "digits=30" in page.locator(".entry", has_text="Along the path").text_content()
    edited = "x*y' = 1, y(1) = 0"
    page.fill("#equation", edited)
    submit(page, "[name=terms]", "13")
    row(page, "Differential equation", "as-read")
    assert page.input_value("#equation") == edited
    page.go_back()
    submit(page, "#equation", "b(n) = 2*b(n-1), b(0) = 1")
    wait_for_text(page, "2048")
    until(lambda: page.locator(".asked button", has_text="c(n) > 0").count() == 0)
    assert page.locator(".asked button").all_inner_texts()[0] == "increasing ×"
    assert page.locator(".refused", has_text="Claim").count() == 0


def test_what_is_refused_stays_beside_its_message(server, page):
    either = "c(n) > 3 or c(n) < 2"
    open_report(page, server, equation=CATALAN, claim=either)
    for _ in range(2):
        assert re.search(r"\bor\b", row(page, "Claim", "refused").locator(".message").inner_text())
        assert page.input_value("[name=claim]") == either
        page.reload()
    row(page, "Claim", "refused")
    submit(page, "[name=claim]", "c(n) > 0 and c(n) <= 4^n")
    formula = row(page, "Claim").locator(".formula")
    assert re.search(r"0\s*and\s*.*≤", formula.text_content(), re.DOTALL)
    assert formula.locator("msup").count() == 1 and page.locator(".refused").count() == 0
    submit(page, "[name=order]", "0")
    for _ in range(2):
        page.locator("form:has([name=order]) .fault", has_text="at least 1").wait_for()
        assert page.input_value("[name=order]") == "0" and page.locator(".entry").count() == 0
        page.reload()
    submit(page, "[name=order]", "3")
    row(page, "Expansion")


def test_no_result_outlives_a_failed_request(server, page):
    open_report(page, server, equation=CATALAN)
    row(page, "First terms")
    page.route("**/news", lambda route: route.abort())
    submit(page, "[name=terms]", "11")
    page.get_by_text("The server does not answer").wait_for()
    assert page.locator(".entry").count() == 0
    page.unroute("**/news")
    page.click("#resume")
    wait_for_text(page, "16796")


def test_the_box_shows_how_it_reads_a_text(server, page):
    page.goto(f"http://127.0.0.1:{server.port}/")
    for text, title, sign in [
        ("q(n) = n - 1 + 2/n*Sum_{k=0..n-1} q(k), q(0) = 0", "Recurrence", "∑"),
        ("E.g.f.: exp(x + x^2/2)", "Definition", "exp"),
        ("1, 1, 2, 6, 24, 120", "List of terms", "120"),
        ("Product_{n>=2} (1 - 1/n^2)", "Number", "∏"),
        ("a(n) = 2^n", "Definition", "2"),
    ]:
        page.fill("#equation", text)
        found = page.locator("#preview .entry", has_text=title).filter(has_text=sign).first
        assert "initial values" not in found.inner_text()
    page.fill("#equation", "a(n) = a(n-1) + 1, a(0) = 0, a(1) = 5")
    message = row(page, "Equation", "refused").inner_text()
    assert "for n >= 2" in message and "valid_from" not in message


def test_a_sum_gets_its_recurrence_and_exact_answers(server, page, tmp_path):
    open_report(page, server, equation="a(n) = Sum_{k=0..n} binomial(n,k)^2")
    proof = row(page, "Derived recurrence").locator("details.proof")
    assert not proof.locator(".formula").first.is_visible()
    proof.locator("summary").first.click()
    assert proof.locator("math").first.is_visible()
    assert "π" in row(page, "Exact constant").text_content() and row(page, "Closed form")
    assert page.locator("section:visible h2").all_inner_texts()[1] == "Exact answers"
    with page.expect_download() as download:
        row(page, "Sign").get_by_text("Lean file").click()
    download.value.save_as(tmp_path / "claim.lean")
    assert (tmp_path / "claim.lean").read_text("utf-8").rstrip().endswith("#print axioms claim")


def test_a_guess_is_never_shown_as_a_theorem(server, page):
    open_report(page, server, equation=dictionary.OTHERS["Terms to guess from"])
    for title in ("Guessed recurrence", "Closed form", "Expansion", "Sign", "Value"):
        copied = row(page, title, "guessed").locator(".code pre").all_text_contents()
        assert len(copied) == 2 and all("guess" in text for text in copied)
    assert page.locator(".proved, .disproved").count() == 0


def test_a_number_is_enclosed(server, page):
    open_report(page, server, equation=dictionary.OTHERS["Apéry's series for ζ(3)"])
    row(page, "Value")
    page.locator("[name=digits]:visible").fill("30")
    page.get_by_text("Refine").click()
    wait_for_text(page, "1.2020569031595942853997381615")
    assert page.locator(".more:visible").count() == 1


def test_what_is_shown_and_copied_is_fit_for_a_paper(server, page):
    equation = "T(n) = T(n-1) + T(n-2) + T(n-3), T(0) = -13 - 3*I, T(1) = 0, T(2) = 1"
    open_report(page, server, equation=f"{equation}. - _Jane Doe_, Jan 01 2020")
    assert "Jane" in row(page, "Recurrence", "as-read").inner_text()
    assert "−13−3i" in "".join(row(page, "First terms").locator(".formula").text_content().split())
    assert (
        "root" in row(page, "Growth").inner_text() and "?" not in row(page, "Growth").inner_text()
    )
    typeset, line = row(page, "Expansion").locator(".code pre").all_text_contents()
    assert "Jane" not in typeset and max(map(width, typeset.splitlines()[1:-1])) < 335
    assert typeset == latex(run(line))


def test_limit_of_memory(server, page):
    open_report(page, server, equation=CATALAN, point="1/983")
    assert "limit of 400 MB" in row(page, "Value", "not-proved").inner_text()
    row(page, "Growth")
    page.reload()
    row(page, "Value", "running")


def test_a_saved_file(page, tmp_path):
    path = tmp_path / "page.html"
    report(CATALAN, terms=60, claims=[MARKUP], parts=["terms", "singular points"]).save(path)
    loaded = []
    page.on("request", lambda request: loaded.append(request.url))
    page.goto(path.as_uri(), wait_until="networkidle")
    assert loaded == [path.as_uri()]
    assert page.locator("figure svg").bounding_box()["width"] > 300
    assert row(page, "Singular points").locator("mfrac").bounding_box()["height"] > 25
    assert page.locator("img").count() == 0 and page.locator("script").count() == 1
    too_wide = "rows => rows.filter(row => row.scrollWidth > row.clientWidth + 1).length"
    assert page.locator(".formula").evaluate_all(too_wide) == 0
