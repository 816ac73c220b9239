"""The built book, in a browser. It is built as on a computer with no data and no network."""

import io
import math
import re

import nbformat
import pandas as pd
import pytest
import yaml
from nbformat.v4 import new_markdown_cell, new_notebook
from PIL import Image

from browser import chromium, faults, inaccessible, visit
from chlamydia_book import record, scorecard
from chlamydia_book.datasets import authors
from chlamydia_book.locations import notebook_path
from chlamydia_book.running import build
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.running.render import render_alone
from chlamydia_book.settings import chapter_names, settings_class
from support import ROOT, invoke

pytestmark = pytest.mark.slow

CONTENTS = yaml.safe_load((ROOT / "_toc.yml").read_text())
PAGES = [CONTENTS["root"], *(c["file"] for p in CONTENTS["parts"] for c in p["chapters"])]
PROSE = [page for page in PAGES if not page.startswith("chapters/")]
PHONE = 390


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    out = tmp_path_factory.mktemp("book") / "out"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(authors.VARIABLE, str(out.parent))
        # nbval has executed the chapters already.
        patch.setattr(
            build, "execute", lambda chapter: read_notebook(notebook_path(chapter))
        )
        result = invoke("build", "--out", out)
    assert result.exit_code == 0, result.output
    return out / "html", result.output


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.mark.parametrize("chapter", chapter_names())
def test_a_chapter_without_its_data_keeps_its_outputs_and_says_so(built, chapter):
    html, output = built
    needs_data = bool(settings_class(chapter).collections)
    page = (html / "chapters" / f"{chapter}.html").read_text(encoding="utf-8")
    assert ("Stored outputs." in page) == needs_data
    assert (f"{chapter}: keeping its stored outputs" in output) == needs_data
    assert (f"{chapter}: executed" in output) != needs_data


def test_the_scorecard_gathers_every_chapter(built):
    rows = pd.read_csv(built[0].parent / "scorecard.csv")
    page = (built[0] / "book" / "scorecard.html").read_text(encoding="utf-8")
    assert list(rows.columns) == scorecard.COLUMNS
    assert {"lewis2020", "looker2015", "ali2015", "smid2018", "dorey2012"} <= set(
        rows.chapter
    )
    assert page.count('class="verdict differs"') >= (rows["verdict"] == "differs").sum() > 0


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("name", PROSE)
def test_a_prose_page_is_sound(built, browser, name):
    with visit(browser, built[0] / f"{name}.html", PHONE) as page:
        assert faults(page) == []
        assert fits_the_screen(page)
        assert "generated:" not in page.content()
        assert inaccessible(page) == []


@pytest.mark.parametrize("chapter", chapter_names())
def test_a_chapter_opens_with_its_answer_and_is_short_linked_and_accessible(
    built, browser, chapter
):
    with visit(browser, built[0] / "chapters" / f"{chapter}.html", 1300) as page:
        assert page.evaluate("document.documentElement.scrollHeight") <= 20_000
        captions = page.locator(".book-caption").all_text_contents()
        numbers = [
            int(m[1]) for c in captions if (m := re.match(r"\s*Figure \d+\.(\d+)\.", c))
        ]
        assert numbers == list(range(1, page.locator("article a.enlarge img").count() + 1))
        assert page.locator(".summary img").count() == 1
        assert page.locator(".parameters:visible, .scorecard:visible").count() == 0
        assert page.locator("article a[href*='glossary.html#term-']").count() >= 5
        link = page.locator(".cell_input a.source", has_text=re.compile("^Chapter$")).first
        target = link.evaluate("a => a.href")
        assert inaccessible(page) == []
        page.goto(target)
        assert page.locator(":target").inner_text().startswith("class Chapter")


@pytest.mark.parametrize("chapter", chapter_names())
def test_a_chapter_is_sound_and_its_explorers_agree_with_python(built, browser, chapter):
    stored = read_notebook(notebook_path(chapter))
    path = built[0] / "chapters" / f"{chapter}.html"
    with visit(browser, path, PHONE, color_scheme="dark") as page:
        explorers = page.locator(".explorer").all()
        marked = record.marked_outputs(stored, "explorer")
        for explorer, (probes, _) in zip(explorers, marked, strict=True):
            for probe in probes:
                sliders = explorer.get_by_role("slider").all()
                for slider, stop in zip(sliders, probe["stops"], strict=True):
                    move(page, slider, stop)
                readouts = explorer.locator(".readout").all()
                shown = [float(readout.get_attribute("data-value")) for readout in readouts]
                shown = [value if math.isfinite(value) else math.nan for value in shown]
                expected = [
                    math.nan if value is None else value for value in probe["values"]
                ]
                # A grid is stored to five significant digits.
                assert shown == pytest.approx(expected, rel=1e-4, abs=1e-9, nan_ok=True)
            picture = Image.open(io.BytesIO(explorer.screenshot())).convert("L")
            darkest, lightest = picture.getextrema()
            assert darkest < 50 and lightest > 180
        assert faults(page) == []
        assert fits_the_screen(page)
        assert inaccessible(page) == []

        link = page.locator("a.btn-download-source-button").first.get_attribute("href")
        assert nbformat.read(path.parent / link, 4).cells[0] == stored.cells[0]

        page.emulate_media(media="print")
        assert page.locator("details.solution .cell_output").first.is_visible()
        assert not page.locator(".bd-sidebar-primary").first.is_visible()


def move(page, slider, stop):
    """Drag a slider's thumb to about a stop, and finish with the arrow keys."""
    slider.evaluate("e => e.scrollIntoView({block: 'center', behavior: 'instant'})")
    box, last = slider.bounding_box(), int(slider.get_attribute("max"))
    thumb = 16  # pixels

    def point(at):
        return box["x"] + thumb / 2 + (box["width"] - thumb) * at / last, box["y"] + 14

    page.mouse.move(*point(int(slider.input_value())))
    page.mouse.down()
    page.mouse.move(*point(stop), steps=2)
    page.mouse.up()
    assert abs(int(slider.input_value()) - stop) <= last / 50
    page.keyboard.press("ArrowLeft" if stop else "ArrowRight")
    for _ in range(abs(gap := stop - int(slider.input_value()))):
        page.keyboard.press("ArrowRight" if gap > 0 else "ArrowLeft")
    assert int(slider.input_value()) == stop


def test_search_and_the_phone_menu_work_with_no_network(built, browser):
    with visit(browser, built[0] / "book" / "intro.html", PHONE) as page:
        page.locator("button.primary-toggle:visible").click()
        page.locator(".bd-docs-nav a:visible", has_text="Scorecard").click()
        page.wait_for_url("**/scorecard.html")
        page.goto((built[0] / "search.html").as_uri() + "?q=tornado")
        page.locator("#search-results a[href*=looker2015]").first.wait_for()
        assert [fault for fault in page.faults if "external" in fault] == []


def test_planted_faults_are_found(browser, tmp_path):
    planted = (
        "# Faults\n\n$\\nosuchmacro$ and $\\frac{1}{$\n\n"
        '<a href="absent.html">link</a> <img src="https://example.invalid/a.png" alt="a">'
    )
    notebook = new_notebook(cells=[new_markdown_cell(planted)])
    render_alone(notebook, tmp_path)
    with visit(browser, tmp_path / "index.html") as page:
        found = "\n".join(faults(page))
    for part in ("nosuchmacro", "frac{1}{", "broken link", "external request"):
        assert part in found
