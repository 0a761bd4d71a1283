import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate, oracle
from tests.checks import assert_same_lines, assert_same_records
from tests.files import FIXTURES, record_lines, tabs, tag_records, write_lines


@pytest.fixture
def normalize(tmp_path):
    """Normalise lines written with spaces; return them in the same way, and the summary."""

    def job(*lines, **options):
        source = write_lines(tmp_path / "in.tag", map(tabs, lines))
        summary = tagfmt.normalize(source, tmp_path / "out.tag", **options)
        return [line.replace("\t", " ") for line in record_lines(tmp_path / "out.tag")], summary

    return job


def test_the_messy_fixture_becomes_canonical(ref, tmp_path):
    summary = tagfmt.normalize(FIXTURES / "messy.tag", tmp_path / "out.tag", graph=ref.path)
    expected = oracle.normalized(tag_records(FIXTURES / "messy.tag"), ref.graph)
    assert_same_lines(record_lines(tmp_path / "out.tag"), expected)
    assert summary.records == 10


@given(rng=st.randoms(use_true_random=True), shuffle=st.booleans())
def test_any_spelling_of_a_file_gives_the_same_records(masked_ref, scratch, rng, shuffle):
    records = generate.fragments(rng, masked_ref.graph, 8)
    spelled = [generate.respelled(rng, record, masked_ref.graph) for record in records]
    spelled = [generate.with_stale_mate_fields(rng, record) for record in spelled]
    if shuffle:
        rng.shuffle(spelled)
    source = write_lines(scratch / "in.tag", spelled)
    tagfmt.normalize(source, scratch / "out.tag", graph=masked_ref.path)
    compare = assert_same_records if shuffle else assert_same_lines
    compare(record_lines(scratch / "out.tag"), records)


@pytest.mark.parametrize("by", ["position", "read"])
def test_sorting_on_the_way_is_sorting_afterwards(many_tag, many_records, tmp_path, by):
    tagfmt.normalize(many_tag, tmp_path / "out.tag", sort=by, memory="16K")
    key = oracle.position_key if by == "position" else oracle.read_key
    assert_same_lines(record_lines(tmp_path / "out.tag"), sorted(map(str, many_records), key=key))


def test_mapq_and_optional_columns_stay_as_written(normalize):
    line = "r * 0 1:0:2:- 29.50 2= * AC * ZQ:Z:x zb:B:c,1,2"
    assert normalize(line)[0] == [line]


def test_a_missing_mate_is_counted_and_its_fields_believed(normalize):
    lines, summary = normalize("r 0 97 1:0:2:+ 9 2= 5:7 AC *", "s 1 137 1:0:2:- 9 2= * AC *")
    assert lines == ["r 0 113 1:0:2:- 9 2= 5:7 GT *", "s 1 137 1:0:2:- 9 2= * AC *"]
    assert summary.counts["missing_mate"] == 2
    assert len(summary.notes()) == 1


def test_a_middle_read_still_expects_the_read_that_is_missing_after_it(normalize):
    lines = ["r 0 65 1:0:2:- 9 2= 1:4 AC *", "r 1 193 1:4:2:- 9 2= 1:8 AC *"]
    assert normalize(*lines)[0] == lines


@pytest.mark.parametrize(
    "other", ["twin * 0 1:4:2:- 9 2= * AC *", "twin * 4 * * * * AC *"], ids=["primary", "unmapped"]
)
def test_a_read_cannot_have_two_primaries_or_be_unmapped_too(normalize, other):
    with pytest.raises(tagfmt.DataError, match="twin"):
        normalize("twin * 0 1:0:2:- 9 2= * AC *", other)


def test_an_unmapped_read_cannot_have_a_secondary(normalize):
    with pytest.raises(tagfmt.DataError, match="twin"):
        normalize("twin * 4 * * * * AC *", "twin * 256 1:0:2:- 9 2= * AC *")


def test_a_loaded_graph_does_as_well_as_its_path(ref, tmp_path):
    source = str(FIXTURES / "messy.tag")
    tagfmt.normalize(source, tmp_path / "loaded.tag", graph=tagfmt.SideGraph.load(ref.path))
    tagfmt.normalize(source, str(tmp_path / "named.tag"), graph=str(ref.path))
    assert record_lines(tmp_path / "loaded.tag") == record_lines(tmp_path / "named.tag")


def test_a_file_can_be_rewritten_in_place(many_records, tmp_path):
    path = write_lines(tmp_path / "both.tag", [record.turned() for record in many_records])
    tagfmt.normalize(path, path)
    assert_same_lines(record_lines(path), many_records)
