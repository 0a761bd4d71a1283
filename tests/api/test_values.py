"""The values that a notebook user handles."""

import copy
import dataclasses
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tagfmt import Alignment, Cigar, Path, Step
from tests.files import tabs
from tests.oracle.sequences import reverse_path

LINE = tabs("frag 1 403 7:5:3:+,2:0:2:- 12.5 1S4=1X 3:40 ACGTAC IIII#I XY:i:3")

steps = st.tuples(
    st.integers(0, 2**63 - 1), st.integers(0, 10**9), st.integers(1, 10**6), st.sampled_from("+-")
)


def test_an_alignment_holds_its_fields_as_python_values():
    alignment = Alignment.parse(LINE)
    assert (alignment.name, alignment.read_number, alignment.flags) == ("frag", 1, 403)
    assert tuple(alignment.path) == (Step(7, 5, 3, "+"), Step(2, 0, 2, "-"))
    assert tuple(alignment.cigar) == ((1, "S"), (4, "="), (1, "X"))
    assert (alignment.mapq, alignment.next) == (12.5, (3, 40))
    assert (alignment.seq, alignment.qual, alignment.fields) == ("ACGTAC", "IIII#I", ("XY:i:3",))
    assert alignment.is_mapped and alignment.is_paired
    assert alignment.is_reverse and alignment.is_secondary
    assert str(alignment) == LINE


def test_a_star_is_none_or_empty():
    alignment = Alignment.parse(tabs("r * 4 * * * * ACGT *"))
    assert (alignment.read_number, alignment.mapq, alignment.next, alignment.qual) == (None,) * 4
    assert len(alignment.path) == len(alignment.cigar) == 0
    assert not (alignment.is_mapped or alignment.is_paired)
    assert not (alignment.is_reverse or alignment.is_secondary)


def test_an_alignment_is_an_immutable_value():
    alignment = Alignment.parse(LINE)
    with pytest.raises(dataclasses.FrozenInstanceError):
        alignment.name = "other"
    assert len({alignment, Alignment.parse(LINE), pickle.loads(pickle.dumps(alignment))}) == 1
    assert str(dataclasses.replace(alignment, name="other")) == LINE.replace("frag", "other")


@pytest.mark.parametrize("first", [field.name for field in dataclasses.fields(Alignment)])
def test_one_from_a_reader_is_the_same_value_whatever_is_used_first(first, tmp_path):
    (tmp_path / "in.tag").write_text(f"{LINE}\n" * 6)
    with tagfmt.open(tmp_path / "in.tag") as reader:
        used, hashed, pickled, copied, replaced, frozen = reader
    parsed = Alignment.parse(LINE)
    assert type(getattr(used, first)) is type(getattr(parsed, first))
    assert used == parsed and hash(hashed) == hash(parsed)
    assert pickle.loads(pickle.dumps(pickled)) == copy.copy(copied) == parsed
    assert dataclasses.replace(replaced, flags=0) == dataclasses.replace(parsed, flags=0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(frozen, first, None)
    assert not hasattr(frozen, "sequence")


def test_reprs_show_the_familiar_spelling():
    alignment = Alignment.parse(LINE)
    assert "7:5:3:+,2:0:2:-" in repr(alignment.path)
    assert "1S4=1X" in repr(alignment.cigar)
    assert "frag" in repr(alignment)


@given(st.lists(steps, min_size=1, max_size=5))
def test_a_path_is_printed_and_reversed_faithfully(tuples):
    text = ",".join(":".join(map(str, step)) for step in tuples)
    path = Path.parse(text)
    assert str(path) == text
    assert path.length == sum(step[2] for step in tuples)
    assert tuple(path.reversed()) == tuple(Step(*step) for step in reverse_path(tuples))


@pytest.mark.parametrize(
    "text",
    ["1:0:4", "1:0:4:x", "1:-1:4:+", "a:0:4:+", "1:0:4:+,", "1:0:4:+:5", f"{2**63}:0:4:+"],
)
def test_a_malformed_path_is_refused(text):
    with pytest.raises(tagfmt.DataError):
        Path.parse(text)


@pytest.mark.parametrize("text", ["4", "=", "4Q", "-4=", "4=2", f"{10**30}="])
def test_a_malformed_cigar_is_refused(text):
    with pytest.raises(tagfmt.DataError):
        Cigar.parse(text)


def test_one_except_clause_catches_every_error_of_ours():
    assert issubclass(tagfmt.DataError, tagfmt.TagfmtError)
    assert issubclass(tagfmt.UsageError, tagfmt.TagfmtError)
