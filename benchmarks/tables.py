"""Markdown tables from the stored rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby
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
