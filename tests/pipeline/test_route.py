"""Any command takes any file, by the cheapest way that gives what it asks for."""

import gzip
import shutil

import pytest

import tagfmt
from tagfmt.pipeline.fragments import grouping
from tests import oracle
from tests.files import (
    FIXTURES,
    all_lines,
    content,
    header_lines,
    record_lines,
    sam_records,
    tag_records,
    write_lines,
)
from tests.tools import run

GBZ, GAM = FIXTURES / "giraffe" / "graph.gbz", FIXTURES / "giraffe" / "reads.gam"
READABLE = ["tag", "sam", "bam", "cram", "gaf", "gam"]
COMMANDS = {"view": tagfmt.view, "sort": tagfmt.sort, "convert": tagfmt.convert}
ABSENT = "absent.gbz"


@pytest.fixture(scope="module")
def graph():
    return tagfmt.SideGraph.load(GBZ)


@pytest.fixture(scope="module")
def files(graph, tmp_path_factory):
    """The same reads in each format."""
    folder = tmp_path_factory.mktemp("formats")
    for format in READABLE[:-1]:
        tagfmt.convert(GAM, folder / f"reads.{format}", graph=graph)
    shutil.copy(GAM, folder)
    return {format: folder / f"reads.{format}" for format in READABLE}


def as_tag(path, graph, **options):
    with tagfmt.open(path, graph=graph, **options) as reader:
        return sorted("\t".join(str(each).split("\t")[:9]) for each in reader)


def fastq_reads(path):
    return sorted(zip(*[iter(path.read_text().splitlines())] * 4, strict=True))


@pytest.mark.parametrize("written", [*READABLE, "fastq"])
@pytest.mark.parametrize("read", READABLE)
@pytest.mark.parametrize("command", COMMANDS)
def test_every_pair_of_formats(files, graph, tmp_path, command, read, written):
    output = tmp_path / f"out.{written}"
    options = {"by": "read"} if (command, written) == ("sort", "fastq") else {}
    if written == "gam" != read:
        with pytest.raises(tagfmt.UsageError, match="GAM cannot be written"):
            COMMANDS[command](files[read], output, graph=graph)
        return
    COMMANDS[command](files[read], output, graph=graph, **options)
    if written == "fastq":
        tagfmt.convert(GAM, tmp_path / "expected.fq")
        assert fastq_reads(output) == fastq_reads(tmp_path / "expected.fq")
        return
    assert as_tag(output, graph) == as_tag(GAM, graph)
    if command == "sort":  # which merge checks
        assert tagfmt.merge([output], tmp_path / f"again.{written}", graph=graph).records >= 400


@pytest.mark.parametrize("written", ["tag", "bam", "gaf"])
def test_merge_takes_mixed_formats_and_sorts_what_it_recodes(files, graph, tmp_path, written):
    halves = [tmp_path / "a.gam", tmp_path / "b.bam"]
    for half, source, test in zip(halves, (GAM, files["bam"]), ("=~", "!~"), strict=True):
        tagfmt.sort(source, half, expression=f'qname {test} "[0-4]$"')
    tagfmt.merge(halves, merged := tmp_path / f"merged.{written}", graph=graph)
    assert as_tag(merged, graph) == as_tag(GAM, graph)
    assert tagfmt.merge([merged], tmp_path / f"again.{written}").records >= 400


def test_gam_is_copied_untouched_and_printed_as_tag(files, tmp_path):
    tagfmt.view(GAM, tmp_path / "a.gam", min_mapq=60, unselected=tmp_path / "b.gam")
    tagfmt.convert([tmp_path / "a.gam", tmp_path / "b.gam"], tmp_path / "both.gam")
    tagfmt.convert(GAM, tmp_path / "copy.gam")
    messages = [
        sorted(content(tmp_path / name).split(b"\x02\x03GAM")) for name in ("both.gam", "copy.gam")
    ]
    assert messages[0] == messages[1] and len(messages[0]) == 401
    assert all(message[2:] in content(GAM) for message in messages[0] if len(message) > 9)
    printed = run("view", GAM, "-g", GBZ).stdout.decode().splitlines()
    assert printed == record_lines(files["tag"])


@pytest.mark.parametrize("format", ["gam", "gaf", "tag", "bam"])
def test_the_graph_is_not_even_opened_unless_it_is_needed(files, tmp_path, format):
    source, mapped = files[format], len([r for r in tag_records(files["tag"]) if not r.flags & 4])
    options = {"graph": ABSENT, "require_flags": 0x40, "expression": 'qname != "" && mapq >= 0'}
    options["exclude_flags"] = 0x800
    assert tagfmt.view(source, count=True, **options).records == 200
    assert tagfmt.view(source, tmp_path / source.name, **options).records == 200
    assert tagfmt.sort(source, tmp_path / source.name, **options).records == 200
    assert tagfmt.view(source, tmp_path / "a.tsv", columns="qname,mapq", **options).records == 200
    if format != "bam":
        assert tagfmt.view(source, count=True, exclude_flags=4).records == mapped


def test_a_job_that_needs_the_graph_says_so():
    for arguments in (["view"], ["view", "-c", "-e", "off_contig"], ["sort", "-O", "sam"]):
        result = run(*arguments, GAM)
        assert result.returncode == 2 and "-g" in result.stderr


@pytest.mark.parametrize("written", ["tag", "bam", "gaf"])
@pytest.mark.parametrize("command", ["convert", "sort"])
def test_lanes_keep_their_groups_though_they_share_an_id(files, graph, tmp_path, command, written):
    lanes = []
    for sample, test in (("x", "=~"), ("y", "!~")):
        lanes.append(tmp_path / f"{sample}.bam")
        options = {"read_group": f"ID:1,SM:{sample}", "expression": f'qname {test} "[0-4]$"'}
        tagfmt.convert(GAM, lanes[-1], graph=graph, **options)
    tagfmt.convert(lanes[1], lane := tmp_path / "y.tag", graph=graph)
    COMMANDS[command]([lanes[0], lane], both := tmp_path / f"both.{written}", graph=graph)
    groups = {group["ID"]: group["SM"] for group in header_lines(both, "@RG")}
    assert groups == {"1": "x", "1.1": "y"}
    for line in record_lines(both):
        name = line.split("\t")[0].removesuffix("/1").removesuffix("/2")
        assert ("RG:Z:1" if name[-1] in "01234" else "RG:Z:1.1") in line.split("\t")
    assert as_tag(both, graph) == as_tag(GAM, graph)


def test_chunks_sort_as_their_whole_does(files, tmp_path):
    tagfmt.split(files["tag"], tmp_path / "{}.tag", shards=3)
    tagfmt.sort(sorted(tmp_path.glob("*.tag")), tmp_path / "parts.out", memory="20K")
    tagfmt.sort(files["tag"], tmp_path / "whole.out")
    assert record_lines(tmp_path / "parts.out") == record_lines(tmp_path / "whole.out")


def test_a_later_input_that_proves_ungrouped_starts_the_job_again(files, tmp_path, monkeypatch):
    monkeypatch.setattr(grouping, "LOOK_AHEAD_BYTES", 1)
    monkeypatch.setattr("tagfmt.records.source.Source.chunks.__defaults__", (4000, False))
    lines = record_lines(files["tag"])
    first = write_lines(tmp_path / "a.tag", lines[:100])
    second = write_lines(tmp_path / "b.tag", [*lines[101:], lines[100]])
    assert not tagfmt.convert([first, second], tmp_path / "both.tag").counts
    assert sorted(record_lines(tmp_path / "both.tag")) == sorted(lines)


@pytest.mark.parametrize("keep_tags", [False, True])
def test_bam_is_projected_afresh_as_through_tag(files, graph, tmp_path, keep_tags):
    options = {"graph": graph, "keep_tags": keep_tags}
    tagfmt.convert(files["bam"], tmp_path / "a.tag", **options)
    tagfmt.convert(tmp_path / "a.tag", tmp_path / "expected.bam", contigs="ALPHA", **options)
    for command in (tagfmt.convert, tagfmt.view):
        command(files["bam"], tmp_path / "b.bam", contigs="ALPHA", **options)
        assert sam_records(tmp_path / "b.bam") == sam_records(tmp_path / "expected.bam")
    assert {line["SN"] for line in header_lines(tmp_path / "b.bam", "@SQ")} == {"ctg1", "ctg2"}


def test_options_of_projection_keep_a_bams_own_contigs(graph, tmp_path):
    tagfmt.convert(GAM, bam := tmp_path / "a.bam", graph=graph, contigs="ALPHA")
    tagfmt.convert(GAM, tmp_path / "expected.sam", graph=graph, contigs="ALPHA", eqx=True)
    tagfmt.convert(bam, tmp_path / "b.sam", graph=graph, eqx=True)
    assert record_lines(tmp_path / "b.sam") == record_lines(tmp_path / "expected.sam")


def test_view_copies_a_bam_that_is_on_the_chosen_contigs_already(graph, tmp_path):
    bam = FIXTURES / "bake-off" / "bwa.bam"
    tagfmt.view(bam, tmp_path / "a.bam", graph=FIXTURES / "graph.gfa", contigs="REF")
    assert record_lines(tmp_path / "a.bam") == record_lines(bam)


@pytest.fixture
def two_references(tmp_path):
    """B lacks five bases of A, and has five others later; so their lengths tell nothing."""
    lines = [
        "H\tVN:Z:1.1\tRS:Z:A B",
        "S\t1\tGATTACAGGC",
        "S\t2\tTTTTT",
        "S\t3\tCCATGCATAGGACTTGACCA",
    ]
    lines += ["S\t4\tAAGCA", *(f"L\t{a}\t+\t{b}\t+\t0M" for a, b in ("12", "23", "13", "34"))]
    lines += ["W\tA\t0\tchr6\t0\t35\t>1>2>3", "W\tB\t0\tchr6\t0\t35\t>1>3>4"]
    record = "r\t0\tchr6\t16\t60\t20M\t*\t0\t0\tCCATGCATAGGACTTGACCA\t*"
    sam = write_lines(tmp_path / "a.sam", ["@SQ\tSN:chr6\tLN:35", record])
    return write_lines(tmp_path / "g.gfa", lines), sam


def test_the_inputs_contigs_are_asked_for_where_its_header_cannot_tell(two_references, tmp_path):
    graph, sam = two_references
    with pytest.raises(tagfmt.UsageError, match="--input-contigs"):
        tagfmt.convert(sam, tmp_path / "b.sam", graph=graph, contigs="B")
    tagfmt.convert(sam, tmp_path / "b.sam", graph=graph, contigs="B", input_contigs="A")
    assert record_lines(tmp_path / "b.sam")[0].split("\t")[2:6] == ["chr6", "11", "60", "20M"]


def test_a_region_is_on_the_chosen_reference_whichever_the_bam_is_on(two_references, tmp_path):
    graph, sam = two_references
    tagfmt.sort(sam, bam := tmp_path / "a.bam", write_index=True)
    options = {"graph": graph, "input_contigs": "A", "regions": "chr6:11-12"}
    assert tagfmt.view(bam, count=True, contigs="A", **options).records == 0
    assert tagfmt.view(bam, count=True, contigs="B", **options).records == 1
    tagfmt.depth(bam, tmp_path / "depth", contigs="B", by="contig", **options)
    assert record_lines(tmp_path / "depth") == ["chr6\t10\t12\t1"]


@pytest.mark.parametrize("format", ["gam", "gaf", "tag"])
def test_regions_and_beds_take_the_same_reads_from_each_format(files, graph, tmp_path, format):
    tagfmt.view(files["tag"], tmp_path / "expected.tag", graph=graph, regions="chr1:300-420")
    expected = record_lines(tmp_path / "expected.tag")
    bed = write_lines(tmp_path / "a.bed", ["chr1\t299\t400", "chr1\t390\t420"])
    for place in ({"regions": "chr1:300-420"}, {"target_file": bed}):
        tagfmt.view(files[format], tmp_path / "a.tag", graph=graph, **place)
        assert record_lines(tmp_path / "a.tag") == expected != []
        assert tagfmt.view(files[format], count=True, graph=graph, **place).records == len(expected)


@pytest.mark.parametrize(("format", "written"), [("tag.gz", "sam"), ("bam", "tag")])
def test_a_sorted_file_gives_the_same_with_its_index_as_without(graph, tmp_path, format, written):
    tagfmt.sort(GAM, source := tmp_path / f"sorted.{format}", graph=graph)
    found = []
    for _ in range(2):
        tagfmt.view(source, tmp_path / f"a.{written}", graph=graph, regions="chr1:300-420")
        found.append(record_lines(tmp_path / f"a.{written}"))
        tagfmt.index(source)
    assert found[0] == found[1] != []


@pytest.mark.parametrize("written", ["tag", "bam", "gaf", "cram"])
@pytest.mark.parametrize("read", ["gam", "gaf", "tag", "bam"])
def test_the_unselected_are_the_rest(files, graph, tmp_path, read, written):
    taken, left = tmp_path / f"a.{written}", tmp_path / f"b.{written}"
    tagfmt.view(files[read], taken, graph=graph, unselected=left, subsample=0.4, tag=[])
    assert as_tag(taken, graph) == as_tag(GAM, graph, subsample=0.4) != []
    assert sorted(as_tag(taken, graph) + as_tag(left, graph)) == as_tag(GAM, graph)


@pytest.mark.parametrize(
    ("read", "taken", "left"),
    [("gaf", "gaf", "sam"), ("gaf", "tag", "gaf"), ("gam", "sam", "gam"), ("tag", "tsv", "sam")],
)
def test_the_unselected_are_the_rest_in_another_format(files, graph, tmp_path, read, taken, left):
    """Although 0x10 means something else in each."""
    paths = tmp_path / f"a.{taken}", tmp_path / f"b.{left}"
    options = {"require_flags": 0x10, "columns": "qname,flag.read2" if taken == "tsv" else None}
    tagfmt.view(files[read], paths[0], graph=graph, unselected=paths[1], **options)
    reads = []
    for path in paths:
        if path.suffix != ".tsv":
            tagfmt.view(path, path := tmp_path / "reads.tsv", columns="qname,flag.read2")
        reads += set(record_lines(path))
    assert len(reads) == len(set(reads)) == 400


@pytest.mark.parametrize("format", ["gam", "gaf", "tag", "bam"])
def test_every_reading_command_takes_the_selection(files, graph, tmp_path, format):
    """It gives what it would of a file with only those records."""
    source, selection = files[format], {"expression": 'qname =~ "[13]$"', "subsample": 0.8}
    (tmp_path / "part").mkdir()
    count = tagfmt.view(source, part := tmp_path / "part" / source.name, **selection).records
    assert 20 < count < 100

    def results(path, **options):
        options["graph"] = graph
        tagfmt.depth(path, tmp_path / "depth", by="contig", **options)
        tagfmt.draw(path, "chr1:100-700", tmp_path / "a.svg", **options)
        tagfmt.split(path, [tmp_path / f"shard.{format}"], **options)
        tagfmt.convert(path, tmp_path / "a.fq", **options)
        return (
            tagfmt.stats(path, **options).to_dict(),
            tagfmt.compare(path, path, **options).to_dict(),
            tagfmt.validate(path, **options).records,
            as_tag(path, **options),
            as_tag(tmp_path / f"shard.{format}", graph),
            [(tmp_path / name).read_text() for name in ("depth", "a.svg", "a.fq")],
        )

    assert results(source, **selection) == results(part)


def test_a_selection_from_a_pipe_to_a_pipe(files):
    arguments = ["-", "-g", GBZ, "-O", "sam", "-e", "identity < 1", "--region", "chr2"]
    result = run("sort", *arguments, stdin=gzip.compress(content(GAM)))
    lines = [line for line in result.stdout.decode().splitlines() if line[0] != "@"]
    records = [oracle.SamRecord.parse(line) for line in lines]
    assert {line.split("\t")[2] for line in lines} == {"chr2"}
    assert records and lines == sorted(lines, key=lambda line: int(line.split("\t")[3]))


def test_a_skipped_record_is_counted_once_whichever_stage_finds_it(files, tmp_path):
    lines = record_lines(files["gaf"])
    lines[5] = lines[5].replace("\tcs:Z:", "\tcs:Z:?")
    gaf, rejects = write_lines(tmp_path / "a.gaf", lines), tmp_path / "rejects.gaf"
    with pytest.raises(tagfmt.DataError, match="line 6"):
        tagfmt.view(gaf, count=True, expression="matches >= 0")
    summary = tagfmt.view(gaf, tmp_path / "b.gaf", expression="matches >= 0", rejects=rejects)
    assert (summary.records, summary.counts) == (len(lines) - 1, {"skipped": 1})
    assert record_lines(rejects) == [lines[5]]


@pytest.mark.parametrize("name", ["multi.gam", "multi.gaf.gz"])
def test_a_record_that_decoding_drops_does_not_borrow_a_verdict(real_data, name):
    path = real_data / "giraffe" / name
    assert tagfmt.view(path, count=True, expression="!flag.secondary").records == 12112
    assert tagfmt.view(path, count=True, expression="mapq >= 30").records == 11736


def test_a_headers_lengths_outweigh_the_contigs_that_a_region_is_on(real_data, tmp_path):
    data, bare = real_data / "giraffe", tmp_path / "bare.sam"
    write_lines(bare, [line.replace("GRCh38#0#", "") for line in all_lines(data / "surject.bam")])
    options = {"graph": data / "graph.gbz", "contigs": "CHM13", "regions": "chr6:31352000-31353000"}
    counts = [
        tagfmt.view(each, count=True, **options).records for each in (bare, data / "surject.bam")
    ]
    assert counts[0] == counts[1] > 500


@pytest.mark.parametrize(("command", "kept"), [("view", ["chr2"]), ("convert", ["chr1", "chr2"])])
def test_fewer_contigs_on_the_way_to_cram(files, graph, tmp_path, command, kept):
    getattr(tagfmt, command)(files["bam"], tmp_path / "a.cram", graph=graph, contigs="REF#0#chr2")
    tagfmt.convert(tmp_path / "a.cram", tmp_path / "a.sam", graph=graph)
    assert [line["SN"] for line in header_lines(tmp_path / "a.sam", "@SQ")] == kept


@pytest.mark.parametrize("format", ["gaf", "gam", "bam"])
def test_an_empty_chunk_does_not_decide_the_format(files, tmp_path, format):
    (tmp_path / f"empty.{format}").touch()
    summary = tagfmt.sort([tmp_path / f"empty.{format}", files[format]], tmp_path / f"a.{format}")
    assert summary.records == tagfmt.view(files[format], count=True).records


def test_a_missing_graph_is_not_a_fault_of_each_record(tmp_path):
    tag = write_lines(tmp_path / "a.tag", ["r\t*\t0\t1:0:2:+\t9\t2=\t*\tAC\t*"])
    with pytest.raises(tagfmt.TagfmtError, match="pass the graph with -g"):
        tagfmt.view(tag, count=True, expression="pos > 0", skip_invalid=True)


def test_paths_in_a_bam_are_not_called_stale_for_want_of_the_graph(files):
    assert not tagfmt.validate(files["bam"]).findings


def test_one_contig_under_two_names_gets_a_warning(files, graph, tmp_path):
    tagfmt.convert(GAM, tmp_path / "full.bam", graph=graph, full_names=True)
    result = run("sort", files["bam"], tmp_path / "full.bam", "-o", tmp_path / "a.bam")
    assert "chr1 and REF#0#chr1 are one contig under two names" in result.stderr
