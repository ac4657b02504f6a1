"""Remakes docs/images/viewer.png from the road_truss sample. Needs Chromium on PATH."""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

IFCCHECK = shutil.which("ifccheck", path=Path(sys.executable).parent) or "ifccheck"
PICTURE = Path(__file__).parents[1] / "docs" / "images" / "viewer.png"


def screenshot(review: Path) -> bytes:
    with sync_playwright() as playwright:
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(viewport={"width": 1440, "height": 850})
        page.set_default_timeout(120_000)
        page.goto(review.as_uri())
        page.get_by_role("tab", name="Elements").click()
        page.locator(".element", has_text="Chord ·").first.click()
        page.get_by_role("button", name="Oblique").click()
        page.wait_for_timeout(8000)  # for the flight
        page.mouse.move(540, 150)
        page.mouse.wheel(0, -150)
        page.wait_for_timeout(5000)
        return page.screenshot()


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([IFCCHECK, "sample", "road_truss", "--out", folder], check=True)
        subprocess.run([IFCCHECK, "check", folder / "road_truss.ifc", "--out", folder, "--no-snapshots"])
        subprocess.run([IFCCHECK, "view", folder, "--html", folder / "review.html"], check=True)
        picture = Image.open(io.BytesIO(screenshot(folder / "review.html")))
    PICTURE.parent.mkdir(exist_ok=True)
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(PICTURE, optimize=True)


if __name__ == "__main__":
    main()
