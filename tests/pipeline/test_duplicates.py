"""Duplicates, against Picard and a plain reading of its rule; and where only a graph shows them."""

import random

import pytest

import tagfmt
from tests.checks import assert_same_lines, assert_same_records
from tests.files import (
    FIXTURES,
    all_lines,
    header_lines,
    record_lines,
    sam_records,
    tabs,
    tag_records,
    write_lines,
)
from tests.generate import bases
from tests.oracle import flags
from tests.oracle.duplicates import rivals
from tests.tools import outside, run

GRAPH = FIXTURES / "graph.gfa"
LIBRARIES = {"a": "one", "b": "one", "c": "two"}
NOT_A_MAPPED_PRIMARY = flags.UNMAPPED | flags.SECONDARY | flags.SUPPLEMENTARY


def flagged(records):
    return {record.name for record in records if record.flags & flags.DUPLICATE}


def flagged_reads(path):
    return {
        (record.name, record.flags & 0xC0)
        for record in sam_records(path)
        if record.flags & (flags.DUPLICATE | NOT_A_MAPPED_PRIMARY) == flags.DUPLICATE
    }


def assert_follows_the_rule(path):
    records = sam_records(path)
    libraries = {group["ID"]: group.get("LB", "") for group in header_lines(path, "@RG")}
    groups, losers = rivals(records, libraries)
    marked = flagged(records)
    assert losers <= marked
    for group in groups:
        assert [quality for quality, name in group if name not in marked] == [max(group)[0]]
    assert all(record.has(flags.DUPLICATE) == (record.name in marked) for record in records)


def deep_fragment(rng, name):
    """A pair, a pair with one read unmapped, or a lone read; with few places to start from."""
    group, kind = rng.choice("abc"), rng.choice(["pair"] * 6 + ["half", "lone"])
    places = [(rng.choice("xxxy"), rng.randrange(20, 40), rng.random() < 0.5) for _ in range(2)]
    bits = {"pair": [0x41, 0x81], "half": [0x49], "lone": [0]}[kind]
    reads = []
    for own, (contig, start, is_reverse) in zip(bits, places, strict=False):
        left, right = rng.choice([0, 0, 3]), rng.choice([0, 0, 2])
        cigar = f"{left}S" * bool(left) + f"{20 - left - right}M" + f"{right}S" * bool(right)
        reads.append([own | 16 * is_reverse, contig, start + left, 60, cigar])
    if kind == "half":
        reads.append([0x85, *reads[0][1:3], 0, "*"])
    for read, mate in zip(reads, reads[::-1], strict=True):
        read[0] |= 2 * (mate[0] & 16) * (kind != "lone")
        read += ["*", 0] if kind == "lone" else ["=" if mate[1] == read[1] else mate[1], mate[2]]
    for read in reads:
        qualities = "".join(rng.choices("#/05?I", k=20))
        yield "\t".join(map(str, [name, *read, 0, bases(rng, 20), qualities, f"RG:Z:{group}"]))


@pytest.fixture(scope="module")
def deep(tmp_path_factory):
    rng = random.Random(5)
    header = ["@HD\tVN:1.6", "@SQ\tSN:x\tLN:100", "@SQ\tSN:y\tLN:100"]
    header += [f"@RG\tID:{group}\tLB:{library}\tSM:s" for group, library in LIBRARIES.items()]
    lines = [line for serial in range(6000) for line in deep_fragment(rng, f"r{serial}")]
    return write_lines(tmp_path_factory.mktemp("deep") / "deep.sam", header + lines)


@pytest.fixture(scope="module")
def deep_marked(deep):
    tagfmt.sort(deep, deep.with_name("marked.bam"), mark_duplicates=True)
    return deep.with_name("marked.bam")


def assert_picard_agrees(marked, tmp_path):
    """It is given our flags, and sets each afresh. Which of a tie stays is each one's choice."""
    theirs = tmp_path / "picard.bam"
    files = [f"I={marked}", f"O={theirs}", f"M={tmp_path / 'metrics'}"]
    lenient = ["VALIDATION_STRINGENCY=SILENT", "READ_NAME_REGEX=null"]
    outside("PicardCommandLine", "MarkDuplicates", *files, *lenient)
    ours, expected = flagged_reads(marked), flagged_reads(theirs)
    assert len(ours) == pytest.approx(len(expected), rel=0.01)
    records = sam_records(marked)
    groups, _ = rivals(records, LIBRARIES)
    known_to_us = {each.name for each in records if each.has(flags.UNMAPPED) and "gp" in each.tags}
    best = ([name for quality, name in group if quality == max(group)[0]] for group in groups)
    tied = {name for names in best if len(names) > 1 for name in names}
    assert {name for name, _ in ours ^ expected} <= tied | known_to_us
    assert len(expected) > 100


def test_a_deep_library_follows_the_rule(deep_marked):
    assert_follows_the_rule(deep_marked)
    assert 2000 < len(flagged(sam_records(deep_marked))) < 5000


def test_picard_agrees_on_a_deep_library(deep_marked, tmp_path):
    assert_picard_agrees(deep_marked, tmp_path)


def test_picard_agrees_on_na12878(na12878, tmp_path):
    tagfmt.sort(na12878 / "reads.bam", tmp_path / "marked.bam", mark_duplicates=True)
    assert_picard_agrees(tmp_path / "marked.bam", tmp_path)


def test_from_giraffes_pipe_to_a_bam_that_picard_takes_and_agrees_with(real_data, tmp_path):
    graph = real_data / "giraffe" / "graph.gbz"
    fasta, bam = tmp_path / "GRCh38.fa", tmp_path / "reads.bam"
    assert run("graph", "convert", graph, "--contigs", "GRCh38", "-o", fasta).returncode == 0
    result = run(
        *("convert", "-", "-g", graph, "--contigs", "GRCh38", "--dict", fasta),
        *("--read-group", "ID:1 LB:lib1 SM:s PL:illumina PU:unit1", "--mark-duplicates"),
        *("--sort", "position", "--write-index", "-o", bam),
        stdin=(real_data / "giraffe" / "reads.gam").read_bytes(),
    )
    assert result.returncode == 0, result.stderr
    assert "duplicates: 2,017 of 12,020 aligned reads (16.78%)" in result.stderr
    outside("samtools", "faidx", fasta)
    outside("samtools", "dict", fasta, "-o", fasta.with_suffix(".dict"))
    validated = outside("PicardCommandLine", "ValidateSamFile", f"I={bam}", f"R={fasta}")
    assert "No errors found" in validated.stdout
    assert_picard_agrees(bam, tmp_path)


@pytest.mark.parametrize(("threads", "memory"), [(1, "400K"), (4, "1M")])
def test_neither_limits_nor_order_matter(deep, deep_marked, tmp_path, threads, memory):
    lines = record_lines(deep)
    random.Random(threads).shuffle(lines)
    shuffled = write_lines(tmp_path / "in.sam", all_lines(deep)[:6] + lines)
    output = tmp_path / "out.sam"
    tagfmt.sort(shuffled, output, mark_duplicates=True, threads=threads, memory=memory)
    assert_same_records(record_lines(output), record_lines(deep_marked))


def test_unsorted_output_keeps_its_order_and_all_but_the_flag(deep, deep_marked, tmp_path):
    summary = tagfmt.view(deep, tmp_path / "out.sam", mark_duplicates=True, memory="400K")
    marked = flagged(sam_records(deep_marked))
    rows = [line.split("\t") for line in record_lines(deep)]
    expected = [[n, str(int(bits) | 1024 * (n in marked)), *rest] for n, bits, *rest in rows]
    assert_same_lines(record_lines(tmp_path / "out.sam"), list(map("\t".join, expected)))
    assert summary.counts["duplicate"] == len(flagged_reads(deep_marked))


def test_a_sorted_file_stays_sorted_and_loses_stale_flags(deep_marked, tmp_path):
    rows = [line.split("\t") for line in record_lines(deep_marked)]
    stale = ["\t".join([name, str(int(bits) | 1024), *rest]) for name, bits, *rest in rows]
    header = [line for line in all_lines(deep_marked) if line[0] == "@"]
    output = tmp_path / "out.bam"
    tagfmt.view(write_lines(tmp_path / "in.sam", header + stale), output, mark_duplicates=True)
    assert header_lines(output, "@HD")[0]["SO"] == "coordinate"
    assert_same_records(record_lines(output), record_lines(deep_marked))


def test_they_are_found_across_merged_shards(deep, deep_marked, tmp_path):
    shards = [tmp_path / f"{number}.sam" for number in range(3)]
    tagfmt.split(deep, shards)
    for shard in shards:
        tagfmt.sort(shard, shard.with_suffix(".sorted.bam"))
    inputs = [shard.with_suffix(".sorted.bam") for shard in shards]
    tagfmt.merge(inputs, tmp_path / "out.bam", mark_duplicates=True, write_index=True)
    assert_same_records(record_lines(tmp_path / "out.bam"), record_lines(deep_marked))


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """Reads from haplotypes, and the names of those that are flagged on the way to SAM."""
    tag = tmp_path_factory.mktemp("simulated") / "reads.tag"
    options = {"reads": 8000, "length": 50, "fragment_length": 120, "fragment_sd": 2}
    tagfmt.simulate(GRAPH, tag, contigs="ALPHA,BETA", **options)
    tagfmt.convert(tag, tag.with_suffix(".sam"), graph=GRAPH, mark_duplicates=True)
    marked = flagged(sam_records(tag.with_suffix(".sam")))
    assert 100 < len(marked) < 1400
    return tag, marked


def names_of(path):
    if path.suffix == ".fq":
        return {line[1:].removesuffix("/1").removesuffix("/2") for line in all_lines(path)[::4]}
    return {line.split("\t")[0].split("/")[0] for line in record_lines(path)}


@pytest.mark.parametrize("sort", [None, "position"])
@pytest.mark.parametrize("suffix", [".tag", ".bam", ".gaf"])
def test_every_output_loses_the_same_fragments(simulated, tmp_path, suffix, sort):
    (tag, marked), output = simulated, tmp_path / f"out{suffix}"
    summary = tagfmt.convert(tag, output, graph=GRAPH, remove_duplicates=True, sort=sort)
    assert names_of(output) == names_of(tag) - marked
    assert summary.records == len(record_lines(output))


def test_fastq_loses_them_from_both_files(simulated, tmp_path):
    (tag, marked), files = simulated, [tmp_path / name for name in ("1.fq", "2.fq")]
    pairs = ["-1", files[0], "-2", files[1]]
    result = run("convert", tag, "-g", GRAPH, "--remove-duplicates", *pairs)
    assert result.returncode == 0, result.stderr
    assert names_of(files[0]) == names_of(files[1]) == names_of(tag) - marked


@pytest.mark.parametrize("function", [tagfmt.normalize, tagfmt.sort, tagfmt.view])
def test_tag_is_flagged_as_its_projection_is(simulated, tmp_path, function):
    tag, marked = simulated
    function(tag, tmp_path / "out.tag", graph=GRAPH, mark_duplicates=True)
    assert flagged(tag_records(tmp_path / "out.tag")) == marked


@pytest.mark.parametrize("suffix", [".tag", ".gaf", ".fq"])
def test_reads_that_are_parted_from_their_mates_go_one_by_one(simulated, tmp_path, suffix):
    sam, output = simulated[0].with_suffix(".sam"), tmp_path / f"out{suffix}"
    options = {"graph": GRAPH, "unpaired": True, "remove_duplicates": True}
    expected = tagfmt.convert(sam, tmp_path / "out.sam", **options)
    summary = tagfmt.convert(sam, output, **options)
    assert summary.counts["duplicate"] == expected.counts["duplicate"] > 1000
    assert summary.records == 8000 - summary.counts["duplicate"]
    assert "unexamined" not in summary.counts


def test_reads_without_names_are_counted_where_they_cannot_be_followed(tmp_path):
    lines = ["@SQ\tSN:a\tLN:100", *[tabs("* 0 a 1 9 4= * 0 0 ACGT *")] * 3]
    sam = write_lines(tmp_path / "in.sam", lines)
    assert tagfmt.view(sam, tmp_path / "out.sam", remove_duplicates=True).records == 1
    summary = tagfmt.convert(sam, tmp_path / "out.tag", remove_duplicates=True)
    assert (summary.records, summary.counts["duplicate"], summary.counts["unexamined"]) == (3, 0, 3)


def test_gam_loses_them_as_it_is_copied(tmp_path):
    gam, graph = FIXTURES / "giraffe" / "reads.gam", FIXTURES / "giraffe" / "graph.gbz"
    twice = tmp_path / "kept.gam"
    tagfmt.convert(gam, tmp_path / "kept.tag", graph=graph, remove_duplicates=True)
    tagfmt.view(gam, twice, graph=graph, remove_duplicates=True)
    tagfmt.convert(twice, tmp_path / "again.tag", graph=graph)
    assert_same_lines(record_lines(tmp_path / "again.tag"), record_lines(tmp_path / "kept.tag"))


def test_gaf_cannot_hold_the_flag(simulated, tmp_path):
    with pytest.raises(tagfmt.UsageError, match="--remove-duplicates"):
        tagfmt.convert(simulated[0], tmp_path / "out.gaf", graph=GRAPH, mark_duplicates=True)


@pytest.fixture
def insertion(tmp_path):
    """Sequence 2 is off the reference. Each fragment's twin has the worse qualities."""
    rng = random.Random(6)
    segments = [f"S\t{number}\t{bases(rng, 300)}" for number in (1, 2, 3)]
    links = [tabs(f"L {a} + {b} + 0M") for a, b in ("12", "13", "23")]
    walk = tabs("W REF 0 chr1 0 600 >1>3")
    graph = write_lines(tmp_path / "g.gfa", [tabs("H VN:Z:1.1 RS:Z:REF"), *segments, *links, walk])

    def pair(name, first, second, quality):
        for number, (step, start), link in ((1, first, "fn"), (2, second, "fp")):
            yield tabs(
                f"{name}/{number} 50 0 50 + {step} 300 {start} {start + 50} 50 50 60 cs:Z::50 "
                f"{link}:Z:{name}/{3 - number} pd:b:1 bq:Z:{quality * 50}"
            )

    lines = [
        *pair("inside-twin", (">2", 10), ("<2", 20), "5"),
        *pair("inside", (">2", 10), ("<2", 20), "I"),
        *pair("shifted", (">2", 11), ("<2", 20), "5"),
        *pair("astride", (">1", 200), ("<2", 150), "I"),
        *pair("astride-twin", (">1", 200), ("<2", 150), "5"),
        *pair("other-mate", (">1", 200), ("<2", 140), "5"),
    ]
    return graph, write_lines(tmp_path / "reads.gaf", lines)


@pytest.mark.parametrize("suffix", [".sam", ".tag"])
def test_reads_in_an_insertion_go_by_their_ends_on_the_graph(insertion, tmp_path, suffix):
    (graph, gaf), output = insertion, tmp_path / f"out{suffix}"
    tagfmt.convert(gaf, output, graph=graph, mark_duplicates=True)
    records = sam_records(output) if suffix == ".sam" else tag_records(output)
    marked = sorted(record.name for record in records if record.flags & flags.DUPLICATE)
    assert marked == ["astride-twin"] * 2 + ["inside-twin"] * 2


def test_picard_misses_those_in_an_insertion(insertion, tmp_path):
    (graph, gaf), bam, marked = insertion, tmp_path / "reads.bam", tmp_path / "picard.bam"
    tagfmt.convert(gaf, bam, graph=graph, read_group="ID:1,SM:s", sort="position")
    outside("PicardCommandLine", "MarkDuplicates", f"I={bam}", f"O={marked}", f"M={marked}.txt")
    assert flagged(sam_records(marked)) == {"astride-twin", "other-mate"}
    tagfmt.view(marked, tmp_path / "ours.bam", mark_duplicates=True)
    assert "inside-twin" in flagged(sam_records(tmp_path / "ours.bam"))
