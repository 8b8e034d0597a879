"""How a notebook becomes a page of the site. nbdev calls `Page` on each one; see `doc_procs` in pyproject.toml.

The library's source and the plotting code are folded, the hidden tests are left out, and the imports are completed, so
that a page's code runs as it is copied.
"""

from __future__ import annotations

import ast
import copy
import json
import posixpath
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
Cell = dict[str, Any]
LIBRARY_SOURCE = {"export", "exporti"}
FOR_READING = "Library source, to read and not to run"
SOURCE_ARCHIVE = "fsvff.tar.gz"


def site_path(path: str) -> str:
    """Where a file of the project lies in the site, whose root is nbs/. Quarto would skip a page called README."""
    return "about.md" if path == "README.md" else path.removeprefix("nbs/")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def relinked(text: str, source: str) -> str:
    """The Markdown of the file `source`, with its links made to fit the site, and its pictures given alt text."""

    def moved(link: re.Match[str]) -> str:
        target = site_path(posixpath.normpath(posixpath.join(posixpath.dirname(source), link[1])))
        return "](" + posixpath.relpath(target, posixpath.dirname(site_path(source)) or ".")

    text = re.sub(r"\]\((?!https?:)([^)#\s]+\.\w+)(?=[)#])", moved, text)
    text = re.sub(r"!\[([^]\n]+)\](\([^)]+\))", lambda image: f"![]{image[2]}{{fig-alt={_quoted(image[1])}}}", text)
    return text.replace(f"`{SOURCE_ARCHIVE}`", f"[`{SOURCE_ARCHIVE}`](/{SOURCE_ARCHIVE})")


def front_matter(title: str) -> str:
    return f"---\ntitle: {json.dumps(title)}\n---\n"


def text_of(value: str | list[str]) -> str:
    return "".join(value)


def is_import(node: ast.AST) -> bool:
    return isinstance(node, ast.Import | ast.ImportFrom)


def names(cells: Iterable[Cell], context: type[ast.expr_context]) -> set[str]:
    """The names that `cells` read, or that they assign."""
    nodes = (node for cell in cells for node in ast.walk(ast.parse(cell["source"])))
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, context)}


def needed_imports(module: str, library: Iterable[Cell], wanted: set[str]) -> Iterator[str]:
    """Statements that bring in what the examples take from the folded source and the hidden imports."""
    own = []
    for node in (node for cell in library for node in ast.parse(cell["source"]).body):
        if isinstance(node, ast.Import | ast.ImportFrom):
            node.names = [each for each in node.names if (each.asname or each.name.partition(".")[0]) in wanted]
            yield from [ast.unparse(node)] if node.names else []
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            own.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            own += names([{"source": ast.unparse(node)}], ast.Store)
    if used := sorted(wanted.intersection(own)):
        yield f"from {module} import {', '.join(used)}"


def import_order(statement: str) -> tuple[bool, bool, str]:
    """Other libraries come before fsvff, and whole modules before single names."""
    return " fsvff" in statement, statement.startswith("from"), statement


def fold(cell: Cell, summary: str) -> None:
    if "#| code-fold" not in cell["source"]:
        cell["source"] = f'#| code-fold: true\n#| code-summary: "{summary}"\n{cell["source"]}'


def fit_outputs(cell: Cell, source: str) -> None:
    """A picture gets its description as alt text. HTML goes in as Markdown, or Quarto would fetch scripts for it."""
    for data in (output["data"] for output in cell.get("outputs", []) if "data" in output):
        if "text/markdown" in data:
            data["text/markdown"] = relinked(text_of(data["text/markdown"]), source).splitlines(keepends=True)
        elif "text/html" in data:
            data["text/markdown"] = f"```{{=html}}\n{text_of(data.pop('text/html'))}\n```".splitlines(keepends=True)
        elif "image/png" in data and "#| fig-alt" not in cell["source"]:
            description = text_of(data.get("text/plain", "The picture that this code draws."))
            cell["source"] = f"#| fig-alt: {_quoted(description)}\n{cell['source']}"


def only_plots(cell: Cell, later: Iterable[Cell]) -> bool:
    """Whether a cell shows a picture, and leaves nothing that a later one needs."""
    needed: set[str] = set()
    for each in reversed(list(later)):
        needed = (needed | names([each], ast.Load)) - (names([each], ast.Store) - names_read_first(each))
    defined = {node.name for node in ast.parse(cell["source"]).body if isinstance(node, ast.FunctionDef)}
    has_picture = any("image/png" in output.get("data", {}) for output in cell["outputs"])
    uses_axes = re.search(r"\baxes\b|\bpanels\b|\bplt\.(?!figure\(\w)", cell["source"])
    return bool(has_picture and uses_axes) and not needed & (names([cell], ast.Store) | defined)


def names_read_first(cell: Cell) -> set[str]:
    """The names that a cell reads before any statement of its own has assigned them."""
    read: set[str] = set()
    assigned: set[str] = set()
    for node in ast.parse(cell["source"]).body:
        statement = [{"source": ast.unparse(node)}]
        stored = names(statement, ast.Store)
        read |= names(statement, ast.Load) - assigned - (set() if isinstance(node, ast.Assign) else stored)
        assigned |= stored
    return read


def as_page(cells: list[Cell], source: str) -> list[Cell]:
    """The cells of the notebook `source`, as the site shows them. nbdev has put their directives in `directives_`."""
    kept, module = [], "fsvff"
    for cell in cells:
        cell["source"], directives = text_of(cell["source"]), cell.get("directives_") or {}
        cell["source"] = re.sub(r"(?m)^#\| ?(hide|exporti?)\b.*\n", "", cell["source"])
        if cell["cell_type"] == "markdown":
            cell["source"] = relinked(cell["source"], source)
        if "default_exp" in directives:
            module = f"fsvff.{directives['default_exp']}".removesuffix(".__init__")
        elif "hide" not in directives or all(map(is_import, ast.parse(cell["source"]).body)):
            kept.append(cell)
    code = [cell for cell in kept if cell["cell_type"] == "code"]
    library = [cell for cell in code if LIBRARY_SOURCE & set(cell.get("directives_") or ())]
    hidden_imports = [cell for cell in code if "hide" in (cell.get("directives_") or ())]
    examples = [cell for cell in code if cell not in library + hidden_imports]
    statements = set(needed_imports(module, library + hidden_imports, names(examples, ast.Load)))
    for cell in hidden_imports:
        cell["source"] = ""
    for cell in (hidden_imports or examples)[:1]:
        cell["source"] = "\n".join([*sorted(statements, key=import_order), cell["source"]]).strip()
    for cell in [cell for k, cell in enumerate(examples) if only_plots(cell, examples[k + 1 :])]:
        fold(cell, "The code for this picture")
    if hidden_imports and examples and only_plots(examples[0], examples[1:]):
        fold(hidden_imports[0], "Imports")
    for cell in library:
        if all(map(is_import, body := ast.parse(cell["source"]).body)):
            kept.remove(cell)
            continue
        defined = [node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
        shown = [name for name in defined if not name.startswith("_")] or defined
        fold(cell, f"{FOR_READING}: {', '.join(f'`{name}`' for name in shown[:3]) or 'constants'}")
        cell["source"] = f"#| classes: library-source\n{cell['source']}"
    for cell in code:
        fit_outputs(cell, source)
    return [cell for cell in kept if cell["source"]]


class Page:
    """One of nbdev's processors."""

    def __init__(self, nb: Any) -> None:
        """nbdev takes the title and the summary from the first cell, and drops the rest. So that gets its own cell."""
        self.nb, first = nb, nb.cells[0]
        if opening := re.match(r"# .*\n+> .*\n", first.source):
            rest = copy.copy(first)
            first["source"], rest["source"], rest["id"] = opening[0], first.source[opening.end() :], "opening"
            nb.cells.insert(1, rest)

    def end(self) -> None:
        self.nb.cells = as_page(list(self.nb.cells), Path(self.nb.path_).resolve().relative_to(ROOT).as_posix())
