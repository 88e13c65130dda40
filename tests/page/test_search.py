"""What the page makes of what a reader types, and what it offers outside its range."""

import json
import random
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import sptdb
from browsing import BUILT, copied, run_commands, search, settle, visit
from spellings import ADVICE, IDS, NAMES, NOT_IDS, PAIRS, UNREADABLE, UNREAL_IDS, WIDER_IDS
from sptdb.detection.named import named_models
from sptdb.limits import MAX_ORDER_DIGITS, MAX_RANK
from sptdb.theory.multipoles.labels import label_orders
from support import ROOT

_FOUND = """async links => {
    const view = document.getElementById("view"), found = [];
    const text = selector => view.querySelector(selector)?.textContent;
    view.hidden = true;  // laying out the formulas would take most of the time
    for (const link of links) {
        location.hash = link;
        while (view.dataset.shows !== location.hash) await new Promise(go => setTimeout(go));
        found.push({
            heading: text("h1"), alert: text("[role=alert]"), id: text("#phase-id"),
            commands: [...view.querySelectorAll(".command code")].map(c => c.textContent),
            link: location.hash, held: text("#held"),
            links: [...view.querySelectorAll("a")].map(a => a.getAttribute("href")),
        });
    }
    view.hidden = false;
    return found;
}"""


def results(page, texts):
    """Each text, with what a search for it shows."""
    links = [urlencode({"search": text}) for text in texts]
    return zip(texts, page.evaluate(_FOUND, links), strict=True)


def test_groups_are_read_as_python_reads_them(desktop):
    for typed, found in results(desktop, list(NAMES)):
        if NAMES[typed] in BUILT:
            assert found["links"][0].startswith(f"#group={NAMES[typed]}&rank=0"), typed
        else:
            assert found["alert"].startswith(f"{NAMES[typed]} is not in"), typed


def test_a_refused_group_is_told_python_s_reason(desktop):
    reasons = ("nonabelian", "continuous", "infinite", "tensor", "write Z2xZ2")
    stray = {"", "(Z2", "Z2..", "Z2,,", "U(1)⋊Z2^T"}  # here the page reads Z2, or Z2^T
    for typed, found in results(desktop, sorted({*UNREADABLE, *ADVICE, "Z2xU(1)"} - stray)):
        with pytest.raises(sptdb.BadInput) as refusal:
            sptdb.classify(typed, 1)
        assert found["link"].startswith("#search="), typed
        if not found["alert"]:
            assert "time reversal" in found["held"] and "--time-reversal" in str(refusal.value)
            continue
        assert "--time" not in found["alert"], typed
        for reason in reasons:
            assert (reason in found["alert"]) == (reason in str(refusal.value)), typed
    advice = {"S3 rank 2": "nonabelian", "u(1) dipole": "continuous", "Z2\u00adZ4": "Z2<U+00AD>Z4"}
    advice["U(1)⋊Z2^T"] = "continuous"
    for typed, found in results(desktop, list(advice)):
        assert advice[typed] in found["alert"]


def test_ids_are_read_as_python_reads_them(desktop, cli):
    for pasted, found in results(desktop, list(IDS)):
        assert found["id"] == IDS[pasted], pasted
    others = {"", "Z2", "Z5.r1", "Z5.r1."}  # these find a group or a pair
    wrong = [*sorted(set(NOT_IDS) - others), "Z_5.r1.1", "Z4xZ6.r1.1", "Z2.r12.1", "Z7.r1.7"]
    for typed, found in results(desktop, wrong):
        cli("phase", typed, status=2)
        assert found["alert"] and not found["id"], typed
        for command in found["commands"]:
            cli(*command.split()[1:])


def test_an_id_with_reversals_or_in_the_plane_opens_its_pair_and_not_its_theta(desktop):
    for pasted, found in results(desktop, list(WIDER_IDS)):
        phase_id, kind = WIDER_IDS[pasted]
        group, rank, *_ = phase_id.split(".")
        assert not found["id"] and f"#group={group}&rank={rank[1:]}&section=check" in found["links"]
        assert re.match(rf"{phase_id} [^.]* phase (with|in) {kind}[.,]", found["alert"])
        assert found["commands"][0] == f"sptdb phase {phase_id}"
    for typed, found in results(desktop, UNREAL_IDS):
        assert not found["id"] and "has the form of" in found["alert"], typed
    [(_, found)] = results(desktop, ["z7.r1.1.rk11"])
    assert "is not in" in found["alert"] and found["commands"][0] == "sptdb phase Z7.r1.1.Rk11"
    search(desktop, "z5.r1.1.rk11")
    assert desktop.url.endswith("#phase=Z5.r1.1.Rk11")


def test_pairs(desktop):
    spellings = [
        "Z4 × Z6 rank 2",
        "Z4xZ6, r=2",
        "Z4xZ6 quadrupole",
        *PAIRS,
        "Z4xZ6.r2",
        "(Z4xZ6) at Rank 2.",
        "Z4xZ6 (r = 2)",
        "Z4xZ6 --rank 2",
        "4,6 r2",
        "rank-2 Z4xZ6",
        "quadrupole Z(4)xZ(6)",
        "C⁽²⁾(ℤ₄ × ℤ₆)",
        r"$C^{(2)}\left(\mathbb{Z}_4\times\mathbb{Z}_{6}\right)$",
    ]
    visit(desktop, "group=Z2xZ12&rank=2&typed=Z4xZ6")
    heading = desktop.text_content("h1")
    for typed, found in results(desktop, spellings):
        assert found["heading"] == heading, typed
        assert "#group=Z2xZ12&rank=3&typed=Z4xZ6" in found["links"], typed
    search(desktop, "Z2xZ4.r2")
    assert desktop.get_attribute("[aria-current=page]", "href") == "#group=Z2xZ4&rank=2"


def test_a_search_gives_way_to_the_view_s_own_link(desktop):
    for typed, link in {
        "Z4 x Z6": "group=Z2xZ12&typed=Z4xZ6",
        "(z5.r1.4)": "phase=Z5.r1.4",
        "Z4xZ6 first class": f"phase={sptdb.phase('Z4xZ6 first class').phase_id}&typed=Z4xZ6",
        "Z4xZ6 rank 02": "group=Z2xZ12&rank=2&typed=Z4xZ6",
    }.items():
        visit(desktop, "about")
        search(desktop, typed)
        assert desktop.url.endswith(f"#{link}")
        desktop.go_back()
        settle(desktop)
        assert desktop.url.endswith("#about")
        desktop.go_forward()
        settle(desktop)
    assert desktop.locator("#label-warning").bounding_box()["y"] < 300
    desktop.locator("#label input").first.fill("1")
    desktop.reload()
    settle(desktop)
    assert desktop.locator("#label input").first.input_value() == "1"
    assert "not Z4xZ6" in desktop.inner_text("#label-warning")


def test_a_result_counts_the_phases_and_keeps_the_typed_factors(page):
    search(page, "Z4 x Z6")
    assert "that its phases form under stacking, and their number" in page.inner_text("main")
    counts = [f"{sptdb.classify('Z4xZ6', rank).n_phases:,}" for rank in range(10)]
    assert page.locator("#ranks td:last-child").all_text_contents() == counts
    page.get_by_role("link", name="rank 2").click()
    settle(page)
    assert page.url.endswith("#group=Z2xZ12&rank=2&typed=Z4xZ6")
    search(page, "Z2 x Z12")
    assert page.get_attribute("#ranks a", "href") == "#group=Z2xZ12&rank=0"


def test_a_view_that_arrives_late_keeps_what_is_being_typed(desktop):
    desktop.evaluate("""() => {
        const box = document.getElementById("query");
        addEventListener("hashchange", () => { box.focus(); box.value = "Z5" }, { once: true });
    }""")
    visit(desktop, "group=Z2xZ4&rank=2")
    expect(desktop.locator("#query")).to_be_focused()
    assert desktop.input_value("#query") == "Z5"


def test_names_are_matched_as_python_matches_them(desktop):
    names = ["Haldane", "the AKLT state", "spin-1", "“Z5 dipole chain”", "cluster, one qubit"]
    for typed, found in results(desktop, [*names, "Z4×Z6 first class", "Z3 dipole chain"]):
        assert found["id"] == sptdb.phase(typed).phase_id, typed
    for typed, found in results(desktop, ["Z4xZ6 first class", "Z2xZ4 first class"]):
        assert ("typed=" in "".join(found["links"])) == ("Z4xZ6" in typed)
    unnamed = ["Kitaev", "chain", "Hald", "X1", "Z5 k=1", "Z2⊗Z2", "Z5⊗Z5 dipole"]
    for typed, found in results(desktop, unnamed):
        with pytest.raises(sptdb.BadInput, match="does not name a phase"):
            sptdb.phase(typed)
        assert found["alert"] and not found["id"], typed


def test_a_search_finds_what_its_words_say(desktop):
    pairs = {
        "Z4 dipole": ("Z4", 1),
        "Z16 dipole": ("Z16", 1),
        "Z16 dipole chain": ("Z16", 1),
        "Z4 dipole SPT phases": ("Z4", 1),
        "SPT phases of Z_2 x Z_2 at rank 3": ("Z2xZ2", 3),
        "Z2xZ2 monopole chain": ("Z2xZ2", 0),  # and not its monopole-quadrupole chain
        "Z4-dipole": ("Z4", 1),
        "Z4 dipole moments": ("Z4", 1),
        "Z4 rank-1": ("Z4", 1),
    }
    for typed, (group, rank) in pairs.items():
        search(desktop, typed)
        assert desktop.url.endswith(f"#group={group}&rank={rank}"), typed
    assert "Z4 dipole chain" in desktop.inner_text("main")
    phases = {
        "Z_5 dipole chain": "Z5.r1.4",
        r"dipole chain $\mathbb{Z}_{5}$": "Z5.r1.4",
        "Z2xZ2 cluster state": "Z2xZ2.r0.1",
        "ℤ₂ × ℤ₂ cluster SPT": "Z2xZ2.r0.1",
        "Z2 cluster state": "Z2.r1.1",
        "two qubit cluster": "Z2xZ2.r0.1",
        "spin 1 Haldane": "Z2xZ2.r0.1",
        "Affleck et al.": "Z2xZ2.r0.1",
        "phase Z5.r1.4": "Z5.r1.4",
    }
    for typed, found in results(desktop, list(phases)):
        assert found["id"] == phases[typed], typed
    held = [model for model in named_models() if model.phase_id().split(".")[0] in BUILT]
    for typed, wanted in {
        "quadrupole": [model for model in held if "quadrupole" in model.name],
        "Saito": [model for model in held if "Saito" in model.source],
        "2309.10036": [model for model in held if "2309.10036" in model.source],
        "Z6xZ4 first class": [model for model in held if "Z4xZ6 monopole" in model.name],
    }.items():
        search(desktop, typed)
        listed = [line.split(":")[0] for line in desktop.locator("li").all_text_contents()]
        assert listed == [model.name for model in wanted] != [], typed


def test_an_error_quotes_the_whole_query_and_is_true(desktop):
    causes = {
        **dict.fromkeys(["Z4 rank -1", "Z4 r=−1", "Z4.r-1", "C^(-1)(Z4)"], "0 or more"),
        **dict.fromkeys(["S3 rank 2", "C^(2)(S3)", "S3 dipole SPT phases"], "nonabelian"),
        **dict.fromkeys(["Z4^T", "Z2^T x Z2^T"], "one factor Z2^T"),
        **dict.fromkeys(["unknown", "exact", "rank 2, 3"], "Nothing here matches"),
        **dict.fromkeys(["Z_N dipole", r"\mathbb{Z}_N\times\mathbb{Z}_M"], "Give a number"),
        **dict.fromkeys(["Z3⋊Z2^T x Z4 dipole", "Z4 x Z3⋊Z2^T dipole"], "Put in brackets"),
        "D2 dipole": "write Z2xZ2",
        "spin 2 Haldane": "leaves out “2”",
        "Z5 second class k = -1": "leaves out “-1”",
        "Kitaev dipole": "leaves out “Kitaev”",
        "C(2)(Z4)xZ2": "leaves out “xZ2”",
        "Z2 dipole 2D reflection": "leaves out “reflection”",
        "Z3xZ2^T dipole 2D": "leaves out “Z2^T”",
        "phase Z5.r1.7": "below 5",
    }
    for typed, found in results(desktop, list(causes)):
        assert f"“{typed}”" in found["alert"] and causes[typed] in found["alert"], typed


def test_a_text_that_holds_a_group_links_to_it(desktop):
    plane, pair = "group=Z2&rank=1&section=planes", "group=Z2xZ12&rank=2&typed=Z4xZ6"
    opened = {
        "Z4 × Z6 quadrupole phases?": pair,
        "quadrupolar SPTs with Z4xZ6 symmetry in 1D": pair,
        **dict.fromkeys(["Z2 dipole 2D", "Z_2, r=1, d=2", "(2+1)D dipole Z2"], plane),
        "Z4 rank 2 reflection": "group=Z4&rank=2&section=reversals&row=none-keeps",
        "Z4 r1 time reversal inverts": "group=Z4&rank=1&section=reversals&row=inverts-none",
        "Z4 × Z2^T dipole": "group=Z4&rank=1&section=reversals&row=keeps-none",
        r"\mathbb{Z}_2^{T}\times Z_4 x Z_6 rank 2": f"{pair}&section=reversals&row=keeps-none",
        "(Z3xZ3) ⋊ Z2^T dipole": "group=Z3xZ3&rank=1&section=reversals&row=inverts-none",
        "Z2xZ4.r2.0-1- 0-0\n-1": "phase=Z2xZ4.r2.0-1-0-0-1",
        "what is Z5.r1. 4?": "phase=Z5.r1.4",
        f"<file:///home/me/index.html#{plane}>.": plane,
        "#phase=Z5. r1.4": "phase=Z5.r1.4",
    }
    for typed, found in results(desktop, list(opened)):
        assert found["link"] == f"#{opened[typed]}", typed
    # Not every word is understood, or more than one view fits.
    linked = {
        "Z3xZ3 cluster": "group=Z3xZ3",
        "how many phases has Z4×Z6 at rank 2?": pair,
        "Z4xZ6 quadrupole chain": pair,
        "Z2 x S3": "group=Z2",
        "Z2 and Z4": "group=Z2",
        "H^2(Z2xZ2, U(1))": "group=Z2xZ2",
        "Z16.r1.1 2": "group=Z16&rank=1",
        "Z2 2D": "group=Z2&rank=0&section=planes",
        "Z2^T": "group=Z1&rank=0&section=reversals&row=keeps-none",
        "the Haldane phase, please": "phase=Z2xZ2.r0.1",
        "1D cluster state": "phase=Z2xZ2.r0.1",
        "2D AKLT state": "phase=Z2xZ2.r0.1",
    }
    for typed, found in results(desktop, list(linked)):
        assert (found["link"][:8], found["links"][0]) == ("#search=", f"#{linked[typed]}"), typed
        assert linked[typed] != pair or "has 192 phases" in found["held"]


def test_a_semidirect_product_is_the_row_that_inverts(desktop, cli):
    search(desktop, "Z3 ⋊ Z2^T")
    desktop.click("#held a:text-is('1')")
    settle(desktop)
    expect(desktop.get_by_role("heading", name="With time reversal and")).to_be_focused()
    marked = desktop.locator("#reversals [aria-current]")
    expect(marked).to_contain_text("invertsnone")
    expect(marked).to_be_in_viewport()
    assert "Z3 --rank 1 --time-reversal inverts" in desktop.text_content("main")
    for typed, command in {
        r"Z7\rtimes Z2^T rank 1": "sptdb classify Z7 --rank 1 --time-reversal inverts",
        "Z7 dipole 2D": "sptdb classify Z7 --rank 1 --dimension 2",
        "Z_N dipole": "sptdb table ZN ZNxZM",
    }.items():
        search(desktop, typed)
        assert list(run_commands(desktop, cli)) == [command]


def test_lists_of_names(page):
    search(page, "cluster")
    assert page.locator("li code").all_text_contents() == ["Z2xZ2.r0.1", "Z2.r1.1"]
    page.get_by_role("link", name="All named phases").click()
    settle(page)
    named = {f"{model.name}: {model.phase_id()}" for model in named_models()}
    held = {line for line in named if re.search(r": (\w+)\.r", line)[1] in BUILT}
    assert set(page.locator("li").all_text_contents()) == held
    assert len(held) > 20


def test_outside_the_page(page, cli):
    for typed, command in {
        "Z7xZ3": "sptdb classify Z7xZ3 --rank 2",
        f"Z2 rank {MAX_RANK}": f"sptdb classify Z2 --rank {MAX_RANK}",
        "Z2.r12.0-0-0-0-0-1": "sptdb phase Z2.r12.0-0-0-0-0-1",
        f"Z{10**MAX_ORDER_DIGITS} r=1": f"sptdb classify Z{10**MAX_ORDER_DIGITS} --rank 1",
    }.items():
        search(page, typed)
        assert "at ranks 0 to 9" in page.inner_text("[role=alert]")
        assert "not on PyPI" in page.inner_text("main")
        assert list(run_commands(page, cli)) == [command]
    assert copied(page, "command") == command
    assert re.search(r"Python [\d.]+ or newer", page.inner_text("main"))[0] in (
        ROOT / "README.md"
    ).read_text("utf-8")


def test_nothing_is_offered_past_the_limits(desktop):
    past = [f"Z2 rank {MAX_RANK + 1}", f"Z2.r{'9' * 400}.0", f"Z{10**MAX_ORDER_DIGITS + 1}"]
    for typed, found in results(desktop, past):
        assert (found["heading"], found["commands"]) == ("Outside this page", []), typed
    assert f"order 10^{MAX_ORDER_DIGITS}" in desktop.inner_text("main")
    search(desktop, "Z2.r12.1")
    assert "must have 6 entries" in desktop.inner_text("[role=alert]")
    search(desktop, "Z5.r1.1-1")
    assert "must have 1 entry in" in desktop.inner_text("[role=alert]")


def test_a_label_on_any_factors_gets_a_command_that_works(desktop, cli):
    rng, wanted = random.Random(0), {}
    for _ in range(20):
        factors, rank = tuple(rng.choices([3, 6, 7, 10, 14], k=3)), rng.randint(0, 3)
        label = [rng.randrange(order) for order in label_orders(factors, rank)] or [0]
        typed = f"Z{'xZ'.join(map(str, factors))}.r{rank}.{'-'.join(map(str, label))}"
        wanted[typed] = sptdb.phase(factors, rank, label).phase_id
    for typed, found in results(desktop, list(wanted)):
        shown = cli(*found["commands"][0].split()[1:], "--json")
        assert json.loads(shown)["phase_id"] == wanted[typed]
