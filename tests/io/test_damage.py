"""Files cut short at every byte, and outputs that are also inputs."""

import shutil

import pytest

import tagfmt
from tests.files import FIXTURES, names_in, record_lines


@pytest.mark.parametrize("name", ["in.bam", "in.tag.gz"])
@pytest.mark.parametrize("job", [tagfmt.convert, tagfmt.sort])
def test_truncation_at_any_byte_is_refused(ref, tmp_path, name, job):
    whole = tmp_path / name
    # So little memory makes for many blocks, and so for many cuts between two of them.
    tagfmt.convert(FIXTURES / "messy.tag", whole, graph=ref.path, memory="1K")
    data = whole.read_bytes()
    assert data.count(b"\x1f\x8b\x08\x04") > 4
    for size in range(1, len(data)):
        whole.write_bytes(data[:size])
        with pytest.raises(tagfmt.DataError, match="truncated"):
            job(whole, tmp_path / "out", threads=1 + size % 2)
        assert names_in(tmp_path) == [name]


@pytest.mark.parametrize("job", [tagfmt.normalize, tagfmt.sort, tagfmt.view])
@pytest.mark.parametrize("through_link", [False, True])
def test_the_output_may_be_the_input(many_tag, tmp_path, job, through_link):
    job(many_tag, tmp_path / "apart.tag")
    output = shared = shutil.copy(many_tag, tmp_path / "shared.tag")
    if through_link:
        output = tmp_path / "link.tag"
        output.symlink_to(shared)
    job(shared, output, memory="64K")
    assert record_lines(shared) == record_lines(tmp_path / "apart.tag") != []


def test_an_input_survives_a_failure_to_replace_it(tmp_path):
    broken = shutil.copy(FIXTURES / "broken.tag", tmp_path / "broken.tag")
    with pytest.raises(tagfmt.DataError):
        tagfmt.normalize(broken, broken)
    assert broken.read_bytes() == (FIXTURES / "broken.tag").read_bytes()
    assert names_in(tmp_path) == ["broken.tag"]


def test_rejects_cannot_replace_the_input(tmp_path):
    broken = shutil.copy(FIXTURES / "broken.tag", tmp_path / "broken.tag")
    with pytest.raises(tagfmt.UsageError, match="its own file"):
        tagfmt.normalize(broken, tmp_path / "out.tag", rejects=broken)
    assert names_in(tmp_path) == ["broken.tag"]
