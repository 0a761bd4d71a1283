"""What vg giraffe really wrote, on its way to Picard; and our GAF on its way back into vg."""

import gzip
import json
import shutil
from base64 import b64decode

import pytest

import tagfmt
from tests.checks import assert_same_lines, assert_same_records
from tests.files import FIXTURES, all_lines, record_lines, sam_records, tag_records
from tests.oracle import flags
from tests.oracle.gaf import as_sequenced, parse_fastq
from tests.tools import outside, run

GROUP = ["--read-group", "ID:1,SM:s,PL:ILLUMINA"]


@pytest.fixture(scope="module")
def giraffe(real_data):
    return real_data / "giraffe"


def to_tag(giraffe, name, path, with_reads):
    reads = [giraffe / "r1.fq.gz", giraffe / "r2.fq.gz"] if with_reads else []
    tagfmt.convert(giraffe / f"{name}.gaf.gz", path, graph=giraffe / "nodes.gfa.gz", reads=reads)
    return path


@pytest.fixture(scope="module")
def whole_tag(giraffe, tmp_path_factory):
    return to_tag(giraffe, "reads", tmp_path_factory.mktemp("giraffe") / "reads.tag", True)


def test_one_command_gives_a_bam_that_picard_takes(giraffe, tmp_path):
    bam, graph = tmp_path / "reads.bam", ["-g", giraffe / "nodes.gfa.gz", "--contigs", "GRCh38"]
    result = run(
        "convert", giraffe / "reads.gaf.gz", *graph, *GROUP, "--sort", "position", "-o", bam
    )
    assert result.returncode == 0, result.stderr
    assert sum(not record.flags & 0x900 for record in sam_records(bam)) == 12112
    validated = outside("PicardCommandLine", "ValidateSamFile", f"I={bam}", "IGNORE_WARNINGS=true")
    assert "No errors found" in validated.stdout
    marked = tmp_path / "marked.bam"
    outside("PicardCommandLine", "MarkDuplicates", f"I={bam}", f"O={marked}", f"M={marked}.txt")
    assert any(record.flags & 0x400 for record in sam_records(marked))


def test_every_read_is_there_as_it_was_sequenced(giraffe, whole_tag):
    entries = [e for at in "12" for e in parse_fastq(all_lines(giraffe / f"r{at}.fq.gz"))]
    found = {f"{r.name}/{r.read[1] + 1}": as_sequenced(r) for r in tag_records(whole_tag)}
    assert found == {title: (seq, qual) for title, seq, qual in entries}
    assert tagfmt.validate(whole_tag, graph=giraffe / "nodes.gfa.gz").is_valid


@pytest.mark.parametrize("name", ["reads", "sorted", "multi"])
def test_the_primaries_are_the_same_however_they_come(giraffe, whole_tag, tmp_path, name):
    def lines(path, excluded):
        return [line for line in record_lines(path) if not int(line.split("\t")[2]) & excluded]

    with_reads = to_tag(giraffe, name, tmp_path / "with.tag", True)
    assert_same_lines(lines(with_reads, flags.SECONDARY), record_lines(whole_tag))
    excluded = flags.SECONDARY | flags.UNMAPPED
    without = to_tag(giraffe, name, tmp_path / "without.tag", False)
    assert_same_records(lines(without, excluded), lines(whole_tag, excluded))


def test_it_streams_in_its_own_order(giraffe, tmp_path):
    names = [line.split("/")[0] for line in all_lines(giraffe / "reads.gaf.gz")]
    found = record_lines(to_tag(giraffe, "reads", tmp_path / "out.tag", False))
    assert [line.split("\t")[0] for line in found] == names


def test_node_ids_are_not_taken_for_segment_names(giraffe, tmp_path):
    with pytest.raises(tagfmt.DataError, match="node IDs"):
        tagfmt.convert(
            giraffe / "reads.gaf.gz", tmp_path / "o.tag", graph=giraffe.parent / "hprc/graph.gfa.gz"
        )


def test_our_gaf_converts_back_to_the_same_tag(giraffe, tmp_path):
    tag, graph = to_tag(giraffe, "multi", tmp_path / "a.tag", True), giraffe / "nodes.gfa.gz"
    tagfmt.convert(tag, tmp_path / "ours.gaf", graph=graph)
    tagfmt.convert(tmp_path / "ours.gaf", tmp_path / "b.tag", graph=graph)
    assert_same_lines(record_lines(tmp_path / "b.tag"), record_lines(tag))


def test_minigraphs_reads_without_mates_pass_through_picard(real_data, tmp_path):
    data, bam = real_data / "hprc", tmp_path / "reads.bam"
    options = {"graph": data / "graph.gfa.gz", "contigs": "GRCh38", "read_group": GROUP[1]}
    tagfmt.convert(data / "minigraph.gaf.gz", bam, reads=data / "reads.fq.gz", **options)
    sorted_bam = tmp_path / "sorted.bam"
    outside("PicardCommandLine", "SortSam", f"I={bam}", f"O={sorted_bam}", "SO=coordinate")
    assert len(record_lines(sorted_bam)) == len(record_lines(bam)) >= 12439


def spelled_by_vg(gaf, graph):
    """The name, bases and qualities of each aligned read, as vg takes them from a GAF file."""
    gam = gaf.with_suffix(".gam")
    outside("sh", "-c", 'vg convert -F "$0" "$1" > "$2"', gaf, graph, gam)
    messages = map(json.loads, outside("vg", "view", "-a", gam).stdout.splitlines())
    return [
        (each["name"], each["sequence"], bytes(q + 33 for q in b64decode(each["quality"])).decode())
        for each in messages
        if "path" in each
    ]


@pytest.mark.skipif(not shutil.which("vg"), reason="vg is not on PATH")
def test_vg_reads_our_gaf_as_it_reads_its_own(giraffe, whole_tag, tmp_path):
    graph, ours, own = giraffe / "graph.gbz", tmp_path / "ours.gaf", tmp_path / "own.gaf"
    tagfmt.convert(whole_tag, ours, graph=giraffe / "nodes.gfa.gz", header=False)
    own.write_bytes(gzip.decompress((giraffe / "reads.gaf.gz").read_bytes()))
    assert sorted(spelled_by_vg(ours, graph)) == sorted(spelled_by_vg(own, graph))
    packed = [outside("vg", "pack", "-x", graph, "-a", gaf, "-d").stdout for gaf in (ours, own)]
    assert_same_lines(*map(str.splitlines, packed))
    assert sorted(outside("vg", "gamsort", "-G", ours).stdout.splitlines()) == sorted(
        all_lines(ours)
    )


@pytest.mark.skipif(not shutil.which("vg"), reason="vg is not on PATH")
def test_vg_has_each_base_of_a_split_read_with_its_own_quality(tmp_path):
    gaf, graph, reads = tmp_path / "ours.gaf", FIXTURES / "graph.gfa", FIXTURES / "reads.fq"
    tagfmt.convert(FIXTURES / "reads.gaf", gaf, graph=graph, reads=reads, header=False)
    pieces = [each[1:] for each in spelled_by_vg(gaf, graph) if each[0] == "chimera"]
    [whole] = [each[1:] for each in parse_fastq(all_lines(reads)) if each[0] == "chimera"]
    assert (len(pieces), tuple(map("".join, zip(*pieces, strict=True)))) == (2, whole)
