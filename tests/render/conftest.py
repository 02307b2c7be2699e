import pytest

from tests.render.cases import town


@pytest.fixture
def result():
    return town()
