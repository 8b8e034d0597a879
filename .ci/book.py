"""The notebooks as a book: `refresh` stores their outputs, `check` vets them, and `parameters` follows settings.ini."""

from __future__ import annotations

import ast
import base64
import configparser
import io
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import nbformat

ROOT = Path(__file__).resolve().parent.parent
WIDEST_PICTURE = 900  # pixels, about the width of a page
COLOURS = 64  # enough for a plot, at a third of the bytes
LARGEST_NOTEBOOK = 250_000  # bytes
LOCAL_PATH = re.compile(r"(?<![\w.])/(?:home|Users|root|tmp|private|var|work|opt|usr|mnt)/|[A-Z]:\\|site-packages")
CHAPTER = re.compile(r"# \d\. ")
DESCRIBING = f"import runpy\nrunpy.run_path({str(ROOT / 'docs/alt_text.py')!r})['describe_every_picture']()"
FOR_READERS = {"nbs", "method", "examples", "figures"}  # folders
RUN_OPTIONS = 'profile = "full"\nout = None\nfrom_data = False\nscheduler = None'


def notebooks() -> list[Path]:
    found = [*ROOT.glob("nbs/**/*.ipynb"), *ROOT.glob("figures/*.ipynb")]
    return sorted(path for path in found if ".ipynb_checkpoints" not in path.parts)


def is_hidden_test(cell: Any) -> bool:
    """Hidden cells are tests, except those that only import what the examples need."""
    if cell.cell_type != "code" or not cell.source.startswith("#| hide"):
        return False
    return not all(isinstance(node, ast.Import | ast.ImportFrom) for node in ast.parse(cell.source).body)


def stored_picture(png: str) -> dict[str, str]:
    """A smaller picture, and its description."""
    from PIL import Image

    given, out = Image.open(io.BytesIO(base64.b64decode(png))), io.BytesIO()
    picture = given.convert("RGB")
    picture.thumbnail((WIDEST_PICTURE, 4 * WIDEST_PICTURE), Image.Resampling.LANCZOS)
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE).save(out, "png", optimize=True)
    return {"image/png": base64.b64encode(out.getvalue()).decode(), "text/plain": given.info.get("Description", "")}


def quiet(outputs: list[Any]) -> Iterator[Any]:
    """`outputs` without what changes from run to run: counters, warnings, progress bars and pictures' metadata."""
    for output in outputs:
        data = output.get("data", {})
        if output.get("name") == "stderr" or any("widget" in kind for kind in data):
            continue
        if "image/png" in data:
            output.data = stored_picture(data["image/png"])
        if "text/markdown" in data:
            del data["text/plain"]
        if "metadata" in output:
            output.metadata = {}
        if "execution_count" in output:
            output.execution_count = None
        yield output


def refresh(path: Path) -> str | None:
    """Run a notebook without its hidden tests, and store what it shows. A figure is drawn from its record."""
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError

    stored, running = nbformat.read(path, 4), nbformat.read(path, 4)
    running.cells = [cell for cell in running.cells if not is_hidden_test(cell)]
    running.cells.insert(0, nbformat.v4.new_code_cell(DESCRIBING))
    with tempfile.TemporaryDirectory() as scratch:
        for cell in running.cells:
            if "parameters" in cell.metadata.get("tags", []):
                cell.source += f"\nfrom_data, out = True, {scratch!r}"
        # With no folders to search, the only kernel is this interpreter.
        kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        client = NotebookClient(running, kernel, coalesce_streams=True, resources={"metadata": {"path": path.parent}})
        try:
            client.execute(stderr=subprocess.DEVNULL, cleanup_kc=True)
        except CellExecutionError as error:
            return f"{path.relative_to(ROOT)}: {error}"
    shown = {cell.id: cell.get("outputs", []) for cell in running.cells}
    for cell in stored.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = list(quiet(shown.get(cell.id, []))), None
    nbformat.write(stored, path)
    return None


def faults(path: Path) -> Iterator[str]:
    """What would spoil a notebook for someone who reads it without running it."""
    cells = nbformat.read(path, 4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    if not outputs:
        yield "has no stored output; run `make outputs`"
    if CHAPTER.match(cells[0].source) and sum("image/png" in each.get("data", {}) for each in outputs) < 2:
        yield "is a chapter, and needs a circuit and a plot; run `make outputs`"
    pictures = [each.data for each in outputs if "image/png" in each.get("data", {})]
    if path.parent.name in FOR_READERS and not all(data.get("text/plain") for data in pictures):
        yield "has a picture with no description; run `make outputs`"
    if any(output.output_type == "error" for output in outputs):
        yield "holds an error"
    texts = [output.get("text", "") for output in outputs]
    texts += [text for output in outputs for kind, text in output.get("data", {}).items() if kind.startswith("text/")]
    if any(LOCAL_PATH.search(text) or str(ROOT) in text for text in texts):
        yield "shows a local path"
    if path.stat().st_size > LARGEST_NOTEBOOK:
        yield "is too large; show fewer or smaller pictures"
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for target in re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+)[)#]", prose):
        if not (path.parent / target).exists():
            yield f"links to {target}, which is not there"


def copy_parameters() -> None:
    """Write each figure's parameters cell from its section of settings.ini."""
    settings = configparser.ConfigParser()
    settings.read(ROOT / "settings.ini", encoding="utf-8")
    for path in ROOT.glob("figures/*.ipynb"):
        notebook, names = nbformat.read(path, 4), "".join(f"{name} = None\n" for name in settings[path.stem])
        for cell in notebook.cells:
            if "parameters" in cell.metadata.get("tags", []):
                cell.source = (
                    f"# From settings.ini, by `make export`. None keeps the value there.\n{names}{RUN_OPTIONS}"
                )
        nbformat.write(notebook, path)


def main(command: str, *names: str) -> int:
    paths, problems = [Path(name).resolve() for name in names] or notebooks(), []
    if command == "parameters":
        copy_parameters()
        return 0
    if command == "refresh":
        with ProcessPoolExecutor() as pool:
            problems = [problem for problem in pool.map(refresh, paths) if problem]
    problems += [f"{path.relative_to(ROOT)} {fault}" for path in paths for fault in faults(path)]
    for problem in problems:
        print(problem)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
