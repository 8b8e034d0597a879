"""Quarto runs this before it renders. It adds the pages that do not lie in nbs/, which is all that nbdev copies.

Those are the README, the manual, the figures' notebooks, and a reference made from the package's docstrings.
"""

from __future__ import annotations

import ast
import inspect
import json
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import cast

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from docs.pages import ROOT, as_page, relinked, site_path, text_of
from fsvff.api import fit

CALLED = ["api", "runs/result", "runs/measurement", "measuring/spectrum", "problem/models", "problem/named_states"]
COMPONENTS = ["method", "problem", "circuits", "devices", "engine", "paper"]


def front_matter(title: str, description: str = "") -> str:
    fields = {"title": title, "description": description}
    return "---\n" + "".join(f"{key}: {json.dumps(value)}\n" for key, value in fields.items() if value) + "---\n"


def manual_page(source: str) -> str:
    title, _, body = (ROOT / source).read_text("utf-8").partition("\n")
    return front_matter(title.removeprefix("# ")) + relinked(body, source)


def figure_page(source: str) -> str:
    notebook = json.loads((ROOT / source).read_text("utf-8"))
    first = notebook["cells"][0]
    title, _, body = text_of(first["source"]).partition("\n")
    first["source"] = front_matter(title.removeprefix("# ")) + body
    cells = as_page(notebook["cells"], source)
    for cell in cells:
        cell["source"] = cell["source"].splitlines(keepends=True)  # given one string, Quarto drops its line breaks
    return json.dumps(notebook | {"cells": cells})


def written_out(function: Callable[..., object]) -> ast.FunctionDef:
    """The definition that a function would have, if its signature and its docstring were not generated."""
    signature = re.sub(
        r": '(.*?)'(?= =|,|\))", lambda found: f": {found[1]}".replace("\\", ""), str(inspect.signature(function))
    )
    return cast(ast.FunctionDef, ast.parse(f"def {function.__name__}{signature}: {function.__doc__!r}").body[0])


def described(node: ast.FunctionDef | ast.ClassDef, level: int, owner: str = "") -> Iterator[str]:
    """A heading, the signature, and the docstring with its sections as lists."""
    node = written_out(fit) if node.name == "fit" and not owner else node
    yield f"{'#' * level} `{owner}{node.name}`"
    is_property = any("property" in ast.unparse(each) for each in node.decorator_list)
    if isinstance(node, ast.FunctionDef) and not is_property:
        arguments = re.sub(r"^(self|cls)(, )?", "", ast.unparse(node.args))
        yield f"```python\n{node.name}({arguments})\n```"
    text = re.sub(r"(?m)^    (\w+): ", r"- `\1`: ", ast.get_docstring(node) or "")
    yield re.sub(r"(?m)^ {4,}", "  ", re.sub(r"(?m)^(Args|Attributes|Returns|Raises):$", r"**\1**\n", text))
    for member in node.body if isinstance(node, ast.ClassDef) else ():
        if isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
            yield from described(member, level + 1, f"{node.name}.")


def reference_page(title: str, paths: list[Path]) -> str:
    parts = []
    for path in paths:
        tree = ast.parse(path.read_text("utf-8"))
        assignments = (node for node in tree.body if isinstance(node, ast.Assign))
        lists = [ast.literal_eval(node.value) for node in assignments if ast.unparse(node.targets[0]) == "__all__"]
        public = lists[0] if lists else []
        definitions = [n for n in tree.body if isinstance(n, ast.FunctionDef | ast.ClassDef) and n.name in public]
        parts += [f"## {'.'.join(path.relative_to(ROOT).with_suffix('').parts)}"] if definitions else []
        parts += [part for node in definitions for part in described(node, 3)]
    return front_matter(title) + "\n" + "\n\n".join(parts) + "\n"


def pages() -> Iterator[tuple[str, bytes]]:
    def under(*patterns: str) -> list[str]:
        return [path.relative_to(ROOT).as_posix() for pattern in patterns for path in sorted(ROOT.glob(pattern))]

    yield from ((site_path(source), manual_page(source).encode()) for source in under("README.md", "docs/*.md"))
    yield from ((source, figure_page(source).encode()) for source in under("figures/*.ipynb"))
    yield from ((source, (ROOT / source).read_bytes()) for source in under("figures/*.png", "data/*.png"))
    yield (
        "reference/0_main.md",
        reference_page("What you call", [ROOT / f"fsvff/{name}.py" for name in CALLED]).encode(),
    )
    for folder in COMPONENTS:
        modules = [path for path in sorted(ROOT.glob(f"fsvff/{folder}/**/*.py")) if not path.name.startswith("_")]
        yield f"reference/{folder}.md", reference_page(f"Components: {folder}", modules).encode()


def main() -> None:
    """A page that has not changed is left alone, so that a preview does not render it again."""
    for name, content in pages():
        path = ROOT / "_proc" / name
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


if __name__ == "__main__":
    main()
