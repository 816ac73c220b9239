"""Real Chromium, with every request that is not for a local file stopped and recorded."""

import re
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
UNTYPESET = r"""() => {
  const failed = "mjx-merror, [mathcolor=red], .math:not(:has(mjx-container))";
  const prose = (document.querySelector("article") ?? document.body).cloneNode(true);
  prose.querySelectorAll("pre, code, script, style, mjx-container").forEach(e => e.remove());
  return [
    ...[...document.querySelectorAll(failed)].map(e => e.textContent),
    ...(prose.textContent.match(/.{0,20}(\$[\\$]|\$\w[_^$]|\\[a-zA-Z]{2}).{0,20}/g) ?? []),
  ];
}"""


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS.split())


@contextmanager
def visit(browser, path, width=1280, **options):
    """A typeset page. Its `faults` lists requests and script errors as they happen."""
    with browser.new_context(
        viewport={"width": width, "height": 900}, **options
    ) as context:
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.faults = []

        def stop(route):
            page.faults.append(f"external request: {route.request.url}")
            route.abort()

        def failed(request):
            if request.url.startswith("file:") and "ABORTED" not in request.failure:
                page.faults.append(f"missing file: {request.url}")

        def raised(error):
            if "THEBE_JS_URL" not in error.message:  # the theme declares it twice, unused
                page.faults.append(f"script error: {error.message}")

        context.route(re.compile("^(?!file:|data:|blob:)"), stop)
        page.on("requestfailed", failed)
        page.on("pageerror", raised)
        page.goto(path.as_uri())
        page.evaluate("window.MathJax?.startup?.promise")
        yield page


def faults(page):
    """Everything that is wrong with a page: requests, errors, TeX, links and images."""
    found = [f"untypeset: {text}" for text in page.evaluate(UNTYPESET)]
    for link in set(
        page.evaluate("[...document.querySelectorAll('a[href]')].map(a => a.href)")
    ):
        parts = urlparse(link)
        if parts.scheme == "file" and not _exists(
            Path(unquote(parts.path)), parts.fragment
        ):
            found.append(f"broken link: {link}")
    undescribed = page.locator("article img:not([alt]), article img[alt$='.png']").count()
    return page.faults + found + ["image with no description"] * undescribed


def inaccessible(page):
    """What axe-core finds serious or critical, with the first few places."""
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        f"{each['id']} ({len(each['nodes'])}): {[n['html'][:120] for n in each['nodes'][:3]]}"
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


def _exists(path, anchor):
    if not path.is_file():
        return False
    return not anchor or f'id="{unquote(anchor)}"' in path.read_text(encoding="utf-8")
