"""Use the built site as a reader would, in Chromium with no network. `make browse` runs this.

Set CHROMIUM to the browser's path if it is not on PATH.
"""

from __future__ import annotations

import os
import shutil
import sys
import threading
from collections.abc import Iterator
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse

from playwright.sync_api import sync_playwright

SITE = Path(__file__).resolve().parent.parent / "site"
PHONE, DESK = {"width": 390, "height": 844}, {"width": 1280, "height": 900}
SEARCHES = {name: f"reference/{name}.html" for name in ("fit", "measure", "spectrum")} | {
    "calibrate": "docs/chips.html"
}
FIRST_RESULTS = 3
IN_THE_WAY = ("/tests/", "/legacy/")
PAGE_FAULTS = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const withoutCode = (cell) => [...cell.childNodes].map((node) => node.nodeType == 3 ? node.data : "").join("");
  return Object.entries({
    "is wider than a phone": document.documentElement.scrollWidth > innerWidth + 1,
    "has a picture with no alt text": all("main img").some((picture) => !picture.alt),
    "has a picture that is missing": all("main img").some((picture) => !picture.naturalWidth),
    "shows a backtick in a table": all("main :is(td, th)").some((cell) => withoutCode(cell).includes("`")),
    "offers library source for copying": all(".library-source .code-copy-button").some(
      (button) => getComputedStyle(button).display != "none"),
    "has its figure far down": location.pathname.startsWith("/figures/")
      && all("main img")[0].getBoundingClientRect().top > innerHeight / 2,
  }).filter(([, isSo]) => isSo).map(([fault]) => fault);
}"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_: Any) -> None:
        pass


def links(page: Any, selector: str) -> list[str]:
    return list(page.eval_on_selector_all(selector, "(links) => links.map((link) => link.href)"))


def search_faults(page: Any, home: str) -> Iterator[str]:
    for word, wanted in SEARCHES.items():
        page.goto(home)
        page.locator("#quarto-search input").first.press_sequentially(word)
        page.wait_for_selector(f".aa-Panel .search-result-link[href*='q={word}']")
        paths = (urlparse(link).path.lstrip("/") for link in links(page, ".aa-Panel .search-result-link"))
        found = list(dict.fromkeys(paths))  # a page's sections are shown as one result
        print(f"A search for {word} gives {', '.join(found[:FIRST_RESULTS])}.")
        if not any(path.startswith(wanted) for path in found[:FIRST_RESULTS]):
            yield f"A search for {word} does not give {wanted} among its first results."
        if any(folder in f"/{path}" for path in found for folder in IN_THE_WAY):
            yield f"A search for {word} gives tests or legacy code."
    if any(folder in link for link in links(page, "#quarto-sidebar a") for folder in IN_THE_WAY):
        yield "The sidebar lists tests or legacy code."


def page_faults(page: Any, home: str) -> Iterator[str]:
    for path in sorted(SITE.rglob("*.html")):
        page.goto(home + (name := path.relative_to(SITE).as_posix()))
        yield from (f"{name} {fault}." for fault in page.evaluate(PAGE_FAULTS))
        targets = {unquote(urlparse(link).path)[1:] for link in links(page, "main a") if link.startswith(home)}
        yield from (f"{name} links to {each}, which is not there." for each in targets if not (SITE / each).exists())


def main() -> int:
    if not (chromium := os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")):
        sys.exit("This needs Chromium; install it, or set CHROMIUM to its path.")
    faults = []
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=SITE)) as server, sync_playwright() as driver:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        home = f"http://127.0.0.1:{server.server_port}/"
        page = driver.chromium.launch(executable_path=chromium).new_page(viewport=DESK)

        def refuse(route: Any) -> None:
            faults.append(f"{page.url.removeprefix(home)} asks for {route.request.url}.")
            route.abort()

        page.route(lambda url: not url.startswith(home), refuse)
        faults.extend(search_faults(page, home))
        page.set_viewport_size(PHONE)
        faults.extend(page_faults(page, home))
        server.shutdown()
    print(*faults or ["Every page works offline and fits a phone."], sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
