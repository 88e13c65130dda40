"""A pair's view: its rings, its orbits and its commands."""

import re
from functools import cache
from math import prod
from urllib.parse import parse_qsl

from playwright.sync_api import expect
from sympy import divisors, factorint

import sptdb
from browsing import LARGE, run_commands, settle, visit
from sptdb.database.building import page_data
from sptdb.database.catalog import open_catalog
from sptdb.limits import MAX_SURVEYED_PHASES

COLUMNS = ["label", "degeneracy", "order", "size"]


def cells(found):
    return found.evaluate_all(
        """cells => cells.map(cell => [...cell.childNodes]
            .map(node => (node.localName === 'sup' ? '^' : '') + node.textContent)
            .join('').replaceAll(',', ''))"""
    )


def rows(page, table):
    flat, width = cells(page.locator(f"#{table} tbody tr > *")), 4 if table == "orbits" else 3
    return [flat[n : n + width] for n in range(0, len(flat), width)]


def click(page, selector):
    page.click(selector)
    settle(page)


def all_rows(page, table):
    found = rows(page, table)
    while page.locator(f"#{table}-Next").count():
        click(page, f"#{table}-Next")
        found += rows(page, table)
    return found


def parameters(page):
    return dict(parse_qsl(page.url.partition("#")[2]))


def count(n):
    return str(n) if n < 10**9 else " × ".join(f"{p}^{e}" for p, e in sorted(factorint(n).items()))


@cache
def orbits_of(group, rank):
    return sorted(
        (o.representative.label, o.edge_degeneracy, o.phase_order, o.size)
        for o in sptdb.orbits(group, rank)
    )


def orbit_rows(group, rank, sort="label"):
    column = COLUMNS.index(sort.lstrip("-"))
    orbits = sorted(orbits_of(group, rank), key=lambda o: o[column], reverse=sort.startswith("-"))
    return [[f"{group}.r{rank}.{'-'.join(map(str, o[0]))}", *map(str, o[1:])] for o in orbits]


def test_the_results_come_before_the_form(page):
    visit(page, "group=Z2xZ4&rank=2")
    assert page.locator("dd").all_text_contents()[:3] == ["64", "8", "4"]
    assert "all three agree" in page.inner_text("main")
    assert page.locator(".card").count() == 5
    assert page.locator("main section").last.locator("#label").count() == 1


def test_rings_are_those_of_python(desktop):
    ranks = {
        "Z1": [2],
        "Z3": [0, 1, 2],
        "Z4": [2, 3],
        "Z2xZ12": [2, 9],  # two primes, one of them with a part that Z3 holds
        "Z3xZ3xZ9": [4],
        "Z1000000000000000003": [3],
        LARGE: [2],
    }
    for group, rank in ((g, r) for g in ranks for r in ranks[g]):
        visit(desktop, f"group={group}&rank={rank}")
        pair = sptdb.classify(group, rank)
        period, text = pair.response_period, desktop.inner_text("main")
        assert desktop.locator("dd").nth(2).inner_text() == f"{period:,}"
        assert (f"is a multiple of {period:,}." in text) == (period > 1)
        assert ("whatever the length" in text) == (period == 1 and pair.n_phases > 1)
        assert cells(desktop.locator("dd"))[0] == count(pair.n_phases)
        rings = {n: pair.generator(0).response(n) for n in divisors(period) if period > 1}
        assert all_rows(desktop, "rings") == [
            [str(n), count(prod(ring.response_factors)), count(ring.n_alike)]
            for n, ring in rings.items()
        ]


def test_orbits_sort_by_each_column_both_ways(page):
    visit(page, "group=Z2xZ4&rank=2")
    assert all_rows(page, "orbits") == orbit_rows("Z2xZ4", 2)
    visit(page, "group=Z16&rank=5")  # 16 comes after 2, in a label too
    for column in COLUMNS:
        for sort, way in ((f"-{column}", "descending"), (column, "ascending")):
            click(page, f"#orbits-by-{column}")
            assert parameters(page)["sort"] == sort
            assert page.get_attribute(f"th:has(#orbits-by-{column})", "aria-sort") == way
            assert rows(page, "orbits") == orbit_rows("Z16", 5, sort)[:25]
    expect(page.locator("#orbits-by-size")).to_be_focused()
    expect(page.locator("#orbits-by-size")).to_be_in_viewport()


def test_orbits_are_whole_across_batches(db, monkeypatch):
    monkeypatch.setattr(page_data, "_BATCH", 7)
    with open_catalog(db) as session:
        lines = dict(page_data.page_parts(session))["Z2xZ4.r2"].split(";")
    assert [f"Z2xZ4.r2.{line}" for line in lines] == [
        f"{name},{size},{order},{degeneracy}"
        for name, degeneracy, order, size in orbit_rows("Z2xZ4", 2)
    ]


def test_a_link_opens_the_table_at_an_orbit(page):
    name = orbit_rows("Z16", 5)[274][0]
    for sort in ("label", "-degeneracy"):
        visit(page, "about")
        visit(page, f"group=Z16&rank=5&sort={sort}&orbit={name.split('.')[2]}")
        marked = page.locator("#orbits [aria-current] a")
        expect(marked).to_have_text(name)
        expect(marked).to_be_in_viewport()
    address = page.url
    page.goto("about:blank")
    page.goto(address)  # as from a mail
    expect(marked).to_be_in_viewport()
    click(page, "#orbits-by-order")
    assert rows(page, "orbits") == orbit_rows("Z16", 5, "-order")[:25]
    visit(page, "group=Z5&rank=1&orbit=4&sort=constructor")
    assert page.inner_text("[role=alert]") == "No orbit has the least label “4”."
    assert rows(page, "orbits") == orbit_rows("Z5", 1)


def test_paging_and_sorting_keep_the_rest_of_the_link(page):
    kept = {"group": "Z2xZ12", "rank": "2", "typed": "Z4xZ6", "label": "1-0-0-0-1"}
    visit(page, "&".join(f"{key}={value}" for key, value in kept.items()))
    click(page, "#orbits-by-size")
    click(page, "#orbits-Next")
    assert parameters(page) == kept | {"sort": "-size", "orbits": "2"}
    assert rows(page, "orbits") == orbit_rows("Z2xZ12", 2, "-size")[25:50]
    click(page, "[aria-label=Ranks] a:text-is('1')")
    assert parameters(page) == {"group": "Z2xZ12", "rank": "1", "typed": "Z4xZ6", "sort": "-size"}


def test_every_command_works(desktop, cli):
    cases = [
        ("Z1", 0, ["classify"]),
        ("Z2xZ4", 2, ["classify", "ring"]),
        ("Z4099", 1, ["classify", "ring", "orbits"]),
        ("Z1000000000000000003", 0, ["classify"]),
        ("Z1000000000000000003", 9, ["classify", "ring", "phase"]),
        (LARGE, 1, ["classify", "ring", "phase"]),
    ]
    for group, rank, offered in cases:
        visit(desktop, f"group={group}&rank={rank}")
        outputs = run_commands(desktop, cli)
        assert [text.split()[1] for text in outputs] == offered
        assert ("phase" in offered) == (sptdb.classify(group, rank).n_phases > MAX_SURVEYED_PHASES)
        assert all("No other phase has" in out for text, out in outputs.items() if " ring " in text)


def test_each_id_is_seen_with_its_numbers(page):
    cases = ["Z16&rank=5", "Z2xZ2&rank=5"]
    for pair in cases:
        visit(page, f"group={pair}&sort=-label")
        row = page.locator("#orbits tbody tr").first
        row.evaluate("row => row.scrollIntoView({block: 'center'})")
        for cell in row.locator("th, td").all():
            expect(cell).to_be_in_viewport(ratio=0.99)


def test_what_is_off_screen_has_a_cue_and_scrolls_by_keyboard(page):
    visit(page, "")
    wide = page.locator(".scroll:has(#groups)")
    expect(wide).to_have_css("box-shadow", re.compile(r"^rgb\([^)]*\) 9px"))
    wide.press("ArrowRight")
    page.wait_for_function("box => box.scrollLeft > 0", arg=wide.element_handle())
    wide.evaluate("box => { box.scrollLeft = box.scrollWidth }")
    expect(wide).to_have_css("box-shadow", re.compile(r"^rgb\([^)]*\) -9px[^(]*($|rgba)"))
    visit(page, "group=Z5&rank=1")
    for fitting in (".scroll:has(#orbits)", "h1 .scroll"):
        expect(page.locator(fitting)).to_have_css("box-shadow", "none")
        assert page.get_attribute(fitting, "tabindex") is None
