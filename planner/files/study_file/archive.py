"""The .plan file: a zip archive of one JSON document and plain arrays. docs/study-file.md describes it."""

import json
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from planner.about import NAME, VERSION
from planner.errors import InputError
from planner.files.atomic import staged
from planner.files.study_file.document import from_document, to_document
from planner.study.study import Study

SUFFIX = ".plan"
FORMAT = "facility-planner-study"
FORMAT_VERSION = 2
DOCUMENT = "study.json"
MOST_UNPACKED_BYTES = 8 * 2**30
MOST_DOCUMENT_BYTES = 2**30

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    ArithmeticError,
    RuntimeError,
    MemoryError,
)


def save_study(study: Study, path: str | os.PathLike[str]) -> None:
    """Write a study, with its scenarios and results, as a ``.plan`` file.

    Args:
        study: What to save.
        path: The file. An earlier one is replaced only once the new one is whole.

    Raises:
        InputError: The file cannot be written.
    """
    document, arrays = to_document(study)
    header = {"format": FORMAT, "version": FORMAT_VERSION, "written_by": f"{NAME} {VERSION}"}
    with (
        staged(path) as (draft,),
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
    ):
        archive.writestr(DOCUMENT, json.dumps(header | document, allow_nan=False))
        for name, array in arrays.items():
            with archive.open(name, "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def open_study(path: str | os.PathLike[str]) -> Study:
    """Read a ``.plan`` file of this or any earlier release. Nothing in the file is run.

    Args:
        path: The file.

    Returns:
        The study, with its scenarios and results.

    Raises:
        InputError: The file is missing, damaged, not a study, of a newer format, or unpacks to over 8 GB.
    """
    path = Path(path)
    try:
        with path.open("rb") as stream:
            if stream.read(2) != b"PK":
                raise _RefusalError(f"is not a {NAME} study, or is damaged. Choose a saved {SUFFIX} file.")
            with zipfile.ZipFile(stream) as archive:
                return from_document(_document(archive), lambda name: _array(archive, name))
    except _RefusalError as refusal:
        raise InputError(f"{path} {refusal}") from None
    except (FileNotFoundError, PermissionError, IsADirectoryError, NotADirectoryError) as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the name and the folder.") from None
    except (*_DAMAGE, OSError) as error:
        raise InputError(
            f"{path} is damaged or cut off ({str(error).rstrip('.')}). Open a backup, or copy the file again."
        ) from error


class _RefusalError(Exception):
    """The file is not a study, or is too new or too large. The text follows its path."""


def _document(archive: zipfile.ZipFile) -> dict[str, Any]:
    foreign = _RefusalError(f"is not a {NAME} study. Choose a saved {SUFFIX} file.")
    if DOCUMENT not in archive.namelist():
        raise foreign
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MOST_UNPACKED_BYTES or archive.getinfo(DOCUMENT).file_size > MOST_DOCUMENT_BYTES:
        raise _RefusalError(
            f"would unpack to {unpacked / 2**30:,.1f} GB. The limit is {MOST_UNPACKED_BYTES // 2**30} GB, "
            f"with {MOST_DOCUMENT_BYTES // 2**30} GB of text. Use a smaller area or fewer points."
        )
    document: dict[str, Any] = json.loads(archive.read(DOCUMENT))
    if document.get("format") != FORMAT:
        raise foreign
    if document["version"] > FORMAT_VERSION:
        raise _RefusalError(
            f"was saved by a newer {NAME} (format {document['version']}; this one reads up to "
            f"{FORMAT_VERSION}). Update {NAME} to open it."
        )
    if document["version"] == 1:
        _keep_released_travel(document)
        # It wrote 1 where no cost rate was given.
        for scenario in _scenarios(document):
            if scenario.get("cost_rate") == 1:
                del scenario["cost_rate"]
    return document


def _scenarios(document: dict[str, Any]) -> list[dict[str, Any]]:
    study = document["study"]
    return [*study["scenarios"], *(one["scenario"] for one in study["results"])]


def _keep_released_travel(document: dict[str, Any]) -> None:
    """Format 1 knew no restrictions or delays. With neither, its plans stay current and solve as they did."""
    roads = [network for network in document["network"] if network["kind"] == "roads"]
    for network in roads:
        network["predates_restrictions"] = True
    for scenario in _scenarios(document) if roads else ():
        scenario["travel"] |= {"timing": "posted", "ignore_restrictions": True}


def _array(archive: zipfile.ZipFile, name: str) -> Any:
    with archive.open(name) as member:
        array = np.lib.format.read_array(member, allow_pickle=False)
        # The checksum is tested only at a member's end.
        if member.read(1) or array.dtype.kind not in "biuf":
            raise ValueError(f"{name} is not a plain array")
    return array
