"""Markdown tables from the stored rows."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import groupby
from operator import getitem
from typing import Any

Rows = list[dict[str, Any]]


def table(header: str, rows: Iterable[Sequence[object]]) -> str:
    columns = header.split(" | ")
    lines = [columns, ["---"] + ["--:"] * (len(columns) - 1), *rows]
    return "\n".join("| " + " | ".join("" if cell is None else str(cell) for cell in line) + " |" for line in lines)


def span(values: Iterable[float | None]) -> str:
    known = sorted(round(value) for value in values if value is not None)
    return "" if not known else f"{known[0]:,}" if known[0] == known[-1] else f"{known[0]:,} to {known[-1]:,}"


def grouped(rows: Rows, key: str) -> list[tuple[Any, Rows]]:
    return [(name, list(group)) for name, group in groupby(rows, lambda row: row[key])]


def between(values: Iterable[float], form: str = ".2g") -> str:
    """As `span`, for numbers that are not whole."""
    low, high = (format(pick(found), form) for found in [list(values)] for pick in (min, max))
    return low if low == high else f"{low} to {high}"


def at_most(values: Iterable[float]) -> str:
    """The largest, rounded up to two digits, so that it is still a bound."""
    largest = max(values)
    unit = 10.0 ** (math.floor(math.log10(largest)) - 1) if largest > 0 else 1
    return f"{math.ceil(largest / unit) * unit:.2g}"


def share(truths: Iterable[object]) -> str:
    """Such as `5 of 8`."""
    found = list(map(bool, truths))
    return f"{sum(found)} of {len(found)}"


def column(rows: Rows, *keys: Any) -> list[Any]:
    """The entry of each row that `keys` lead to."""
    return [reduce(getitem, keys, row) for row in rows]


def named(rows: Rows, problem: str) -> dict[str, Any]:
    return next(row for row in rows if row["problem"] == problem)


def rewrapped(page: str) -> str:
    """Markdown whose lines are even again, after numbers were put into them. No line begins like a numbered list."""

    def filled(text: str) -> str:
        indent = "  " * text.startswith("- ")
        joined = re.sub(r" (?=\d+\.(?!\d))", "\0", " ".join(text.split()))
        lines = textwrap.wrap(joined, 120, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
        return "\n".join(lines).replace("\0", " ")

    def block(text: str) -> str:
        is_prose = not re.match(r"[|#!]|\d\. ", text)
        return "\n".join(map(filled, re.split(r"\n(?=- )", text))) if is_prose else text

    parts = re.split(r"(```.*?```)", page.strip(), flags=re.S)
    blocks = (b for k, part in enumerate(parts) for b in ([part] if k % 2 else map(block, part.strip().split("\n\n"))))
    return "\n\n".join(filter(None, blocks)) + "\n"
