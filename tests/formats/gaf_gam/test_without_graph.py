"""GAM and GAF decoded without their graph, held against the same with it."""

from dataclasses import asdict

import pytest

import tagfmt
from tagfmt.errors import GraphNeeded
from tagfmt.formats.tag.encoder import TagEncoder
from tagfmt.options import Reading
from tagfmt.pipeline.fragments.grouping import fragment_chunks
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.placing import place_records
from tagfmt.pipeline.recode.recoder import Recoder
from tests.files import FIXTURES, content, record_lines, tabs, write_lines
from tests.formats.gaf.support import bases_of, vg_line
from tests.formats.gam.test_gam import read
from tests.graph.support import PANGENOME
from tests.oracle import flags
from tests.oracle.gam import alignment, group, mapping
from tests.oracle.sequences import parse_cigar

STRANDS = flags.REVERSE | flags.NEXT_REVERSE


def decoded(path, graph=None, skip_invalid=False, **needs):
    """Each record's name, read number, flags, MAPQ, CIGAR, SEQ, QUAL and optional fields."""
    with Job(Reading, {"graph": graph}) as job:
        source = job.source(path)
        settings = place_records(job, source)._replace(needs_places=False, **needs)
        decoder, on = source.format.decoder(source, settings)
        assert (on is None) == (graph is None)
        codec = decoder, TagEncoder(), on and on.sequences, skip_invalid
        text = b"".join(
            Recoder(source, *codec).run(chunk).data for chunk in fragment_chunks(job, source, False)
        )
    rows = [line.split("\t") for line in text.decode().splitlines()]
    return [(*row[:2], int(row[2]), *row[4:6], *row[7:]) for row in rows]


def without_bases(records):
    return [(*each[:5], len(each[5]), *each[6:]) for each in records]


def roles_and_clips(records):
    """What is left when neither edits nor strands are asked for."""

    def clips(cigar, is_turned):
        ops = [] if cigar == "*" else list(parse_cigar(cigar))[:: -1 if is_turned else 1]
        return [op for op in ops if set(op) & set("SH")]

    return [
        (name, number, flag & ~STRANDS, mapq, clips(cigar, flag & flags.REVERSE))
        for name, number, flag, mapq, cigar, *_ in records
    ]


REAL_GAM = [
    ("giraffe/reads.gam", "giraffe/graph.gbz"),
    ("giraffe/multi.gam", "giraffe/graph.gbz"),
    ("giraffe/named.gam", "hprc/graph.gfa.gz"),
    ("giraffe-long/hifi.gam", "giraffe/graph.gbz"),
    ("sampled/truth.gam", "sampled/full.gbz"),
    ("gam/tiny-s543-n30-l10.gam", "gam/tiny.gfa"),
    ("gam/tiny-s7331-n10-l50.gam", "gam/tiny.gfa"),
]
REAL_GAF = [
    ("giraffe/reads.gaf.gz", "giraffe/graph.gbz"),
    ("giraffe/multi.gaf.gz", "giraffe/graph.gbz"),
    ("giraffe/sorted.gaf.gz", "giraffe/graph.gbz"),
    ("giraffe/named.gaf.gz", "hprc/graph.gfa.gz"),
    ("giraffe-long/hifi.gaf.gz", "giraffe/graph.gbz"),
    ("sampled/samp.gaf.gz", "sampled/samp.gbz"),
    ("vg/opposite_strands.gaf", "vg/opposite_strands.gfa"),
    ("hprc/minigraph.gaf.gz", "hprc/graph.gfa.gz"),
]
REAL_NAMED_GAF = [
    ("mt/segments.gaf", "mt/graph.gfa"),
    ("mt/stable.gaf", "mt/graph.gfa"),
    ("graphaligner/segments.gaf", "graphaligner/graph.gfa"),
    ("graphaligner/stable.gaf", "graphaligner/graph.gfa"),
]


@pytest.mark.parametrize(("name", "graph"), REAL_GAM)
def test_real_gam_is_the_same_but_for_its_places(real_data, tmp_path, name, graph):
    path, graph = real_data / name, real_data / graph
    assert decoded(path, needs_bases=True) == decoded(path, graph, needs_bases=True)
    tagfmt.convert(path, tmp_path / "with.fq", graph=graph, keep_tags=True)
    tagfmt.convert(path, tmp_path / "without.fq", keep_tags=True)
    assert (tmp_path / "with.fq").read_bytes() == (tmp_path / "without.fq").read_bytes()


@pytest.mark.parametrize(("name", "graph"), REAL_GAF)
def test_real_gaf_is_the_same_but_for_its_places_and_bases(real_data, name, graph):
    expected = decoded(real_data / name, real_data / graph)
    assert without_bases(decoded(real_data / name)) == without_bases(expected)


@pytest.mark.parametrize(("name", "graph"), REAL_NAMED_GAF)
def test_real_gaf_with_other_names_has_all_but_strands(real_data, name, graph):
    with pytest.raises(GraphNeeded, match="0x10 needs the graph; pass it with -g"):
        decoded(real_data / name)
    expected = decoded(real_data / name, real_data / graph)
    found = decoded(real_data / name, needs_strands=False)
    assert roles_and_clips(found) == roles_and_clips(expected)


@pytest.mark.parametrize(
    ("name", "graph", "reads"),
    [
        ("giraffe/multi.gaf.gz", "giraffe/graph.gbz", "giraffe/r1.fq.gz giraffe/r2.fq.gz"),
        ("giraffe-long/hifi.gaf.gz", "giraffe/graph.gbz", "giraffe-long/hifi.fq.gz"),
        ("hprc/minigraph.gaf.gz", "hprc/graph.gfa.gz", "hprc/reads.fq.gz"),
        ("mt/stable.gaf", "mt/graph.gfa", "mt/reads.fa"),
        ("graphaligner/segments.gaf", "graphaligner/graph.gfa", "graphaligner/reads.fa"),
    ],
)
def test_fastq_from_gaf_takes_the_reads_in_place_of_the_graph(
    real_data, tmp_path, name, graph, reads
):
    reads = [real_data / each for each in reads.split()]
    tagfmt.convert(real_data / name, tmp_path / "with.fq", graph=real_data / graph, reads=reads)
    tagfmt.convert(real_data / name, tmp_path / "without.fq", reads=reads)
    assert (tmp_path / "with.fq").read_bytes() == (tmp_path / "without.fq").read_bytes()


@pytest.mark.parametrize(("name", "graph"), [*REAL_GAM, *REAL_GAF, *REAL_NAMED_GAF])
def test_stats_lack_only_the_figures_of_paths(real_data, name, graph):
    expected = asdict(tagfmt.stats(real_data / name, graph=real_data / graph))
    expected |= dict.fromkeys(("perfect", "jumps", "joins", "off_reference_bases"))
    found = asdict(tagfmt.stats(real_data / name))
    if found["matching_bases"] is None:
        assert b"cs:Z:" not in content(real_data / name)
        expected |= {"matching_bases": None, "identities": {}}
    assert found == expected


@pytest.mark.parametrize("name", ["reads.gam", "reads.gaf.gz"])
def test_stats_of_the_fixtures_need_no_graph(name):
    path = FIXTURES / "giraffe" / name
    stats = tagfmt.stats(path)
    assert stats.mapped == tagfmt.view(path, count=True, exclude_flags=0x104).records > 0
    assert stats.identity == tagfmt.stats(path, graph=PANGENOME).identity
    assert "jumps" not in str(stats)


def test_the_fixtures_need_no_graph():
    gam, gaf = FIXTURES / "giraffe" / "reads.gam", FIXTURES / "giraffe" / "reads.gaf.gz"
    assert decoded(gam) == decoded(gam, FIXTURES / "giraffe" / "graph.gbz")
    assert without_bases(decoded(gaf)) == without_bases(decoded(gaf, PANGENOME))


@pytest.fixture
def gam(tmp_path):
    def written(*messages):
        (tmp_path / "in.gam").write_bytes(group(messages))
        return tmp_path / "in.gam"

    return written


@pytest.fixture
def gaf(tmp_path):
    return lambda *lines: write_lines(tmp_path / "in.gaf", map(tabs, lines))


@pytest.mark.parametrize("reverse", [False, True])
def test_a_deletion_within_one_node_keeps_its_strand(gam, gaf, reverse):
    step = "<1" if reverse else ">1"
    bases = bases_of(step, 10, 5) + bases_of(step, 17, 9)
    path = [mapping(1, 10, reverse, edits=[(5, 5), (2, 0), (9, 9)])]
    file = gam(alignment(name="r", sequence=bases, path=path))
    assert decoded(file) == decoded(file, PANGENOME)
    line = vg_line("r", step, 10, size=14, cs=f":5-{bases_of(step, 15, 2)}:9")
    file = gaf(line.replace(" 10 24 ", " 10 26 "))
    assert without_bases(decoded(file)) == without_bases(decoded(file, PANGENOME))


def test_an_n_in_the_read_is_no_match(gam):
    file = gam(read(sequence="N" + bases_of(">1", 11, 19)))
    assert decoded(file) == decoded(file, PANGENOME)


def test_two_lines_of_one_read_with_other_mismatches_are_not_two_reads(gaf):
    file = gaf("r 9 0 9 + >1 50 0 9 8 9 60 cs:Z::2*AC:6", "r 9 0 9 + >7 50 0 9 8 9 0 cs:Z::5*AG:3")
    assert [(each[1], each[2] & ~STRANDS) for each in decoded(file)] == [("*", 0), ("*", 256)]


def test_a_piece_without_the_rest_of_its_read_is_hard_clipped(gaf):
    file = gaf(vg_line("r", ">1", 10, fields="fi:i:1").replace("r 30 0 30", "r 40 0 30"))
    assert without_bases(decoded(file)) == without_bases(decoded(file, PANGENOME))


@pytest.mark.parametrize(
    ("line", "need", "words"),
    [
        ("r 9 0 9 + >1 50 0 9 9 9 60 cs:Z::9", "needs_bases", "leaves out the bases"),
        ("r 9 0 9 + >1 50 0 9 9 9 60 cg:Z:9M", "needs_edits", "has M"),
        ("r 9 0 9 + >s1 50 0 9 9 9 60 cg:Z:9=", "needs_strands", "'s1' is no node ID"),
        ("r 9 0 9 + 1 50 0 9 9 9 60 cg:Z:9=", "needs_strands", "'1' is a stable name"),
        ("r 9 0 9 + >1>2>1 12 0 9 9 9 60 cg:Z:9=", "needs_strands", "comes back"),
    ],
)
def test_gaf_asks_for_the_graph_only_for_what_is_needed(gaf, line, need, words):
    with pytest.raises(GraphNeeded, match=f"line 1, read r: .*{words}.*-g"):
        decoded(gaf(line), skip_invalid=True, **{need: True})
    assert [each[4] for each in decoded(gaf(line), **{need: False})] == ["9="]


@pytest.mark.parametrize("path_end", [17, 20, 24])
def test_a_line_without_edits_has_its_clips(gaf, path_end):
    file = gaf(f"r 30 3 23 + >1>2 50 0 {path_end} 15 20 60 tp:A:P")
    [record] = decoded(file, needs_edits=False)
    assert record[4].startswith("3S") and record[4].endswith("=7S")
    with pytest.raises(tagfmt.DataError, match="align with -c"):
        decoded(file)


def test_gam_asks_for_the_graph_only_for_what_is_needed(gam):
    file = gam(read(sequence=None))
    assert without_bases(decoded(file)) == without_bases(decoded(file, PANGENOME))
    with pytest.raises(GraphNeeded, match=r"record 1, read r: .*leaves out the bases"):
        decoded(file, needs_bases=True)
    with pytest.raises(GraphNeeded, match="a mapping has no edits"):
        decoded(gam(read(path=[mapping(1)])))
    hairpin = [mapping(1, 5, turned, edits=[(10, 10)]) for turned in (False, True)]
    with pytest.raises(GraphNeeded, match="comes back to its first node"):
        decoded(gam(read(path=hairpin)))
    assert len(decoded(gam(read(path=hairpin)), needs_strands=False)) == 1


def test_places_still_need_the_graph(gam, tmp_path):
    with pytest.raises(tagfmt.UsageError, match="reading GAM needs the graph"):
        tagfmt.convert(gam(read()), tmp_path / "out.tag")


@pytest.mark.parametrize(
    "flags",
    [{"require_flags": "PROPER_PAIR"}, {"require_flags": 8}, {"exclude_flags": "SECONDARY"}],
)
@pytest.mark.parametrize("name", ["reads", "multi"])
def test_flags_that_need_other_lines_count_in_gaf_as_in_gam(real_data, name, flags):
    gam, gaf = (real_data / "giraffe" / f"{name}.{each}" for each in ("gam", "gaf.gz"))
    counts = [tagfmt.view(each, count=True, **flags).records for each in (gam, gaf)]
    assert counts[0] == counts[1] > 0


def test_a_secondary_that_vg_does_not_mark_is_left_out_of_a_copy(gaf, tmp_path):
    best = "r 9 0 9 + >1 50 0 9 9 9 60 cs:Z::9"
    file = gaf(best, "r 9 0 9 + >7 50 0 9 8 9 0 cs:Z::5*AG:3")
    tagfmt.view(file, tmp_path / "out.gaf", exclude_flags="SECONDARY")
    assert content(tmp_path / "out.gaf").decode() == tabs(best) + "\n"


@pytest.mark.parametrize("command", [tagfmt.view, tagfmt.sort, tagfmt.merge])
@pytest.mark.parametrize(("name", "start"), [("out.gaf", b""), ("out.gam", b"\x01\x03GAM")])
def test_an_empty_file_is_copied_as_either(tmp_path, command, name, start):
    (empty := tmp_path / "empty").touch()
    assert command(empty, tmp_path / name).records == 0
    assert content(tmp_path / name) == start


def test_a_flag_of_the_mate_leaves_sorted_gaf_sorted(tmp_path):
    tagfmt.sort(FIXTURES / "giraffe/reads.gaf.gz", tmp_path / "in.gaf.gz", write_index=True)
    options = {"exclude_flags": "UNMAP,MUNMAP", "write_index": True}
    assert tagfmt.view(tmp_path / "in.gaf.gz", tmp_path / "out.gaf.gz", **options).records > 0


def test_another_flag_leaves_0x10_the_strand_column():
    path = FIXTURES / "giraffe/reads.gaf.gz"
    assert tagfmt.view(path, count=True, require_flags=16, exclude_flags=256).records == 0


@pytest.mark.parametrize(
    "options",
    [
        {"require_flags": 32},
        {"require_flags": 32, "collate": True},
        {"expression": "flag.mreverse"},
    ],
)
def test_a_mate_outside_the_region_of_a_scanned_gaf_is_seen(options):
    options = {"regions": "chr1:150-250", "graph": PANGENOME, "count": True, **options}
    gam, gaf = (FIXTURES / "giraffe" / name for name in ("reads.gam", "reads.gaf.gz"))
    assert tagfmt.view(gaf, **options).records == tagfmt.view(gam, **options).records > 0


@pytest.mark.parametrize("others", ["rest.gaf", "rest.tag"])
def test_each_line_is_taken_or_left_whatever_the_formats(tmp_path, others):
    path, options = FIXTURES / "giraffe/reads.gaf.gz", {"require_flags": 0x12, "graph": PANGENOME}
    tagfmt.view(path, tmp_path / "out.gaf", unselected=tmp_path / others, **options)
    taken, left = (len(record_lines(tmp_path / name)) for name in ("out.gaf", others))
    assert taken + left == len(record_lines(path)) > taken > 0


def test_stats_of_a_region_asks_for_the_graph_where_names_are_no_ids(gam):
    with pytest.raises(GraphNeeded, match="'s1' is no node ID"):
        tagfmt.stats(gam(read(path=[mapping(name="s1", edits=[(20, 20)])])), regions="1")
