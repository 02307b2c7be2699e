import json
from dataclasses import dataclass

import pytest

from planner.cli.main import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@pytest.fixture
def planner(capfd, tmp_path, monkeypatch):
    """Runs the command in a scratch folder. Text is split at spaces; paths are passed whole."""
    monkeypatch.chdir(tmp_path)

    def run(*parts):
        arguments = [
            word for part in parts for word in (part.split() if isinstance(part, str) else [str(part)])
        ]
        try:
            status = main(arguments)
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capfd.readouterr())

    return run


@pytest.fixture
def small(tmp_path):
    """Three points and three sites on a line, as files, and the options that read them."""
    (tmp_path / "demand.csv").write_text("id,demand\n007,10\nb,1\nc,5\n")
    (tmp_path / "sites.csv").write_text("id,cost\nx,4\ny,4\nz,100\n")
    rows = {"007": (1, 3, 9), "b": (4, 2, 4), "c": (8, 6, 1)}
    lines = [
        f"{point},{site},{row[column]}" for point, row in rows.items() for column, site in enumerate("xyz")
    ]
    (tmp_path / "matrix.csv").write_text("\n".join(["demand,site,distance", *lines]))
    return "--matrix matrix.csv --demand demand.csv --sites sites.csv"
