from urllib.parse import urlsplit

import pytest

from support.browser import INSECURE_HOST, PHONE, find_chromium, launch
from support.trainer import Trainer


# Not for the whole session: Playwright keeps an event loop running, which would stop other tests from starting theirs.
@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        pytest.skip("no chromium on PATH")
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    api.expect.set_options(timeout=20_000)
    with api.sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def trainer(browser, tmp_path):
    trainer = Trainer(tmp_path)
    yield trainer
    trainer.stop()


@pytest.fixture
def open_page(browser):
    """Opens a blank page on a new device. A script error, a broken content policy or an outside request fails."""
    contexts, faults = [], []

    def check_request(request):
        if urlsplit(request.url).hostname not in (None, INSECURE_HOST, "127.0.0.1"):
            faults.append(f"asked for {request.url}")

    def check_console(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def open_page(device=PHONE, **options):
        context = browser.new_context(**device, **options)
        contexts.append(context)
        context.on("weberror", lambda fault: faults.append(str(fault.error)))
        context.on("request", check_request)
        context.on("console", check_console)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
