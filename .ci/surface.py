"""The package's public surface: every name in a module's `__all__`, with its parameters, and the command's flags.

With no argument it prints the surface as JSON, to be kept in data/fixtures/ at a release. Given such files, it lists
whatever would break a program that was written against them.
"""

from __future__ import annotations

import argparse
import dataclasses
import inspect
import json
import pkgutil
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import fsvff
from fsvff import cli

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def parameters(function: Any) -> list[list[Any]]:
    """Each parameter's name, kind and default. A default that is not plain data is only noted as being there."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []

    def default(value: Any) -> str | None:
        if value is inspect.Parameter.empty:
            return None
        return repr(value) if isinstance(value, int | float | str | tuple | None) else "given"

    return [[each.name, each.kind.name, default(each.default)] for each in found]


def describe(name: str, value: Any) -> Iterator[tuple[str, list[list[Any]]]]:
    ours = str(getattr(value, "__module__", "")).startswith("fsvff")
    yield name, parameters(value) if ours and callable(value) else []
    if ours and inspect.isclass(value):
        fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        members = {member for base in value.__mro__ if base.__module__.startswith("fsvff") for member in vars(base)}
        for member in sorted({*members, *fields}):
            if not member.startswith("_"):
                found = getattr(value, member, None)
                yield f"{name}.{member}", parameters(found) if inspect.isroutine(found) else []


def module_surface(name: str) -> dict[str, list[list[Any]]]:
    module = import_module(name)
    return dict(entry for each in getattr(module, "__all__", ()) for entry in describe(each, getattr(module, each)))


def flags() -> dict[str, list[list[Any]]]:
    (commands,) = (action for action in cli._parser()._actions if isinstance(action, argparse._SubParsersAction))
    return {
        f"{name} {flag} {choice}".strip(): []
        for name, parser in commands.choices.items()
        for action in parser._actions
        for flag in action.option_strings
        for choice in action.choices or [""]
    }


def still_fits(old: list[list[Any]], new: list[list[Any]]) -> bool:
    """Whether every call that `old` took means the same to `new`."""
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in by_name:
            return False
        new_place, new_kind, new_default = by_name.pop(name)
        if default not in (None, new_default) or (kind in POSITIONAL and (new_place, new_kind) != (place, kind)):
            return False
    return all(default is not None or kind.startswith("VAR") for _, kind, default in by_name.values())


def breaks(released: dict[str, dict[str, list[list[Any]]]]) -> Iterator[str]:
    for module, names in released.items():
        try:
            now = flags() if module == "command" else module_surface(module)
        except (ImportError, AttributeError) as error:
            yield f"{module}: {error}"
            continue
        for name, old in names.items():
            if name not in now:
                yield f"{module}: {name} is gone"
            elif not still_fits(old, now[name]):
                yield f"{module}: {name} takes other arguments"


def main(paths: list[str]) -> int:
    if not paths:
        modules = ["fsvff", *(found.name for found in pkgutil.walk_packages(fsvff.__path__, "fsvff."))]
        surface = {name: module_surface(name) for name in modules if name != "fsvff._modidx"} | {"command": flags()}
        print("{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in surface.items()) + "\n}")
        return 0
    found = [line for path in paths for line in breaks(json.loads(Path(path).read_text("utf-8")))]
    print(*found, sep="\n")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
