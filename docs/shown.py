"""The code that a reader would copy from a page, for the tests that run it."""

from __future__ import annotations

import json
import re
from pathlib import Path

from nbdev.process import NBProcessor

from docs.pages import FOR_READING, ROOT, Page, text_of

TUTORIAL = ROOT / "nbs/00_tutorial.ipynb"
PAGES = [
    path
    for pattern in ("index", "0[01]_*", "method/*", "examples/*")
    for path in sorted(ROOT.glob(f"nbs/{pattern}.ipynb"))
]


def _fenced(path: Path, language: str) -> list[str]:
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = json.loads(text)["cells"]
        text = "\n".join(text_of(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def shown_code(path: Path) -> list[str]:
    """The page's blocks of Python, without the library's folded source."""
    if path.suffix == ".md":
        return _fenced(path, "python")
    page = NBProcessor(path, procs=[Page])
    page.process()
    return [cell.source for cell in page.nb.cells if cell.cell_type == "code" and FOR_READING not in cell.source]


def shown_commands(path: Path) -> list[str]:
    """The page's `fsvff` commands, for a shell."""
    return [line for block in _fenced(path, "sh") for line in block.splitlines() if line.startswith("fsvff ")]
