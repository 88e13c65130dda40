"""A pair's view: its results, its links and its commands."""

import random
import re
import shlex
from contextlib import nullcontext
from functools import cache
from math import comb, prod
from urllib.parse import parse_qsl

import pytest
from playwright.sync_api import expect
from sympy import divisors, factorint

import sptdb
from browsing import LARGE, run_commands, search, settle, visit
from sptdb.database.building import page_data
from sptdb.database.catalog import open_catalog
from sptdb.limits import MAX_SURVEYED_PHASES
from sptdb.readers.text.groups import read_group
from sptdb.render.page import page as page_text
from sptdb.theory.cohomology.planes import require_small
from sptdb.theory.multipoles.counts import parts_to_list

COLUMNS = ["label", "degeneracy", "order", "size"]


def cells(found):
    return found.evaluate_all(
        """cells => cells.map(cell => [...cell.childNodes]
            .map(node => (node.localName === 'sup' ? '^' : '') + node.textContent)
            .join('').replaceAll(',', ''))"""
    )


def rows(page, table):
    flat = cells(page.locator(f"#{table} tbody tr > *"))
    width = page.locator(f"#{table} thead th").count() or 1
    return [flat[n : n + width] for n in range(0, len(flat), width)]


def click(page, selector):
    page.click(selector)
    settle(page)


def plane_cards(page, _):
    return page.locator("#plane-generators .card").evaluate_all(
        "cards => cards.map(card => [...card.children].map(line => line.textContent))"
    )


def all_rows(page, table, rows=rows):
    found = rows(page, table)
    while page.locator(f"#{table}-Next").count():
        click(page, f"#{table}-Next")
        found += rows(page, table)
    return found


def parameters(page):
    return dict(parse_qsl(page.evaluate("location.hash.slice(1)")))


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


def groups_in(page, table):
    """Each row's words, and its groups as lists of invariant factors."""
    return page.locator(f"#{table} tbody tr").evaluate_all(
        """rows => rows.map(row => [...row.children].map(cell => !cell.querySelector('math')
            ? cell.textContent
            : [...cell.querySelectorAll('msub, msubsup')].flatMap(({children: [, n, copies]}) =>
                Array(Number(copies?.textContent ?? 1)).fill(Number(n.textContent)))))"""
    )


def boxes(page):
    return "".join(page.locator("#label input").evaluate_all("all => all.map(f => f.value)"))


SMALL = {"max_rank": 3, "max_phases": 64, "plane_order": 6, "plane_rank": 1}
# Z2xZ30 has some of its p-parts built, and Z6 only one. Z1022117 is Z1009xZ1013: at rank 3 each
# part has its degeneracies counted, and the group has not.
CHOSEN = ["Z1", "Z6", "Z2xZ30", "Z2xZ2", "Z2", "Z5", "Z1009", "Z1013", "Z1022117"]
BUILDS = [{"max_order": 18, "list_order": 1, **SMALL}, {"groups": CHOSEN, **SMALL}]


@pytest.mark.parametrize("built", BUILDS, indirect=True, ids=["range", "chosen"])
def test_the_results_of_random_pairs_are_the_catalog_s(built):
    page, folder = built
    with open_catalog(folder) as session:

        def stored(columns, table, pair):
            sql = f"SELECT {columns} FROM {table} WHERE group_name = ? AND rank = ? ORDER BY ALL"
            return [list(row) for row in session.execute(sql, pair).fetchall()]

        pairs = session.sql("SELECT group_name, rank FROM classifications ORDER BY ALL").fetchall()
        wanted = {("Z1", 0), ("Z6", 1), ("Z15", 2), ("Z3xZ6", 2), ("Z2xZ30", 1), ("Z2xZ8", 3)}
        wanted |= {("Z1022117", 1), ("Z1022117", 3), *random.Random(24).sample(pairs, 6)}
        for pair in sorted(wanted.intersection(pairs)):
            visit(page, "group={}&rank={}".format(*pair))
            exact = "n_phases_exact, n_extending_exact, n_mirror_symmetric_exact, ring_period"
            [summary] = stored(exact, "classifications", pair)
            assert cells(page.locator("dd"))[:4] == [count(int(n)) for n in summary], pair
            columns = "time_reversal, reflection, reversal_total, reversal_strong, reversal_thetas"
            reversals = stored(columns, "reversal_classifications", pair)
            assert sorted(groups_in(page, "reversals")) == reversals, pair
            columns = "plane_total, plane_strong, plane_chains, plane_charges"
            assert groups_in(page, "planes") == stored(columns, "plane_classifications", pair)
            columns = "position, plane_phase_id, generator_order, order_with_translation"
            cards = stored(f"{columns}, response_action", "plane_generators", pair)
            assert all_rows(page, "planes", plane_cards) == [
                [
                    name,
                    f"Generator {n}: order {order}, and {full} with translation",
                    f"S/2π = ∫ {s}",
                ]
                for n, name, order, full, s in cards
            ]
            counts = stored("edge_degeneracy, n_with_degeneracy_exact", "degeneracy_counts", pair)
            assert all_rows(page, "degeneracies") == [[str(d), n] for d, n in counts], pair
            assert ("does not count them" in page.inner_text("main")) == (not counts)


def test_the_bars_are_in_proportion(page):
    visit(page, "group=Z3xZ3&rank=2")
    counts = list(sptdb.classify("Z3xZ3", 2).degeneracy_counts.values())
    widths = [bar.bounding_box()["width"] for bar in page.locator(".bar").all()]
    assert max(widths) > 150
    assert widths == pytest.approx([max(widths) * n / max(counts) for n in counts], abs=1)


def test_what_is_past_the_page_s_limits_is_said_to_be_left_out(browser, db, monkeypatch, tmp_path):
    monkeypatch.setattr(page_data, "MAX_PAGE_COUNTS", 1)
    monkeypatch.setattr(page_data, "MAX_PAGE_PLANE_BYTES", 1)
    with open_catalog(db) as session:
        (tmp_path / "a.html").write_text(page_text(page_data.page_parts(session)), "utf-8")
    with browser.new_page(offline=True) as page:
        page.goto((tmp_path / "a.html").as_uri() + "#group=Z2xZ2&rank=1")
        expect(page.locator("main")).to_contain_text("in the database, but too many")
        expect(page.locator("main")).to_contain_text("generating phases are too many")
        assert page.locator(".bar, #plane-generators .card").count() == 0
        _, _, sql = shlex.split(page.text_content(".command code:has-text('query')"))
    assert sptdb.query(sql, db).n_with_degeneracy.sum() == 16


def test_a_result_that_is_not_stored_has_its_command_if_one_can_make_it(desktop):
    pairs = [("Z16", 8), ("Z4xZ4", 4), ("Z4xZ4", 5), ("Z2xZ12", 7), ("Z3xZ3xZ9", 3), ("Z2", 5)]
    for group, rank in [*pairs, ("Z2", 6), ("Z1000000000000000003", 2)]:
        visit(desktop, f"group={group}&rank={rank}")
        text, start = desktop.text_content("main"), f"sptdb classify {group} --rank {rank}"
        factors = read_group(group)
        can_count = parts_to_list(factors, rank, MAX_SURVEYED_PHASES) is not None
        assert (f"{start} --full" in text or "in proportion" in text) == can_count, start
        assert ("past what sptdb can count" in text) != can_count
        assert "does not have this pair in two dimensions" in text
        is_offered = f"{start} --dimension 2" in text
        assert ("In two dimensions, sptdb stops" in text) != is_offered
        with nullcontext() if is_offered else pytest.raises(sptdb.BadInput):
            require_small([comb(rank + 2, 2)] * min(len(factors), 2))


def test_a_generating_phase_of_the_plane_says_what_it_is(desktop):
    visit(desktop, "group=Z2&rank=1")
    click(desktop, "#plane-generators a >> nth=1")
    said = "Z2.r1.d2.0-1-0-0 is a generating phase in two dimensions, of order 2, with S/2π = ∫"
    assert f"{said} 1/4 A1(1,0) ∪ δA1(1,0)." in desktop.text_content("[role=alert]")


def test_a_sorted_list_s_link_opens_at_the_list(desktop):
    for rest in ("sort=-size", "sort=-size&orbits=2"):
        visit(desktop, "about")
        visit(desktop, f"group=Z2xZ12&rank=2&{rest}")
        expect(desktop.locator("#orbits thead")).to_be_in_viewport()


def test_the_summary_and_the_form_come_first_with_links_to_the_rest(page):
    visit(page, "group=Z2xZ4&rank=2&orbit=0-0-0-0-1")
    text = page.inner_text("main")
    assert "multiple of the ring period" in text and "all three agree" in text
    assert page.locator("#generators .card").count() == 5
    assert page.locator("main section").first.locator("#label").count() == 1
    headings = page.locator("h2").all_text_contents()[1:]
    assert page.locator(".contents a").all_text_contents() == headings
    for heading in [*headings, headings[-1]]:  # the last link is by then that of the view
        page.locator(".contents").get_by_text(heading).click()
        settle(page)
        expect(page.locator("h2:focus", has_text=heading)).to_be_in_viewport()


def test_what_is_not_the_paper_s_is_marked(desktop):
    visit(desktop, "group=Z2xZ4&rank=2")
    assert desktop.locator("section:has-text('own computation') h2").all_text_contents() == [
        "Edge degeneracies",
        "With time reversal and reflection",
        "In two dimensions",
        "Which rings tell the phases apart",
        "Phases up to relabelling G",
    ]
    marked = ["extend to rank 3*", "mirror symmetric*", "ring period*", "response period*"]
    assert desktop.locator("dt:has-text('*')").all_text_contents() == marked
    assert "* sptdb's own computation, not the paper's." in desktop.inner_text("main")
    visit(desktop, "phase=Z5.r1.4")
    assert "sptdb's own computation" in desktop.inner_text("#phase-facts + p")


def test_a_pair_has_one_link_which_keeps_the_label(desktop):
    for text in ("group=Z_2×Z_4&rank=02", "Z2xZ4 rank 2"):
        visit(desktop, text)
        assert parameters(desktop) == {"group": "Z2xZ4", "rank": "2"}
    visit(desktop, "about")
    search(desktop, "Z2xZ4 rank 2")
    desktop.locator("#label input").last.fill("3")
    assert parameters(desktop) == {"group": "Z2xZ4", "rank": "2", "label": "0-0-0-0-3"}
    tab = desktop.context.new_page()
    tab.goto(desktop.url)
    settle(tab)
    assert boxes(tab) == "00003"
    tab.close()
    steps = [desktop.reload, lambda: desktop.click("#orbits-Next"), desktop.go_back]
    for step in steps:
        step()
        settle(desktop)
        assert boxes(desktop) == "00003"
    desktop.go_back()
    expect(desktop.locator("h1")).to_have_text("About this atlas")
    visit(desktop, "group=Z2xZ4&rank=2&label=1-1")
    assert "“1-1” does not fit" in desktop.inner_text("#label-remark")


def test_the_note_on_the_factors_is_at_the_top_on_every_route(desktop):
    search(desktop, "Z4xZ6 rank 2")
    routes = ["#generators a", "#orbits tbody a", "#show", "[aria-label=Ranks] a:text-is('1')"]
    for route in routes:
        click(desktop, f"{route} >> nth=0")
        expect(desktop.locator("#label-warning")).to_contain_text("not Z4xZ6")
        expect(desktop.locator("#label-warning")).to_be_in_viewport()
        desktop.go_back()
        settle(desktop)


def test_next_stays_under_the_pointer(page):
    for link, key in (("group=Z2xZ12&rank=2", "orbits"), (f"group={LARGE}&rank=0", "generators")):
        visit(page, link)
        step = page.locator(f"#{key}-Next")
        last = int(page.get_attribute(f"#{key}-Last", "href").rpartition("=")[2])
        step.evaluate("step => step.scrollIntoView()")
        box = step.bounding_box()
        for number in [*range(2, last + 1), last]:
            page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
            settle(page)
            assert parameters(page)[key] == str(number)
        assert page.locator(f"[aria-label='Pages of {key}'] :text-is('Next')").bounding_box() == box


def test_back_returns_the_keyboard_to_the_form(desktop):
    for link in ("group=Z2xZ4&rank=2", "phase=Z2xZ4.r2.0-0-0-0-0"):
        visit(desktop, link)
        field = desktop.locator("#label input").nth(2)
        for control in (field, desktop.locator("#show")):
            field.fill("1")
            control.press("Enter")
            expect(desktop.locator("#phase-id")).to_have_text("Z2xZ4.r2.0-0-1-0-0")
            desktop.go_back()
            settle(desktop)
            expect(control).to_be_focused()


def test_the_form_says_what_its_names_mean(desktop):
    for link in ("group=Z3xZ3&rank=2", "phase=Z3xZ3.r2.0-0-0-0-0"):
        visit(desktop, link)
        assert "(1,2,0) mod 3" in desktop.inner_text("#label")
        assert (
            "(1,2,0) mod 3 ties moment 0 of G's factor 1 to the top moment, 2, of factor 2"
            in desktop.inner_text("#label-key")
        )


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
        assert desktop.locator("dd").nth(4).inner_text() == f"{period:,}"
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
    assert parameters(page) == {"group": "Z2xZ12", "rank": "1", "typed": "Z4xZ6"}


def test_every_command_works(desktop, cli):
    cases = [
        ("Z1", 0, {"classify"}),
        ("Z2xZ4", 1, {"classify", "ring"}),
        ("Z4099", 1, {"classify", "ring", "orbits"}),
        ("Z1000000000000000003", 0, {"classify"}),
        ("Z1000000000000000003", 9, {"classify", "ring", "phase"}),
        ("Z16", 7, {"classify", "ring", "orbits"}),
        (LARGE, 4, {"classify", "ring", "phase"}),
    ]
    for group, rank, offered in cases:
        visit(desktop, f"group={group}&rank={rank}")
        outputs = run_commands(desktop, cli)
        assert {text.split()[1] for text in outputs} == offered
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
    expect(wide).to_have_attribute("tabindex", "0")
    wide.press("ArrowRight")
    page.wait_for_function("document.activeElement.scrollLeft > 0")
    wide.evaluate("box => { box.scrollLeft = box.scrollWidth }")
    expect(wide).to_have_css("box-shadow", re.compile(r"^rgb\([^)]*\) -9px[^(]*($|rgba)"))
    visit(page, "group=Z5&rank=1")
    for fitting in (".scroll:has(#orbits)", "h1 .scroll"):
        expect(page.locator(fitting)).to_have_css("box-shadow", "none")
        assert page.get_attribute(fitting, "tabindex") is None
