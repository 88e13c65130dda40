"""The page in a second browser."""

import json
import shutil

import pytest

from firefox import firefox

PROGRAM = shutil.which("firefox-esr") or shutil.which("firefox")
_SHOWN = """
    const all = (parent, selector) => [...parent.querySelectorAll(selector)];
    const [top, bottom] = all(document, "#theta mfrac mn").map(n => n.getBoundingClientRect());
    return {
        theta: all(document, "#theta tbody tr").map(row => all(row, "td").map(cell =>
            all(cell, "mn").map(n => n.textContent).join("/") || cell.textContent)),
        stabilizers: all(document, ".stabilizer").map(word => word.textContent),
        typeset: top.y < bottom.y,
    };"""


@pytest.mark.skipif(not PROGRAM, reason="firefox-esr is not on PATH")
def test_firefox_shows_a_phase(atlas, cli, tmp_path):
    name = "Z2xZ12.r2.1-0-1-1-7"
    with firefox(PROGRAM, tmp_path) as send:
        send("Navigate", url=f"{atlas.as_uri()}#phase={name}")
        send("FindElement", using="css selector", value="#theta")
        assert send("ExecuteScript", script=_SHOWN, args=[]) == {
            "theta": json.loads(cli("phase", name, "--json"))["theta"],
            "stabilizers": json.loads(cli("model", name, "--json"))["stabilizers"],
            "typeset": True,
        }
