"""What a reader does on the page."""

import shlex

from playwright.sync_api import expect

GROUPS = ["Z1", "Z2", "Z5", "Z2xZ2", "Z2xZ4", "Z2xZ12", "Z3xZ3xZ9", "Z1000000000000000003"]
# The atlas has these too: a phase with 445 entries at rank 8, long orbit lists, and named phases.
LARGE = "x".join(["Z2"] * 10)
BUILT = [*GROUPS, LARGE, "Z16", "Z3", "Z4", "Z3xZ3", "Z4xZ4", "Z4099"]


def settle(page):
    page.wait_for_function("document.getElementById('view').dataset.shows === location.hash")


def visit(page, link):
    page.evaluate("link => { location.hash = link }", link)
    settle(page)


def search(page, text):
    page.fill("#query", text)
    page.press("#query", "Enter")
    settle(page)


def copied(page, name):
    page.get_by_role("button", name=f"Copy {name}", exact=True).first.click()
    expect(page.get_by_role("status").filter(has_text=f"Copied {name}.")).to_have_count(1)
    return page.evaluate("navigator.clipboard.readText()")


def run_commands(page, cli):
    """Run every command that the view offers, and return the output of each."""
    shown = page.locator(".command code").all_text_contents()
    shown = [text for text in shown if text != "pip install ."]  # test_project.py runs that
    return {text: "".join(_run(cli, part) for part in text.split(" && ")) for text in shown}


def _run(cli, text):
    program, *arguments = shlex.split(text)
    assert program == "sptdb"
    return cli(*arguments)
