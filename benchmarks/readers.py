"""The readers: many damaged files, and the time that ten times the usual size takes."""

from __future__ import annotations

import sys
import tempfile
import time
from collections import Counter
from functools import partial
from itertools import combinations_with_replacement
from pathlib import Path
from random import Random

from benchmarks.chips import Row
from benchmarks.damage import FORMATS, some_terms, trials
from benchmarks.timing import race, store
from fsvff.problem.readers import read_operator

FIRST_SEED, CASES = 4_000_000, 25_000  # for each format; the readers were mended on lower seeds
USUAL_TERMS, USUAL_INTEGRALS, QUBITS, ORBITALS = 3000, 200, 24, 12


def damage() -> list[Row]:
    rows = []
    for name in FORMATS:
        counts: Counter[str] = Counter()
        slowest = 0.0
        for seed in range(FIRST_SEED, FIRST_SEED + CASES):
            began = time.perf_counter()
            found, lost = trials(name, [seed])
            counts, slowest = counts + found, max(slowest, time.perf_counter() - began)
            print(*map(repr, lost), end="\n" * len(lost))
        rows.append({"format": name, "counts": dict(counts), "slowest": slowest})
        print(rows[-1], flush=True)
    return rows


def _text(name: str, times: int) -> str:
    """The same layout at every size."""
    rng = Random(0)
    if name != "FCIDUMP":
        sample = FORMATS[name](Random(1), some_terms(rng, USUAL_TERMS * times, QUBITS))
        return sample.join(sample.pieces)
    pairs = list(combinations_with_replacement(range(1, ORBITALS + 1), 2))
    places = rng.sample(list(combinations_with_replacement(pairs, 2)), USUAL_INTEGRALS * times)
    rows = (f"{rng.random()} {p} {q} {r} {s}" for (p, q), (r, s) in places)
    return "\n".join([f"&FCI NORB={ORBITALS},NELEC=2 /", *rows, "-1.0 1 1 0 0", "0.0 0 0 0 0"])


def scaling() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in FORMATS:
            paths = {size: Path(folder, size) for size in ("usual", "tenfold")}
            for path, times in zip(paths.values(), (1, 10)):
                path.write_text(_text(name, times))
            rows.append({"format": name} | race({size: partial(read_operator, path) for size, path in paths.items()}))
            print(rows[-1], flush=True)
    return rows


def main() -> None:
    """Run the sections that are named on the command line, or all."""
    sections = {"damage": damage, "reading_times": scaling}
    for name in sys.argv[1:] or sections:
        store(**{name: sections[name]()})


if __name__ == "__main__":
    main()
