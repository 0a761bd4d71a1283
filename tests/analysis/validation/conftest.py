import pytest

from tests.files import Reference, tabs, write_lines


@pytest.fixture(scope="session")
def tiny(tmp_path_factory):
    """A graph whose first sequence reads the same on both strands in every four bases."""
    path = tmp_path_factory.mktemp("tiny") / "tiny.fa"
    return Reference.write(path, {"one": "ACGT" * 5, "two": "ANNT"}).path


@pytest.fixture
def tag(tmp_path):
    """Write lines given with spaces for tabs and semicolons between them."""
    return lambda text: write_lines(tmp_path / "in.tag", map(tabs, text.split(";")))
