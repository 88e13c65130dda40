"""The page, in a real browser."""

import json
import random
import webbrowser
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

import sptdb
from browsing import GROUPS, copied, copied_latex, run_commands, settle, visit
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
        assert copied_latex(desktop, "θ") == cli("phase", name, "--latex").strip()
        assert copied_latex(desktop, "Hamiltonian") == cli("model", name, "--latex").strip()
        assert copied(desktop, "command") == f"sptdb phase {name} && sptdb model {name}"


def test_keyboard_alone_and_back(page):
    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("s => document.activeElement.matches(s)", selector):
                return
        pytest.fail(f"Tab does not reach {selector}")

    visit(page, "")
    page.reload()
    settle(page)
    for selector, text in (
        ("#query", "z_5"),
        ("#ranks [href$='rank=1']", ""),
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
    expect(page.locator("#generators .card")).to_have_count(1)


def test_a_phone_needs_no_sideways_scrolling(desktop):
    desktop.set_viewport_size({"width": 360, "height": 700})
    searches = ["Z3xZ3xZ9", "Z3xZ3xZ9 rank 9", "Z2^40", "Z2xZ4.r2.0-1-0-0-1"]
    for link in ["", "about", "names", *searches]:
        visit(desktop, link)
        assert desktop.evaluate("document.documentElement.scrollWidth") <= 360, link


def test_links_stay_text(desktop):
    markup = "<img src=x onerror=alert(1)>"
    for key in ["search=", "phase=", "rank=1&group=", "", "%"]:
        visit(desktop, key + quote(markup, safe=""))
        assert markup in desktop.inner_text("[role=alert]"), key
        assert desktop.locator("img").count() == 0


def test_browse(cli, db, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    assert [cli("browse", "--db", db).strip()] == opened == [(db / "index.html").as_uri()]
    assert "sptdb build" in cli("browse", "--db", tmp_path, status=2)


def test_back_and_forward_return_to_the_reader_s_place(page):
    def place():
        settle(page)
        return page.evaluate("[scrollY, document.querySelector('.scroll').scrollLeft]")

    visit(page, "")
    page.set_viewport_size(page.viewport_size | {"height": 400})
    last = page.locator("#groups a").last
    last.focus()
    before = place()
    assert min(before) > 0
    page.keyboard.press("Enter")
    assert place() == [0, 0]
    page.mouse.wheel(0, 300)
    page.wait_for_function("history.state?.top === 300")
    page.go_back()
    assert place() == before
    expect(last).to_be_focused()
    page.go_forward()
    assert place() == [300, 0]
    page.reload()
    assert place() == [300, 0]


def test_citing(page, cli):
    visit(page, "about")
    page.evaluate("() => { window.timers = []; window.setTimeout = (...all) => timers.push(all) }")
    assert copied(page, "BibTeX").strip() == cli("cite").strip()
    citation = copied(page, "citation")
    assert "Saito, Cao, Han and Ebisu, “Matrix product state classification" in citation
    assert "arXiv:2509.09244 (2025)" in citation and f"version {sptdb.__version__}" in citation
    page.evaluate("timers.forEach(([action, delay]) => delay <= 5000 && action())")
    assert "Copied" not in page.inner_text("main")
    page.reload()  # for the real timers
    settle(page)


def test_the_home_view_leads_to_everything(desktop, cli):
    for words in ("with time reversal and reflection", "in two dimensions"):
        visit(desktop, "")
        desktop.get_by_role("link", name=words).click()
        expect(desktop.locator("h2:focus")).to_have_text(words.capitalize())
    visit(desktop, "")
    assert [text.split()[1] for text in run_commands(desktop, cli)] == ["gapped", "gauge"]


def test_a_link_survives_what_follows_it_in_a_mail(desktop):
    for end in (".", ").", "]", ",", ">", "”"):
        visit(desktop, "about")
        visit(desktop, f"group=Z5&rank=1&section=rings{end}")
        expect(desktop.locator("h2:focus")).to_contain_text("Which rings")
    visit(desktop, "rank=1&group=Z(4)")
    assert desktop.title() == "Z4, rank 1 · sptdb"


def test_titles(desktop):
    for link, title in {
        "group=Z2": "Z2",
        "group=Z2&rank=1": "Z2, rank 1",
        "Z5.r1.4": "Z5.r1.4",
        "names": "Named phases",
        "": "Multipole SPT phases",
    }.items():
        visit(desktop, link)
        assert desktop.title() == f"{title} · sptdb"
