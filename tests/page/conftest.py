import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

import sptdb
from browsing import BUILT, visit

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.fixture(scope="session")
def atlas(shared_build, tmp_path_factory):
    options = {"groups": BUILT, "max_rank": 9, "max_phases": 4096, "plane_order": 8}
    folder = shared_build("atlas", jobs=1, **options).path
    return shutil.copy(folder / "index.html", tmp_path_factory.mktemp("mailed") / "atlas.html")


@pytest.fixture(scope="module")  # its event loop must not outlive these tests
def browser():
    if not BROWSER:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=["--disable-gpu"])


@contextmanager
def _opened(browser, atlas):
    """Offline. A script error, or a request for any other file, is a fault."""
    context = browser.new_context(offline=True, permissions=["clipboard-read", "clipboard-write"])
    context.set_default_timeout(15_000)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on(
        "request", lambda r: r.url.startswith((atlas.as_uri(), "blob:")) or faults.append(r.url)
    )
    page.goto(f"{atlas.as_uri()}#about")
    yield page, faults
    context.close()


def _lent(tab, width):
    """Each test starts from the same view, and fails for the faults that came while it ran."""
    page, faults = tab
    visit(page, "about")
    page.set_viewport_size({"width": width, "height": 800})
    yield page
    page.emulate_media(media="null")
    found = faults.copy()
    faults.clear()
    assert not found


@pytest.fixture(scope="module")
def tab(browser, atlas):
    """Shared, because a new one takes longer than most tests."""
    with _opened(browser, atlas) as tab:
        yield tab


@pytest.fixture(params=[1280, 390], ids=["desktop", "phone"])
def page(tab, request):
    yield from _lent(tab, request.param)


@pytest.fixture
def desktop(tab):
    """For what does not depend on the width."""
    yield from _lent(tab, 1280)


@pytest.fixture
def built(browser, tmp_path, request):
    """The page of a build with the given options, and its folder."""
    sptdb.build(tmp_path, jobs=1, **request.param)
    with _opened(browser, tmp_path / "index.html") as tab:
        for page in _lent(tab, 1280):
            yield page, tmp_path
