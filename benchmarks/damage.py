"""Damage one cell or token of a good file, and see that nothing vanishes.

The result must be the same, a notice, a refusal, or what the damaged text really says. That last is decided here, by
Python's own parsers and nothing of fsvff's.
"""

from __future__ import annotations

import json
import re
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np

from fsvff.problem.basics import InputError
from fsvff.problem.formats.molecules import is_fcidump, read_fcidump
from fsvff.problem.readers import read_operator

Meaning = dict[Any, complex]
JUNK = [
    *[
        "",
        " ",
        "#REF!",
        "#DIV/0!",
        "#NAME?",
        "#N/A",
        "#VALUE!",
        "####",
        "Err:502",
        "NaN",
        "inf",
        "None",
        "null",
        "TRUE",
    ],
    *[
        "n/a",
        "?",
        "-",
        "+",
        "*",
        "**",
        "^",
        "/",
        "//",
        "%",
        "!",
        "#",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        '"',
        "'",
        ",",
        ";",
        ":",
    ],
    *["0", "2", "1e", "1.2.3", "5%", "1/2", "1 000", "2j", "3-Mar", "=A1", "Q", "XQZ", "ZZ", "Z1", "Z1**2", "see note"],
]
CHARACTERS = "#%!*^/+-.,;:()[] \t\"'05eEjXZQ_"


def damaged(piece: str, rng: Random) -> str:
    """Junk in its place or beside it, itself twice, or one character changed."""
    at, character, junk = rng.randrange(len(piece) + 1), rng.choice(CHARACTERS), rng.choice(JUNK)
    edits = (
        piece[:at] + character + piece[at:],
        piece[:at] + piece[at + 1 :],
        piece[:at] + character + piece[at + 1 :],
    )
    return rng.choice([junk, junk, junk, piece + junk, junk + piece, f"{piece} {piece}", *edits])


def summed(terms: Iterable[tuple[Any, complex]]) -> Meaning:
    total: Meaning = defaultdict(complex)
    for key, value in terms:
        total[key] += value
    return {key: value for key, value in total.items() if value}


def number(text: Any) -> complex:
    """As Python reads it, with the other spellings that docs/formats.md allows."""
    if isinstance(text, bool) or "_" in str(text):
        raise ValueError(text)
    plain = re.sub(r"(?<=[0-9.])[dD](?=[-+0-9])", "e", re.sub(r"^--|^\s*([+-])\s+", r"\1", str(text)))
    return complex(plain.replace(",", ".").replace(" ", "") if re.search(r"\s[+-]|,", plain) else plain)


def string(label: str, qubits: Iterable[int] | None = None) -> frozenset[tuple[int, str]]:
    label = label.strip().upper()
    if qubits is None and re.fullmatch(r"([IXYZ]_?[0-9]+[ *]*)*", label):
        return frozenset((int(q), p) for p, q in re.findall(r"([XYZ])_?([0-9]+)", label))
    if not re.fullmatch("[IXYZ]*", label):
        raise ValueError(label)
    places = range(len(label))[::-1] if qubits is None else qubits
    return frozenset((q, p) for q, p in zip(places, label, strict=True) if p != "I")


def some_terms(rng: Random, count: int | None = None, qubits: int = 3) -> list[tuple[str, float]]:
    labels = ("".join(rng.choices("IXYZ", k=qubits - 1)) + rng.choice("XYZ") for _ in range(count or rng.randint(2, 5)))
    return [(label, round(rng.uniform(0.1, 3) * rng.choice([-1, 1]), 3)) for label in labels]


def split(label: str) -> tuple[str, list[int]]:
    sites = [q for q, letter in enumerate(label[::-1]) if letter != "I"]
    return "".join(label[::-1][q] for q in sites), sites


class Sample(NamedTuple):
    """A good file as its `pieces`. `says` gives the meaning of any pieces, or raises if they have none."""

    pieces: list[str]
    join: Callable[[list[str]], str]
    says: Callable[[list[str]], Meaning]


def a_table(rng: Random, terms: list[tuple[str, float]]) -> Sample:
    layouts = ["pauli coeff", "coeff pauli", "pauli real imag", "id pauli coeff", "pauli qubits coeff"]
    names, delimiter = rng.choice(layouts).split(), rng.choice(",;\t")
    header = names if "qubits" in names or "id" in names or rng.random() < 0.6 else []

    def cells(k: int, label: str, c: float) -> list[str]:
        letters, sites = split(label) if "qubits" in names else (label, [])
        row = {"id": k, "pauli": letters, "qubits": " ".join(map(str, sites)), "coeff": c, "real": c, "imag": c / 2}
        return [str(row[name]) for name in names]

    def rows(pieces: list[str]) -> list[list[str]]:
        return [pieces[k : k + len(names)] for k in range(0, len(pieces), len(names))]

    def says(pieces: list[str]) -> Meaning:
        found = []
        for row in rows(pieces)[bool(header) :]:
            if re.match(r"\s*(#+|[%!]|//) ", row[0]):
                continue
            cell = {name: re.sub(r" (#|//).*", "", text).strip(" \t\"';:,|") for name, text in zip(names, row)}
            sites = [int(q) for q in re.sub(r"[(),;\[\]]", " ", cell["qubits"]).split()] if "qubits" in cell else None
            value = number(cell.get("coeff") or cell["real"]) + 1j * number(cell.get("imag", 0))
            found.append((string(cell["pauli"], sites if cell["pauli"].isalpha() else None), value))
        return summed(found)

    pieces = header + [cell for k, term in enumerate(terms) for cell in cells(k, *term)]
    return Sample(pieces, lambda pieces: "\n".join(map(delimiter.join, rows(pieces))) + "\n", says)


class Sum(dict[Any, complex]):
    """Enough arithmetic for Python to evaluate a sum of Pauli strings on different qubits."""

    def __add__(self, other: Sum) -> Sum:
        return Sum(summed([*self.items(), *other.items()]))

    def __mul__(self, other: Sum) -> Sum:
        if any(dict(a).keys() & dict(b).keys() for a in self for b in other):
            raise ValueError("one qubit twice")
        return Sum(summed((a | b, c * d) for a, c in self.items() for b, d in other.items()))

    def __truediv__(self, other: Sum) -> Sum:
        ((key, value),) = other.items()
        if key:
            raise ValueError("an operator as a divisor")
        return self * Sum({key: 1 / value})

    def __neg__(self) -> Sum:
        return Sum({key: -value for key, value in self.items()})

    def __pos__(self) -> Sum:
        return self

    def __sub__(self, other: Sum) -> Sum:
        return self + -other


def evaluated(text: str) -> Meaning:
    """Factors side by side are multiplied, and a line that opens with no sign after a whole term starts another."""
    text = re.sub(r"(?m)(^| )(#|//|[%!] ).*|^ *[%!].*|[,\\] *$|^ *,|,(?= \*)|[;:]", " ", text)
    text = re.sub(r"\[ *]", "I0", text).replace("[", "(").replace("]", ")")  # OpenFermion's [] is the identity
    factor = r"[XYZI]_?[0-9]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?j?|j(?= *\*| [XYZ]|[XYZ])"
    values, code, last, broken = [], "", "", False
    for token in re.findall(rf"{factor}|\n|\S", re.sub(r"(?<=[0-9]) *, *(?=[XYZ])", " ", text)):
        is_factor = re.fullmatch(rf"{factor}|j", token)
        if token == "\n":
            broken = True
            continue
        if not is_factor and token not in "+-*/()":
            raise ValueError(token)
        if (is_factor or token == "(") and last in ("factor", ")"):
            code += "+" if broken and token[0] not in "XYZI" else "*"
        if is_factor:
            values.append(Sum({string(token): 1 + 0j} if token[0] in "XYZI" else {frozenset(): complex(token)}))
        code += f"v[{len(values) - 1}]" if is_factor else f" {token} "
        last, broken = "factor" if is_factor else token, False
    return dict(eval(code, {"__builtins__": {}, "v": values}))


def a_sum(rng: Random, terms: list[tuple[str, float]]) -> Sample:
    pieces, times, style = [], rng.choice([["*"], []]), rng.choice(["one line", "lines", "boxed", "bracket"])
    for label, c in terms:
        factors = [f"{letter}{q}" for letter, q in zip(*split(label))]
        product = [each for factor in factors for each in [*times, factor]]
        if style == "boxed":
            pieces += ["+\n", str(c), "[", *factors, "]"]
        else:
            pieces += [("\n" if style == "lines" else "") + "+-"[c < 0], str(abs(c)), *product]
    pieces = ["0.5", "*", "(", *pieces, ")", "-", "2"] if style == "bracket" else pieces[style == "boxed" :]
    return Sample(pieces, " ".join, lambda pieces: evaluated(" ".join(pieces)))


def _json_terms(data: Any) -> Iterator[tuple[Any, complex]]:
    def value(node: Any) -> complex:
        real, imaginary = node if isinstance(node, list) else (node, 0)
        return number(real) + 1j * number(imaginary)

    if isinstance(data, list):
        for item in data:
            record = dict(item) if isinstance(item, tuple) else dict(zip(("pauli", "coeff"), item, strict=True))
            total = value(record["coeff"]) if "coeff" in record else value([record["real"], record["imag"]])
            yield string(record["pauli"], record.get("qubits")), total
    elif "terms" in (fields := dict(data)):
        yield from _json_terms(fields["terms"])
    elif "paulis" in fields:
        yield from zip(map(string, fields["paulis"]), map(value, fields["coeffs"]), strict=True)
    else:
        yield from ((string(label), value(c)) for label, c in data)


def some_json(rng: Random, terms: list[tuple[str, float]]) -> Sample:
    forms: list[Callable[[], Any]] = [
        lambda: dict(terms),
        lambda: [[label, [c, c / 2]] for label, c in terms],
        lambda: {"paulis": [label for label, _ in terms], "coeffs": [c for _, c in terms]},
        lambda: {"name": "toy", "terms": [{"pauli": label, "real": c, "imag": c / 2} for label, c in terms]},
        lambda: [dict(zip(("pauli", "qubits"), split(label)), coeff=c) for label, c in terms],
    ]

    def says(pieces: list[str]) -> Meaning:
        # A printed Python literal is read too, and differs in these.
        text = re.sub(r"(?m)(^| )(#|//|[%!] ).*|(?<![.0-9])\+ *(?=[-0-9.])|,\s*(?=[]}])", "", " ".join(pieces))
        try:
            return summed(_json_terms(json.loads(text, object_pairs_hook=tuple)))
        except ValueError:
            return summed(_json_terms(_as_pairs(eval(text, {"__builtins__": {}}))))

    return Sample(re.findall(r'"[^"]*"|[-0-9.e]+|\S', json.dumps(rng.choice(forms)())), " ".join, says)


def _as_pairs(node: Any) -> Any:
    if isinstance(node, dict):
        return tuple((key, _as_pairs(value)) for key, value in node.items())
    return list(map(_as_pairs, node)) if isinstance(node, list | tuple) else node


def orderings(p: int, q: int, r: int, s: int) -> tuple[int, ...]:
    """The one that stands for an integral's eight."""
    low, high = sorted([(max(p, q), min(p, q)), (max(r, s), min(r, s))])
    return (*high, *low)


def an_fcidump(rng: Random, terms: list[tuple[str, float]]) -> Sample:
    places = ["1 1 1 1", "2 1 2 1", "3 3 2 2", "3 2 3 1", "1 1 0 0", "2 1 0 0", "3 3 0 0", "0 0 0 0"]
    spelled = rng.choice(["{}", "{}", "({},0.0)", "{} 0.0"])
    lines = ["&FCI NORB = 3 , NELEC = 2 , MS2 = 2 ,", "ORBSYM = 1,1,1, ISYM = 1", "&END"]
    lines += [f"{spelled.format(round(rng.uniform(-2, 2), 3))} {place}" for place in places]
    ends = set(accumulate(len(line.split()) for line in lines))

    def join(pieces: list[str]) -> str:
        return "".join(piece + ("\n" if k in ends else " ") for k, piece in enumerate(pieces, 1))

    def says(pieces: list[str]) -> Meaning:
        header, body = re.split(r"&END|/", re.sub(r"(?m)(^|[ ,)])[#!].*|^ *//.*", "", join(pieces)), maxsplit=1)
        entries = dict(re.findall(r"(\w+) *= *([-+]?[0-9]+)(?![\w.])", header))
        total, excess = int(entries["NELEC"]), int(entries.get("MS2", 0))
        found: Meaning = {"size": int(entries["NORB"]), "up": (total + excess) / 2, "down": (total - excess) / 2}
        for line in filter(str.strip, body.replace(",", " ").split("\n")):
            *value, p, q, r, s = re.sub(r"(\.[0-9]*)([+-][0-9]{3})\b", r"\1e\2", re.sub(r"[()]", " ", line)).split()
            real, imaginary = value if len(value) == 2 else (*value, "0")
            if int(q) or not int(p):
                found[orderings(int(p), int(q), int(r), int(s))] = number(real) + 1j * number(imaginary)
        return summed(found.items())

    return Sample(" ".join(lines).split(), join, says)


FORMATS = {"CSV": a_table, "sums": a_sum, "JSON": some_json, "FCIDUMP": an_fcidump}


def as_read(text: str, path: Path) -> Meaning:
    """What fsvff makes of `text`. A molecule's integrals are compared before they are mapped to qubits."""
    if not is_fcidump(text):
        path.write_text(text)
        reading = read_operator(path)
        for part in (np.real, np.imag):  # an observable may be complex, so each part is checked as a Hamiltonian is
            replace(reading, terms=[(pauli, part(c)) for pauli, c in reading.terms]).hamiltonian()
        return summed((frozenset(zip(p.qubits, p.letters)), c) for p, c in reading.terms)
    molecule = read_fcidump(text, path.name)
    found: Meaning = dict(zip(("size", "up", "down"), (len(molecule.one_body), *molecule.electrons)))
    found[0, 0, 0, 0] = molecule.constant
    for table in (molecule.one_body, molecule.two_body):
        for place in zip(*table.nonzero()):
            found[orderings(*[*(int(k) + 1 for k in place), 0, 0][:4])] = table[place]
    return summed(found.items())


def agree(first: Meaning, second: Meaning) -> bool:
    return all(abs(first.get(k, 0) - second.get(k, 0)) <= 1e-9 * (1 + abs(first.get(k, 0))) for k in first | second)


def outcome(sample: Sample, pieces: list[str], path: Path) -> str:
    with warnings.catch_warnings(record=True, action="always") as notices:
        try:
            found = as_read(sample.join(pieces), path)
        except InputError:
            return "refused"
    if notices:
        return "notice"
    if agree(found, sample.says(sample.pieces)):
        return "same"
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # the damaged text has no meaning
        if agree(found, sample.says(pieces)):
            return "as it says"
    return "lost"


def trials(name: str, seeds: Iterable[int]) -> tuple[Counter[str], list[str]]:
    """How many cases had each outcome, and the texts of those in which something was lost. A crash is raised."""
    counts: Counter[str] = Counter()
    lost = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "h.txt")
        for seed in seeds:
            rng = Random(f"{name} {seed}")
            sample = FORMATS[name](rng, some_terms(rng))
            assert outcome(sample, sample.pieces, path) == "same", sample.join(sample.pieces)
            pieces, at = list(sample.pieces), rng.randrange(len(sample.pieces))
            pieces[at] = damaged(pieces[at], rng)
            counts[found := outcome(sample, pieces, path)] += 1
            lost += [sample.join(pieces)] if found == "lost" else []
    return counts, lost
