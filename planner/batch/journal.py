"""The finished scenarios of a batch, kept on disk as they come, so that a stopped batch resumes."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from planner.about import VERSION
from planner.batch.running import Outcome
from planner.errors import InputError
from planner.files.study_file.document import to_document
from planner.study.scenario import Scenario
from planner.study.study import INPUTS, Study


class Journal:
    """A checkpoint file: a JSON line per scenario, keyed by a hash of the data, settings and release."""

    def __init__(self, results: Path, study: Study) -> None:
        self.path = results.with_name(results.name + ".journal")
        self._inputs = _digest(study)
        self._outcomes: dict[str, Outcome] = {}
        with suppress(FileNotFoundError):
            for line in self.path.read_bytes().splitlines():
                with suppress(ValueError, TypeError):  # a line that a crash cut off
                    key, outcome = json.loads(line)
                    self._outcomes[key] = dict(outcome)

    def find(self, scenario: Scenario) -> Outcome | None:
        return self._outcomes.get(self._key(scenario))

    def keep(self, scenario: Scenario, outcome: Outcome) -> None:
        try:
            with self.path.open("a", encoding="ascii") as file:
                file.write("\n" + json.dumps([self._key(scenario), outcome]))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"Cannot write {self.path}: {error.strerror}. Free some disk space.") from None

    def _key(self, scenario: Scenario) -> str:
        described = f"{self._inputs} {replace(scenario, name='any')!r} {scenario.has_cost_rate}"
        return hashlib.sha256(described.encode()).hexdigest()


def _digest(study: Study) -> str:
    inputs = Study(**{part: getattr(study, part) for part in (*INPUTS, "zones")})
    document, arrays = to_document(inputs)
    digest = hashlib.sha256(json.dumps([VERSION, document]).encode())
    for array in arrays.values():
        digest.update(array.ravel())
    return digest.hexdigest()
