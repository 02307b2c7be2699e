"""Folders and rasters, chosen or dropped."""

import numpy as np
import pytest

from tests.files.cases import IDS, frame
from tests.files.raster.cases import save_raster
from tests.gui.window.test_import_choices import opened, ready


@pytest.mark.parametrize("inside", ["", "a00000001.gdbtable"])
def test_a_geodatabase_is_chosen_or_dropped(solved, tmp_path, inside):
    frame().to_file(path := tmp_path / "depots.gdb", driver="OpenFileGDB")
    dialog = opened(solved, path / inside)
    assert dialog.layer.ids == IDS
    dialog.reject()
    solved.drop(path / inside)
    assert ready(solved).layer.ids == IDS


def test_a_dropped_raster_is_demand_whatever_its_name(solved, tmp_path):
    solved.drop(save_raster(tmp_path / "stores.tif", np.ones((50, 50)), origin=(10, 50.05)))
    dialog = ready(solved)
    assert dialog.role.value() == "demand"
    assert "“Points, at most”" in dialog.notice.text()
