import pytest


@pytest.fixture
def saved(tmp_path):
    def save(contents, name="points.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(contents.encode(encoding) if isinstance(contents, str) else contents)
        return path

    return save


@pytest.fixture
def without_links(monkeypatch):
    """As on Windows, or on a memory stick."""

    def refuse(*_):
        raise PermissionError("Operation not permitted")

    monkeypatch.setattr("pathlib.Path.symlink_to", refuse)
