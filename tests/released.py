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
from tests.batch.test_local import InThisProcess

FILES = {
    "demand.csv": "id,demand\na,10\nb,1\nc,5\n",
    "sites.csv": "id,cost\nx,4\ny,4\nz,100\n",
    "matrix.csv": "id,x,y,z\na,1,3,9\nb,4,2,4\nc,8,6,1\n",
    "roads.csv": 'id,wkt\n1,"LINESTRING (0 0, .01 0, .02 0)"\n2,"LINESTRING (.02 0, .03 0, .04 0)"\n',
    "towns.csv": "id,lon,lat,demand,requirement\na,0,0,10,1\nb,.02,0,1,2\nc,.04,0,5,1\n",
    "depots.csv": "id,lon,lat,cost,today,grid\nx,0,0,4,yes,A\ny,.01,0,4,yes,A\nz,.04,0,1,no,B\n",
    "plants.csv": "id,lon,lat\np,.02,0\n",
}
STUDY = "--matrix matrix.csv --demand demand.csv --sites sites.csv --weights 1,0.5"
ANALYSES = "--evaluate y,z --fail y --weakest --failure-probability 0.1 --sweep backups --sweep sites"
ON_ROADS = (
    "--roads roads.csv --demand towns.csv --sites depots.csv --suppliers plants.csv --zone-column grid "
    "--service-level 0.5 --within 2"
)
ROAD_ANALYSES = "--fail y --price --weakest-links --service-areas 1 --sweep added"
BY_SITE_ID = (".loads", ".zones", ".inbound.sites")
MANUAL = Path(__file__).parent.parent / "docs" / "python.md"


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


def internal_members():
    """By class, those that the manual says are not offered."""
    section = MANUAL.read_text(encoding="utf-8").partition("## Internal members")[2]
    rows = [[re.findall(r"`(\w+)`", cell) for cell in line.split("|")[1:3]] for line in section.splitlines()]
    return {name: set(members) for names, members in filter(None, rows) for name in names}


def offered(owner, facts, internal):
    name, _, method = owner.removesuffix("()").partition(".")
    hidden = internal.get(name, ())
    return [] if method in hidden else [one for one in facts if re.split(r"[=(]", one)[0] not in hidden]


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
    if not isinstance(value, dict):
        return [path]
    if path.endswith(BY_SITE_ID):
        return [path, *(found for one in value.values() for found in key_paths(one, f"{path}.*"))]
    return [found for key, one in value.items() for found in key_paths(one, f"{path}.{key}")]


def printed(command):
    with contextlib.redirect_stdout(text := io.StringIO()), contextlib.redirect_stderr(text):
        main([*command.split(), "--quiet"])
    return text.getvalue().splitlines()[-1]


def columns(path):
    return path.read_text(encoding="utf-8-sig").splitlines()[0].split(",")


def command_interface():
    yield "commands", COMMANDS
    yield "planner", flags([])
    yield from ((f"planner {command}", flags([command])) for command in COMMANDS)
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        mock.patch("planner.cli.batch_command.LocalWorkers", lambda count: InThisProcess()),
    ):
        for name, text in FILES.items():
            Path(name).write_text(text)
        yield from outputs("", f"{STUDY} {ANALYSES}")
        yield from outputs(" on roads", f"{ON_ROADS} {ROAD_ANALYSES}")
        refusal = printed("batch a.plan --grid unknown=1 --out b.csv")
        yield "batch settings", re.split(", | and ", refusal.partition("Use ")[2].rstrip("."))


def outputs(case, options):
    solved = printed(f"solve {options} --out a.plan --out a.csv --json")
    yield f"solve --json{case}", key_paths(json.loads(solved))
    yield f"compare --json{case}", key_paths(json.loads(printed("compare a.plan --json")))
    printed("batch a.plan --out b.csv")
    yield f"batch results{case}", columns(Path("b.csv"))
    yield from ((f"export {one.stem[2:]}{case}", columns(one)) for one in sorted(Path().glob("a_*.csv")))


def interface():
    """The facts about each part of the interface. No fact holds a space."""
    internal = internal_members()
    parts = {owner: offered(owner, facts, internal) for owner, facts in python_interface()}
    parts = {owner: facts for owner, facts in parts.items() if facts or "." not in owner}
    parts |= {owner: list(dict.fromkeys(facts)) for owner, facts in command_interface()}
    return parts


if __name__ == "__main__":
    for owner, facts in interface().items():
        print(f"{owner}:", *facts)
