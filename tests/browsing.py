"""What a reader does on the page."""

import shlex

GROUPS = ["Z1", "Z2", "Z5", "Z2xZ2", "Z2xZ4", "Z2xZ12", "Z3xZ3xZ9", "Z1000000000000000003"]
# The atlas has these too: a phase with 445 entries at rank 8, long orbit lists, and named phases.
LARGE = "x".join(["Z2"] * 10)
BUILT = [*GROUPS, LARGE, "Z16", "Z3", "Z4", "Z3xZ3", "Z4xZ4", "Z4099"]
_SAID_ONCE = """text => [...document.querySelectorAll("[role=status]")]
    .filter(status => status.textContent === text).length === 1"""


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
    page.click(f'button[aria-label="Copy {name}"]')
    page.wait_for_function(_SAID_ONCE, arg=f"Copied {name}.")
    return page.evaluate("navigator.clipboard.readText()")


def copied_latex(page, name):
    comment, _, formula = copied(page, f"{name} as LaTeX").partition("\n")
    assert comment == r"% Needs \usepackage{amsmath,amssymb}."
    return formula


def run_commands(page, cli):
    """Run every command that the view offers, and return the output of each."""
    shown = page.locator(".command code").all_text_contents()
    shown = [text for text in shown if text != "pip install ."]  # test_project.py runs that
    return {text: "".join(_run(cli, part) for part in text.split(" && ")) for text in shown}


def _run(cli, text):
    program, *arguments = shlex.split(text)
    assert program == "sptdb"
    return cli(*arguments)
