import numpy as np
import pytest

from planner.geocoding import index_build, index_file
from planner.geocoding.text import folded_name
from planner.geocoding.towns import towns
from planner.network.geometry.great_circle import great_circle_metres


@pytest.fixture
def builds(monkeypatch):
    calls = []
    monkeypatch.setattr(index_build, "build", lambda _: calls.append(1) or {"rows": np.arange(500)})
    return calls


def test_the_index_is_made_once_and_replaces_older_ones(builds, tmp_path):
    index_file.read_or_build(tmp_path / "1-2.0-3.0-0123abcd.npz")
    (tmp_path / "mine.npz").touch()
    for _ in range(2):
        assert index_file.read_or_build(tmp_path / "1-2.1-3.0-0123abcd.npz")["rows"].tolist() == [*range(500)]
    assert len(builds) == 2
    assert sorted(one.name for one in tmp_path.iterdir()) == ["1-2.1-3.0-0123abcd.npz", "mine.npz"]


@pytest.mark.parametrize(
    "damage", [lambda old: b"", lambda old: old[:900], lambda old: old[:2000] + b"x" + old[2001:]]
)
def test_a_damaged_index_is_made_again(builds, tmp_path, damage):
    index_file.read_or_build(path := tmp_path / "index.npz")
    path.write_bytes(damage(path.read_bytes()))
    for _ in range(2):
        assert index_file.read_or_build(path)["rows"].tolist() == [*range(500)]
    assert len(builds) == 2


def test_a_folder_that_cannot_be_written_is_no_obstacle(builds, tmp_path):
    (tmp_path / "file").touch()
    assert len(index_file.read_or_build(tmp_path / "file" / "places" / "index.npz")["rows"]) == 500


def test_new_data_gets_a_new_index(monkeypatch):
    before = index_file.index_path()
    monkeypatch.setattr(index_file, "version", lambda name: "99")
    assert index_file.index_path() != before


@pytest.mark.parametrize(
    ("place", "name", "label", "country"),
    [
        ((-88.08, 41.53), "Joliet IL", "Joliet, Illinois, United States", "US"),
        ((9.5, 51.32), "Kassel", "Kassel, Hesse, Germany", "DE"),
    ],
)
def test_a_town_has_a_short_name_and_a_full_one(place, name, label, country):
    table = towns()
    row = np.argmax(great_circle_metres(table.lonlat, np.array(place)) < 3000)
    assert (table.name(row), table.label(row), table.country(row)) == (name, label, country)


@pytest.mark.parametrize(
    ("text", "folded"),
    [
        (" Saint-Étienne ", "saint etienne"),
        ("ŁÓDŹ", "lodz"),
        ("Gießen", "giessen"),
        ("İZMİR", "izmir"),
        ("Coeur d’Alene", "coeur dalene"),
        ("O'Fallon", "ofallon"),
        ("Орёл—2", "орел 2"),
        ("दिल्ली", "दिल्ली"),
        ("Ｔｏｋｙｏ", "tokyo"),
    ],
)
def test_names_are_folded(text, folded):
    assert folded_name(text) == folded
