"""Whether time limits hold from the command line, and whether every IBM snapshot works. All devices are simulated."""

from __future__ import annotations

import shlex
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import psutil

import fsvff
from benchmarks.tables import Rows
from benchmarks.timing import store
from fsvff.devices.ibm import IBMDevice

MEASURE = "measure {run} --observable Z0 --out {out} "
CASES = {
    "5,000 times, twirled": MEASURE + "--times 0:100:5000 --twirl --device aer --max-seconds 5",
    "The same on Fez, calibrated": MEASURE
    + "--times 0:100:5000 --twirl --calibrate --device ibm:fake_fez --max-seconds 5",
    "A million shots": MEASURE + "--times 0:100:100 --shots 1000000 --device aer --max-seconds 5",
    "A million shots on Fez": MEASURE + "--times 0:100:100 --shots 1000000 --device ibm:fake_fez --max-seconds 5",
    "20,000 gates on 6 qubits": "run {six} --state zeros --horizon 100 --out {out} --max-seconds 5",
    "The same, for longer": "run {six} --state zeros --horizon 100 --out {out} --max-seconds 15",
    "20,000 gates on 40 qubits": "run {forty} --state zeros --horizon 100 --out {out} --max-seconds 15",
    "A dry run of 100,000 times, twirled": MEASURE + "--times 0:100:100000 --twirl --device aer --dry-run",
}


def _long_cycle(qubits: int) -> str:
    rng = np.random.default_rng(qubits)
    lines = (
        f"rx({rng.normal():.6f}) q[{a}];\ncx q[{b}], q[{b + 1}];\n"
        for a, b in rng.integers(qubits - 1, size=(10_000, 2))
    )
    return f'OPENQASM 3;\ninclude "stdgates.inc";\nqubit[{qubits}] q;\n' + "".join(lines)


def _timed(command: str, out: Path) -> dict[str, Any]:
    began, peak = time.perf_counter(), 0
    child = psutil.Popen([Path(sys.executable).with_name("fsvff"), *shlex.split(command)], stdout=subprocess.DEVNULL)
    while child.poll() is None:
        peak = max(peak, child.memory_info().rss)
        time.sleep(0.05)
    ledger = out / "jobs.jsonl"
    kept = ledger.read_text().count('"counts"') if ledger.exists() else int((out / "result.json").exists())
    return {"seconds": time.perf_counter() - began, "status": child.returncode, "kept": kept, "peak_gb": peak / 2**30}


def time_limits() -> Rows:
    """`kept` counts the finished jobs or the records."""
    with tempfile.TemporaryDirectory() as name:
        folder, rows = Path(name), []
        fsvff.fit("xy:4", "0011", out=folder / "run", progress=False)
        for file, qubits in {"six": 6, "forty": 40}.items():
            (folder / file).write_text(_long_cycle(qubits))
        for number, (case, command) in enumerate(CASES.items()):
            paths = {key: shlex.quote(str(folder / key)) for key in ("run", "six", "forty")}
            found = _timed(command.format(**paths, out=shlex.quote(str(folder / str(number)))), folder / str(number))
            rows.append({"case": case, "limit": float(command.split()[-1]) if "seconds" in command else None, **found})
    return rows


def snapshot_names() -> list[str]:
    from qiskit_ibm_runtime import fake_provider

    names = (getattr(getattr(fake_provider, each), "backend_name", None) for each in dir(fake_provider))
    return sorted({name for name in names if isinstance(name, str)})


def on_snapshot(name: str) -> dict[str, Any]:
    """Train two qubits on it, and measure them. `dead` counts the gates that ran in a direction that does not work."""
    device, dead, began, compile_job = IBMDevice(name), [], time.perf_counter(), IBMDevice.compile

    def watched(self: IBMDevice, job: Any) -> Any:
        inputs = compile_job(self, job)
        for circuit, _ in inputs:
            for item in (each for each in circuit.data if len(each.qubits) == 2 and each.name != "barrier"):
                facts = self.backend.target[item.name][tuple(circuit.find_bit(q).index for q in item.qubits)]
                dead.append((getattr(facts, "error", None) or 0) >= 0.5)
        return inputs

    try:
        with mock.patch.object(IBMDevice, "compile", watched):
            options: dict[str, Any] = {"horizon": 10, "fidelity": 0.9, "max_shots": 100_000, "review": lambda _: None}
            result = fsvff.fit("xy:2", "01", device=device, progress=False, **options)
            values = result.measure("Z0", times := np.linspace(0, 1.5, 4), device, calibrate=True).values
    except fsvff.InputError as error:
        return {"snapshot": name, "refused": str(error), "seconds": time.perf_counter() - began}
    return {"snapshot": name, "error": np.abs(values + np.cos(4 * times)).max(), "dead": int(sum(dead))}


def snapshots() -> Rows:
    return list(map(on_snapshot, snapshot_names()))


PARTS: dict[str, Callable[[], Rows]] = {each.__name__: each for each in (time_limits, snapshots)}

if __name__ == "__main__":
    warnings.simplefilter("ignore", fsvff.Notice)
    for part in sys.argv[1:] or PARTS:
        store(**{part: (rows := PARTS[part]())})
        print(*rows, sep="\n", flush=True)
