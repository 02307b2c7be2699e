"""Whatever is done to a study, a batch or a shapefile, reading it ends in a result or an InputError."""

import random
from contextlib import suppress

import pytest

from planner import InputError, open_study
from planner.batch.scenarios import grid_variants, read_variants
from planner.files.read_options import ReadOptions
from tests.files.cases import frame
from tests.files.study_file.test_archive import SAVED, rewritten
from tests.files.test_fuzz import mutated_json, mutated_text
from tests.files.test_fuzz_layers import mutated, overwritten, try_to_read

pytestmark = pytest.mark.filterwarnings("error")

ROUNDS = 50
SCENARIOS = 'name,site_count,weights,cutoff,allow_shortfall,metric\na,3,1 0.3,"5,8",yes,time\nb,4,,,no,\n'


def assert_both_ends_are_met(read):
    results = 0
    for seed in range(ROUNDS):
        with suppress(InputError):
            results += bool(read(random.Random(seed)))
    assert 0 < results < ROUNDS


def test_the_document_of_a_study(tmp_path):
    def read(draw):
        def change(document, _):
            key = draw.choice([key for key, part in document.items() if isinstance(part, list | dict)])
            document[key] = mutated_json(document[key], draw)

        return open_study(rewritten(SAVED / "version-2.plan", tmp_path / "a.plan", change))

    assert_both_ends_are_met(read)


def test_the_scenarios_of_a_batch(saved):
    assert_both_ends_are_met(lambda draw: read_variants(saved(mutated_text(SCENARIOS, draw)), ReadOptions()))


def test_the_axes_of_a_batch():
    axes = ("site-count= 3,4,5", "weights= 1,0.3 ; 1,0.5", "cutoff= 5,8 ; ,9", "allow-shortfall= yes,no")
    assert_both_ends_are_met(lambda draw: grid_variants([mutated_text(draw.choice(axes), draw)]))


def test_the_parts_of_a_shapefile(tmp_path):
    frame(3763).to_file(tmp_path / "a.shp")
    parts = {path: path.read_bytes() for path in sorted(tmp_path.glob("a.*"))}

    def read(draw):
        hit = draw.choice(list(parts))
        files = parts | {hit: (mutated if hit.suffix in (".prj", ".cpg") else overwritten)(parts[hit], draw)}
        for path, data in files.items():
            path.write_bytes(data)
        return try_to_read(tmp_path / "a.shp", files[tmp_path / "a.shp"], draw)

    assert_both_ends_are_met(read)
