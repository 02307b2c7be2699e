"""Parquet and GeoParquet, in one file or as a folder of parts."""

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.dataset
import pyarrow.fs
import shapely
from pyproj.exceptions import ProjError

from planner.errors import InputError
from planner.files.limits import check_shape
from planner.files.tabular.table import Rows, Source, Table
from planner.files.vector.frames import frame_rows, frame_table

_CELLS_AT_A_TIME = 2_000_000
_TO_PANDAS = {"integer_object_nulls": True}  # or long ids beside a gap would be rounded


def parquet_table(path: Path, source: Source) -> Table:
    table = frame_table(parquet_frame(path, source), source)
    table.row_numbers = range(1, len(table) + 1)
    return table


def parquet_frame(path: Path, source: Source) -> Any:
    with _dataset(path, source) as dataset:
        check_shape(source.name, dataset.count_rows(), len(dataset.schema))
        (table := dataset.to_table()).validate(
            full=True
        )  # or faulty text would fail only when a cell is used
        if _shape_columns(dataset):
            import geopandas

            return geopandas.read_parquet(
                dataset.files, filesystem=dataset.filesystem, to_pandas_kwargs=_TO_PANDAS
            )
        return table.to_pandas(**_TO_PANDAS)


def parquet_rows(path: Path, source: Source) -> Rows:
    """A piece at a time, since a distance table may be larger than the memory."""
    with _dataset(path, source) as dataset:
        names = [name for name in dataset.schema.names if name not in _shape_columns(dataset)]
        if not names:
            raise source.error("it has no attributes. Choose the file that holds the distances.")
        # An index of evenly spaced numbers is stored as its two ends, which only the whole table can restore.
        indexes = (dataset.schema.pandas_metadata or {}).get("index_columns", ())
        if any(
            isinstance(one, dict) and (one["name"] or one["start"] or one["step"] != 1) for one in indexes
        ):
            pieces = [dataset.to_table(columns=names)]
        else:
            rows = max(1, _CELLS_AT_A_TIME // len(names))
            pieces = dataset.to_batches(
                columns=names, batch_size=rows, batch_readahead=1, fragment_readahead=1
            )
        yield from frame_rows(piece.to_pandas(**_TO_PANDAS) for piece in pieces if piece.num_rows)


def _shape_columns(dataset: Any) -> list[str]:
    return list(json.loads((dataset.schema.metadata or {}).get(b"geo", "{}")).get("columns", ()))


@contextmanager
def _dataset(path: Path, source: Source) -> Iterator[Any]:
    try:
        with warnings.catch_warnings(action="ignore"):
            # With the file system named, no path is taken for a URL.
            yield pyarrow.dataset.dataset(
                str(path.absolute()),
                filesystem=pyarrow.fs.LocalFileSystem(),
                format="parquet",
                partitioning="hive",
            )
    except (InputError, PermissionError):
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise source.damaged(str(error).rpartition("': ")[2][:200]) from error
    except (ProjError, shapely.errors.ShapelyError) as error:
        raise source.damaged(
            f"its shapes or their coordinate system cannot be read: {str(error)[:100]}"
        ) from error
