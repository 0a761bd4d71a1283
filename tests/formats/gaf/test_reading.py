"""Reading GAF: dialects, the bases that it lacks, and what real aligners wrote."""

import gzip
import random
from collections import Counter

import pysam
import pytest

import tagfmt
from tests import generate, oracle
from tests.checks import assert_same_lines, assert_same_records
from tests.files import (
    FIXTURES,
    all_lines,
    names_in,
    record_lines,
    sam_records,
    tabs,
    tag_records,
    write_lines,
)
from tests.graph.support import PANGENOME, RGFA, read_gfa
from tests.oracle import flags
from tests.oracle.gaf import GafLine, as_sequenced, parse_fastq, read_of
from tests.oracle.sequences import format_cigar, path_bases, reverse_complement
from tests.tools import run

GAF, READS = FIXTURES / "reads.gaf", FIXTURES / "reads.fq"
GRAPH, STABLE = read_gfa(PANGENOME).graph, read_gfa(RGFA).graph
PLAIN = "r 20 0 20 + >1 200 10 30 20 20 60"


def sequenced_side_up(record):
    return record.turned() if record.has(flags.REVERSE) else record


def primaries(records):
    return [record for record in records if not record.has(flags.SECONDARY)]


def fastq_reads(path):
    return {read_of(title): (seq, qual) for title, seq, qual in parse_fastq(all_lines(path))}


@pytest.fixture
def convert(tmp_path):
    """Convert lines given with spaces for tabs; `reads` maps names to bases."""

    def convert(*lines, graph=PANGENOME, reads=None, **options):
        gaf, tag = write_lines(tmp_path / "in.gaf", map(tabs, lines)), tmp_path / "out.tag"
        if reads is not None:
            entries = [f">{name}\n{bases}" for name, bases in reads.items()]
            options["reads"] = write_lines(tmp_path / "reads.fa", entries)
        tagfmt.convert(gaf, tag, graph=graph, **options)
        records = tag_records(tag)
        assert oracle.breaches(records, read_gfa(graph).graph, whole_reads=False) == []
        return records

    return convert


@pytest.fixture(scope="module")
def fixture_tag(tmp_path_factory):
    path = tmp_path_factory.mktemp("gaf") / "reads.tag"
    tagfmt.convert(GAF, path, graph=PANGENOME, reads=READS)
    return path


def test_every_base_is_where_the_gaf_put_it(fixture_tag):
    expected = {(("lost", 0), False): []}
    for line in map(GafLine.parse, record_lines(GAF)):
        assert line.breaches(GRAPH) == []
        pairs = expected.setdefault((line.read, line.tags["tp"] == "S"), [])
        pairs += line.base_map(GRAPH).items()
    records = tag_records(fixture_tag)
    assert oracle.tag_maps(records) == expected
    assert oracle.breaches(records, GRAPH) == []
    assert not any(record.fields for record in records)


def test_reads_supply_bases_and_qualities_in_order_of_name(fixture_tag):
    records, reads = tag_records(fixture_tag), fastq_reads(READS)
    assert [record.read for record in primaries(records)] == sorted(reads)
    assert all(as_sequenced(record) == reads[record.read] for record in records)


@pytest.mark.parametrize("layout", ["shuffled", "gzip", "two files", "comments", "crlf"])
def test_the_layout_of_the_inputs_does_not_matter(fixture_tag, tmp_path, layout):
    rng = random.Random(1)
    entries, lines = parse_fastq(all_lines(READS)), all_lines(GAF)
    comment = " 1:N:0:ACGT" if layout == "comments" else ""
    texts = [f"@{name}{comment}\n{seq}\n+\n{qual}\n" for name, seq, qual in entries]
    rng.shuffle(texts)
    rng.shuffle(lines)
    parts = [texts[:3], texts[3:]] if layout == "two files" else [texts]
    paths = [tmp_path / f"{at}.data" for at in range(len(parts) + 1)]
    for path, part in zip(paths, [[f"{line}\n" for line in lines], *parts], strict=True):
        data = "".join(part).replace("\n", "\r\n" if layout == "crlf" else "\n").encode()
        path.write_bytes(gzip.compress(data) if layout == "gzip" else data)
    tagfmt.convert(paths[0], tmp_path / "out.tag", graph=PANGENOME, reads=paths[1:])
    assert_same_records(record_lines(tmp_path / "out.tag"), record_lines(fixture_tag))


def test_fasta_reads_may_be_wrapped_and_in_lower_case(convert):
    seq = GRAPH[1][10:30]
    [record] = convert(f"{PLAIN} cg:Z:20M", reads={"r": f"{seq[:7]}\n{seq[7:].lower()}"})
    assert as_sequenced(record) == (seq, "*")


def test_joining_the_reads_gives_the_same_in_little_memory(tmp_path):
    rng, lines, entries = random.Random(2), [], []
    for serial in range(3000):
        start = rng.randrange(150)
        entries.append(f"@r{serial}\n{GRAPH[1][start : start + 50]}\n+\n{'F' * 50}")
        if serial % 10:
            lines.append(tabs(f"r{serial} 50 0 50 + >1 200 {start} {start + 50} 50 50 9 cg:Z:50M"))
    rng.shuffle(entries)
    gaf, reads = write_lines(tmp_path / "a.gaf", lines), write_lines(tmp_path / "a.fq", entries)
    roomy, tight = tmp_path / "roomy.tag", tmp_path / "tight.tag"
    tagfmt.convert(gaf, roomy, graph=PANGENOME, reads=reads, threads=1)
    tagfmt.convert(gaf, tight, graph=PANGENOME, reads=reads, threads=3, memory="64K")
    assert_same_lines(record_lines(tight), record_lines(roomy))
    assert Counter(format_cigar(r.cigar) for r in tag_records(tight)) == {"50=": 2700, "*": 300}


def test_one_command_gives_a_sorted_and_indexed_bam(tmp_path):
    entries = all_lines(READS)
    halves = [write_lines(tmp_path / "a.fq", entries[:4]), "--reads"]
    halves.append(write_lines(tmp_path / "b.fq", entries[4:]))
    bam, options = tmp_path / "out.bam", ["--sort", "position", "--write-index"]
    result = run("convert", GAF, "-g", PANGENOME, "--reads", *halves, "-o", bam, *options)
    assert result.returncode == 0, result.stderr
    assert oracle.sam_mate_breaches(sam_records(bam)) == []
    with pysam.AlignmentFile(bam) as indexed:
        found = [(r.query_name, r.reference_start, r.cigarstring) for r in indexed.fetch("chr1")]
    assert found[:3] == [("pair", 190, "20M"), ("pair", 300, "20M"), ("deletion", 390, "10M12D10M")]


@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.parametrize("start", [":4", "=CGTA"])
def test_cs_alone_rebuilds_the_read(convert, start, case):
    cs = case(f"{start}*at:3+cc:2-tgc:3")
    [record] = convert(f"r 15 0 15 + >1 200 0 16 12 18 60 cs:Z:{cs}")
    record = sequenced_side_up(record)
    assert (record.seq, record.qual) == ("CGTATAAACCAGCGC", "*")
    assert record.path == ((1, 0, 10, "+"), (1, 13, 3, "+"))
    assert format_cigar(record.cigar) == "4=1X3=2I5="


@pytest.mark.parametrize("edits", ["cg:Z:20M", "cg:Z:20=", "cs:Z::20", "cs:Z::20 cg:Z:20M"])
def test_matches_are_recomputed_from_the_reads(convert, edits):
    [record] = convert(f"{PLAIN} {edits}", reads={"r": GRAPH[1][10:15] + "N" + GRAPH[1][16:30]})
    assert format_cigar(sequenced_side_up(record).cigar) == "5=1X14="


@pytest.mark.parametrize(
    ("segments", "stable"),
    [
        ("+ >s1>s2>s3 130 55 75", "+ chrA 170 55 75"),
        ("+ >s1>s2>s3 130 55 75", "+ >chrA:0-130 130 55 75"),
        ("+ >s1>s2>s3 130 55 75", "+ >chrA:50-80 30 5 25"),
        ("+ <s3<s2<s1 130 50 70", "- chrA 170 60 80"),
        ("+ >s1>s4 85 50 70", "+ >chrA:0-60>sampleB:310-335 85 50 70"),
        ("+ <s6<s5<s3 106 33 53", "+ <chrA:130-170<sampleB:395-401<chrA:70-130 106 33 53"),
    ],
)
def test_stable_coordinates_mean_the_same_as_segments(convert, segments, stable):
    line = GafLine.parse(tabs(f"r 23 1 21 {segments} 20 20 60 cg:Z:20M"))
    expected = line.base_map(STABLE, lambda name: int(name[1:]))
    reads = {"r": generate.bases(random.Random(3), 23)}
    found = [
        convert(f"r 23 1 21 {place} 20 20 60 cg:Z:20M", graph=RGFA, reads=reads)
        for place in (segments, stable)
    ]
    assert found[0] == found[1]
    assert oracle.base_map(found[0][0]) == expected


def test_edits_on_the_minus_strand_run_along_the_contig(convert):
    [record] = convert("r 12 0 12 - chrA 170 0 10 9 12 60 cs:Z::2*at:1+gg:6", graph=RGFA)
    assert as_sequenced(record)[0] == reverse_complement("GCTAGG" + STABLE[1][4:10])
    assert format_cigar(sequenced_side_up(record).cigar) == "6=2I1=1X2="


@pytest.mark.parametrize(("written", "kept"), [("0", "0"), ("60", "60"), ("255", "*")])
def test_a_mapq_of_255_is_missing(convert, written, kept):
    [record] = convert(f"r 20 0 20 + >1 200 10 30 20 20 {written} cs:Z::20")
    assert record.mapq == kept


@pytest.mark.parametrize("names", [("p", "p"), ("p/1", "p/2")])
@pytest.mark.parametrize("is_proper", [0, 1])
def test_the_dialect_of_vg(convert, names, is_proper):
    first, second = convert(
        "@HD VN:Z:1.0",
        f"{names[0]} 4 0 4 + >1 200 0 4 4 4 60 bq:Z:ABCD cs:Z::4 fn:Z:{names[1]} pd:b:{is_proper}",
        f"{names[1]} 4 0 4 + <4 199 0 4 4 4 60 bq:Z:EFGH cs:Z::4 fp:Z:{names[0]} pd:b:{is_proper}",
    )
    assert (first.read, second.read) == (("p", 0), ("p", 1))
    assert (as_sequenced(first), as_sequenced(second)) == (("CGTA", "ABCD"), ("TACG", "EFGH"))
    assert first.has(flags.PROPER) == second.has(flags.PROPER) == is_proper


def test_an_unaligned_line_is_an_unmapped_read(convert):
    line = "u 4 * * * * * * * * * 255"
    assert convert(line, reads={"u": "GATT"}) == convert(f"{line} cs:Z:+GATT")
    assert list(map(str, convert(f"{line} cs:Z:+GATT"))) == [tabs("u * 4 * * * * GATT *")]


def test_a_mate_that_the_gaf_omits_is_unmapped(convert):
    reads = {"p/2": "GATT", "p/1": "CGTA"}
    first, second = convert("p/1 4 0 4 + >1 200 0 4 4 4 60 cg:Z:4M", reads=reads)
    assert first.has(flags.NEXT_UNMAPPED) and second.has(flags.UNMAPPED)
    assert (second.read, second.next) == (("p", 1), (1, 0))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("start", "cigar"), [(30, "50="), (27, "50="), (34, "30=4I16=")])
def test_lines_for_different_parts_of_a_read_are_joined(convert, start, cigar, order):
    size = 50 - start
    lines = [
        "r 50 0 30 + >1 200 0 30 30 30 60 cg:Z:30M",
        f"r 50 {start} 50 + >20 300 {start} 50 {size} {size} 60 cg:Z:{size}M",
    ]
    [record] = convert(*lines[::order], reads={"r": GRAPH[1][:30] + GRAPH[20][30:50]})
    record, resumed = sequenced_side_up(record), max(start, 30)
    assert record.path == ((1, 0, 30, "+"), (20, resumed, 50 - resumed, "+"))
    assert format_cigar(record.cigar) == cigar


@pytest.mark.parametrize("order", [1, -1])
def test_a_second_line_for_the_same_part_is_secondary(convert, order):
    lines = [f"{PLAIN} cg:Z:20M", "r 20 2 20 + >4 199 0 18 9 18 0 cg:Z:18M"]
    records = convert(*lines[::order], reads={"r": GRAPH[1][10:30]})
    assert {r.path[0][0]: r.has(flags.SECONDARY) for r in records} == {1: False, 4: True}


def test_the_aligners_fields_are_kept_on_request(convert):
    line = f"{PLAIN} AS:i:20 dv:f:0.5 cs:Z::20"
    assert convert(line, keep_tags=True)[0].fields == ("AS:i:20", "dv:f:0.5")
    assert convert(line, keep_tags="dv")[0].fields == ("dv:f:0.5",)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (PLAIN, "-c"),
        (f"{PLAIN} cg:Z:10=1X9=", "--reads"),
        ("r 25 5 25 + >1 200 10 30 20 20 60 cs:Z::20", "--reads"),
        ("r 4 0 4 * * * * * * * 255 cs:Z:+GAT", "3"),
        ("r 20 0 20 + chr1 1999 10 30 20 20 60 cs:Z::20", "1999"),
        ("r 20 0 20 + >1 200 10 31 20 20 60 cg:Z:20=", "31"),
        ("r 20 0 20 - chr1 2000 10 31 20 20 60 cs:Z::20", "31"),
        (f"{PLAIN} cs:Z::20 cg:Z:10=1D10=", "agree"),
        (f"{PLAIN} cs:Z::20 sa:Z:>4,0,19=,60,1;", "sa"),
        ("r 20 0 20 + >99 200 10 30 20 20 60 cs:Z::20", "99"),
        ("r 20 0 20 + chr9 200 10 30 20 20 60 cs:Z::20", "chr9"),
        ("r 20 0 20 + >1 200 190 210 20 20 60 cs:Z::20", "210"),
        ("r 20 0 20 + >1 250 10 30 20 20 60 cs:Z::20", "250"),
        ("r 20 0 20 ? >1 200 10 30 20 20 60 cs:Z::20", "strand"),
        ("r 20 0 21 + >1 200 10 31 21 21 60 cs:Z::21", "21"),
        (f"{PLAIN} cs:Z::19", "19"),
        (f"{PLAIN} cs:Z::10!:10", "cs"),
        (f"{PLAIN} cs:Z::20 bq:Z:III", "bq"),
        ("r 20 0 20 + >1 200 10 30", "12|twelve"),
    ],
)
def test_a_bad_line_is_refused_or_skipped(convert, tmp_path, line, cause):
    lines = [f"good{PLAIN[1:]} cs:Z::20", line]
    with pytest.raises(tagfmt.DataError) as caught:
        convert(*lines)
    assert "in.gaf, line 2" in str(caught.value)
    assert any(word in caught.value.problem for word in cause.split("|")), caught.value
    assert names_in(tmp_path) == ["in.gaf"]
    assert [r.name for r in convert(*lines, rejects=tmp_path / "bad", skip_invalid=True)] == [
        "good"
    ]
    assert record_lines(tmp_path / "bad") == [tabs(line)]


@pytest.mark.parametrize("reads", [{"other": "ACGT"}, {"r": "ACGT"}], ids=["absent", "shorter"])
def test_reads_that_are_not_those_of_the_gaf_are_refused(convert, reads):
    with pytest.raises(tagfmt.DataError, match="read r"):
        convert(f"{PLAIN} cg:Z:10=1X9=", reads=reads)


@pytest.mark.parametrize("text", ["@r\nACGT\n+\nIII\n", "@r\nACGT\n", "ACGT\n"])
def test_malformed_reads_are_blamed_on_their_file(tmp_path, text):
    (tmp_path / "bad.fq").write_text(text)
    with pytest.raises(tagfmt.DataError, match=r"bad\.fq"):
        tagfmt.convert(GAF, tmp_path / "o.tag", graph=PANGENOME, reads=[READS, tmp_path / "bad.fq"])


def test_gaf_needs_a_graph_in_both_directions(fixture_tag, tmp_path):
    with pytest.raises(tagfmt.TagfmtError, match=r"-g\b"):
        tagfmt.convert(GAF, tmp_path / "out.tag", reads=READS)
    with pytest.raises(tagfmt.TagfmtError, match=r"-g\b"):
        tagfmt.convert(fixture_tag, tmp_path / "out.gaf")


def assert_lone_lines_keep_their_maps(records, gaf, graph, ids=int):
    lines = list(map(GafLine.parse, record_lines(gaf)))
    counts, found = Counter(line.read for line in lines), {r.read: r for r in primaries(records)}
    for line in lines[:: len(lines) // 1000 + 1]:
        if counts[line.read] == 1:
            assert oracle.base_map(found[line.read]) == line.base_map(graph, ids), line.name


@pytest.mark.parametrize(("folder", "count", "mapped"), [("mt", 3, 3), ("graphaligner", 24, 17)])
def test_real_segment_and_stable_gaf_give_the_same_tag(real_data, tmp_path, folder, count, mapped):
    data = real_data / folder
    gfa, outputs = data / "graph.gfa", [tmp_path / "segments.tag", tmp_path / "stable.tag"]
    for output in outputs:
        tagfmt.convert(data / f"{output.stem}.gaf", output, graph=gfa, reads=data / "reads.fa")
    assert_same_lines(*map(record_lines, outputs))
    assert tagfmt.validate(outputs[0], graph=gfa).is_valid

    records, graph = tag_records(outputs[0]), read_gfa(gfa).graph
    assert oracle.breaches(records, graph) == []
    assert (len(records), sum(bool(record.path) for record in records)) == (count, mapped)
    names = [line.split("\t")[1] for line in all_lines(gfa) if line.startswith("S")]
    ids = {name: at for at, name in enumerate(names, 1)}
    assert_lone_lines_keep_their_maps(records, data / "segments.gaf", graph, ids.get)

    tagfmt.convert(outputs[0], tmp_path / "ours.gaf", graph=gfa)
    tagfmt.convert(tmp_path / "ours.gaf", tmp_path / "back.tag", graph=gfa)
    assert_same_records(record_lines(tmp_path / "back.tag"), records)


def test_minigraph_gives_one_primary_for_each_real_read(real_data, tmp_path):
    data, tag = real_data / "hprc", tmp_path / "out.tag"
    gaf, gfa, reads = data / "minigraph.gaf.gz", data / "graph.gfa.gz", data / "reads.fq.gz"
    tagfmt.convert(gaf, tag, graph=gfa, reads=reads)
    records = primaries(tag_records(tag))
    assert len(records) == 12439
    assert sum(record.has(flags.UNMAPPED) for record in records) == 3261
    assert {record.read: as_sequenced(record) for record in records} == fastq_reads(reads)
    assert tagfmt.validate(tag, graph=gfa).is_valid
    assert_lone_lines_keep_their_maps(records, gaf, read_gfa(gfa).graph)


def test_opposite_strands_from_vg_project_to_one_place(real_data, tmp_path):
    gaf, gfa = (real_data / "vg" / f"opposite_strands.{suffix}" for suffix in ("gaf", "gfa"))
    tagfmt.convert(gaf, tmp_path / "out.tag", graph=gfa)
    one, other = tag_records(tmp_path / "out.tag")
    assert path_bases(one.path) == path_bases(other.path)
    tagfmt.convert(gaf, tmp_path / "out.sam", graph=gfa, contigs="GRCh38")
    one, other = sam_records(tmp_path / "out.sam")
    assert {one.flags, other.flags} == {0, flags.REVERSE}
    assert len({(r.contig, r.pos, r.cigar, r.seq) for r in (one, other)}) == 1


@pytest.mark.parametrize("with_reads", [False, True])
def test_mates_merged_into_one_line_are_refused_by_name(real_data, tmp_path, with_reads):
    data = real_data / "hprc"
    options = {
        "graph": data / "graph.gfa.gz",
        "reads": data / "reads.fq.gz" if with_reads else (),
    }
    with pytest.raises(tagfmt.DataError, match=r"\bql\b"):
        tagfmt.convert(data / "merged-pairs.gaf", tmp_path / "out.tag", **options)
    assert names_in(tmp_path) == []
