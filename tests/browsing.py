"""What a reader does on the page."""

from playwright.sync_api import expect

GROUPS = ["Z1", "Z2", "Z5", "Z2xZ2", "Z2xZ4", "Z2xZ12", "Z3xZ3xZ9", "Z1000000000000000003"]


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
    page.get_by_role("button", name=f"Copy {name}").click()
    expect(page.get_by_role("status")).to_have_text("Copied.")
    return page.evaluate("navigator.clipboard.readText()")
