"""Builds site/ from the README, docs/, the notebooks' stored outputs and the docstrings. No notebook is run.

Formulas become MathML here, so the site needs no script from the network.
"""

from __future__ import annotations

import base64
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from latex2mathml.converter import convert

import fsvff
from fsvff.measuring.spectrum import Spectrum
from fsvff.runs.measurement import Measurement

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build/docs"
PAGES = BUILD / "pages"
MANUAL = [
    "usage",
    "formats",
    "devices",
    "chips",
    "spectra",
    "cycles",
    "records",
    "limits",
    "claims",
    "errata",
    "benchmarks",
    "contributing",
]
FOLDERS = re.findall(r"^\| `([a-z]+)` \|", (ROOT / "docs/contributing.md").read_text("utf-8"), re.M)
COMPONENTS = ["method", "problem", "circuits", "devices", "engine", "paper"]
EXTENSIONS = ["tables", "toc", "pymdownx.highlight", "pymdownx.superfences"]
DOCSTRINGS = {"show_root_heading": True, "show_source": False, "show_if_no_docstring": True, "members_order": "source"}


def relinked(text: str) -> str:
    return re.sub(r"\.ipynb([)#])", r".md\1", text)


def with_mathml(text: str) -> str:
    def inline(match: re.Match[str]) -> str:
        # Markdown reads on inside inline HTML, so its own signs are written as entities.
        formula = re.sub(r"[*_|\[\]]", lambda sign: f"&#{ord(sign[0])};", str(convert(match[1])))
        return f"<span>{formula}</span>"  # a paragraph that opens with <math> would be taken for a block

    text = re.sub(r"(?s)\$\$(.+?)\$\$", lambda match: f"<div>{convert(match[1], display='block')}</div>", text)
    return re.sub(r"\$([^$\n]+)\$", inline, text)


def shown(cell: Any, page: Path) -> Iterator[str]:
    """A code cell's outputs as Markdown. Pictures are written beside `page`."""
    for number, output in enumerate(cell.outputs):
        data = output.get("data", {})
        if "image/png" in data:
            picture = page.with_name(f"{page.stem}_{cell.id}_{number}.png")
            picture.write_bytes(base64.b64decode(data["image/png"]))
            yield f"![The output of the code above]({picture.name})"
        elif "text/markdown" in data:
            yield data["text/markdown"]
        else:
            yield f"```text\n{output.get('text', data.get('text/plain', '')).rstrip()}\n```"


def notebook_page(path: Path) -> str:
    """Write a notebook as Markdown, without its imports and hidden tests, and return the page's name."""
    page, blocks = PAGES / path.relative_to(ROOT).with_suffix(".md"), []
    page.parent.mkdir(parents=True, exist_ok=True)
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "markdown":
            blocks.append(with_mathml(relinked(cell.source)))
        elif not cell.source.startswith(("#| hide", "#| default_exp", "#| export\nfrom __future__")):
            code = re.sub(r"^#\| exporti?\n", "", cell.source)
            blocks += [f"```python\n{code}\n```", *shown(cell, page)]
    page.write_text("\n\n".join(blocks) + "\n", "utf-8")
    return page.relative_to(PAGES).as_posix()


def reference_page(name: str, title: str, objects: list[str]) -> str:
    (PAGES / "api").mkdir(exist_ok=True)
    (PAGES / f"api/{name}.md").write_text(f"# {title}\n\n" + "".join(f"::: {each}\n\n" for each in objects), "utf-8")
    return f"api/{name}.md"


def public_modules(folder: str) -> list[str]:
    """The modules in `folder` that have public names of their own."""
    paths = (path for path in sorted(ROOT.glob(f"fsvff/{folder}/**/*.py")) if not path.name.startswith("_"))
    public = (path for path in paths if "__all__ = []" not in path.read_text("utf-8"))
    return [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in public]


def reference() -> Iterator[str]:
    """The API reference: what users call, and then the components that the chapters build on."""
    called = [getattr(fsvff, name) for name in fsvff.__all__]
    after_result = called.index(fsvff.Result) + 1
    called[after_result:after_result] = [Measurement, Spectrum]
    yield reference_page("main", "What you call", [f"{each.__module__}.{each.__name__}" for each in called])
    for folder in COMPONENTS:
        yield reference_page(folder, f"Components: fsvff.{folder}", public_modules(folder))


def main() -> int:
    for folder in (BUILD, ROOT / "site"):
        shutil.rmtree(folder, ignore_errors=True)
    for source in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("figures/*.png"), *ROOT.glob("data/*.png")]:
        copy = PAGES / source.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(
            relinked(source.read_text("utf-8")).encode() if source.suffix == ".md" else source.read_bytes()
        )

    def under(*folders: str) -> list[str]:
        return [notebook_page(path) for folder in folders for path in sorted(ROOT.glob(f"{folder}/*.ipynb"))]

    tutorial, how_fit_works, *top_level, index = under("nbs")
    source_folders = [
        {folder.title(): under(f"nbs/{folder}", f"nbs/{folder}/[a-z]*")} for folder in FOLDERS if folder != "method"
    ]
    config: dict[str, Any] = {
        "site_name": "fsvff",
        "docs_dir": "pages",
        "use_directory_urls": False,
        "theme": {"name": "material", "font": False},
        "markdown_extensions": EXTENSIONS,
        "plugins": [
            "search",
            {"mkdocstrings": {"handlers": {"python": {"paths": [str(ROOT)], "options": DOCSTRINGS}}}},
        ],
        "nav": [
            {"Home": "README.md"},
            tutorial,
            how_fit_works,
            {"The method": [index, *under("nbs/method")]},
            {"Worked examples": under("nbs/examples")},
            {"The figures": under("figures")},
            {"Manual": [f"docs/{name}.md" for name in MANUAL]},
            "docs/glossary.md",
            {"API reference": list(reference())},
            {
                "The rest of the source": [
                    *source_folders,
                    {"Ways in and out": top_level},
                    {"Tests": under("nbs/tests")},
                ]
            },
        ],
    }
    (BUILD / "mkdocs.yml").write_text(json.dumps(config))
    if status := subprocess.call([sys.executable, "-m", "zensical", "build", "--strict"], cwd=BUILD):
        print("The site failed to build.")
        return status
    shutil.move(BUILD / "site", ROOT / "site")
    print("Open site/index.html.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
