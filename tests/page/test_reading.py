"""What is too wide, too tall or too long for the window or for paper."""

import random
import re

from playwright.sync_api import expect

from browsing import LARGE, copied, visit
from support import random_phase

_BOX = "document.getElementById('theta').parentNode"
_PRINTED = """tables => tables.map(table => ({
    size: parseFloat(getComputedStyle(table).fontSize),
    rows: [...table.tBodies[0].rows].map(row => [...row.cells].slice(1).map(c => c.textContent)),
}))"""


def test_a_narrow_window_keeps_the_header_and_the_names_in_view(desktop):
    visit(desktop, "")
    desktop.set_viewport_size({"width": 320, "height": 400})
    assert desktop.evaluate("document.documentElement.scrollWidth") == 320
    button = desktop.locator("#search button").bounding_box()
    assert button["x"] + button["width"] <= 320 - 16
    row = desktop.locator("#groups tbody tr", has_text="4099")
    row.locator("a").last.focus()
    expect(row.locator("a").last).to_be_in_viewport()
    expect(row.locator("th")).to_be_in_viewport(ratio=0.99)
    expect(desktop.locator("#groups thead th").last).to_be_in_viewport()
    visit(desktop, "group=Z2xZ12&rank=2")
    expect(desktop.locator("h1 math").last).to_be_in_viewport(ratio=0.99)


def test_a_large_phase_can_be_read_whole(desktop):
    visit(desktop, "phase=Z2xZ2.r0.1")  # rounding makes its θ a pixel taller than its box
    desktop.evaluate("new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)))")
    expect(desktop.get_by_text("Scroll it")).to_be_hidden()
    assert desktop.locator("details").count() == 0
    phase = random_phase(random.Random(0), LARGE, 2)
    visit(desktop, f"phase={phase}")
    desktop.get_by_text("The whole ID").click()
    whole = desktop.locator("details pre")
    assert whole.inner_text() == phase.phase_id
    assert whole.evaluate("text => text.scrollWidth <= text.clientWidth")

    expect(desktop.get_by_text("θ has 30 rows and columns. Scroll it")).to_be_visible()
    shadow_below = f"getComputedStyle({_BOX}).boxShadow.includes('0px 9px')"
    desktop.wait_for_function(shadow_below)
    desktop.evaluate(f"{_BOX}.scrollTo(0, 1e6)")
    desktop.wait_for_function(f"!{shadow_below}")

    desktop.emulate_media(media="print")
    desktop.set_viewport_size({"width": 720, "height": 400})
    panels = desktop.locator(".theta:visible").evaluate_all(_PRINTED)
    assert min(panel["size"] for panel in panels) >= 8
    rows = zip(*(panel["rows"] for panel in panels), strict=True)
    assert [sum(parts, []) for parts in rows] == phase.to_dict()["theta"]  # noqa: RUF017


def test_nothing_is_cut_on_paper(desktop):
    desktop.set_viewport_size({"width": 720, "height": 400})
    desktop.emulate_media(media="print")
    ids = [random_phase(random.Random(0), *pair) for pair in [("Z16", 9), (LARGE, 3)]]
    for link in ["group=Z2xZ12&rank=8", *(f"phase={phase}" for phase in ids)]:
        visit(desktop, link)
        desktop.wait_for_function("document.documentElement.scrollWidth === 720")
        clipped = "all => all.filter(box => box.scrollHeight > box.clientHeight + 9).length"
        assert desktop.locator(".scroll, .command code").evaluate_all(clipped) == 0, link


def test_theta_s_rows_are_named_as_in_the_latex(desktop):
    visit(desktop, "phase=Z2xZ4.r1.1-0-0-0")
    rows = re.findall(r"(\w)_\{(\d)\}\^\{(\(\d\))\} & [0\\]", copied(desktop, "θ as LaTeX"))
    names = ["".join(parts) for parts in rows]
    assert desktop.locator("#theta tbody th").all_text_contents() == names
    visit(desktop, "group=Z2xZ4&rank=1")
    assert set(desktop.locator("#generators tbody th").all_text_contents()) == set(names)


def selected(page, selector):
    page.locator(selector).first.evaluate("node => getSelection().selectAllChildren(node)")
    page.keyboard.press("Control+C")
    return page.evaluate("navigator.clipboard.readText()")


def test_a_selection_is_copied_as_it_is_shown(desktop):
    visit(desktop, f"group={LARGE}&rank=0")
    assert selected(desktop, "dd") == "2^45"
    assert selected(desktop, "h1") == "C^(0)(ℤ_2^10)≅ℤ_2^45"
    visit(desktop, "phase=Z5.r1.4")
    assert selected(desktop, ".formula") == "S_x= Z_(x−1) Z_x^−1 X_x Z_x^−1 Z_(x+1)"
    assert selected(desktop, ".command").strip() == copied(desktop, "command")
    for phase in (random_phase(random.Random(0), *pair) for pair in [("Z16", 3), (LARGE, 2)]):
        visit(desktop, f"phase={phase}")
        _, *lines = selected(desktop, "section:has(#theta) .scroll").split("\n")
        theta = phase.to_dict()["theta"]
        assert [line.split("\t")[1:] for line in lines] == theta
        # However tall θ is, its LaTeX has every entry.
        rows = re.findall(r"g_\S+ (&.*?)(?: \\\\\[3pt\])?$", copied(desktop, "θ as LaTeX"), re.M)
        assert sum(row.count("&") for row in rows if "g_" not in row) == len(theta) ** 2


def test_theta_and_omega_are_explained_where_they_are_used(desktop):
    for link in ("", "about", "names", "group=Z5", "group=Z5&rank=1", "group=Z5&rank=0", "Z5.r1.4"):
        visit(desktop, link)
        text = desktop.text_content("main")
        assert ("θ" in text) == ("θ says how" in text or "θ, or commutators" in text), link
        assert ("ω" in text) == ("ω\u00a0=\u00a0exp(2πi/N)" in text) == (link == "Z5.r1.4")
