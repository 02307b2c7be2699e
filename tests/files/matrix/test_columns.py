"""Long tables as other programs title them, and the columns that are not used."""

import numpy as np
import pytest

from planner import read_matrix
from planner.files.matrix.later_layers import matched_to_layer
from planner.notes import caveats
from tests.files.cases import assert_noted, assert_refused
from tests.files.matrix.cases import (
    KM,
    KNOWN,
    POINTS,
    SITES,
    assert_reads,
    assert_unwarned,
    assert_warned,
    grid,
    pairs,
)

PAIRS = pairs()
COLUMNS = {
    "point": PAIRS.demand,
    "site": PAIRS.site,
    "km": PAIRS.distance,
    "both": PAIRS.demand + " - " + PAIRS.site,
    "row": PAIRS.index + 1,
    "point no": PAIRS.index // 3 + 1,
    "site no": PAIRS.index % 3 + 1,
    "rank": PAIRS.groupby("demand").distance.rank().astype(int),
    "other": PAIRS.distance * 1.7 + PAIRS.index % 2,
    "of point": (PAIRS.index // 3) * 11.5 + 20,
    "of site": (PAIRS.index % 3) * 7.5 + 40,
    "mode": "car",
    "country": PAIRS.site.map({"P": "Norway", "Q": "NA", "R": "University Road"}),
}


@pytest.fixture
def table(saved):
    def save(titles):
        """``title=key`` for each column, with a key of ``COLUMNS`` or of ``table.extra``."""
        named = dict(one.split("=") for one in titles.split(","))
        frame = PAIRS[[]].assign(**{title: (COLUMNS | save.extra)[key] for title, key in named.items()})
        return saved(frame.to_csv(index=False))

    save.extra = {}
    return save


HARMLESS = {
    "pgRouting": "seq=row,start_vid=point,end_vid=site,agg_cost=km",
    "r5r": "from_id=point,to_id=site,travel_time_p50=km",
    "QGIS": "fid=row,InputID=point,TargetID=site,Distance=km",
    "ArcGIS, near table": "OBJECTID=row,IN_FID=point,NEAR_FID=site,NEAR_DIST=km,NEAR_RANK=rank",
    "ArcGIS, lines": "ObjectID=row,Name=both,OriginID=point no,DestinationID=site no,"
    "DestinationRank=rank,Total_Miles=km",
    "ArcGIS, names": "OriginOID=point no,DestinationOID=site no,OriginName=point,"
    "DestinationName=site,Total_Time=km",
    "ArcGIS, cut titles": "Name=both,OriginID=point no,Destinatio=site no,Destinat_1=rank,Total_Kilo=km",
    "only joined ids": "route=both,km=km",
    "with places": "from=point,from_lon=of point,to=site,to_lon=of site,mode=mode,land=country,distance=km",
    "German": "Von=point,Nach=site,Fahrzeit=km",
    "ids and names": "customer_id=point,customer_name=point no,depot_id=site,depot_name=site no,km=km",
}


@pytest.mark.parametrize("program", HARMLESS)
def test_usual_tables_are_read_without_a_warning(table, program):
    path = table(HARMLESS[program])
    assert_unwarned(assert_reads(path))
    np.testing.assert_array_equal(read_matrix(path).values, KM)


@pytest.mark.parametrize(
    "other", ["time", "DURATION_H", "Shape_Length", "toll_eur", "Fahrzeit", "время", "v2"]
)
def test_a_second_measure_is_named_with_the_option_that_picks_it(table, other):
    path = table(f"from=point,to=site,{other}=other,distance=km")
    assert_warned(assert_reads(path), "'distance'", repr(other), "--matrix-distance-column")
    assert_unwarned(
        assert_reads(path, COLUMNS["other"].to_numpy().reshape(4, 3), matrix_distance_column=other)
    )


PRINTED = {
    "pandas, pivot": PAIRS.pivot(index="demand", columns="site").to_csv(),
    "pandas, two indexes": grid().reset_index(names="id").to_csv(),
    "R, melted": PAIRS.set_axis(["Var1", "Var2", "km"], axis=1).set_axis(range(1, 13)).to_csv(quoting=2),
    "R, as a table": PAIRS.set_axis(["Var1", "Var2", "Freq"], axis=1).set_axis(range(1, 13)).to_csv(),
    "psql": PAIRS.to_csv(index=False, sep="|").replace("\n", "\n-----+-----+-----\n", 1) + "(12 rows)\n",
}


@pytest.mark.parametrize("program", PRINTED)
def test_tables_with_a_programs_trimmings(saved, program):
    assert_reads(path := saved(PRINTED[program]))
    np.testing.assert_array_equal(read_matrix(path).values, KM)


def test_a_total_is_taken_before_its_parts(table):
    path = table("origin_id=point,destination_id=site,entry_cost=of point,network_cost=other,total_cost=km")
    assert_warned(assert_reads(path), "'total_cost' was taken", "'entry_cost' and 'network_cost'")


@pytest.mark.parametrize(
    ("one", "other"), [("Total_Minutes", "Total_Kilometers"), ("travel_time_p25", "travel_time_p75")]
)
def test_two_equal_measures_are_both_named(table, one, other):
    path = table(f"from_id=point,to_id=site,DestinationRank=rank,{one}=km,{other}=other")
    assert_refused(
        path, f"the columns {one!r} and {other!r} could", "--matrix-distance-column", read=read_matrix
    )


def test_a_column_that_marks_pairs_as_unusable_is_named(table):
    table.extra["status"] = np.where(PAIRS.index == 2, "ZERO_RESULTS", "OK")
    assert_warned(assert_reads(table("from=point,to=site,distance=km,reply=status")), "'reply' was not used")


def test_demand_and_capacities_in_the_table_are_named_unless_layers_give_them(table, saved):
    tableau = grid().assign(Demand=[5, 6, 7, 8])
    tableau.loc["Capacity"] = [20, 30, 40, None]
    for path in (
        table("from=point,to=site,km=km,Demand=of point,Capacity=of site"),
        saved(tableau.to_csv(), "w.csv"),
    ):
        assert_unwarned(assert_reads(path))
        alone = read_matrix(path)
        assert (alone.demand_ids, alone.site_ids) == (POINTS, SITES)
        assert_warned(alone, "'Demand' was not used", "--demand")
        assert_warned(alone, "'Capacity' was not used", "--sites")
        later = matched_to_layer(alone, "demand", POINTS)
        assert not any("'Demand'" in note for note in caveats(later.notes))


def test_joined_ids_may_hold_the_dash_themselves(saved):
    points, sites = ["Porto - Foz", "Gaia"], ["Maia", "Lidl - Sul"]
    rows = [f"{point} - {site},{j * 2 + i}" for j, point in enumerate(points) for i, site in enumerate(sites)]
    matrix = read_matrix(saved("\n".join(["Name,Total_Miles", *rows])), demand_ids=points, site_ids=sites)
    assert matrix.between(points, sites).tolist() == [[0, 1], [2, 3]]


def test_joined_ids_among_units_totals_and_a_slip(table, saved):
    header, *rows = table(HARMLESS["ArcGIS, lines"]).read_text().splitlines()
    assert_unwarned(assert_reads(saved("\n".join([header, ",,,,-,mi", *rows, "Total,,,,24,93.5"]))))
    slipped = saved("\n".join([header, *rows]).replace("B - Q", "B Q"))
    assert_refused(slipped, "'B Q' in row 6 cannot be split", read=read_matrix, **KNOWN)


def test_names_come_before_row_numbers_that_look_like_the_ids(table):
    table.extra["numbers"] = [f"{point} - {site}" for point in "4321" for site in "312"]
    path = table("Name=numbers,OriginID=point no,DestinationID=site no,Total_Miles=km")
    matrix = read_matrix(path, demand_ids=list("1234"), site_ids=list("123"))
    np.testing.assert_array_equal(matrix.between("4321", "312"), KM)
    assert_warned(matrix, "'Name, first part', not 'OriginID'")


def test_without_layers_the_names_are_offered(table):
    path = table(HARMLESS["ArcGIS, lines"])
    assert_noted(read_matrix(path), "'OriginID', not 'Name, first part'")
    named = read_matrix(path, matrix_demand_column="Name, first part", matrix_site_column="Name, second part")
    assert (named.demand_ids, named.site_ids) == (POINTS, SITES)


def test_one_column_has_one_role(table):
    path = table(HARMLESS["r5r"])
    for second in ("matrix_site_column", "matrix_distance_column"):
        options = {"matrix_demand_column": "from_id", second: "from_id"}
        assert_refused(path, "'from_id' cannot", read=read_matrix, **KNOWN, **options)
