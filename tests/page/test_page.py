"""The page, in a real browser."""

import json
import random
import webbrowser
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from browsing import BUILT, GROUPS, copied, search, settle, visit
from spellings import ADVICE, IDS, NAMES, UNREADABLE
from support import random_phase


@pytest.mark.parametrize("group", GROUPS)
def test_random_phases_are_those_of_the_commands(desktop, cli, group):
    rng = random.Random(group)
    for rank in (0, 1, rng.randint(2, 5), 9):
        name = random_phase(rng, group, rank).phase_id
        visit(desktop, f"phase={name}")
        theta = desktop.evaluate(
            """[...document.querySelectorAll('#theta tbody tr')].map(row =>
                [...row.querySelectorAll('td')].map(cell =>
                    [...cell.querySelectorAll('mn')].map(n => n.textContent).join('/')
                    || cell.textContent))"""
        )
        assert desktop.inner_text("#phase-id") == name
        assert theta == json.loads(cli("phase", name, "--json"))["theta"]
        stabilizers = json.loads(cli("model", name, "--json"))["stabilizers"]
        assert desktop.locator(".stabilizer").all_text_contents() == stabilizers
        assert desktop.locator("svg").count() == len(stabilizers)
        assert copied(desktop, "θ as LaTeX") == cli("phase", name, "--latex").strip()
        assert copied(desktop, "Hamiltonian as LaTeX") == cli("model", name, "--latex").strip()
        assert copied(desktop, "command") == f"sptdb phase {name} && sptdb model {name}"


def test_search_reads_what_python_reads(desktop):
    for typed, name in NAMES.items():
        search(desktop, typed)
        if name in BUILT:
            assert desktop.get_attribute("#groups a", "href") == f"#group={name}&rank=0", typed
        else:
            assert desktop.inner_text("[role=alert]").startswith(f"{name} is not in"), typed
    for typed in filter(None, UNREADABLE):
        search(desktop, typed)
        assert desktop.inner_text("h1") == "Not understood", typed
    for typed, advice in (ADVICE | {"Z2\u00adZ4": "Z2<U+00AD>Z4"}).items():
        search(desktop, typed)
        assert advice in desktop.inner_text("[role=alert]"), typed


def test_pasted_ids(desktop):
    for pasted, phase_id in IDS.items():
        search(desktop, pasted)
        assert desktop.inner_text("#phase-id") == phase_id, pasted


@pytest.mark.parametrize("wrong", ["Z4xZ6.r0.1", "Z5.r1.5", "Z5.r1.1-1", "Z5.r1.", "Z5.r0.1"])
def test_wrong_ids_are_not_shown_as_phases(desktop, wrong):
    search(desktop, wrong)
    assert desktop.inner_text("h1") == "Not a phase ID"


def test_keyboard_alone_and_back(page):
    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("s => document.activeElement.matches(s)", selector):
                return
        pytest.fail(f"Tab does not reach {selector}")

    settle(page)
    for selector, text in (
        ("#query", "z_5"),
        ("#groups [href$='rank=1']", ""),
        ("#label input", "-1"),
    ):
        tab_to(selector)
        page.keyboard.type(text)
        page.keyboard.press("Enter")
        settle(page)
    assert page.inner_text("#phase-id") == "Z5.r1.4"
    assert "Z5 dipole chain" in page.inner_text("main")
    page.reload()
    expect(page.locator("#phase-id")).to_have_text("Z5.r1.4")
    page.go_back()
    expect(page.locator(".card")).to_have_count(1)


@pytest.mark.parametrize("link", ["", "about", "group=Z3xZ3xZ9&rank=9", "Z2xZ4.r2.0-1-0-0-1"])
def test_a_phone_needs_no_sideways_scrolling(desktop, link):
    desktop.set_viewport_size({"width": 360, "height": 700})
    visit(desktop, link)
    assert desktop.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("key", ["search=", "phase=", "rank=1&group=", "", "%"])
def test_links_stay_text(desktop, key):
    markup = "<img src=x onerror=alert(1)>"
    visit(desktop, key + quote(markup, safe=""))
    assert markup in desktop.inner_text("[role=alert]")
    assert desktop.locator("img").count() == 0


def test_browse(cli, db, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    assert [cli("browse", "--db", db).strip()] == opened == [(db / "index.html").as_uri()]
    assert "sptdb build" in cli("browse", "--db", tmp_path, status=2)
