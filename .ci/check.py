"""What `make test` runs: the checks of the source, an installed wheel, the quick ratchet and every notebook."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BIN = Path(sys.executable).parent


def run(tool: str, *arguments: str, folder: Path = ROOT) -> bool:
    return subprocess.run([BIN / tool, *arguments], cwd=folder).returncode == 0


def export_is_fresh() -> bool:
    """Export into a scratch copy, so that a stale package is reported and not silently repaired."""

    def modules(root: Path) -> dict[Path, str]:
        return {path.relative_to(root): path.read_text("utf-8") for path in root.glob("fsvff/**/*.py")}

    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(ROOT / "nbs", Path(scratch, "nbs"))
        shutil.copy(ROOT / "pyproject.toml", scratch)
        exported = run("nbdev-export", folder=Path(scratch))
        fresh, kept = modules(Path(scratch)), modules(ROOT)
    stale = sorted(str(path) for path in fresh.keys() | kept.keys() if fresh.get(path) != kept.get(path))
    if stale:
        print("Stale; run `make export`:", *stale)
    return exported and not stale


def notebooks() -> dict[str, bool]:
    """Whether each notebook ran and passed. nbdev prints no count, and succeeds when it finds nothing."""
    command = [
        str(BIN / "nbdev_test"),
        "--do-print",
        "--timing",
        "--n-workers",
        str(min(4, os.cpu_count() or 1)),
    ]
    quiet = {"MPLBACKEND": "Agg", "OMP_NUM_THREADS": "1", "PYTHONUNBUFFERED": "1"}
    output = ""
    with subprocess.Popen(
        command, cwd=ROOT, env=os.environ | quiet, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
            output += line
    completed = {Path(path).resolve() for path in re.findall(r"- Completed (.+?\.ipynb)", output)}
    failed = re.findall(r"\t(\S+\.ipynb)", output.partition("Tests Failed")[2])
    found = [path for path in ROOT.glob("nbs/**/*.ipynb") if ".ipynb_checkpoints" not in path.parts]
    found = [path for path in found if not path.with_name(".notest").exists()]
    results = {str(path.relative_to(ROOT)): path in completed and path.name not in failed for path in found}
    if not results or (process.returncode and all(results.values())):
        results["nbdev_test"] = False
    return results


def main() -> int:
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ThreadPoolExecutor(1) as beside:  # the checks of the source leave a core idle
        installed = beside.submit(run, "python", ".ci/installed.py")
        results = {
            "export": export_is_fresh(),
            "ruff check": run("ruff", "check", "."),
            "ruff format": run("ruff", "format", "--check", "--exclude", "fsvff", "."),
            "mypy": run("mypy"),
            "stored outputs": run("python", ".ci/book.py", "check"),
            "released surface": run("python", ".ci/surface.py", *map(str, ROOT.glob("data/fixtures/surface-*.json"))),
            "quick ratchet": run("python", "-m", "benchmarks.ratchet", "--quick"),
            "installed package": installed.result(),
        }
    results |= notebooks()
    failed = [name for name, passed in results.items() if not passed]
    for name in failed:
        print(f"FAILED: {name}")
    print(f"{len(results) - len(failed)} passed, {len(failed)} failed")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
