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
from pathlib import Path
from urllib.parse import urlencode

import pytest

from sage_precbounds import InputError, report
from sage_precbounds.web import dictionary
from sage_precbounds.web.server import serve

pytest.importorskip("flask")
pytest.importorskip("latex2mathml")
psutil = pytest.importorskip("psutil")

ROOT = Path(__file__).parents[1]
CATALAN = dictionary.SEQUENCES["Catalan numbers"]
MARKUP = '<img src=x onerror="document.title=1"><script>document.title=1</script>'
PATIENCE = 180
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def server():
    """Yield the process and its port. At the end it must stop cleanly on Ctrl-C."""
    code = f"from {serve.__module__} import serve; serve(0, {PATIENCE}, 400, open_browser=False)"
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE) as child:
        try:
            port = int(re.search(rb"http://127.0.0.1:(\d+)/", child.stdout.readline())[1])
            yield psutil.Process(child.pid), port
            child.send_signal(signal.SIGINT)
            assert child.wait(PATIENCE) == 0
        finally:
            child.kill()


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
    page.goto(f"http://127.0.0.1:{server[1]}/report#{urlencode(asked)}")


def test_paste_and_ask_for_more(server, page):
    page.goto(f"http://127.0.0.1:{server[1]}/")
    assert page.locator(".shelf a:has(math)").count() == 40
    submit(page, "#equation", CATALAN)
    terms = row(page, "First terms")
    assert page.title() == "Catalan numbers" and "4862" in terms.inner_text()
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
    page.wait_for_selector("body[data-state=idle]")
    submit(page, "#equation", f"a(n) = {MARKUP}")
    assert MARKUP[:30] in row(page, "Equation", "refused").inner_text()
    assert page.locator(".entry").count() == 1 and page.title() == "Report"
    assert page.locator("main img, main script").count() == 0
    page.reload()
    row(page, "Equation", "refused")
    assert page.input_value("#equation") == f"a(n) = {MARKUP}"


def test_the_slowest_solution(server, page):
    open_report(page, server, equation="a(n) = 5*a(n-1) - 6*a(n-2), a(0) = 1")
    row(page, "Equation", "refused")
    page.get_by_label("slowest growth").check()
    assert "512" in row(page, "First terms").inner_text()
    page.click("#cancel")
    submit(page, "#equation", "a(n) = 5*a(n-1) - 6*a(n-2), a(0) = 3")
    wait_for_text(page, "1536")
    page.click("#cancel")


def test_cancel(server, page):
    open_report(page, server, equation="a(n) = a(n-1), a(0) = 0", terms=9_999_999)
    row(page, "Growth")
    assert f"s of {PATIENCE}" in page.locator(".running", has_text=" s of ").first.inner_text()
    page.click("#cancel")
    assert "cancelled" in row(page, "First terms", "not-proved").inner_text()
    deadline = time.monotonic() + PATIENCE / 2
    while server[0].children():
        assert time.monotonic() < deadline
        time.sleep(0.05)
    page.click("#resume")
    row(page, "First terms", "running")
    page.click("#cancel")
    submit(page, "[name=terms]", "3")
    row(page, "First terms")


def test_limit_of_memory(server, page):
    open_report(page, server, equation="a(n) = 10^100*a(n-1), a(0) = 1", terms=9_999_999)
    assert "limit of 400 MB" in row(page, "First terms", "not-proved").inner_text()
    row(page, "Growth")
    assert call(server, body={"equation": "a(n) = 10^100*a(n-1), a(0) = 1", "action": "cancel"})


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
