"""Workers read a large plain file in pieces, with the result of reading it from start to end."""

import gzip
import random

import pytest

import tagfmt
from tagfmt.io import bgzf
from tests import generate
from tests.files import content, tabs, write_lines
from tests.graph.support import contig_bases


def pairs(count, bases, between=()):
    for number in range(count):
        yield tabs(f"r{number} 0 77 * * * * {'A' * bases} *")
        yield from between
        yield tabs(f"r{number} 1 141 * * * * {'C' * bases} *")


@pytest.mark.parametrize(
    ("count", "bases", "between"),
    [(9000, 150, ()), (50, 30_000, ()), (3, 700_000, ()), (150, 10, ("# " + "x" * 98, "") * 200)],
    ids=["short", "long", "longer than a chunk", "comments within fragments"],
)
def test_a_plain_file_is_cut_as_a_compressed_one_is(tmp_path, count, bases, between):
    plain = write_lines(tmp_path / "in.tag", pairs(count, bases, between))
    (packed := tmp_path / "in.tag.gz").write_bytes(gzip.compress(plain.read_bytes(), 1))
    outputs = [tmp_path / "plain.tag.gz", tmp_path / "packed.tag.gz"]
    for path, output in zip((plain, packed), outputs, strict=True):
        summary = tagfmt.normalize(path, output, threads=3, no_pg=True)
        assert summary.records == 2 * count and not summary.counts.get("missing_mate")
    assert outputs[0].read_bytes() == outputs[1].read_bytes()
    assert content(outputs[0]).count(b"\n# ") == count * len(between) // 2


def test_bgzf_of_several_slabs_is_cut_as_a_plain_file_is(tmp_path):
    plain = write_lines(tmp_path / "in.tag", pairs(10_000, 1000))
    packed = tmp_path / "in.tag.gz"
    packed.write_bytes(bgzf.compress(plain.read_bytes(), 1) + bgzf.EOF_MARKER)
    outputs = set()
    for path, threads in ((plain, 3), (packed, 1), (packed, 3)):
        tagfmt.normalize(path, tmp_path / "out.tag.gz", threads=threads, no_pg=True)
        outputs.add((tmp_path / "out.tag.gz").read_bytes())
    assert len(outputs) == 1


def test_an_error_far_into_a_file_has_its_line_number(tmp_path):
    lines = list(pairs(12_000, 150))
    lines[20_000] = "bad"
    with pytest.raises(tagfmt.DataError, match="line 20001"):
        tagfmt.normalize(write_lines(tmp_path / "in.tag", lines), tmp_path / "out.tag", threads=3)


@pytest.fixture(scope="module")
def sequences():
    unit = generate.bases(random.Random(1), 9973)
    return {"a": unit * 230, "b": "acgtn" * 7, "c": unit.lower() * 120}


def fasta_lines(sequences, width):
    for name, bases in sequences.items():
        yield f">{name} {'ACGT' * 300_000 * (name == 'b')}"
        yield from (bases[at : at + width] for at in range(0, len(bases), width))


@pytest.mark.parametrize(("width", "ending"), [(60, "\n"), (7, "\r\n"), (10**7, "\n"), (70, " \n")])
def test_a_fasta_of_many_pieces(tmp_path, sequences, width, ending):
    (path := tmp_path / "ref.fa").write_bytes(ending.join(fasta_lines(sequences, width)).encode())
    expected = {name: bases.upper() for name, bases in sequences.items()}
    assert contig_bases(path, tmp_path) == expected


def test_a_bad_letter_far_into_a_fasta_has_its_line_number(tmp_path, sequences):
    lines = list(fasta_lines(sequences, 61))
    lines[55_000] = "AC-GT"
    with pytest.raises(tagfmt.DataError, match="line 55001"):
        tagfmt.SideGraph.load(write_lines(tmp_path / "ref.fa", lines))
