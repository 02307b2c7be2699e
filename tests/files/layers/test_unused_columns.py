"""A column that looks like a cost, a capacity, a status or a demand is used, or named with its option."""

import numpy as np
import pytest

from planner import InputError, read_demand, read_sites
from planner.notes import caveats, remarks
from tests.files.cases import assert_noted, assert_refused, text

AMOUNTS = (2500, 3000, 3500)
FIELDS = {"cost": "cost", "handling": "handling_cost", "capacity": "capacity"}


@pytest.fixture
def table(saved):
    def save(columns):
        places = {"id": "abc", "lon": (10.5, 10.6, 10.7), "lat": (50.5, 50.6, 50.7)}
        return saved(text([(*places, *columns), *zip(*places.values(), *columns.values(), strict=True)]))

    return save


def assert_warned(layer, *words):
    assert any(all(word in note for word in words) for note in caveats(layer.notes)), layer.notes


@pytest.mark.parametrize(
    ("role", "name"),
    [
        *(
            ("capacity", name)
            for name in (
                "capacity_pallets",
                "Weekly Capacity",
                "StorageCapacity",
                "CAPACITY_2025",
                "Capacity t/yr",
                "Capacidad anual",
                "Lagerkapazität",
                "Max. throughput capacity (cases per day)",
            )
        ),
        *(
            ("cost", name)
            for name in ("Annual fixed cost", "cost_usd", "Fixkosten", "Cost to open", "Coût fixe")
        ),
        *(
            ("handling", name)
            for name in ("Cost (€/pallet)", "unit_cost", "Variable Cost", "Cost per unit", "Cost (variable)")
        ),
    ],
)
def test_a_heading_that_states_its_role_is_used_aloud(table, role, name):
    layer = read_sites(table({name: AMOUNTS}))
    assert tuple(getattr(layer, FIELDS[role])) == AMOUNTS
    assert_warned(layer, repr(name), f"--{role}-column")
    assert role == "cost" or np.isnan(layer.cost).all()


@pytest.mark.parametrize(
    ("role", "name"),
    [
        *(
            ("capacity", name)
            for name in (
                "parking_capacity",
                "capacity_sqft",
                "Max Throughput",
                "cap",
                "Capcity",
                "annual_cap",
                "monthly_ca",
                "maxcapacity2",
                "Pallet positions",
                "max_units",
                "Min capacity",
                "Node capacity",
                "Beds",
                "Kapasiteetti",
                "MAXVOL",
                "Size (pallets)",
            )
        ),
        *(
            ("cost", name)
            for name in (
                "Rent",
                "CAPEX",
                "CapEx",
                "Investering",
                "lease_per_year",
                "Cost ($/sq ft)",
                "moving cost",
                "Total cost",
            )
        ),
        ("handling", "Price per pallet"),
        ("handling", "$/unit"),
        ("handling", "handling_minutes"),
        ("failure", "Uptime"),
        ("failure", "outage_risk_score"),
    ],
)
def test_a_heading_that_suggests_a_role_is_named(table, role, name):
    layer = read_sites(path := table({name: AMOUNTS}))
    assert layer.columns == {name: AMOUNTS}
    assert_warned(layer, repr(name), "not used", f"--{role}-column")
    assert not caveats(read_sites(path, **{f"{role}_column": "none"}).notes)


@pytest.mark.parametrize(
    ("role", "cells"),
    [
        ("cost", ("$2,500", "$3,000", "")),
        ("cost", ("EUR 2500", "EUR 3000", "EUR 1")),
        ("handling", ("$2/unit", "$3/unit", "$4/unit")),
        ("capacity", (2500, "unlimited", 10)),
        ("status", ("Existing", "Proposed", "Proposed")),
        ("status", ("must open", "", "")),
    ],
)
def test_values_that_suggest_a_role_are_named(table, role, cells):
    assert_warned(read_sites(table({"Col 7": cells})), "'Col 7'", f"--{role}-column")


@pytest.mark.parametrize(
    ("read", "role", "used", "other"),
    [
        (read_sites, "cost", "cost", "fixed_cost"),
        (read_sites, "cost", "Fixed Cost", "Operating cost"),
        (read_sites, "capacity", "capacity", "capacity_2030"),
        (read_demand, "demand", "demand", "peak_demand"),
        (read_demand, "demand", "weekly_demand", "population"),
        (read_demand, "demand", "Population", "Orders"),
    ],
)
def test_of_two_plausible_columns_both_are_named(table, read, role, used, other):
    path = table({other: (1, 2, 3), used: AMOUNTS})
    layer = read(path)
    assert tuple(getattr(layer, role)) == AMOUNTS
    assert_warned(layer, repr(used), repr(other), f"--{role}-column")
    chosen = read(path, **{f"{role}_column": other})
    assert (tuple(getattr(chosen, role)), caveats(chosen.notes)) == ((1, 2, 3), [])


def test_of_two_equal_guesses_neither_is_used(table):
    layer = read_sites(table({"capacity_2024": (1, 2, 3), "capacity_2025": AMOUNTS}))
    assert np.isinf(layer.capacity).all()
    assert_warned(layer, "'capacity_2024' and 'capacity_2025'", "--capacity-column")


@pytest.mark.parametrize("cells", [("about 5", 6, 7), (-1, 6, 7), ("1 kg", "2 t", "3 t")])
def test_a_guess_never_stops_a_file_from_opening(table, cells):
    layer = read_sites(table({"Annual capacity": cells}))
    assert np.isinf(layer.capacity).all()
    assert_warned(layer, "'Annual capacity'", "not used")


@pytest.mark.parametrize(
    "name", ["Cost ($000)", "Fixed cost (k€)", "Cost (in millions)", "Capacity ('000 t)"]
)
def test_a_heading_in_thousands_is_pointed_out(table, name):
    assert_warned(read_sites(table({name: AMOUNTS})), repr(name), "as they stand")


@pytest.mark.parametrize("name", ["Huur", "Мощность", "고정비용", "f_i"])
def test_round_figures_under_an_unknown_heading_are_named(table, name):
    assert_warned(
        read_sites(path := table({name: AMOUNTS})), repr(name), "--cost-column or --capacity-column"
    )
    assert_warned(
        read_sites(path, cost_column="none"), "If it is the capacity, name it with --capacity-column"
    )
    assert not caveats(read_sites(path, cost_column=name).notes)


@pytest.mark.parametrize(
    ("cells", "flag"), [((2513, 3077, 941), "--cost-column"), ((1, 0, 0), "--status-column")]
)
def test_other_figures_and_ticks_under_an_unknown_heading_get_a_remark(table, cells, flag):
    notes = read_sites(table({"Huur": cells})).notes
    assert not caveats(notes) and flag in remarks(notes)[0]


def test_a_status_in_unknown_words_is_named_by_its_heading(table):
    assert_warned(
        read_sites(table({"Statut": ("En service", "À l'étude", "Vendu")})), "'Statut'", "--status-column"
    )


HARMLESS = {
    "postcode": (1000, 2000, 75000),
    "altitude": (100, 250, 300),
    "name": ("North", "Total Lyon", "New"),
    "address": ("1 Cap Rd", "2 Costa St", "3 High St"),
    "zip": ("01001", "01002", "01003"),
    "cost_center": (4711, 4712, 4713),
    "capacity_class": ("large", "small", "large"),
    "Costa": (1, 2, 3),
    "capital": ("yes", "no", "no"),
    "has_dock": ("Y", "N", "Y"),
    "opened": (1998, 2004, 2011),
    "opening_hours": ("8-17", "9-18", "24/7"),
    "open_date": ("2020-01-05", "2021-03-01", ""),
    "lease_end": ("2030-01-05", "31.12.2031", "1/2/2029"),
    "State": ("MA", "NY", "NE"),
    "type": ("DC", "plant", "DC"),
    "elevation_m": (12, 250, 31),
    "area": (1.25, 2.125, 3.5),
    "active": ("yes", "yes", "yes"),
    "must_open": ("", "", ""),
    "phone": ("555-1234", "555-2345", ""),
    "demand_zone": (1, 2, 2),
    "geocode_status": ("OK", "OK", "PARTIAL"),
    "permit_required": (1, 0, 0),
    "Lease term": (5, 10, 5),
    "year": (2024, 2024, 2024),
    "height": (10, 12, 9),
}


@pytest.mark.parametrize(("read", "name"), [(read_sites, "Fixed Cost (€)"), (read_demand, "Population")])
def test_harmless_columns_bring_no_warning(table, read, name):
    assert caveats(read(table({name: AMOUNTS, **HARMLESS})).notes) == []


def test_the_fields_of_an_exported_plan_bring_no_warning(table):
    results = dict.fromkeys(("open", "load", "served", "primaries", "backups"), (1, 0, 1))
    assert read_sites(table({"status": ("candidate",) * 3, **results})).notes == ()


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("status", ("Existing", "Proposed", "Closed")),
        ("Status", ("INCLUDE", "consider", "Exclude")),
        ("status", ("Open", "Planned", "Rejected")),
        ("status", ("Must open", "", "Do not use")),
        ("Site status", ("fixed_open", "Potential - new site", "Not available")),
        ("Facility Status", ("Bestehend", "Geplant", "Geschlossen")),
        ("FacilityType", ("Required", "Chosen", "Forbidden")),
    ],
)
def test_words_for_a_status(table, name, cells):
    layer = read_sites(table({name: cells}))
    assert layer.status == ("required", "candidate", "forbidden")
    assert_noted(layer, repr(name))


@pytest.mark.parametrize(
    ("name", "cells", "status"),
    [
        ("must_open", (1, 0, 0), "required"),
        ("Must be open?", ("Yes", "No", ""), "required"),
        ("IsRequired", ("TRUE", "FALSE", "FALSE"), "required"),
        ("Mandatory (Y/N)", ("x", "", ""), "required"),
        ("excluded", ("1.0", "0.0", "0.0"), "forbidden"),
    ],
)
def test_a_flag_that_is_an_order_is_obeyed(table, name, cells, status):
    layer = read_sites(table({name: cells}))
    assert layer.status == (status, "candidate", "candidate")
    assert_warned(layer, repr(name), "--status-column")


@pytest.mark.parametrize(
    ("name", "cells", "status"),
    [
        ("open", ("yes", "", ""), "required"),
        ("Pflicht", ("ja", "nein", "nein"), "required"),
        ("predefined", (1, 0, 0), "required"),
        ("gesperrt", ("x", "", ""), "forbidden"),
        ("is_owned", (1, 0, 0), "required"),
        ("FacilityType", (1, 0, 3), "required"),
        ("Available", ("N", "Y", ""), "forbidden"),
        ("closed", ("true", "false", "false"), "forbidden"),
    ],
)
def test_a_flag_that_may_only_describe_is_named_and_can_be_chosen(table, name, cells, status):
    layer = read_sites(path := table({name: cells}))
    assert set(layer.status) == {"candidate"}
    assert_warned(layer, repr(name), "--status-column")
    assert read_sites(path, status_column=name).status == (status, "candidate", "candidate")


def test_words_that_could_mean_either_are_asked_about(table):
    path = table({"status": ("Active", "Sold, 2020", "Inactive")})
    assert_refused(path, "'Active'", "'Sold, 2020'", "--status-words", read=read_sites)
    layer = read_sites(path, status_words="active=candidate, Sold, 2020=forbidden,Inactive=Required")
    assert (layer.status, layer.notes) == (("candidate", "forbidden", "required"), ())
    with pytest.raises(InputError, match="--status-words cannot be"):
        read_sites(path, status_words="Active=open")


def test_other_roles_of_demand_points_are_named(table):
    layer = read_demand(table({"demand": AMOUNTS, "redundancy": (1, 2, 2), "backup_weight": (0.1, 0.2, 0.3)}))
    assert_warned(layer, "'redundancy'", "--requirement-column")
    assert_warned(layer, "'backup_weight'", "--weights-column")


def test_demand_points_that_are_marked_closed_are_pointed_out(table):
    layer = read_demand(table({"demand": AMOUNTS, "Status": ("Active", "Closed", "Active")}))
    assert len(layer) == 3
    assert_warned(layer, "'Status'", "row 3 ('Closed')")


def test_a_second_pair_of_coordinates_is_named(table):
    layer = read_sites(table({"hq_longitude": (11.1234,) * 3, "hq_latitude": (51.1234,) * 3}))
    assert_warned(layer, "'lon'", "'hq_longitude'", "--lon-column")
