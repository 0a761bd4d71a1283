"""GAM, from the oracle's writer and from vg."""

import gzip
import resource

import pytest

import tagfmt
from tagfmt.io import bgzf
from tests.files import FIXTURES, header_lines, names_in, record_lines, sam_records, tag_records
from tests.graph.support import PANGENOME, read_gfa
from tests.oracle import flags
from tests.oracle.gam import alignment, field, group, mapping, varint
from tests.oracle.sequences import reverse_complement
from tests.tools import outside, run

GRAPH = read_gfa(PANGENOME).graph
GIRAFFE = FIXTURES / "giraffe"


def read(name="r", node=1, offset=10, size=20, reverse=False, **fields):
    whole = reverse_complement(GRAPH[node]) if reverse else GRAPH[node]
    path = [mapping(node, offset, reverse, edits=[(size, size)])]
    own = {"sequence": whole[offset : offset + size], "path": path, "mapping_quality": 60}
    return alignment(**own | {"name": name} | fields)


def in_bgzf(data):
    return bgzf.compress(data, 1) + bgzf.EOF_MARKER


@pytest.fixture
def convert(tmp_path):
    def converted(*messages, data=None, output="out.tag", **options):
        (tmp_path / "in.gam").write_bytes(group(messages) if data is None else data)
        options = {"graph": PANGENOME} | options
        converted.summary = tagfmt.convert(tmp_path / "in.gam", tmp_path / output, **options)
        return tmp_path / output

    return converted


def places(path):
    """Each record's path and CIGAR, the way that the read was sequenced."""
    with tagfmt.open(path) as reader:
        turned = [(each, bool(each.flags & flags.REVERSE)) for each in reader]
    return [
        (
            ",".join(
                f"{step.sequence}:{step.offset}:{step.length}:{'+-'[(step.strand == '-') != back]}"
                for step in list(each.path)[:: -1 if back else 1]
            ),
            "".join(f"{size}{op}" for size, op in list(each.cigar)[:: -1 if back else 1]),
        )
        for each, back in turned
    ]


def sorted_lines(tmp_path, file, graph, **options):
    tagfmt.convert(file, tmp_path / "out.tag", graph=graph, **options)
    return sorted(record_lines(tmp_path / "out.tag"))


def test_giraffes_gam_on_its_gbz_is_its_gaf_on_the_gfa(tmp_path):
    reads = [GIRAFFE / "r1.fq.gz", GIRAFFE / "r2.fq.gz"]
    gaf = sorted_lines(tmp_path, GIRAFFE / "reads.gaf.gz", PANGENOME, reads=reads, keep_tags=True)
    gam = sorted_lines(tmp_path, GIRAFFE / "reads.gam", GIRAFFE / "graph.gbz", keep_tags=True)
    assert gam == gaf and len(gam) == 400


@pytest.mark.parametrize("name", ["reads.gam", "named.gam", "multi.gam", "named.gaf.gz"])
def test_real_files_all_give_one_tag(real_data, tmp_path, name):
    folder = real_data / "giraffe"
    reads = [folder / "r1.fq.gz", folder / "r2.fq.gz"]
    expected = sorted_lines(tmp_path, folder / "reads.gaf.gz", folder / "nodes.gfa.gz", reads=reads)
    options = {"reads": reads} if "gaf" in name else {}
    lines = sorted_lines(tmp_path, folder / name, folder / "graph.gbz", **options)
    assert [line for line in lines if not int(line.split("\t")[2]) & 256] == expected


@pytest.mark.parametrize(("name", "count"), [("s543-n30-l10", 30), ("s7331-n10-l50", 10)])
def test_old_untagged_files(real_data, tmp_path, name, count):
    folder = real_data / "gam"
    assert len(sorted_lines(tmp_path, folder / f"tiny-{name}.gam", folder / "tiny.gfa")) == count


A, B = read("a"), read("b", offset=30)
PARAMETERS = group([b'{"x": 1}'], b"PARAMS_JSON")
STREAMS = {
    "tagged": group([A, B]),
    "untagged": group([A, B], None),
    "mixed": group([A], None) + group([]) + b"\0" + group([B]),
    "with parameters": PARAMETERS + group([A]) + PARAMETERS + group([B]),
}
PACKINGS = {
    "plain": bytes,
    "bgzf": in_bgzf,
    "a gzip member for each byte": lambda data: b"".join(gzip.compress(bytes([b])) for b in data),
}


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("stream", STREAMS)
def test_containers(convert, stream, packing):
    path = convert(data=PACKINGS[packing](STREAMS[stream]))
    assert places(path) == [("1:10:20:+", "20="), ("1:30:20:+", "20=")]


@pytest.mark.parametrize("data", [group([]), gzip.compress(b"\0")], ids=["vg", "GraphAligner"])
def test_a_file_without_records(convert, data):
    assert record_lines(convert(data=data)) == []


def test_a_large_file_is_read_whole_by_any_number_of_threads(convert):
    names = [f"r{number}" for number in range(3000)]
    messages = [read(name) + field(90, bytes(3 * number)) for number, name in enumerate(names)]
    data = in_bgzf(group(messages))
    for threads in (1, 3):
        assert [each.name for each in tag_records(convert(data=data, threads=threads))] == names


def test_short_names_do_not_make_fasta_pass_for_gam(tmp_path):
    (tmp_path / "a.fa").write_text(">a\n" + "A" * 300 + "\n")
    with pytest.raises(tagfmt.DataError, match="FASTA"):
        tagfmt.convert(tmp_path / "a.fa", tmp_path / "out.tag", graph=PANGENOME)


def other_than(base):
    return "A" if base != "A" else "C"


ONE, FOUR = GRAPH[1], GRAPH[4]
SNP = other_than(ONE[5])
SHAPES = {
    "reverse": (
        reverse_complement(ONE)[3:13],
        [mapping(1, 3, True, edits=[(10, 10)])],
        (f"1:{len(ONE) - 13}:10:-", "10="),
    ),
    "clips, a substitution and gaps": (
        "GG" + ONE[:5] + SNP + "TTT" + ONE[8:12] + "C",
        [
            mapping(1, edits=[(0, 2, "GG"), (5, 5), (1, 1, SNP), (0, 3, "TTT"), (2, 0), (4, 4)]),
            mapping(4, edits=[(0, 1, "C")]),
        ],
        ("1:0:6:+,1:8:4:+", "2S5=1X3I4=1S"),
    ),
    "two mappings on one node": (
        ONE[:10],
        [mapping(1, edits=[(4, 4)]), mapping(1, 4, edits=[(6, 6)])],
        ("1:0:10:+", "10="),
    ),
    "a jump, and a mapping with no position": (
        ONE[:5] + "AC" + FOUR[7:12],
        [
            mapping(1, edits=[(5, 5)]),
            mapping(edits=[(0, 2, "AC")], has_position=False),
            mapping(4, 7, edits=[(5, 5)]),
        ],
        ("1:0:5:+,4:7:5:+", "5=2I5="),
    ),
    "no edits": (FOUR, [mapping(4)], (f"4:0:{len(FOUR)}:+", f"{len(FOUR)}=")),
    "a replacement": (
        ONE[:5] + SNP + "GG" + ONE[6:9],
        [mapping(1, edits=[(5, 5), (1, 3, SNP + "GG"), (3, 3)])],
        ("1:0:9:+", "5=1X2I3="),
    ),
    "a name, which wins": (ONE[:9], [mapping(77, name="1", edits=[(9, 9)])], ("1:0:9:+", "9=")),
    "fields in another order, between usual mappings": (
        ONE[:12],
        [
            mapping(1, edits=[(4, 4)]) + field(5, 1),
            field(2, field(2, 5) + field(1, 5)) + field(1, field(2, 4) + field(1, 1)),
            mapping(1, 9, edits=[(3, 3)]) + field(5, 300),
        ],
        ("1:0:12:+", "12="),
    ),
}


@pytest.mark.parametrize("has_sequence", [True, False])
@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_of_path(convert, shape, has_sequence):
    bases, path, expected = SHAPES[shape]
    output = convert(alignment(name="r", sequence=bases if has_sequence else None, path=path))
    [record] = tag_records(output)
    assert places(output) == [expected]
    assert bases == (reverse_complement(record.seq) if record.flags & 16 else record.seq)


def test_mates_go_by_their_links_in_any_order(convert):
    proper = {"proper_pair": True, "mapq_uncapped": 3.5}
    first = read("left", fragment_next="right", annotation=proper)
    second = read("right", offset=50, reverse=True, fragment_prev="left", annotation=proper)
    records = sam_records(convert(second, A, first, output="out.sam"))
    assert sorted((each.name, each.flags) for each in records) == [
        ("a", 0),
        ("left", 99),
        ("left", 147),
    ]


@pytest.mark.parametrize("mark", [{"is_secondary": True}, {"annotation": {"secondary": True}}])
def test_the_aligners_secondary_stays_one(convert, mark):
    better = read(score=99, **mark)
    elsewhere = [mapping(4, edits=[(20, 20, ONE[10:30])])]
    records = tag_records(convert(better, read(path=elsewhere, mapping_quality=1)))
    assert sorted((each.flags & 256, each.mapq) for each in records) == [(0, "1"), (256, "60")]


@pytest.mark.parametrize("is_nested", [True, False])
def test_supplementaries_are_joined(convert, is_nested):
    left, right = ONE[:30], FOUR[:20]
    own = {"name": "r", "sequence": left + right}
    first = [mapping(1, edits=[(30, 30), (0, 20, right)])]
    second = [mapping(4, edits=[(0, 30, left), (20, 20)])]
    mark = {"supplementary": True}
    piece = alignment(**own, path=second, mapping_quality=60, score=50, annotation=mark)
    primary = alignment(
        **own, path=first, mapping_quality=7, supplementary=[piece] if is_nested else None
    )
    output = convert(*([primary] if is_nested else [piece, primary]))
    assert places(output) == [("1:0:30:+,4:0:20:+", "50=")]
    assert tag_records(output)[0].mapq == "7"


def test_graphaligner_gives_only_the_aligned_parts(convert):
    def part(node, start, size):
        path = [mapping(node, name=str(node), edits=[(size, size)])]
        return alignment(name="r", sequence=GRAPH[node][:size], path=path, query_position=start)

    output = convert(data=group([part(1, 5, 30), part(4, 35, 20)], None))
    assert places(output) == [("1:0:30:+,4:0:20:+", "5H50=")]


@pytest.mark.parametrize(
    ("raw", "text"),
    [(bytes([0, 40]) * 10, "!I" * 10), (b"\xff" * 20, "*"), (b"\x78" * 20, "~" * 20)],
)
def test_qualities(convert, raw, text):
    assert record_lines(convert(read(quality=raw), output="out.sam"))[0].split("\t")[10] == text
    assert convert.summary.counts["capped_quality"] == (text[0] == "~")


@pytest.mark.parametrize(("given", "kept"), [(0, "0"), (255, "*"), (1196, "1196")])
def test_mapping_qualities(convert, given, kept):
    assert record_lines(convert(read(mapping_quality=given)))[0].split("\t")[4] == kept


def test_optional_fields(convert):
    tags = {"tags": "XA:Z:two words XB:i:1\nMM:Z:C+m;", "support": "3"}
    message = read(score=20, identity=0.95, annotation=tags, read_group="g") + field(77, "unknown")
    assert record_lines(convert(message, keep_tags=True))[0].split("\t")[9:] == [
        *("XA:Z:two words", "XB:i:1", "MM:Z:C+m;", "AD:i:3", "AS:i:20", "dv:f:0.05", "RG:Z:g")
    ]


@pytest.mark.parametrize(
    ("text", "sample", "line"),
    [
        ("lane", "me", {"ID": "lane", "SM": "me"}),
        ("lane", None, {"ID": "lane", "SM": "lane"}),
        (None, "me", {"ID": "me", "SM": "me"}),
        (
            "ID:1 LB:a b SM:x PL:ILLUMINA",
            None,
            {"ID": "1", "LB": "a b", "SM": "x", "PL": "ILLUMINA"},
        ),
        ("ID:1,SM:x,DS:a b", "", {"ID": "1", "SM": "x", "DS": "a b"}),
        ("@RG\\tID:1\\tSM:x", "me", {"ID": "1", "SM": "me"}),
    ],
)
def test_a_read_group(convert, text, sample, line):
    output = convert(read(read_group=text, sample_name=sample), output="out.bam")
    assert header_lines(output, "@RG") == [line]
    assert f"RG:Z:{line['ID']}" in record_lines(output)[0].split("\t")


def test_each_read_keeps_its_sample(convert):
    samples = {"a": "ann", "b": "bob", "c": "ann"}
    reads = [read(name, read_group="1", sample_name=sample) for name, sample in samples.items()]
    output = convert(*reads, output="out.bam")
    groups = {f"RG:Z:{each['ID']}": each["SM"] for each in header_lines(output, "@RG")}
    rows = [line.split("\t") for line in record_lines(output)]
    assert {row[0]: groups[each] for row in rows for each in row if each in groups} == samples


BAD_RECORDS = {
    "no such node": (read(path=[mapping(999, edits=[(20, 20)])]), "no node 999"),
    "no such segment": (read(path=[mapping(name="x", edits=[(20, 20)])]), "no segment 'x'"),
    "past the node": (read(path=[mapping(2, edits=[(20, 20)])]), "node that has 1"),
    "huge offset": (read(path=[mapping(1, -5, edits=[(20, 20)])]), "a mapping runs to base"),
    "other bases": (read(sequence=FOUR[:20]), "not what the graph has"),
    "too few edits": (read(sequence=ONE[10:31]), "21 bases, but its edits account for 20"),
    "negative edit": (read(path=[mapping(1, edits=[(-1, 20)])]), "negative"),
    "huge edit": (read(sequence=None, path=[mapping(1, edits=[(0, 2**30)])]), "limit"),
    "qualities": (read(quality=b"\1"), "1 qualities"),
    "name": (read("a\nb"), "control code"),
    "group": (read(read_group="a\n@SQ"), "control code"),
    "nesting": (read(supplementary=[read(supplementary=[read()])]), "others within it"),
    "protobuf": (read() + b"\x12\x7f", "protobuf"),
}


@pytest.mark.parametrize("fault", BAD_RECORDS)
def test_a_bad_record_is_refused_or_kept_aside(convert, tmp_path, fault):
    message, problem = BAD_RECORDS[fault]
    with pytest.raises(tagfmt.DataError, match=f"in.gam, record 2.*{problem}"):
        convert(A, message, B)
    assert len(record_lines(convert(A, message, B, rejects=tmp_path / "bad.gam"))) == 2
    assert gzip.decompress((tmp_path / "bad.gam").read_bytes()) == group([]) + group([message])


def deeply_nested(depth):
    message = read()
    for _ in range(depth):
        message = read(supplementary=[message])
    return message


BAD_FILES = {
    "truncated": (group([A, B])[:-5], "record 2: the file is truncated"),
    "a missing message": (varint(9) + group([A])[1:], "truncated"),
    "no end block": (bgzf.compress(group([A]), 1), "truncated"),
    "a huge message": (group([A]) + b"\1" + varint(2**40), "limit of 128 MB"),
    "an endless count": (group([A]) + b"\xff" * 20, "no end"),
    "zeros": (group([A]) + bytes(5000), "only zeros"),
    "deep": (group([deeply_nested(3000)]), "others within it"),
    "multipath": (group([A], b"MGAM"), "multipath"),
    "snarls": (group([A]) + group([b"x"], b"SNARL"), "SNARL data"),
}


@pytest.mark.parametrize("fault", BAD_FILES)
def test_a_bad_file_is_refused_in_two_gigabytes(tmp_path, fault):
    data, problem = BAD_FILES[fault]
    (tmp_path / "in.gam").write_bytes(data)
    arguments = ("convert", tmp_path / "in.gam", "-g", PANGENOME, "-o", tmp_path / "out.bam")
    result = run(*arguments, limits={resource.RLIMIT_AS: 2 << 30})
    assert result.returncode == 1 and problem in result.stderr and "in.gam" in result.stderr
    assert names_in(tmp_path) == ["in.gam"]


def test_every_command_that_takes_gaf(tmp_path):
    gam, graph = GIRAFFE / "reads.gam", GIRAFFE / "graph.gbz"
    shards = [tmp_path / f"{number}.gam" for number in range(3)]
    tagfmt.split(gam, shards)
    assert sum(tagfmt.stats(each, graph=graph).reads for each in shards) == 400
    whole = sorted_lines(tmp_path, gam, graph)
    assert sorted(line for each in shards for line in sorted_lines(tmp_path, each, graph)) == whole
    assert tagfmt.compare(gam, [GIRAFFE / "reads.gaf.gz"], graph=graph).aligners[0].correct == 400
    with tagfmt.open(gam, graph=graph) as reader:
        assert sorted(map(str, reader)) == whole
    piped = run("convert", "-", "-g", graph, stdin=gam.read_bytes()).stdout.decode()
    assert sorted(line for line in piped.splitlines() if line[0] != "@") == whole


def test_vg_reads_our_shards(tmp_path):
    tagfmt.split(GIRAFFE / "reads.gam", [tmp_path / "all.gam"])
    ours, own = (
        outside("vg", "view", "-a", each) for each in (tmp_path / "all.gam", GIRAFFE / "reads.gam")
    )
    assert ours.stdout == own.stdout != ""
