"""Real clicks in a headless browser."""

import io
import time

import numpy as np
import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

from ifccheck.bcf.archive import read_bcf
from ifccheck_viewer import palette
from ifccheck_viewer.commands import view

PATIENCE = 90  # s
expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1200, "height": 700})
    page.set_default_timeout(1000 * PATIENCE)
    page.requested, errors = [], []
    page.on("request", lambda request: page.requested.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: "Error" in message.text and errors.append(message.text))
    yield page
    assert page.evaluate("window.hacked") is None
    page.close()
    assert not errors


def drawn(page, swatch, wanted=lambda found: len(found) > 2000):
    """The (x, y) of the view's pixels of that colour, once they are as wanted."""
    colour, deadline = np.array(ImageColor.getrgb(swatch.colour)), time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        picture = np.asarray(Image.open(io.BytesIO(page.locator(".stage").screenshot())).convert("RGB"))
        light = picture @ colour / (colour @ colour)
        found = np.argwhere((np.abs(picture - light[..., None] * colour).max(axis=2) < 4) & (light > 0.6))
        if wanted(found):
            return found[:, ::-1]
    pytest.fail(f"{swatch.label} is not drawn as wanted")


def click_on(page, swatch):
    places = drawn(page, swatch)
    row = places[places[:, 1] == places[len(places) // 2, 1]]
    x, y = row[len(row) // 2]
    page.locator(".sheet").click(position={"x": float(x), "y": float(y)})


def test_an_element_is_picked_filtered_and_shown_with_its_diagrams(page, served):
    page.goto(served.address)
    click_on(page, palette.FAIL)
    expect(page.locator("h2")).to_have_text("Failing")
    expect(page.locator(".steps tr").last).to_contain_text("Mn = Zx * fy300 kN·m")
    expect(page.locator(".working")).to_contain_text("Truck at midspan")

    page.get_by_label("Status filter").select_option("not_checked")
    expect(page.locator(".element b")).to_have_text(["Partly", "Unchecked"])
    drawn(page, palette.FAIL, lambda found: not len(found))
    page.get_by_label("Rule filter").select_option("shear")
    expect(page.locator(".element b")).to_have_text(["Partly"])
    page.get_by_label("Role filter").select_option("Cross beam")
    expect(page.locator(".element")).to_have_count(0)

    page.reload()  # the address no longer holds the secret
    page.get_by_label("Rebuilt model").check()
    expect(page.locator(".legend")).to_contain_text("Loose ends")
    page.get_by_label("Load case").select_option("TT")
    expect(page.locator(".pin")).to_have_text("20.00 mm")
    expect(page.locator(".legend")).to_contain_text("Moving load")
    page.get_by_label("Diagram", exact=True).select_option("moment")
    expect(page.locator(".pin")).to_have_text("180.0 kN m")
    assert all(url.startswith((served.address.split("?")[0], "data:")) for url in page.requested)


def test_an_issue_is_flown_to_answered_and_saved(page, served):
    page.goto(served.address)
    before = len(drawn(page, palette.NOT_CHECKED))
    page.get_by_role("button", name="steel grade").click()
    drawn(page, palette.NOT_CHECKED, lambda found: len(found) > 2 * before)

    page.get_by_label("Comment").fill("<b>BJ 41</b> it is")
    page.get_by_label("Your name").fill("modeller@example.com")
    page.get_by_label("Issue status").select_option("In Progress")
    page.get_by_role("button", name="Save BCF").click()
    expect(page.locator(".comment p")).to_have_text("<b>BJ 41</b> it is")
    (topic,) = [topic for topic in read_bcf(served.folder / "issues.bcf").topics if topic.comments]
    assert "steel grade" in topic.title
    assert (topic.status, topic.comments[0].author) == ("In Progress", "modeller@example.com")


def test_the_exported_file_works_alone_and_keeps_names_as_text(page, folder, bridge):
    view(folder, html=folder / "review.html")
    page.goto((folder / "review.html").as_uri())
    expect(page.locator(".legend")).to_contain_text("Fails, waived")
    click_on(page, palette.WAIVED)
    expect(page.locator("h2")).to_have_text(bridge.hostile)
    expect(page.locator(".check .badge")).to_have_text("Waived")
    assert page.requested == [(folder / "review.html").as_uri()]
