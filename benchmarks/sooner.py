"""The slowest searches, timed beside an earlier release on the same cores. It needs the project's git history."""

from __future__ import annotations

import io
import json
import subprocess
import sys
import tarfile
import tempfile
from typing import Any

from benchmarks.problems import Large, neel, tuned_on
from benchmarks.timing import ROOT, store

RELEASE = "2cab787"
# Python looks in the working folder first, so that decides which fsvff runs. A small problem compiles the kernels.
TIMED_FIT = """
import json, sys, time
import fsvff
hamiltonian, state, options = json.loads(sys.argv[1])
fsvff.fit("xxz:6", "010101", progress=False)
began = time.perf_counter()
result = fsvff.fit(hamiltonian, state, progress=False, **options)
print(json.dumps({"seconds": time.perf_counter() - began, "cnots": result.cnots["total"], "met": result.goal_met}))
"""


def timed(case: Large, folder: str) -> dict[str, Any]:
    request = json.dumps(
        [case.hamiltonian, case.state, {"horizon": case.horizon, "fidelity": case.fidelity}], default=str
    )
    printed = subprocess.run([sys.executable, "-c", TIMED_FIT, request], cwd=folder, check=True, capture_output=True)
    found = dict(json.loads(printed.stdout))
    assert found.pop("met"), f"{case.name} missed its goal, so its time means nothing"
    return found


def main() -> None:
    cases = [Large("Heisenberg, 8 qubits", "xxz:8", neel(8), 0.99, 1000)]
    cases += [case for case in tuned_on() if case.name in ("H2O", "ising_12")]
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    rows = []
    with tempfile.TemporaryDirectory() as released, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(released, filter="data")
        for case in cases:
            rows.append({"problem": case.name, "release": timed(case, released), "now": timed(case, str(ROOT))})
            print(rows[-1], flush=True)
    store(sooner=rows)


if __name__ == "__main__":
    main()
