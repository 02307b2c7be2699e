"""Run an installed ``planner`` through everything that needs a native library or a shipped file.

python3 packaging/main_job.py dist/facility-planner/planner
"""

import json
import math
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import town
from window_trial import window_fault

TOWN = "--demand demand.csv --sites sites.csv --weights 1,0.3 --opening-cost 2"
OTHER_KERNELS = (
    f"--straight-line {TOWN} --cutoff 5,8",
    "--sample coast --time-limit 5",
    "--sample warehouses --objective coverage --site-count 4 --cutoff 3",
    "--sample warehouses --objective worst --site-count 4 --service-areas 2",
    "--sample warehouses --objective expected --penalty 100",
)


def require(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"This does not hold: {what}")


class Trial:
    def __init__(self, command: Path, folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        self.command, self.folder = command.absolute(), folder
        # An empty path hides Python, and a new home hides every cache.
        self.environment = {"PATH": "", "HOME": str(folder), "LANG": "C.UTF-8"}
        self.compiled = folder / "compiled"
        self.environment["NUMBA_CACHE_DIR"] = str(self.compiled)

    def run_all(self) -> None:
        require(self.planner("--version").startswith("Facility Planner"), "--version names the product")
        self.solve_a_town()
        self.write_documents()
        self.run_a_batch()
        fault = window_fault(self.command, self.folder / "city.plan", self.environment)
        require(not fault, f"the window opens a study ({fault})")
        self.check_what_was_compiled()

    def check_what_was_compiled(self) -> None:
        """Any other installation starts with no kernels, which shows that they would be noticed."""
        is_bundle = (self.command.parent / "_internal").is_dir()
        if is_bundle:
            for arguments in OTHER_KERNELS:
                self.solve(arguments)
            self.start_from_towns()
        names = sorted(file.name.partition(".cpython")[0] for file in self.compiled.rglob("*.kernel"))
        if is_bundle:
            require(not names, f"the bundle compiles nothing (it compiled {', '.join(names)})")
        else:
            require(names, "compiled kernels are kept")

    def planner(self, arguments: str) -> str:
        done = subprocess.run(
            [str(self.command), *arguments.split()],
            cwd=self.folder,
            env=self.environment,
            capture_output=True,
            text=True,
            timeout=600,
        )
        require(done.returncode == 0, f"planner {arguments} succeeds\n{done.stderr}")
        return done.stdout

    def solve(self, arguments: str) -> Any:
        return json.loads(self.planner(f"solve --json {arguments}"))

    def solve_a_town(self) -> None:
        files = {
            "town.osm": town.extract(),
            "demand.csv": town.junction_table(1),
            "sites.csv": town.junction_table(5),
        }
        for name, text in files.items():
            (self.folder / name).write_text(text)
        exact = self.solve(f"--roads town.osm {TOWN} --method exact --out town.shp --out-crs EPSG:32632")
        require(exact["status"] == "optimal", "exact proves its plan")
        require("UTM_Zone_32N" in (self.folder / "town_links.prj").read_text(), "the .prj names the CRS")
        # A shapefile's extent starts at byte 36. The town's west side is on the zone's middle meridian.
        (west,) = struct.unpack_from("<d", (self.folder / "town_demand.shp").read_bytes(), 36)
        require(abs(west - 500_000) < 1, "the shapefile is reprojected")

        with town.overpass() as address:
            self.environment |= {"PLANNER_OVERPASS_URL": address, "PLANNER_NOMINATIM_URL": address}
            greedy = self.solve(f"--box {town.BOX} {TOWN} --method greedy")
        slack = exact["cost"] * 1e-4
        require(
            0 < greedy["lower_bound"] - slack <= exact["cost"] <= greedy["cost"] + slack,
            "on the downloaded roads, the optimum lies between GLOP's bound and the greedy cost",
        )
        again = self.solve(f"--roads town.osm {TOWN.replace('demand.csv', 'town_demand.shp')} --method exact")
        require(math.isclose(again["cost"], exact["cost"], rel_tol=1e-4), "the shapefile reads back")

    def write_documents(self) -> None:
        starts = {"plan": b"PK", "png": b"\x89PNG", "pdf": b"%PDF", "gpkg": b"SQLite", "xlsx": b"PK"}
        outputs = " ".join(f"--out city.{suffix}" for suffix in starts)
        require(self.solve(f"--sample warehouses {outputs}")["open_sites"], "the warehouses sample solves")
        for suffix, start in starts.items():
            require(
                (self.folder / f"city.{suffix}").read_bytes().startswith(start), f"city.{suffix} is written"
            )

    def start_from_towns(self) -> None:
        """The index of places, pyarrow and rasterio load late, so a bundle may lack them."""
        (self.folder / "towns.csv").write_text("town,state,demand\nChicago,IL,9\nDallas,TX,8\nAustin,TX,1\n")
        placed = self.solve("--demand towns.csv --straight-line --site-count 2 --out towns.parquet")
        require(
            sorted(placed["open_sites"]) == ["Chicago IL", "Dallas TX"],
            "sites are placed for a list of towns",
        )
        require(not list(self.compiled.rglob("*.npz")), "the bundle has its index of places")
        again = self.solve("--demand towns_demand.parquet --straight-line --site-count 2")
        require(math.isclose(again["cost"], placed["cost"], rel_tol=1e-4), "GeoParquet reads back")
        (self.folder / "people.tif").write_bytes(town.raster())
        require(
            self.solve("--demand people.tif --straight-line --site-count 2")["open_sites"], "a raster is read"
        )

    def run_a_batch(self) -> None:
        self.planner("batch --sample caches --grid site-count=4,5 --workers 2 --out results.csv")
        require((self.folder / "results.csv").read_text().count("optimal") == 2, "both scenarios are solved")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        Trial(Path(sys.argv[1]), Path(scratch)).run_all()
    print("The main job works")
