"""Fixtures shared by the whole suite."""

import random
import re

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.checks", "tests.tools")

from tests import generate  # noqa: E402
from tests.files import CHECKOUT, FIXTURES, REAL_DATA, Reference, write_lines  # noqa: E402

settings.register_profile(
    "suite",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("thorough", settings.get_profile("suite"), max_examples=2000)
settings.load_profile("suite")


def _present(path, advice):
    if not path.exists():
        pytest.skip(f"{path} is absent: {advice}")
    return path


@pytest.fixture(scope="session")
def real_data():
    """The folder of real inputs."""
    return _present(REAL_DATA, "set TAGFMT_TEST_DATA to the folder of real inputs")


@pytest.fixture(scope="session")
def na12878(real_data):
    """The folder with real HiSeq X alignments and their reference."""
    return _present(real_data / "na12878", "the folder of real inputs is incomplete")


@pytest.fixture
def spec_example(tmp_path):
    """The example that opens the TAG specification, as a file."""
    spec = CHECKOUT.parent / "shared" / "specs" / "tag.md"
    text = _present(spec, "the specification is not kept in the checkout").read_text()
    example = re.search(r"```\n(.*?)```", text, re.DOTALL).group(1)
    return write_lines(tmp_path / "example.tag", example.splitlines())


@pytest.fixture(scope="session")
def ref():
    """fixtures/ref.fa."""
    return Reference(FIXTURES / "ref.fa")


@pytest.fixture(scope="session")
def masked_ref(tmp_path_factory):
    """Short sequences, so that random paths collide, with lower-case and ambiguous bases."""
    rng = random.Random(1)
    sequences = {
        "plain": generate.bases(rng, 150),
        "masked": generate.bases(rng, 70).lower() + "NNRY" + generate.bases(rng, 80),
    }
    return Reference.write(tmp_path_factory.mktemp("masked") / "masked.fa", sequences)


@pytest.fixture(scope="session")
def scratch(tmp_path_factory):
    """A directory that the examples of a property test overwrite in turn."""
    return tmp_path_factory.mktemp("scratch")


@pytest.fixture(scope="session")
def many_records(ref):
    """A few thousand canonical records on fixtures/ref.fa, grouped by fragment."""
    return generate.fragments(random.Random(2), ref.graph, 1200)


@pytest.fixture(scope="session")
def many_tag(many_records, tmp_path_factory):
    return write_lines(tmp_path_factory.mktemp("many") / "many.tag", many_records)
