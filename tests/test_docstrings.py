"""Every exported name has a docstring of its own, with an entry for each parameter or field."""

import ast
import dataclasses
import inspect
import re
import textwrap

import pytest

import planner


def written_docstring(thing):
    """From the source, since ``__doc__`` may be inherited, or made up by ``dataclass``."""
    return ast.get_docstring(ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]) or ""


def parameters(thing):
    """Of a function, or of a class: its fields, and the arguments of its own constructor."""
    if inspect.isclass(thing):
        names = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        return names + (parameters(thing.__init__) if "__init__" in vars(thing) else [])
    return [name for name in inspect.signature(thing).parameters if name not in ("self", "cls")]


def entries(docstring):
    """The names that head an indented line, as under ``Args:`` and ``Attributes:``."""
    return set(re.findall(r"\w+", " ".join(re.findall(r"^ +([*\w]+(?:, [*\w]+)*):", docstring, re.M))))


@pytest.mark.parametrize("name", planner.__all__)
def test_the_docstring_has_an_entry_for_each_parameter_or_field(name):
    thing = getattr(planner, name)
    docstring = written_docstring(thing)
    assert docstring
    assert {one for one in parameters(thing) if not one.startswith("_")} - entries(docstring) == set()
