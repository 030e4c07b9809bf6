"""A real server and a real browser, for tests and benchmarks."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from urllib.parse import urljoin, urlsplit

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
PATIENCE = int(
    os.environ.get("PHMLENS_TEST_PATIENCE", 120_000)
)  # milliseconds: a fresh install compiles its kernels first
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
expect.set_options(timeout=PATIENCE)


def find_chromium():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Address(str):
    """A server's address, with its process id as `pid`."""


@contextlib.contextmanager
def server(
    command=(sys.executable, "-m", "engine", "--no-browser", "--port"), cwd=ROOT, base_path="", port=0, **environment
):
    """Run `command` with the `port`, or a free one, appended, and yield its address."""
    if base_path:
        environment["STREAMLIT_SERVER_BASE_URL_PATH"] = base_path
    port, health = port or free_port(), f"{base_path}/_stcore/health".lstrip("/")
    address = Address(f"http://127.0.0.1:{port}")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            [*map(str, command), str(port)],
            cwd=cwd,
            env={**os.environ, "NUMBA_THREADING_LAYER": "workqueue", **environment},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
        )
        try:
            address.pid = process.pid
            deadline = time.monotonic() + PATIENCE / 1000
            while True:
                with contextlib.suppress(OSError), direct.open(f"{address}/{health}", timeout=5):
                    break
                assert process.poll() is None and time.monotonic() < deadline, "The server did not start"
                time.sleep(0.03)
            yield address
            assert process.poll() is None, "The server died"
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            output = log.read()
            print(output, file=sys.stderr)
        assert "Traceback" not in output


@contextlib.contextmanager
def chromium(reuse_pages=False):
    """With `reuse_pages`, a plain `visit` takes the emptied page of an earlier one, which loads in half the time."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)
        browser.spare_pages = [] if reuse_pages else None
        try:
            yield browser
        finally:
            browser.close()


@contextlib.contextmanager
def visit(browser, address, **options):
    """A page in a session of its own. Fails if it raises a script error or asks another host for anything."""
    spares = None if options or address == "about:blank" else browser.spare_pages
    page, faults = spares.pop() if spares else _new_page(browser, options)
    try:
        page.goto(address)
        yield page
        assert not faults, faults
        if spares is not None and len(page.context.pages) == 1:
            _empty(page, address)
            spares.append((page, faults))
            page = None
    finally:
        if page:
            page.context.close()


def _new_page(browser, options):
    context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}, **options})
    context.set_default_timeout(PATIENCE)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda sent: urlsplit(sent.url).hostname in ("127.0.0.1", None) or faults.append(sent.url))
    return page, faults


def _empty(page, address):
    """Leave for a plain text on the same host, which keeps the process and its compiled scripts, and forget all."""
    page.goto(urljoin(address, "/_stcore/health"))
    page.evaluate(
        """async () => {
            localStorage.clear();
            sessionStorage.clear();
            for (const { name } of await indexedDB.databases())
                await new Promise((resolve) => (indexedDB.deleteDatabase(name).onsuccess = resolve));
        }"""
    )
    page.context.clear_cookies()


IS_BUSY = """Boolean(document.querySelector('[data-testid=stApp]')?.dataset.testScriptState !== 'notRunning'
    || !document.querySelector('h1')
    || window.phmlensFollower?.isBusy
    || document.querySelector('[data-testid=stSkeleton]')
    || document.querySelectorAll('[class*=st-key-chart_data-]').length
        > document.querySelectorAll('.phmlens-chart[data-drawn]').length)"""


def settle(page):
    """Wait until the script has stopped running and every chart is drawn."""
    page.wait_for_function(
        f"""() => {{
            if ({IS_BUSY} || !window.quietSince) window.quietSince = performance.now();
            return performance.now() - window.quietSince > 300 && delete window.quietSince;
        }}""",
        polling=40,
    )
    expect(page.get_by_test_id("stException")).to_have_count(0, timeout=1000)


def go(page, title):
    """To the page with this `title`, through the menu."""
    links = page.get_by_test_id("stTopNavLink")
    expect(links.first).to_be_visible()
    if not (link := links.filter(has_text=title)).count():
        page.get_by_test_id("stTopNavSection").filter(visible=True).click()
        link = page.get_by_test_id("stTopNavDropdownLink").filter(has_text=title)
    link.click()
    page.wait_for_function("title => document.title.startsWith(title)", arg=title)
    settle(page)


def press(page, label):
    page.get_by_role("button", name=label).first.click()
    settle(page)


def pin(page, name):
    page.get_by_role("button", name="Pin").first.click()
    page.get_by_placeholder("Supplier A").fill(name)
    page.get_by_role("button", name="Pin it").click()
    expect(page.get_by_text("The differences are listed")).to_be_visible()
    page.keyboard.press("Escape")
    settle(page)


def open_tab(page, label):
    page.get_by_role("tab", name=label, exact=True).click()
    settle(page)


def open_view(page, tab, label):
    """A view behind the switch of a tab: "Details", "What if" or "Method"."""
    if page.get_by_role("tab", name=tab, exact=True).get_attribute("aria-selected") != "true":
        open_tab(page, tab)
    page.get_by_role("tabpanel").get_by_role("radio", name=label, exact=True).click()
    settle(page)


def show_example(page, label):
    page.get_by_test_id("stSidebar").get_by_role("button", name="Examples").click()
    settle(page)
    page.get_by_test_id("stPopoverBody").get_by_role("button", name=label).click()
    settle(page)


def open_group(page, label):
    page.get_by_test_id("stSidebar").locator("summary", has_text=label).click()
    settle(page)


def control(page, *key):
    """A control by the parts of its key, such as "availability", "horizon", "typed"."""
    return page.locator(f"[class*=st-key-{'-'.join(key)}--]").first


def choose(page, box, option):
    box.scroll_into_view_if_needed()
    settle(page)  # scrolling closes an open list
    box.get_by_role("combobox").click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def type_value(page, study, name, value):
    box = control(page, study, name, "typed").locator("input")
    box.fill(str(value))
    box.press("Enter")
    settle(page)


def slider_track(page, study, name):
    """A function from a share of the slider's length to that point on the screen, and the share at its thumb."""
    slider = control(page, study, name).get_by_role("slider")
    slider.scroll_into_view_if_needed()
    box = slider.evaluate("input => input.closest('[data-orientation]').getBoundingClientRect().toJSON()")
    low, high, now = (float(slider.get_attribute(name)) for name in ("min", "max", "value"))
    return lambda share: (box["x"] + share * box["width"], box["y"] + box["height"] / 2), (now - low) / (high - low)


def upload(page, path, settle_unit=True):
    """Through the upload step, whose group must be open. With `settle_unit`, a file is in the page's unit."""
    box = page.locator("[class*=st-key-upload-] input[type=file]")
    taken = box.element_handle()
    box.set_input_files(path)
    page.wait_for_function("(box) => !box.isConnected", arg=taken)  # the step puts an empty box in its place
    settle(page)
    if settle_unit and (answer := page.locator(".st-key-file_unit-0 button")).count():
        answer.click()
        settle(page)
