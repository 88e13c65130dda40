"""A phase's view and the label form, in a real browser."""

import random
import re

from playwright.sync_api import expect

import sptdb
from browsing import LARGE, copied, copied_latex, run_commands, search, settle, visit
from sptdb.errors import BadInput
from support import random_phase

PRIME = "Z1000000000000000003"


def facts(page):
    return page.evaluate(
        """Object.fromEntries([...document.querySelectorAll('#phase-facts dt')]
            .map(name => [name.textContent, name.nextSibling.textContent]))"""
    )


def large_phase():
    return random_phase(random.Random(0), LARGE, 8)


def show(page):
    page.click("#show")
    settle(page)
    return page.text_content("#phase-id")


def boxes(page):
    return page.locator("#label input").evaluate_all("fields => fields.map(f => f.value)")


def assert_facts(page, phase):
    def name(other):
        return "this phase" if other == phase else other.phase_id

    shown = facts(page)
    del shown["orbit"]
    assert shown == {
        "order under stacking": f"{phase.phase_order:,}",
        "edge degeneracy": f"{phase.edge_degeneracy:,} per edge",
        **({"restricts to": name(phase.restrict())} if phase.rank else {}),
        "mirror image": name(phase.mirror()),
        "complex conjugate": name(phase.conjugate()),
    }, phase


def test_facts_are_those_of_python(desktop):
    rng = random.Random(1)
    for group in ("Z1", "Z5", "Z16", "Z2xZ12", "Z4xZ4", "Z3xZ3xZ9", PRIME):
        for rank in (0, rng.randint(1, 3), rng.randint(4, 9)):
            # Multiples and gaps give θ a radical, which most labels lack.
            entries = random_phase(rng, group, rank).label
            phase = sptdb.phase(group, rank, [n * rng.choice([0, 1, 1, 2, 3]) for n in entries])
            visit(desktop, f"phase={phase}")
            assert_facts(desktop, phase)


def test_orbits_are_those_of_python(desktop):
    for group, rank in (("Z16", 5), ("Z2xZ12", 2), ("Z4xZ4", 1), ("Z3xZ3xZ9", 1)):
        rng = random.Random(rank)
        orbits = {o.representative.phase_id: o.size for o in sptdb.orbits(group, rank)}
        for _ in range(3):
            phase = random_phase(rng, group, rank)
            visit(desktop, f"phase={phase}")
            size, _, least = facts(desktop)["orbit"].partition("; the least is ")
            least = least if least.startswith("Z") else phase.phase_id
            assert int(size.split()[0].replace(",", "")) == orbits[least]
            assert sptdb.equivalent(phase, least)


def test_names_and_links(page, cli):
    visit(page, "phase=Z5.r1.4")
    assert re.search(r"Z5 dipole chain.* \(.*arXiv", page.inner_text("main"))
    assert facts(page)["orbit"] == "2 phases under relabelling G; the least is Z5.r1.1"
    page.click("#phase-facts a[href*=orbit]")
    settle(page)
    expect(page.locator("#orbits tbody tr", has_text="Z5.r1.1")).to_be_in_viewport()

    phase = sptdb.phase("Z2xZ4.r2.0-1-0-0-1")
    for relative in (phase.restrict(), phase.mirror(), phase.conjugate()):
        visit(page, f"phase={phase}")
        page.get_by_role("link", name=relative.phase_id).click()
        expect(page.locator("#phase-id")).to_have_text(relative.phase_id)
    assert len(run_commands(page, cli)) == 1


def test_orbits_that_the_page_does_not_list(desktop, cli):
    visit(desktop, "phase=Z16.r8.9-0-0-0")  # the squares of units are 1 and 9
    assert facts(desktop)["orbit"] == "2 phases under relabelling G; the least is Z16.r8.1-0-0-0"
    assert desktop.locator("#phase-facts a[href*=orbit]").count() == 0
    visit(desktop, f"phase={PRIME}.r1.5")
    assert facts(desktop)["orbit"].startswith("This page cannot tell, and")
    assert len(run_commands(desktop, cli)) == 1
    visit(desktop, "phase=Z4099.r1.5")
    assert facts(desktop)["orbit"].startswith("This page cannot tell. ")
    assert "3 orbit(s)" in run_commands(desktop, cli)["sptdb orbits Z4099 --rank 1"]


def test_a_large_phase(page):
    phase = large_phase()
    visit(page, f"phase={phase}")
    assert_facts(page, phase)
    assert facts(page)["orbit"].startswith("This page cannot tell")
    expect(page.locator("#phase-facts")).to_be_in_viewport(ratio=1)
    assert boxes(page) == [phase.phase_id.split(".")[-1]]
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    on_top = page.evaluate(
        """() => {
            const table = document.getElementById('theta'), row = table.rows[90];
            table.parentNode.scrollIntoView();
            table.parentNode.scrollTo(1e6, 1e6);
            return [row.cells[90], row.cells[0], table.rows[0].cells[90]].map(cell => {
                const { x, y, width, height } = cell.getBoundingClientRect();
                return cell.contains(document.elementFromPoint(x + width / 2, y + height / 2));
            });
        }"""
    )
    assert on_top == [True, True, True]


def test_a_long_label_is_read_as_python_reads_it(desktop):
    rest = ["1"] * 11
    spellings = [
        "-".join(["4", *rest, "2"]),
        "–".join(["0", *rest, "0"]) + ".",
        f"[-1, {', '.join(rest)}, +7]",
        rf"\texttt{{2;{' '.join(rest)} , 0}}",
        ",".join(rest),
        ",".join(["1.5", *rest, "1"]),
        ",".join(["1", "", *rest]),
        "-".join(["-1", *rest, "1"]),
        "",
    ]
    for typed in spellings:
        visit(desktop, "group=Z2xZ12&rank=6")
        desktop.fill("#label input", typed)
        try:
            phase = sptdb.phase("Z2xZ12", 6, typed)
        except BadInput:
            desktop.click("#show")
            expect(desktop.locator("#label-remark")).to_contain_text("Give ")
            assert desktop.locator("#phase-id").count() == 0
        else:
            assert show(desktop) == phase.phase_id


def test_a_whole_label_can_be_pasted_into_the_first_box(desktop):
    for pasted in ("1-0-1-0-3", "[1, 0, 1, 0, 7]", "Z2xZ4.r2.1-0-1-0-3"):
        visit(desktop, "about")
        visit(desktop, "group=Z2xZ4&rank=2")
        desktop.evaluate("text => navigator.clipboard.writeText(text)", pasted)
        desktop.locator("#label input").first.press("Home")  # before the 0 that is there
        desktop.keyboard.press("Control+V")
        assert boxes(desktop) == list("10103")
        assert show(desktop) == "Z2xZ4.r2.1-0-1-0-3"


def test_the_entry_at_fault_is_named(desktop):
    visit(desktop, "group=Z2xZ12&rank=6")
    for typed, fault in {
        "0-1-0-0-0-0-x-0-0-0-0-0-0": "entry 7, not “x”",
        "0,1,0,0,0,0,0,0,0,0,0,1.5,0": "entry 12, not “1.5”",
        "0,1,0,0,5,0,0,0,0,0,0,0,0": "Entry 5: 5 is 1 mod 2",
        "0,1": "13 entries, not 2",
    }.items():
        desktop.fill("#label input", typed)
        desktop.keyboard.press("Tab")
        assert fault in desktop.inner_text("#label-remark")


def test_other_factors_are_warned_of_at_the_form(page, cli):
    search(page, "Z4xZ6")
    page.click("#ranks [href*='rank=1']")
    settle(page)
    warning = page.locator("#label-warning")
    expect(warning).to_contain_text("factors of Z2xZ12, not Z4xZ6")
    page.locator("#label input").first.fill("1")
    assert show(page) == "Z2xZ12.r1.1-0-0-0"
    expect(warning).to_be_visible()
    assert "sptdb phase Z4xZ6 --rank 1 --label 0,0,0,0" in run_commands(page, cli)
    visit(page, "phase=Z2xZ12.r2.0-0-0-0-1&typed=Z3xZ4xZ2")
    assert any("Z3xZ4xZ2" in text for text in run_commands(page, cli))
    for typed in ("", "&typed=Z2xZ12", "&typed=Z5", "&typed=x"):
        visit(page, f"phase=Z2xZ12.r1.1-0-0-0{typed}")
        expect(warning).to_have_count(0)


def test_an_edited_label_is_reduced_and_the_old_id_is_not_copied(page):
    visit(page, "phase=Z5.r1.4")
    page.fill("#label input", "6")
    expect(page.locator("button[aria-label^=Copy]:disabled")).to_have_count(4)
    expect(page.locator("button[aria-label^=Copy]:enabled")).to_have_count(0)
    page.keyboard.press("Tab")
    assert boxes(page) == ["1"]
    assert "6 is 1 mod 5" in page.inner_text("#label-remark")
    assert show(page) == copied(page, "ID") == "Z5.r1.1"
    page.fill("#label input", "6")  # the phase that is shown, so the link does not change
    page.keyboard.press("Enter")
    assert boxes(page) == ["1"]
    assert copied(page, "ID") == "Z5.r1.1"


def test_paging_and_back_keep_the_label(page):
    visit(page, "group=Z2xZ4&rank=2")
    page.locator("#label input").last.fill("3")
    page.click("#orbits-Next")
    settle(page)
    assert "orbits=2" in page.url
    assert boxes(page) == list("00003")
    page.locator("#label input").first.fill("1")
    assert show(page) == "Z2xZ4.r2.1-0-0-0-3"
    page.go_back()
    settle(page)
    assert boxes(page) == list("10003")


def test_latex_breaks_its_lines_as_the_command_does(desktop):
    rng = random.Random(2)
    for group, rank in (("Z5", 3), ("Z3xZ3xZ9", 8), (PRIME, 9)):
        phase = random_phase(rng, group, rank)
        visit(desktop, f"phase={phase}")
        for name, result in (("θ", phase), ("Hamiltonian", phase.model())):
            assert copied_latex(desktop, name) == result.latex(display=True)


def test_any_ring_keeps_rank_0(desktop):
    visit(desktop, "phase=Z2xZ2.r0.1")
    assert "A ring of any length" in desktop.inner_text("main")
    assert "multiple of" not in desktop.inner_text("main")


def test_powers_stay_in_their_circles(desktop):
    for power in (7, 123, -120 % (10**18 + 3), 10**17):
        visit(desktop, f"phase={PRIME}.r1.{power}")
        margins = desktop.locator("svg .clock").evaluate_all(
            """shapes => shapes.flatMap(shape => {
                const [outer, inner] = [shape.getBBox(), shape.nextSibling.getBBox()];
                return [inner.x - outer.x, outer.x + outer.width - inner.x - inner.width];
            })"""
        )
        assert min(margins) >= 3


def luminance(colour):
    """As WCAG 2 defines it."""
    channels = [int(n) / 255 for n in re.fullmatch(r"rgb\((.+), (.+), (.+)\)", colour).groups()]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
    return sum(w * c for w, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


def test_zeros_can_be_read(desktop):
    visit(desktop, "phase=Z5.r1.4")
    ink, paper = desktop.locator("#theta .zero").first.evaluate(
        "cell => ['color', 'backgroundColor'].map(name => getComputedStyle(cell)[name])"
    )
    assert (luminance(paper) + 0.05) / (luminance(ink) + 0.05) >= 4.5
