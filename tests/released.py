"""Describes the public interface as short facts.

At a release, once tests/test_released.py passes, record it anew:

    python -m tests.released > tests/released.txt
"""

import argparse
import contextlib
import inspect
import io
import json
import re
import tempfile
import typing
from pathlib import Path
from unittest import mock

import planner
from planner.cli.main import main
from planner.cli.parser import COMMANDS

FILES = {
    "demand.csv": "id,demand\na,10\nb,1\nc,5\n",
    "sites.csv": "id,cost\nx,4\ny,4\nz,100\n",
    "matrix.csv": "id,x,y,z\na,1,3,9\nb,4,2,4\nc,8,6,1\n",
}
STUDY = "--matrix matrix.csv --demand demand.csv --sites sites.csv --weights 1,0.5"
ANALYSES = "--evaluate y,z --fail y --weakest --failure-probability 0.1 --sweep backups --sweep sites"


def arguments(function):
    """``0:name`` by position or keyword, ``/0:name`` by position only, ``name`` by keyword only."""
    for position, one in enumerate(inspect.signature(function).parameters.values()):
        if one.kind is one.VAR_KEYWORD:
            yield "**"
            if typing.get_origin(one.annotation) is typing.Unpack:
                yield from (f"**{name}" for name in typing.get_args(one.annotation)[0].__annotations__)
        elif one.kind is one.VAR_POSITIONAL:
            yield f"*{position}"
        elif not one.name.startswith("_"):
            place = {one.POSITIONAL_ONLY: f"/{position}:", one.KEYWORD_ONLY: ""}.get(one.kind, f"{position}:")
            is_literal = isinstance(one.default, str | int | float | tuple | None)
            default = repr(one.default).replace(" ", "_") if is_literal else "..."
            yield place + one.name + ("" if one.default is one.empty else f"={default}")


def python_interface():
    yield "names", planner.__all__
    for name in planner.__all__:
        thing = getattr(planner, name)
        if not inspect.isclass(thing):
            yield f"{name}()", arguments(thing)
            continue
        ours = [kind for kind in thing.__mro__ if kind.__module__.startswith("planner.")]
        members = {member for kind in ours for member in (*vars(kind), *inspect.get_annotations(kind))}
        if issubclass(thing, Exception):
            members |= set(vars(thing("")))
            yield f"{name} is", [kind.__name__ for kind in thing.__mro__[1:-2]]
        if inspect.isfunction(thing.__init__):
            yield f"{name}()", arguments(thing)
        public = sorted(one for one in members if not one.startswith("_"))
        methods = [one for one in public if inspect.isroutine(getattr(thing, one, None))]
        methods = [one for one in methods if callable(getattr(thing, one))]
        yield name, [one + "()" * (one in methods) for one in public] + sorted(members & {"__len__"})
        yield from ((f"{name}.{one}()", arguments(getattr(thing, one))) for one in methods)


def flags(command):
    """``--switch``, ``--flag=`` where it takes a value, and ``--flag=choice``."""
    with (
        mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help,
        contextlib.suppress(SystemExit),
    ):
        main([*command, "--help"])
    for action in print_help.call_args.args[0]._actions:
        for name in action.option_strings or [action.metavar]:
            yield from (name + "=" * (action.nargs != 0) + choice for choice in action.choices or [""])


def key_paths(value, path=""):
    if isinstance(value, list) and any(isinstance(one, dict) for one in value):
        return [found for one in value for found in key_paths(one, f"{path}[]")]
    if not isinstance(value, dict) or path.endswith(".loads"):  # its keys are site ids
        return [path]
    return [found for key, one in value.items() for found in key_paths(one, f"{path}.{key}")]


def printed(command):
    with contextlib.redirect_stdout(text := io.StringIO()), contextlib.redirect_stderr(text):
        main([*command.split(), "--quiet"])
    return text.getvalue().splitlines()[-1]


def command_interface():
    yield "commands", COMMANDS
    yield "planner", flags([])
    yield from ((f"planner {command}", flags([command])) for command in COMMANDS)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        yield "solve --json", key_paths(json.loads(printed(f"solve {STUDY} {ANALYSES} --out a.plan --json")))
        yield "compare --json", key_paths(json.loads(printed("compare a.plan --json")))
        refusal = printed("batch a.plan --grid unknown=1 --out b.csv")
        yield "batch settings", re.split(", | and ", refusal.partition("Use ")[2].rstrip("."))
        printed("batch a.plan --workers 1 --out b.csv")
        yield "batch results", Path("b.csv").read_text().splitlines()[0].split(",")


def interface():
    """The facts about each part of the interface. No fact holds a space."""
    parts = (python_interface(), command_interface())
    return {owner: list(dict.fromkeys(facts)) for part in parts for owner, facts in part}


if __name__ == "__main__":
    for owner, facts in interface().items():
        print(f"{owner}:", *facts)
