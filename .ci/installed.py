"""Install fsvff as a user would, outside the checkout, and use it there.

It builds the wheel, makes one quick figure, and runs the code of the tutorial. With --every-page it runs that of the
README, the chapters and the worked examples too. Given a source that pip takes, such as git+file:///path/to/fsvff, it
installs that; any further arguments are the figures to make.
"""

from __future__ import annotations

import csv
import math
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UV = Path(sys.executable).with_name("uv")
sys.path.insert(0, str(ROOT))
from docs.shown import PAGES, TUTORIAL, shown_code, shown_commands  # noqa: E402


def call(*command: object, folder: Path) -> None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {"MPLBACKEND": "Agg"}
    words = list(map(str, command))
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"Status {done.returncode} from {' '.join(words)}\n{done.stdout}{done.stderr}")


def install(source: str | None, folder: Path) -> Path:
    """Make a new environment in `folder` with only fsvff and what it declares, and return the command."""
    if source is None:
        call(UV, "build", "--wheel", "--python", sys.executable, "--out-dir", folder, ROOT, folder=folder)
        source = str(next(folder.glob("*.whl")))
    call(UV, "venv", "--python", sys.executable, "env", folder=folder)
    call(UV, "pip", "install", "--python", "env", "-c", ROOT / "requirements.lock", source, folder=folder)
    return folder / "env/bin/fsvff"


def stray_files(folder: Path) -> list[str]:
    """What was installed outside the package, its metadata and its command."""
    (record,) = folder.glob("env/lib/*/site-packages/fsvff-*.dist-info/RECORD")
    paths = [row[0] for row in csv.reader(record.read_text("utf-8").splitlines())]
    own = ("fsvff/", f"{record.parent.name}/")
    return [path for path in paths if not path.startswith(own) and not path.endswith("/bin/fsvff")]


def follow(page: Path, command: Path, folder: Path) -> None:
    """Run what a page shows: its Python as one script, and then its `fsvff` commands."""
    script = folder / f"page_{page.stem}.py"
    script.write_text("\n".join(shown_code(page)), "utf-8")
    call(command.with_name("python"), script, folder=folder)
    for line in shown_commands(page):
        call("sh", "-c", f"{shlex.quote(str(command))}{line.removeprefix('fsvff')}", folder=folder)
    print(f"{page.relative_to(ROOT)} runs as it is shown.", flush=True)


def check_the_tutorials_curve(folder: Path) -> None:
    rows = list(csv.DictReader((folder / "spin0/measured.csv").read_text("utf-8").splitlines()))
    exact = [1 - 2 * math.cos(math.sqrt(2) * float(row["time"])) ** 4 for row in rows]
    if len(rows) != 41 or any(abs(float(row["value"]) - value) > 0.1 for row, value in zip(rows, exact)):
        sys.exit(f"The tutorial's curve is not 1 − 2 cos⁴(√2 t): {rows}")


def make_figures(command: Path, folder: Path, figures: Sequence[str]) -> None:
    call(command, "figures", *figures, "--profile", "quick", folder=folder)
    if len(list(folder.glob("figures/*.png"))) != len(figures):
        sys.exit("A figure is missing.")


def main(source: str | None = None, *figures: str, every_page: bool = False) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = install(source, folder)
        if stray := stray_files(folder):
            sys.exit(f"These land outside the package: {', '.join(stray)}")
        for page in [ROOT / "README.md", *PAGES] if every_page else [TUTORIAL]:  # in one folder, as a reader would
            follow(page, command, folder)
        check_the_tutorials_curve(folder)
        make_figures(command, folder, figures or ["12"])
    print("The installed package runs, measures and makes figures.")


if __name__ == "__main__":
    main(*(word for word in sys.argv[1:] if word != "--every-page"), every_page="--every-page" in sys.argv)
