"""GAM that vg made of GAF or BAM, with their fields among its tags."""

import subprocess

import pytest

import tagfmt
from tests.files import record_lines, tabs, tag_records, write_lines
from tests.formats.gaf.support import GRAPH, as_read, bases_of
from tests.formats.gam.test_gam import read
from tests.graph.support import PANGENOME, exact_read
from tests.oracle.gaf import as_sequenced
from tests.oracle.gam import alignment, group
from tests.tools import outside


def tagged(tags, **fields):
    return read(annotation={"tags": tabs(tags)}, **fields)


def to_tag(folder, *messages, **options):
    (folder / "in.gam").write_bytes(group(messages))
    to_tag.summary = tagfmt.convert(
        folder / "in.gam", folder / "out.tag", graph=PANGENOME, **options
    )
    return folder / "out.tag"


def test_bams_integer_types_become_sams(tmp_path):
    tag = to_tag(tmp_path, tagged("NM:C:0 XS:C:20 XN:s:-300 XB:B:C,1"), keep_tags=True)
    assert record_lines(tag)[0].split("\t")[9:] == ["XS:i:20", "XN:i:-300", "XB:B:C,1"]


def test_a_mapq_of_minus_one_is_none(tmp_path):
    unaligned = alignment(name="u", sequence="ACGT", mapping_quality=-1)
    tag = to_tag(tmp_path, read(mapping_quality=-1), unaligned)
    assert [line.split("\t")[4] for line in record_lines(tag)] == ["*", "*"]
    assert tagfmt.view(tmp_path / "in.gam", output=tmp_path / "q.gam", min_mapq=99).records == 1


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("strand", "+-")
def test_pieces_are_joined_by_their_numbers(tmp_path, order, strand):
    pieces = [
        tagged("fi:i:1 hc:Z:3,4 XX:i:1", quality=b"\1" * 20),
        tagged("fi:i:2 hc:Z:3,4", node=20, size=25, reverse=strand == "-", quality=b"\2" * 25),
    ]
    tag = to_tag(tmp_path, *pieces[::order], keep_tags=True)
    (record,) = tag_records(tag)
    step, offset = (">20", 10) if strand == "+" else ("<20", 265)
    assert as_read(record) == (f"1:10:20:+,20:{offset}:25:{strand}", "3H45=4H")
    assert as_sequenced(record) == (
        bases_of(">1", 10, 20) + bases_of(step, 10, 25),
        '"' * 20 + "#" * 25,
    )
    assert record_lines(tag)[0].split("\t")[9:] == ["XX:i:1"]


def test_a_missing_piece_leaves_an_unknown_base(tmp_path):
    (record,) = tag_records(to_tag(tmp_path, tagged("fi:i:1"), tagged("fi:i:3", node=20)))
    assert as_read(record)[1] == "20=1I20="
    assert to_tag.summary.counts["unknown_bases"] == 1


def test_split_reads_and_secondaries_come_back_through_vg(tmp_path):
    outside("vg", "version")
    path = "1:10:40:+,20:50:40:-,4:5:30:+"
    lines = [exact_read(GRAPH, path, "a"), exact_read(GRAPH, path, "a", bits=0x100)]
    lines += [exact_read(GRAPH, path, "b", bits=1, number=number) for number in range(3)]
    tag, gaf, gam = (tmp_path / f"own.{kind}" for kind in ("tag", "gaf", "gam"))
    tagfmt.normalize(write_lines(tmp_path / "in.tag", lines), tag, graph=PANGENOME)
    tagfmt.convert(tag, gaf, graph=PANGENOME, header=False)
    with gam.open("wb") as out:
        subprocess.run(["vg", "convert", "-F", gaf, PANGENOME], stdout=out, check=True)
    tagfmt.convert(gam, tmp_path / "back.tag", graph=PANGENOME, keep_tags=True)
    assert record_lines(tmp_path / "back.tag") == record_lines(tag)
