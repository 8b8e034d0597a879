"""Install fsvff as a user would, outside the checkout, and use it there.

With no argument it builds the wheel and makes one quick figure. Given a source that pip takes, such as
git+file:///path/to/fsvff, it installs that; any further arguments are the figures to make.
"""

from __future__ import annotations

import csv
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UV = Path(sys.executable).with_name("uv")


def call(*command: object, folder: Path) -> None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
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


def use(command: Path, folder: Path, figures: Sequence[str]) -> None:
    call(command, "run", "xy:2", "--state", "01", "--out", "run", folder=folder)
    curve = ["--observable", "Z0", "--times", "990:1000:5", "--device", "aer", "--out", "curve"]
    call(command, "measure", "run", *curve, folder=folder)
    rows = list(csv.DictReader((folder / "curve/measured.csv").read_text("utf-8").splitlines()))
    if len(rows) != 5 or any(abs(float(row["value"]) + math.cos(4 * float(row["time"]))) > 0.1 for row in rows):
        sys.exit(f"The measured curve is not −cos 4t: {rows}")
    call(command, "figures", *figures, "--profile", "quick", folder=folder)
    if len(list(folder.glob("figures/*.png"))) != len(figures):
        sys.exit("A figure is missing.")


def main(source: str | None = None, *figures: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = install(source, folder)
        if stray := stray_files(folder):
            sys.exit(f"These land outside the package: {', '.join(stray)}")
        use(command, folder, figures or ["12"])
    print("The installed package runs, measures and makes figures.")


if __name__ == "__main__":
    main(*sys.argv[1:])
