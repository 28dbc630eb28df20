"""The widgets in JupyterLab, on loopback, driven through Chromium."""

import hashlib
import json
import os
import secrets
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from processes import serving, wait_for

PATIENCE = 240_000
CONFINED = (
    "--ServerApp.ip=127.0.0.1",
    "--ServerApp.port=0",
    "--ServerApp.allow_root=True",
    "--LabApp.open_browser=False",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.news_url=",
    "--LabApp.expose_app_in_browser=True",
)


@pytest.fixture
def open_notebook(cli, tmp_path, program):
    """Open a copy of a notebook at smoke scale, and run all its cells."""
    browser_path, token = (
        program("chromium", "chromium-browser", "google-chrome"),
        secrets.token_hex(),
    )
    cli("init", "mine")
    settings = tmp_path / "config/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    own = {f"JUPYTER_{n.upper()}_DIR": str(tmp_path / n) for n in ("config", "runtime", "data")}
    command = [sys.executable, "-m", "jupyterlab", *CONFINED, f"--IdentityProvider.token={token}"]
    with (
        serving(command, cwd="mine", env=os.environ | own, stderr=subprocess.DEVNULL),
        sync_playwright() as playwright,
    ):
        wait_for(lambda: any(Path("runtime").glob("jpserver-*-open.html")))
        url = json.loads(next(Path("runtime").glob("jpserver-*.json")).read_text())["url"]
        browser = playwright.chromium.launch(executable_path=browser_path, args=["--disable-quic"])
        page = browser.new_context(viewport={"width": 1400, "height": 1100}).new_page()
        outside = []
        page.set_default_timeout(PATIENCE)
        page.context.route(
            lambda address: urlsplit(address).hostname != "127.0.0.1",
            lambda route: (outside.append(route.request.url), route.abort()),
        )

        def run_all(name):
            path = Path("mine", name)
            path.write_text(
                path.read_text().replace('scale = \\"standard\\"', 'scale = \\"smoke\\"')
            )
            page.goto(f"{url}lab/tree/{name}?token={token}")
            page.wait_for_function(
                "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == "
                "'idle'"
            )
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.get_by_text("Run All Cells", exact=True).click()
            return page

        yield run_all
        browser.close()
    assert not outside


def pixels(page):
    """A hash of the last widget's picture, once the browser has decoded it."""
    picture = page.locator("img.widget-image").last
    expect(picture).to_be_visible(timeout=PATIENCE)
    drawn = picture.evaluate(
        """async image => {
            await image.decode().catch(() => {});
            const {naturalWidth: width, naturalHeight: height} = image;
            const canvas = Object.assign(document.createElement("canvas"), {width, height});
            canvas.getContext("2d").drawImage(image, 0, 0);
            return width ? canvas.toDataURL() : null;
        }"""
    )
    return hashlib.sha256(drawn.encode()).digest() if drawn else pixels(page)


def changes_the_picture(page, act):
    before = pixels(page)
    act()
    wait_for(lambda: pixels(page) != before)


def drag(page, label, distance):
    handle = page.locator(".widget-slider", has_text=label).locator(".noUi-handle")
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + distance, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()


def test_a_slider_and_an_overruled_label_each_change_the_figure(open_notebook):
    page = open_notebook("essenreiter1999/07_layer_stripping.ipynb")
    changes_the_picture(page, lambda: drag(page, "Time (s)", 60))

    def overrule(kind):
        page.get_by_label("Class", exact=True).select_option(kind)
        page.get_by_role("button", name="Overrule the event").click()
        expect(page.get_by_text(f"is a {kind} from the next round")).to_be_visible(timeout=PATIENCE)
        page.locator(".progress-bar[style*='width: 100%']").last.wait_for()

    overrule("multiple")  # Which may be the network's own answer; the next one is not.
    changes_the_picture(page, lambda: overrule("primary"))
    changes_the_picture(page, page.get_by_role("button", name="Next round").click)


def test_from_a_slider_to_a_saved_figure_and_a_comparison(open_notebook):
    page = open_notebook("start.ipynb")

    def press(name):
        page.locator(".jupyter-button").get_by_text(name, exact=True).click()

    def appears(text):
        expect(page.get_by_text(text)).to_be_visible(timeout=PATIENCE)

    ringing = page.get_by_role("option", name="multiple_detector/01_ringing").text_content()
    page.get_by_label("Experiment", exact=True).select_option(label=ringing)
    expect(page.get_by_label("data", exact=True)).to_have_count(0)  # The first form has gone.
    page.get_by_label("Scale", exact=True).select_option("smoke")

    press("Explore")
    changes_the_picture(page, lambda: drag(page, "Assumed coefficient", -40))
    appears("unecho run ")
    press("Save figure")
    appears("with its values in .json")
    saved = json.loads(Path("mine/figures/01_ringing.json").read_text())
    assert saved["controls"]["assumed"] < saved["parameters"]["coefficient"]
    assert Path("mine/figures/01_ringing.pdf").stat().st_size

    for number, value in enumerate(("0.3", "0.6"), 1):
        page.get_by_label("coefficient", exact=True).fill(value)
        press("Run")
        appears(f"Run {number}: smoke, coefficient = {value}")
        appears("Done. The full page is")
    press("Compare")
    appears("Compared.")
    expect(page.get_by_role("row", name="coefficient 0.3 0.6", exact=True)).to_be_visible()
    latest = json.loads(next(Path("mine/reports/start").glob("*/*/results.json")).read_text())
    expect(page.locator("img.widget-image")).to_have_count(1 + 2 * len(latest["figures"]))
    assert pixels(page)

    with page.expect_popup() as opened:
        page.get_by_role("link", name="PDF", exact=True).first.click()
    opened.value.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.context?.path.endsWith('1-2/comparison.pdf')"
    )
