"""Quarto runs this before it renders. It adds the pages that do not lie in nbs/, which is all that nbdev copies.

Those are the README, the manual, the figures' notebooks, the reference, a list of the other notebooks, and the source
as one archive.
"""

from __future__ import annotations

import gzip
import io
import json
import sys
import tarfile
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from docs.pages import ROOT, SOURCE_ARCHIVE, as_page, fold, front_matter, relinked, site_path, text_of
from docs.reference import reference_pages

FOR_READERS = {"method", "examples"}  # the folders of nbs/ that the sidebar and the search have
UNLISTED = {"tests", "legacy"}
ARCHIVED = [".ci", ".github", "benchmarks", "data", "docs", "figures", "fsvff", "nbs"]
NOT_ARCHIVED = {"__pycache__", ".ipynb_checkpoints", "executed", "jobs", "hardware"}


def manual_page(source: str) -> str:
    title, _, body = (ROOT / source).read_text("utf-8").partition("\n")
    return front_matter(title.removeprefix("# ")) + relinked(body, source)


def figure_page(source: str) -> str:
    """The figure comes first, and the cells that set up its run are folded."""
    notebook = json.loads((ROOT / source).read_text("utf-8"))
    first = notebook["cells"][0]
    title, _, body = text_of(first["source"]).partition("\n")
    drawing = next(cell for cell in notebook["cells"] if "task.publish(" in text_of(cell["source"]))
    description = text_of(drawing["outputs"].pop()["data"]["text/plain"]).replace("[", "(").replace("]", ")")
    first["source"] = f"{front_matter(title.removeprefix('# '))}\n![{description}]({Path(source).stem}.png)\n{body}"
    cells = as_page(notebook["cells"], source)
    for cell, summary in zip(cells[1 : cells.index(drawing)], ["Imports", "Parameters", "The task"]):
        if cell["cell_type"] == "code":
            fold(cell, summary)
    for cell in cells:
        cell["source"] = cell["source"].splitlines(keepends=True)  # given one string, Quarto drops its line breaks
    return json.dumps(notebook | {"cells": cells})


def inner_notebooks() -> list[Path]:
    """Those that only a developer needs. They have pages, since the manual links to some, but are not searched."""
    paths = sorted(path.relative_to(ROOT / "nbs") for path in ROOT.glob("nbs/*/**/[0-9]*.ipynb"))
    return [path for path in paths if path.parts[0] not in FOR_READERS and ".ipynb_checkpoints" not in path.parts]


def source_page() -> str:
    def link(path: Path) -> str:
        opening = text_of(json.loads((ROOT / "nbs" / path).read_text("utf-8"))["cells"][0]["source"])
        return f"- [{opening.splitlines()[0].removeprefix('# ')}]({path.as_posix()})"

    parts = [
        "---\ntitle: The rest of the source\nsearch: false\n---",
        "These notebooks define the library's inner parts. You need none of them to use it. "
        "[Contributing](docs/contributing.md) says what each folder does, and in which order to read them.",
    ]
    for folder, paths in groupby(inner_notebooks(), lambda path: path.parent.as_posix()):
        parts += [] if folder in UNLISTED else [f"## {folder}", "\n".join(map(link, paths))]
    return "\n\n".join(parts) + "\n"


def source_archive() -> bytes:
    def kept(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        return None if NOT_ARCHIVED.intersection(Path(member.name).parts) else member

    top = ["CITATION.cff", "LICENSE", "Makefile", "README.md", "pyproject.toml", "requirements.lock", "settings.ini"]
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        for name in [*top, *ARCHIVED]:
            archive.add(ROOT / name, f"fsvff/{name}", filter=kept)
    return gzip.compress(packed.getvalue(), mtime=0)


def pages() -> Iterator[tuple[str, bytes]]:
    def under(*patterns: str) -> list[str]:
        return [path.relative_to(ROOT).as_posix() for pattern in patterns for path in sorted(ROOT.glob(pattern))]

    yield from ((site_path(source), manual_page(source).encode()) for source in under("README.md", "docs/*.md"))
    yield from ((source, figure_page(source).encode()) for source in under("figures/*.ipynb"))
    yield from ((source, (ROOT / source).read_bytes()) for source in under("figures/*.png", "data/*.png"))
    yield from ((name, text.encode()) for name, text in reference_pages())
    unsearched = {path.parts[0] for path in inner_notebooks()} | {"reference/components"}
    yield from ((f"{folder}/_metadata.yml", b"search: false\n") for folder in sorted(unsearched))
    yield "source.md", source_page().encode()
    yield SOURCE_ARCHIVE, source_archive()


def main() -> None:
    """A page that has not changed is left alone, so that a preview does not render it again."""
    for name, content in pages():
        path = ROOT / "_proc" / name
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


if __name__ == "__main__":
    main()
