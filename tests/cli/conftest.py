import json
import pickle
from dataclasses import dataclass

import pytest

from planner.batch.workers import LocalWorkers
from planner.cli import batch_command
from planner.cli.main import main
from planner.errors import PlannerError


class WithoutProcesses(LocalWorkers):
    """Spares the seconds in which a process starts. What would pass between processes is still pickled."""

    def map(self, work, shared, items, monitor):
        work, shared, items = pickle.loads(pickle.dumps((work, shared, dict(items))))
        for key, item in items.items():
            try:
                outcome = work(shared, item)
            except PlannerError as error:
                outcome = error
            yield key, pickle.loads(pickle.dumps(outcome))


@pytest.fixture(autouse=True)
def batches_without_processes(monkeypatch):
    """tests/batch has the real ones."""
    monkeypatch.setattr(batch_command, "LocalWorkers", WithoutProcesses)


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
