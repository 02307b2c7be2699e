"""The manual is true: its examples run, its links lead somewhere, and it names the whole interface."""

import re
import shlex
from functools import cache
from pathlib import Path

import pytest

import planner
from planner.cli import batch_command, loading
from planner.cli.main import main
from tests.cli.conftest import WithoutProcesses

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A study never changes, so the commands can share one, and with it its distances.
open_once = cache(loading.open_sample)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def sample_commands(page):
    """The commands that need no file of the reader's: those on a sample, and on what they save."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("planner ")]
    saved = {word for words in commands if "--sample" in words for word in words if word.endswith(".plan")}
    windowless = [words for words in commands if words[0] in ("solve", "distances", "compare", "batch")]
    return [
        words
        for words in windowless
        if ("--sample" in words or words[1] in saved) and "--scheduler" not in words
    ]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    for example in blocks(page, "python"):
        assert "assert " in example, "an example shows its outcome"
        exec(compile(example, page.name, "exec"), {})


@pytest.mark.parametrize(
    "page", [page for page in PAGES if sample_commands(page)], ids=lambda page: page.name
)
def test_commands_on_the_samples_run(page, tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(loading, "open_sample", open_once)
    monkeypatch.setattr(batch_command, "LocalWorkers", WithoutProcesses)
    for command in sample_commands(page):
        assert main(command) == 0, command


def test_links_lead_to_files():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_every_public_name_is_in_the_manual():
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in planner.__all__ if not re.search(rf"\b{name}\b", text)] == []
