"""Optional fields on their way through TAG."""

import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate
from tests.checks import assert_same_lines
from tests.files import (
    FIXTURES,
    record_lines,
    sam_records,
    tabs,
    tag_records,
    write_bam,
    write_lines,
)
from tests.oracle import flags
from tests.oracle.sequences import reverse_complement
from tests.tools import run

RECOMPUTED = {"NM", "MD", "SA", "MC", "MQ"}
EVERY_TYPE = "Xa:A:q Xi:i:-70000 Xf:f:1.5 Xz:Z:text Xh:H:1AE3 Xb:B:s,-3,300 Xg:B:f,0.5,2"


def carried(line):
    """Return a SAM line's optional fields, apart from those that are worked out afresh."""
    return sorted(field for field in line.split("\t")[11:] if field[:2] not in RECOMPUTED)


def tag_fields(record):
    return sorted(field for field in record.fields if not field.startswith(("gn:", "gr:")))


def per_base_fields(seed, length, is_reverse):
    """Return the fields of one read, as they are written beside SEQ on the given strand."""
    rng, step = random.Random(seed), -1 if is_reverse else 1
    second_calls = generate.bases(rng, length)
    errors = [rng.randint(-2, 2) for _ in range(length)]
    start, stop = (length - 4, length - 1) if is_reverse else (2, 5)
    strand = "-" if is_reverse else "+"
    return [
        *(f"{tag}:Z:{generate.qualities(rng, length)[::step]}" for tag in ("OQ", "BQ", "U2", "t0")),
        f"E2:Z:{reverse_complement(second_calls) if is_reverse else second_calls}",
        f"XM:Z:{''.join(rng.choices('.zZxXhH', k=length))[::step]}",
        f"tp:B:c,{','.join(map(str, errors[::step]))}",
        f"PT:Z:{start};{stop};{strand};primer;Note=a+b|1;{length};.;insert",
        f"CT:Z:{strand};exon;Note=c-d",
        "MM:Z:N+n,1,3;",
        "ML:B:C,10,200",
        f"MN:i:{length}",
        "FZ:B:S,1,2,3",
    ]


def sam_line(name, bits, place, cigar, seq, *fields):
    return tabs(f"{name} {bits} {place} 60 {cigar} * 0 0 {seq} * {' '.join(fields)}")


def there_and_back(directory, ref, lines, *, as_bam=False, keep_tags=True):
    """Return the TAG records for some SAM lines, and the SAM lines that they give back."""
    source = write_lines(directory / "in.sam", ref.sam_header + lines)
    source = write_bam(directory / "in.bam", source) if as_bam else source
    tag, back = directory / "out.tag", directory / ("back.bam" if as_bam else "back.sam")
    tagfmt.convert(source, tag, graph=ref.path, keep_tags=keep_tags)
    assert tagfmt.validate(tag, graph=ref.path).is_valid
    tagfmt.convert(tag, back, graph=ref.path)
    return tag_records(tag), record_lines(back)


@pytest.mark.parametrize("as_bam", [False, True])
def test_every_type_of_field_comes_back(ref, tmp_path, as_bam):
    line = sam_line("r", 0, "chr1 1", "4M", "ACGT", EVERY_TYPE) + "\tCO:Z:two words"
    [record], [back] = there_and_back(tmp_path, ref, [line], as_bam=as_bam)
    assert tag_fields(record) == carried(back) == carried(line)


@pytest.mark.parametrize(
    ("keep", "kept"),
    [(False, []), ("Xi", ["Xi"]), ("Xz,Xa,ZZ", ["Xa", "Xz"]), (["Xb", "NM"], ["Xb"])],
)
def test_a_list_chooses_the_fields(ref, tmp_path, keep, kept):
    line = sam_line("r", 0, "chr1 1", "4M", "ACGT", EVERY_TYPE, "NM:i:3")
    [record], _ = there_and_back(tmp_path, ref, [line], keep_tags=keep)
    assert [field[:2] for field in record.fields] == kept


def test_the_command_line_names_what_it_leaves_out(ref):
    arguments = ["convert", FIXTURES / "reads.sam", "-g", ref.path]
    dropped, kept = run(*arguments), run(*arguments, "--keep-tags")
    assert b"RG:Z:run1" not in dropped.stdout
    assert len([line for line in dropped.stderr.splitlines() if "RG" in line]) == 1
    assert kept.stdout.count(b"RG:Z:run1") == 10 and "RG" not in kept.stderr
    assert run(*arguments, "--keep-tags", "RG,MM").stdout.count(b"RG:Z:run1") == 10
    assert run(*arguments, "--keep-tags", "RGB").returncode == 2


@given(
    seed=st.integers(0, 2**32),
    bits=st.sampled_from([0, flags.REVERSE]),
    cigar=st.sampled_from(["20M", "3S17M", "8M2I10M", "8M40N12M", "5M3D5M30N4M2D4M2S", "9M1N11M"]),
    as_bam=st.booleans(),
)
def test_per_base_fields_turn_with_seq(scratch, ref, seed, bits, cigar, as_bam):
    seq = generate.bases(random.Random(seed), 20)
    line = sam_line("r", bits, "chr1 31", cigar, seq, *per_base_fields(seed, 20, bits))
    [record], [back] = there_and_back(scratch, ref, [line], as_bam=as_bam)
    assert tag_fields(record) == sorted(per_base_fields(seed, 20, record.has(flags.REVERSE)))
    assert any(field.startswith("gn:B:I") for field in record.fields) == ("N" in cigar)
    assert back.split("\t")[:11] == line.split("\t")[:11]
    assert carried(back) == carried(line)


@pytest.mark.parametrize("clip", "SH")
@pytest.mark.parametrize("other_bits", [0, flags.REVERSE])
@pytest.mark.parametrize("bits", [0, flags.REVERSE])
def test_each_piece_of_a_chimera_has_the_fields_its_own_way_up(
    ref, tmp_path, bits, other_bits, clip
):
    read = generate.bases(random.Random(1), 30)
    seqs = {0: read, flags.REVERSE: reverse_complement(read)}
    cigar = "12S9M50N9M" if bits else "9M50N9M12S"
    primary = sam_line("r", bits, "chr1 31", cigar, seqs[bits], *per_base_fields(2, 30, bits))
    cigar, seq = f"12M18{clip}" if other_bits else f"18{clip}12M", seqs[other_bits]
    fields = per_base_fields(2, 30, other_bits)
    if clip == "H":
        seq, fields = seq[:12] if other_bits else seq[18:], []
    piece = sam_line("r", other_bits | flags.SUPPLEMENTARY, "chr2 9", cigar, seq, *fields)

    [record], back = there_and_back(tmp_path, ref, [primary, piece])
    assert tag_fields(record) == sorted(per_base_fields(2, 30, record.has(flags.REVERSE)))
    for line, original in zip(back, (primary, piece), strict=True):
        assert line.split("\t")[:11] == original.split("\t")[:11]
        assert carried(line) == carried(original)


def test_a_chimera_has_its_primarys_fields_and_those_that_only_other_pieces_had(ref, tmp_path):
    seq = generate.bases(random.Random(3), 30)
    lines = [
        sam_line("r", flags.SUPPLEMENTARY, "chr2 9", "18H12M", seq[18:], "AS:i:12", "XX:Z:piece"),
        sam_line("r", 0, "chr1 31", "18M12S", seq, "AS:i:18"),
    ]
    [record], back = there_and_back(tmp_path, ref, lines)
    assert tag_fields(record) == ["AS:i:18", "XX:Z:piece"]
    assert list(map(carried, back)) == [["AS:i:18"], ["AS:i:12", "XX:Z:piece"]]
    assert sorted(line.split("\t")[5] for line in back) == ["18H12M", "18M12S"]


def test_an_unmapped_read_is_turned_with_its_fields(ref, tmp_path):
    line = sam_line("r", 20, "* 0", "*", "AACCGGTTAC", *per_base_fields(4, 10, True))
    [record], [back] = there_and_back(tmp_path, ref, [line])
    assert tag_fields(record) == carried(back) == sorted(per_base_fields(4, 10, False))


@pytest.mark.parametrize("field", ["XM:i:2", "XM:Z:ab", "tp:A:P", "t0:i:1"])
def test_other_uses_of_the_same_tags_are_left_alone(ref, tmp_path, field):
    line = sam_line("r", 0, "chr1 1", "4M", "ACGT", field)
    [record], [back] = there_and_back(tmp_path, ref, [line])
    assert record.has(flags.REVERSE)
    assert tag_fields(record) == carried(back) == [field]


def test_flow_fields_in_the_order_of_synthesis_are_not_turned(ref, tmp_path):
    groups = [tabs("@RG ID:s tp:synthesis"), tabs("@RG ID:r tp:reference")]
    fields = "tp:B:c,1,0,0,-1 t0:Z:ABCD OQ:Z:EFGH"
    lines = [sam_line(name, 0, "chr1 1", "4M", "ACGT", f"RG:Z:{name}", fields) for name in "sr"]
    records, back = there_and_back(tmp_path, ref, groups + lines)
    assert [record.fields[1:] for record in records] == [
        ("tp:B:c,1,0,0,-1", "t0:Z:ABCD", "OQ:Z:HGFE"),
        ("tp:B:c,-1,0,0,1", "t0:Z:DCBA", "OQ:Z:HGFE"),
    ]
    assert list(map(carried, back)) == list(map(carried, lines))


def test_normalising_turns_the_fields_of_a_tag_file(ref, tmp_path):
    line = f"r * 0 1:0:10:+ 60 10M * AACCGGTTAC * {' '.join(per_base_fields(5, 10, False))}"
    tag = write_lines(tmp_path / "in.tag", [tabs(line)])
    tagfmt.normalize(tag, tmp_path / "out.tag", graph=ref.path)
    assert list(tag_records(tmp_path / "out.tag")[0].fields) == per_base_fields(5, 10, True)


def test_without_keep_tags_a_splice_is_a_deletion(ref, tmp_path):
    line = sam_line("r", 0, "chr1 1", "4M30N4M", "ACGTACGT")
    [record], [back] = there_and_back(tmp_path, ref, [line], keep_tags=False)
    assert (record.fields, back.split("\t")[5]) == ((), "4M30D4M")


def test_every_field_of_the_real_reads_comes_back(na12878, tmp_path):
    def fields(path):
        found = []
        for record, line in zip(sam_records(path), record_lines(path), strict=True):
            theirs = [field for field in carried(line) if not re.match("[a-z]{2}", field)]
            found.append((record.read, record.has(flags.SECONDARY), record.pos, theirs))
        return sorted(found)

    bam, graph = na12878 / "reads.bam", na12878 / "ref.fa"
    tagfmt.convert(bam, tmp_path / "out.tag", graph=graph, keep_tags=True)
    tagfmt.convert(tmp_path / "out.tag", tmp_path / "back.sam", graph=graph)
    assert_same_lines(fields(tmp_path / "back.sam"), fields(bam))
    mapped = [r for r in sam_records(tmp_path / "back.sam") if not r.has(flags.UNMAPPED)]
    assert all({"NM", "MD", "RG"} <= record.tags.keys() for record in mapped)
