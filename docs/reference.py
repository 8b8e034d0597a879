"""The site's reference, from the package's signatures and docstrings."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from importlib import import_module
from typing import Any

import fsvff
from docs.pages import ROOT, front_matter
from fsvff.ensembles.averages import Average
from fsvff.ensembles.correlation import Correlation
from fsvff.measuring.spectrum import Spectrum
from fsvff.runs.measurement import Measurement
from fsvff.runs.pubs import Pubs
from fsvff.training.options import DECLARED

_MODELS = ["read_hamiltonian", "xy", "xxz", "ising", "hubbard", "disordered", "grid", "chip_graph"]
_STATES = ["neel", "domain_wall", "excited", "product_state"]
# Each page's file, title, opening and contents. A search ranks a title first, so the main calls have a page each.
CALLED: list[tuple[str, str, str, Sequence[Any]]] = [
    (
        "fit",
        "fit",
        "`fsvff.fit` returns [a result](result.md). [`fsvff run`](../docs/usage.md) has the same options as flags.",
        [fsvff.fit],
    ),
    (
        "measure",
        "measure",
        "`measure` is a method of [a result](result.md). [`fsvff measure`](../docs/usage.md) has the same options as "
        "flags. The manual explains [devices](../docs/devices.md) and "
        "[how to calibrate](../docs/chips.md#calibrate-to-correct-the-noise).",
        [fsvff.Result.measure, Measurement],
    ),
    (
        "spectrum",
        "spectrum",
        "`fsvff.spectrum` takes any curve, and [a measurement](measure.md) has it as a method. "
        "[The manual](../docs/spectra.md) explains both.",
        [fsvff.spectrum, Spectrum],
    ),
    ("result", "Result and load", "", [fsvff.Result, fsvff.load, Pubs, fsvff.rehearse, fsvff.InputError, fsvff.Notice]),
    (
        "ensembles",
        "fit_ensemble, correlation and structure_factor",
        "[The manual](../docs/ensembles.md) has examples.",
        [fsvff.fit_ensemble, fsvff.Ensemble, fsvff.load_ensemble, Average]
        + [fsvff.correlation, fsvff.structure_factor, Correlation],
    ),
    ("models", "Hamiltonians and states", "", [getattr(fsvff, name) for name in _MODELS + _STATES]),
]
COMPONENTS = ["method", "problem", "circuits", "devices", "engine", "paper"]


def _argument_line(name: str, text: str, thing: Any) -> str:
    parameter = inspect.signature(thing).parameters.get(name) if inspect.isfunction(thing) else None
    if parameter is None:
        return f"- `{name}`: {text}"
    choices = DECLARED[name].kind if thing is fsvff.fit else re.findall(r"'(\w+)'", str(parameter.annotation))
    if isinstance(choices, tuple | list) and choices:
        text += f" Its values are {', '.join(f'`{choice}`' for choice in choices)}."
    default = "" if parameter.default in (parameter.empty, None) else f" (default `{parameter.default!r}`)"
    return f"- `{name}`{default}: {text}"


def _docstring(thing: Any) -> str:
    """With its sections as lists."""
    text = re.sub(r"\n {8,}", " ", inspect.cleandoc(thing.__doc__ or ""))
    text = re.sub(r"(?m)^    (\w+): (.*)", lambda line: _argument_line(line[1], line[2], thing), text)
    return re.sub(r"(?m)^ {4}", "", re.sub(r"(?m)^(Args|Attributes|Returns|Raises):$", r"**\1**\n", text))


def _signature(function: Any) -> str:
    """Without the types, which the lines below it give in words."""
    signature = inspect.signature(function)
    own = (each for name, each in signature.parameters.items() if name not in ("self", "cls"))
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in own])
    return re.sub(r"<function (\S+) at \w+>", r"\1", f"{function.__name__}{bare}")


def _described(name: str, thing: Any, level: int) -> Iterator[str]:
    yield f"{'#' * level} `{name}`"
    if inspect.isfunction(thing):
        yield f"```python\n{_signature(thing)}\n```"
    yield _docstring(thing)
    for own, member in vars(thing).items() if inspect.isclass(thing) else ():
        member = getattr(member, "__func__", member)  # a class's or a static method
        if not own.startswith("_") and (inspect.isfunction(member) or isinstance(member, property | cached_property)):
            if member is fsvff.Result.measure:
                yield f"{'#' * (level + 1)} `{name}.{own}`\n\nIt has [a page of its own](measure.md)."
            else:
                yield from _described(f"{name}.{own}", member, level + 1)


def _components(folder: str) -> Iterator[str]:
    for path in sorted(ROOT.glob(f"fsvff/{folder}/**/[a-z]*.py")):
        module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        public = {name: getattr(module, name) for name in module.__all__}
        own = {name: each for name, each in public.items() if getattr(each, "__module__", "") == module.__name__}
        own = {name: each for name, each in own.items() if inspect.isfunction(each) or inspect.isclass(each)}
        yield from [f"## {module.__name__}"] if own else []
        yield from (part for name, each in own.items() for part in _described(name, each, 3))


def reference_pages() -> Iterator[tuple[str, str]]:
    for name, title, opening, things in CALLED:
        parts = (part for each in things for part in _described(each.__qualname__, each, 2))
        yield f"reference/{name}.md", "\n\n".join([front_matter(title), opening, *parts]) + "\n"
    for folder in COMPONENTS:
        text = "\n\n".join([front_matter(f"Components: {folder}"), *_components(folder)])
        yield f"reference/components/{folder}.md", text + "\n"
