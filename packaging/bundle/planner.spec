# PyInstaller's recipe for a folder that runs with no Python. Build it with packaging/make_bundle.py.
import os
import shutil
import subprocess
import sys
from pathlib import Path
from runpy import run_path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules, copy_metadata

from planner.about import NAME, VERSION

HERE = Path(SPECPATH)
ROOT = HERE.parent.parent
ICON = ROOT / "resources" / "icons" / "planner.png"
CLUSTER = "planner.batch.cluster"
ANY_PROCESSOR = str(HERE / "any_processor.py")

run_path(ANY_PROCESSOR)
subprocess.run(
    [sys.executable, "-m", "planner.precompile"], env=os.environ | {"NUMBA_CACHE_DIR": workpath}, check=True
)

analysis = Analysis(
    [str(ROOT / "planner" / "__main__.py")],
    hiddenimports=[
        # The commands and the public names load by name, which the import scan cannot see.
        *collect_submodules("planner", filter=lambda name: name != CLUSTER),
        # Compiled modules import these.
        *collect_submodules("pyogrio", filter=lambda name: ".tests" not in name),
        *collect_submodules("osmium"),
        *collect_submodules("rasterio", filter=lambda name: ".rio" not in name),
    ],
    binaries=collect_dynamic_libs("ortools"),
    datas=[
        *collect_data_files("planner"),
        (str(Path(workpath, "kernels", "*.kernel")), "planner/kernels"),
        (str(Path(workpath, "places", "*.npz")), "planner/places"),
        *collect_data_files("pyogrio", includes=["gdal_data/*", "proj_data/*"]),
        *collect_data_files("rasterio", includes=["gdal_data/*", "proj_data/*"]),
        # OSMnx reads its version from here, and the licences are here too.
        *copy_metadata("facility-planner", recursive=True),
        (str(HERE / "licences"), "licences"),
    ],
    runtime_hooks=[ANY_PROCESSOR],
    # Nothing uses readline, and it is under the GPL.
    excludes=[CLUSTER, "dask", "distributed", "readline", "tkinter"],
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG", "QtAgg"]}},
)
archive = PYZ(analysis.pure)


def program(name, console):
    icon = None if sys.platform == "linux" else str(ICON)
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


# Elsewhere than on Linux, a program has either a console or none.
programs = [program("planner", console=True)]
if sys.platform != "linux":
    programs.insert(0, program(NAME, console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="facility-planner")

extras = [ROOT / "LICENSE", ROOT / "NOTICES.md"]
if sys.platform == "linux":
    extras += [*(HERE / "linux").iterdir(), ICON.with_suffix(".svg")]
elif sys.platform == "win32":
    extras.append(HERE / "register-studies.cmd")
for extra in extras:
    shutil.copy(extra, folder.name)

if sys.platform == "darwin":
    study_type = {
        "CFBundleTypeName": f"{NAME} study",
        "CFBundleTypeExtensions": ["plan"],
        "CFBundleTypeRole": "Editor",
    }
    BUNDLE(
        folder,
        name=f"{NAME}.app",
        icon=str(ICON),
        version=VERSION,
        info_plist={"CFBundleDocumentTypes": [study_type], "LSBackgroundOnly": False},
    )
