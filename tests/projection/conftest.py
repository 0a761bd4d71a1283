import pytest

from tests.projection.scene import Scene


@pytest.fixture(params=[False, True], ids=["forward", "reverse"])
def scene(request, tmp_path):
    return Scene(tmp_path, request.param)
