"""A large upload touches no disk, on the server or in the documented proxy."""

import shutil
import sys
from contextlib import ExitStack

from playwright.sync_api import expect

from tests.browser.test_dragging import documented_proxy
from tests.dashboard import server, settle, visit

WITHOUT_TEMPORARY_FILES = """
import sys, tempfile
from ui.launch import main
tempfile.SpooledTemporaryFile.rollover = None
sys.argv[1:] = ["--server.headless=true", "--server.port=" + sys.argv[1]]
main()
"""


def test_a_large_upload_needs_no_temporary_file(browser, tmp_path, write):
    lives = write("hours,remark\n" + "".join(f"{100 + 7 * row},{'x' * 3000}\n" for row in range(1000)))
    with ExitStack() as stack:
        address = stack.enter_context(server((sys.executable, "-c", WITHOUT_TEMPORARY_FILES)))
        if shutil.which("nginx"):
            address = stack.enter_context(documented_proxy(address, tmp_path))
            for place in ("client_body", "proxy"):
                (tmp_path / place).rmdir()
        credentials = {"username": "me", "password": "secret"}
        page = stack.enter_context(visit(browser, f"{address}/data", http_credentials=credentials))
        settle(page)
        with page.expect_response(lambda response: "upload_file" in response.url) as sent:
            page.locator("[data-testid=stMain] input[type=file]").first.set_input_files(lives)
        assert sent.value.ok
        expect(page.get_by_text("Weibull").first).to_be_visible()
