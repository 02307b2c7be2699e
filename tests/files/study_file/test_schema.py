import json
import zipfile
from dataclasses import field, fields, make_dataclass, replace
from pathlib import Path

from planner import Plan, open_study, save_study
from planner.files.study_file import schema
from planner.files.study_file.archive import FORMAT_VERSION
from planner.files.study_file.document import from_document, to_document
from tests.files.study_file.test_archive import assert_same

NEWEST = Path(__file__).parent / "saved" / f"version-{FORMAT_VERSION}.plan"
RECORDS = dict.fromkeys([schema.STUDY, schema.PLANE_MATRIX, *schema.NESTED.values(), *schema.SHARED.values()])


def members(path):
    with zipfile.ZipFile(path) as archive:
        found = {name: archive.read(name) for name in archive.namelist()}
    document = json.loads(found["study.json"]) | {"written_by": ""}
    return found | {"study.json": json.dumps(document)}


def test_the_saved_example_is_written_again_byte_for_byte(tmp_path):
    """It pins every key and its order. A new key needs a new format version, with its own example."""
    save_study(open_study(NEWEST), tmp_path / "again.plan")
    assert members(tmp_path / "again.plan") == members(NEWEST)


def records_in(thing):
    if isinstance(thing, tuple):
        return [found for one in thing for found in records_in(one)]
    record = next((one for one in RECORDS if type(thing) is one.build), None)
    if record is None:
        return []
    return [(record, thing), *records_in(tuple(getattr(thing, one) for one in record.attributes.values()))]


def is_default(record, thing, name):
    others = {one: getattr(thing, one) for one in record.attributes.values() if one != name}
    try:
        assert_same(getattr(record.build(**others), name), getattr(thing, name))
    except (TypeError, ValueError, AssertionError):
        return False
    return True


def test_the_saved_example_has_a_value_for_every_key():
    """A later release that lost a key would go unnoticed if the example held only its default."""
    found = records_in(open_study(NEWEST))
    unguarded = [
        f"{record.build.__name__}.{name}"
        for record in RECORDS
        for name in record.attributes.values()
        if all(is_default(record, thing, name) for kind, thing in found if kind is record)
    ]
    # A study with roads cannot have one. version-1-table.plan does.
    assert unguarded == ["Study.matrix"]


def test_the_keys_stay_when_a_dataclass_renames_reorders_and_adds_fields(monkeypatch):
    study = open_study(NEWEST)
    expected, _ = to_document(study)
    names = {one.name: one.name for one in fields(Plan)} | {"lower_bound": "dual_bound"}
    later_plan = make_dataclass(
        "LaterPlan",
        [*reversed(names.values()), ("nodes_searched", int, field(default=7))],
        namespace={"lower_bound": property(lambda plan: plan.dual_bound)},
    )
    results = tuple(
        replace(one, plan=later_plan(**{new: getattr(one.plan, old) for old, new in names.items()}))
        for one in study.results
    )
    record = schema.Record(later_plan, *schema.PLAN.attributes, lower_bound="dual_bound")
    monkeypatch.setitem(schema.NESTED, "plan", record)

    document, arrays = to_document(replace(study, results=results))
    assert json.dumps(document) == json.dumps(expected)
    assert from_document(document, arrays.get).result.plan.dual_bound == study.result.plan.lower_bound


def test_no_field_is_left_out_of_the_file_unnoticed():
    for record in (schema.STUDY, *schema.NESTED.values(), *schema.SHARED.values()):
        public = {one.name for one in fields(record.build) if not one.name.startswith("_")}
        assert set(record.attributes.values()) == public
