"""GAF, GAM, SAM, BAM and CRAM: each rule, sound files, and damaged ones."""

import gzip
import json
import random
import shutil

import pysam
import pytest

import tagfmt
from tagfmt.analysis.validation.log import RULE_NAMES
from tagfmt.io import bgzf
from tagfmt.pipeline.fragments import grouping
from tests.files import FIXTURES, tabs, write_bam, write_lines
from tests.formats.gaf.support import bases_of, unaligned_line, vg_line
from tests.formats.gam.test_gam import in_bgzf, read
from tests.graph.support import PANGENOME
from tests.oracle.gam import group, mapping
from tests.oracle.sequences import reverse_complement
from tests.tools import run

GIRAFFE, READS, REF = (FIXTURES / name for name in ("giraffe", "reads.sam", "ref.fa"))
HEADER = ["@SQ SN:one LN:20", "@SQ SN:two LN:4", "@RG ID:g"]


def found(path, **options):
    validation = tagfmt.validate(path, examples=100, **options)
    assert sum(validation.counts.values()) == len(validation.findings)
    return [(each.rule, each.line) for each in validation.findings]


def sam_line(name="r", flag=0, pos=1, cigar="4M", next="* 0", seq="ACGT", fields="", contig="one"):
    return f"{name} {flag} {contig} {pos} 60 {cigar} {next} 0 {seq} * {fields}".strip()


def pair(first=99, second=147, next="= 9", fields=""):
    return [
        sam_line(flag=first, next=next, fields=fields),
        sam_line(flag=second, pos=9, next="= 1"),
    ]


# The rule, the records, and which of them is blamed. They are on the graph `tiny`.
SAM_FAULTS = [
    ("malformed-record", [sam_line(cigar="5M")], 1),
    ("fragment-conflict", [sam_line(), sam_line(pos=5)], 2),
    ("contig-bounds", [sam_line(pos=18)], 1),
    ("contig-bounds", pair(next="= 21"), 1),
    ("next-base", pair(next="= 5"), 1),
    ("next-base", pair(next="two 1"), 1),
    ("next-unmapped-flag", pair(first=99 | 8), 1),
    ("next-reverse-flag", pair(second=147 | 32), 2),
    ("mate-cigar", pair(fields="MC:Z:2S2M"), 1),
    ("nm-field", [sam_line(seq="ACCT", fields="NM:i:0")], 1),
    ("md-field", [sam_line(seq="ACCT", fields="NM:i:1 MD:Z:2A1")], 1),
    ("cigar-match", [sam_line(seq="ACCT", cigar="4=")], 1),
    ("read-group", [sam_line(fields="RG:Z:h")], 1),
    ("unconvertible", [sam_line(seq="*")], 1),
    ("unconvertible", [sam_line(flag=1)], 1),
    ("made-unmapped", [sam_line(cigar="4I")], 1),
    ("unnamed", [sam_line("a"), sam_line("*")], 2),
    ("missing-mate", pair()[1:], 1),
    ("missing-primary", [sam_line(flag=256)], 1),
    ("missing-primary", [sam_line(flag=2048)], 1),
]
SOUND_SAM = [
    pair(fields="MC:Z:4M RG:Z:g NM:i:0 MD:Z:4"),
    pair(next="* 0"),
    [sam_line(seq="AGCT", fields="NM:i:2 MD:Z:1cg1")],
    [sam_line(cigar="1=1D1X4N2=", seq="AATA", fields="NM:i:2 MD:Z:1^C0G2")],
    [sam_line(contig="two", fields="NM:i:0")],
]


@pytest.fixture(params=["sam", "bam"])
def linear(request, tmp_path):
    """Gives a file, and how many lines come before its records."""

    def written(records, header=HEADER):
        sam = write_lines(tmp_path / "in.sam", map(tabs, [*header, *records]))
        if request.param == "sam":
            return sam, len(header)
        try:
            return write_bam(tmp_path / "in.bam", sam), 0
        except (OSError, pysam.SamtoolsError):
            pytest.skip("BAM cannot hold this")

    return written


@pytest.mark.parametrize(("rule", "records", "blamed"), SAM_FAULTS)
def test_a_fault_of_sam_is_one_finding(linear, tiny, rule, records, blamed):
    path, before = linear([*records, sam_line("sound")])
    assert found(path, graph=tiny) == [(rule, before + blamed)]


@pytest.mark.parametrize("records", SOUND_SAM)
def test_what_sam_allows_is_no_finding(linear, tiny, records):
    assert found(linear(records)[0], graph=tiny) == []


def test_an_alignment_may_wrap_round_a_circular_contig(linear, tiny):
    path, _ = linear([sam_line(pos=19, seq="GTAC", fields="NM:i:0")], [f"{HEADER[0]} TP:circular"])
    assert found(path, graph=tiny) == found(path) == []


def test_a_contig_that_the_graph_lacks_is_a_warning(linear, tiny):
    path, before = linear([sam_line(contig="decoy")], [*HEADER, "@SQ SN:decoy LN:9"])
    assert found(path, graph=tiny) == [("off-graph", before + 1)]


@pytest.mark.parametrize(
    ("claim", "records", "blamed"),
    [
        ("SO:coordinate", [sam_line("a", pos=5), sam_line("b"), sam_line("c", pos=5)], [2]),
        ("SO:coordinate", [sam_line("a", 4, 0, "*", contig="*"), sam_line("b")], [2]),
        ("SO:coordinate", [sam_line(name, 4, 0, "*", contig="*") for name in "ba"], []),
        ("SO:queryname", [sam_line("r9"), sam_line("r10")], []),
        ("SO:queryname", [sam_line("r10"), sam_line("r9")], []),
        ("SO:queryname", [sam_line("r2"), sam_line("r1")], [2]),
        ("SO:queryname SS:queryname:natural", [sam_line("r10"), sam_line("r9")], [2]),
        ("SO:queryname SS:queryname:lexicographical", [sam_line("r9"), sam_line("r10")], [2]),
    ],
)
def test_sam_is_held_to_the_order_that_it_claims(linear, claim, records, blamed):
    path, before = linear(records, [f"@HD VN:1.6 {claim}", *HEADER])
    assert found(path) == [("sort-order", before + each) for each in blamed]


def test_order_is_compared_across_chunks(linear):
    records = [sam_line(f"r{number}", pos=1 + number % 2) for number in range(600)]
    path, _ = linear(records, ["@HD VN:1.6 SO:coordinate", *HEADER])
    assert tagfmt.validate(path, memory="16K", collate=True).counts == {"sort-order": 299}


def test_reading_goes_on_past_lines_that_no_bam_could_hold(tmp_path):
    lines = ["@HD VN:1.6 SO:coordinate", *HEADER, *pair(), "r2 x", "@CO late", sam_line("s", pos=9)]
    lines[5] = lines[5].replace("4M", "4Q")
    path = write_lines(tmp_path / "in.sam", map(tabs, lines))
    assert found(path) == [("malformed-record", line) for line in (6, 7, 8)]


def test_a_moved_record_has_a_stale_path(tmp_path):
    tagfmt.convert(GIRAFFE / "reads.gam", tmp_path / "a.sam", graph=GIRAFFE / "graph.gbz")
    lines = (tmp_path / "a.sam").read_text().splitlines()
    index = next(index for index, line in enumerate(lines) if "\tgp:Z:" in line)
    columns = lines[index].split("\t")
    lines[index] = "\t".join([*columns[:3], str(int(columns[3]) + 1), *columns[4:]])
    moved = write_lines(tmp_path / "b.sam", lines)
    assert ("stale-path", index + 1) in found(moved, graph=GIRAFFE / "graph.gbz")


BASES = bases_of(">1", 10, 30)
WRONG = {"A": "C"}.get(BASES[0], "A")
GAF_FAULTS = [
    ("malformed-record", [vg_line("r", ">1", 10, cs=":29")], 1),
    ("malformed-record", ["r 30 0"], 1),
    ("graph-mismatch", [vg_line("r", ">1", 10).replace(">1", ">9999")], 1),
    ("graph-mismatch", [vg_line("r", ">1", 10, cs=f"*{WRONG}N:29")], 1),
    ("fragment-conflict", [vg_line("r", ">1", start) for start in (1, 2, 3)], 3),
    ("unconvertible", [vg_line("r", ">1", 10).partition(" cs:")[0]], 1),
    ("wrong-path-end", [vg_line("r", ">1", 10).replace(" 10 40 ", " 10 41 ")], 1),
    ("empty-read", [unaligned_line("r", 0)], 1),
    ("same-name-pair", [vg_line("r", ">1", start) for start in (1, 2)], 2),
    ("needless-unaligned", [vg_line("r/1", ">1", 1), unaligned_line("r/1")], None),
]


@pytest.fixture
def gaf(tmp_path):
    """The first line is sound, as the format is told from it."""
    return lambda *lines: write_lines(
        tmp_path / "in.gaf", map(tabs, [vg_line("sound", ">1", 10), *lines])
    )


@pytest.mark.parametrize(("rule", "lines", "blamed"), GAF_FAULTS)
def test_a_fault_of_gaf_is_one_finding(gaf, rule, lines, blamed):
    findings = found(gaf(*lines, vg_line("last", ">1", 10)), graph=PANGENOME)
    if blamed:
        assert findings == [(rule, 1 + blamed)]
    else:
        assert rule in dict(findings)


def test_gaf_without_the_graph_is_held_to_itself(gaf):
    lines = ["a 9 0 9 + >s1<s2 50 0 9 9 9 60", "b 9 0 9 + chr1 50 0 9 9 9 60 cg:Z:9M"]
    assert found(gaf(*lines, "c 9 0 9 + >1 5 0 9 9 9 60 cs:Z::9")) == [("malformed-record", 4)]


def with_cg(name, cg, matches=30):
    return (
        vg_line(name, ">1", 10)
        .replace("cs:Z::30", f"cg:Z:{cg}")
        .replace(" 40 30 ", f" 40 {matches} ")
    )


@pytest.mark.parametrize(
    ("rule", "line", "bases"),
    [
        ("read-mismatch", vg_line("r", ">1", 10), reverse_complement(BASES)),
        ("read-mismatch", with_cg("absent", "30M"), BASES),
        ("backward-edits", with_cg("r", "29=1X"), WRONG + BASES[1:]),
        ("ambiguous-match", vg_line("r", ">1", 10), "N" + BASES[1:]),
        ("fewer-matches", with_cg("r", "30M"), WRONG + BASES[1:]),
    ],
)
def test_gaf_is_held_to_its_reads(gaf, tmp_path, rule, line, bases):
    reads = write_lines(tmp_path / "reads.fa", [">r", bases, ">sound", BASES, ">other", "ACGT"])
    assert found(gaf(line), graph=PANGENOME, reads=reads) == [(rule, 2)]
    assert tagfmt.validate(gaf(line), graph=PANGENOME, reads=reads).records == 2


def test_a_fault_of_the_reads_is_not_the_gafs(gaf, tmp_path, caplog):
    reads = write_lines(tmp_path / "reads.fa", [">sound", BASES, ">x", "AC", ">x", "AJ"])
    with pytest.raises(tagfmt.DataError, match=r"reads\.fa"):
        tagfmt.validate(gaf(), graph=PANGENOME, reads=reads)
    caplog.set_level("INFO", "tagfmt")
    tagfmt.validate(READS, reads=reads)
    assert "--reads is not used" in caplog.text


def test_a_hard_clipped_piece_is_placed_only_with_the_graph(gaf):
    whole = vg_line("r", ">1", 10, fields="SA:Z:x")
    path = gaf(whole, vg_line("r", ">1", 30, size=10, fields="SA:Z:x"))
    assert found(path, graph=PANGENOME) == [("clipped-line", 3)]
    assert found(path) == [("needs-graph", 3)]


def test_gam_is_counted_in_records(tmp_path):
    messages = [
        read("sound"),
        read("a", sequence=reverse_complement(BASES[:20])),
        read("b") + b"\x0a\x7f",
        read("c", quality=bytes([99] * 20)),
        read("d", path=[mapping(1)]),
    ]
    (path := tmp_path / "in.gam").write_bytes(group(messages))
    assert found(path) == [("malformed-record", 3), ("capped-quality", 4), ("needs-graph", 5)]
    result = run("validate", path, "-g", PANGENOME)
    assert result.returncode == 1
    assert result.stdout.startswith(b"record 2, read a: error: graph-mismatch\n")
    report = json.loads(run("validate", path, "--json").stdout)
    assert list(report["findings"][0]) == [
        *("rule", "severity", "line", "read", "found", "expected", "repairable")
    ]


def test_every_rule_has_a_test():
    with open(__file__) as file:
        text = file.read()
    own = RULE_NAMES[RULE_NAMES.index("damaged-file") :]
    assert [rule for rule in own if f'"{rule}"' not in text] == []


@pytest.mark.parametrize("options", [{}, {"memory": "16K", "threads": 2}, {"collate": True}])
def test_the_examples_are_the_first_in_any_order(tmp_path, options):
    lines = [vg_line(f"r{n // 2}/{n % 2 + 1}", ">1", 10, cs=":29") for n in range(2000)]
    random.Random(1).shuffle(lines)
    validation = tagfmt.validate(write_lines(tmp_path / "in.gaf", map(tabs, lines)), **options)
    assert (validation.records, validation.counts) == (2000, {"malformed-record": 2000})
    assert [each.line for each in validation.findings] == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("order", [None, "position", "read"])
@pytest.mark.parametrize("name", ["out.sam", "out.bam", "out.cram", "out.gaf"])
@pytest.mark.parametrize(
    ("source", "graph"), [(READS, REF), (GIRAFFE / "reads.gam", GIRAFFE / "graph.gbz")]
)
def test_what_convert_writes_is_valid(tmp_path, source, graph, name, order):
    graph = shutil.copy(graph, tmp_path)  # as CRAM leaves a .fai beside it
    summary = tagfmt.convert(source, tmp_path / name, graph=graph, sort=order, keep_tags=True)
    validation = tagfmt.validate(tmp_path / name, graph=graph)
    assert validation.is_valid, validation
    assert validation.records == summary.records


GBZ, GFA = "giraffe/graph.gbz", "hprc/graph.gfa.gz"
OF_GIRAFFE = {"improper-pair": 3}
OF_MULTI = OF_GIRAFFE | {"needless-unaligned": 8, "secondary-of-unmapped": 3}


@pytest.mark.parametrize(
    ("name", "graph", "counts"),
    [
        ("giraffe/named.gam", GBZ, OF_GIRAFFE),
        ("giraffe/sorted.gaf.gz", GBZ, OF_GIRAFFE),
        ("giraffe/multi.gam", GBZ, OF_MULTI),
        ("giraffe/multi.gaf.gz", GBZ, OF_MULTI),
        ("giraffe/surject.bam", GBZ, {}),
        ("giraffe-long/hifi.gam", GBZ, {}),
        ("giraffe-long/hifi.gaf.gz", GBZ, {}),
        ("giraffe-long/hifi.surject.bam", GBZ, {}),
        ("hprc/bwa.CHM13.bam", GFA, {}),
        ("hprc/minigraph.gaf.gz", GFA, {"missing-mate": 1032}),
        ("hprc/merged-pairs.gaf", GFA, {"malformed-record": 3}),
        ("mt/stable.gaf", "mt/graph.gfa", {}),
        ("graphaligner/segments.gaf", "graphaligner/graph.gfa", {}),
    ],
)
def test_real_files_have_the_same_findings_without_the_graph(real_data, name, graph, counts):
    contigs = "GRCh38" if "surject" in name else None
    options = {"graph": real_data / graph, "contigs": contigs}
    assert tagfmt.validate(real_data / name, **options).counts == counts
    assert tagfmt.validate(real_data / name).counts == counts


def test_a_real_slice_has_its_known_faults(na12878):
    counts = tagfmt.validate(na12878 / "reads.bam", graph=na12878 / "ref.fa").counts
    assert counts == {
        "contig-bounds": 3313,
        "nm-field": 6,
        "missing-mate": 64,  # of which three have only a secondary record of the mate
        "missing-primary": 6,
    }


def test_files_that_hts_specs_passes_are_valid_unless_their_records_disagree(real_data):
    paths = sorted((real_data / "hts-specs" / "passed").glob("*.sam"))
    invalid = {path.stem for path in paths if not tagfmt.validate(path).is_valid}
    assert {name for name in invalid if "warn" not in name} == {
        *("aux.pass-A", "aux.pass-H", "aux.pass-f"),  # two primaries of one read
        "pnext.pair-2nd",  # base 111 of 100
        "pnext.pair-supp",  # no 0x20, though the mate has 0x10
    }


def many_lines(count):
    return [vg_line("bad", ">1", 10, cs=":29")] + [
        vg_line(f"r{number}", ">1", 10) for number in range(count)
    ]


def as_text(lines):
    return "".join(f"{tabs(line)}\n" for line in lines).encode()


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("count", [3, 30_000])
def test_a_lost_end_marker_loses_no_record(tmp_path, count, threads):
    (path := tmp_path / "in.gaf.gz").write_bytes(bgzf.compress(as_text(many_lines(count)), 1))
    assert found(path, threads=threads) == [("malformed-record", 1), ("damaged-file", count + 2)]


@pytest.mark.parametrize("compress", [gzip.compress, in_bgzf])
def test_a_truncated_file_has_the_findings_so_far(tmp_path, compress):
    data = compress(as_text(many_lines(5000)))
    (path := tmp_path / "in.gaf.gz").write_bytes(data[: len(data) // 2])
    validation = tagfmt.validate(path)
    first, *_, last = validation.findings
    assert (first.line, last.rule, last.line) == (1, "damaged-file", validation.records + 1)
    assert validation.records > 1000 and "truncated" in last.found


def test_damage_is_one_finding_though_the_file_is_read_again(tmp_path, monkeypatch):
    monkeypatch.setattr(grouping, "LOOK_AHEAD_BYTES", 1000)
    lines = [*many_lines(30_000), vg_line("r0", ">1", 10)]
    (path := tmp_path / "in.gaf.gz").write_bytes(bgzf.compress(as_text(lines), 1))
    assert found(path) == [("malformed-record", 1), ("damaged-file", 30_003)]


@pytest.mark.parametrize("tail", [b"\x02\x03GAM\x20ab", b"\x02\x03GAM\x00", b"\xff" * 20])
def test_gam_is_checked_up_to_its_damage(tmp_path, tail):
    (path := tmp_path / "in.gam").write_bytes(group([read(), read("s", sequence="A")]) + tail)
    assert found(path) == [("malformed-record", 2), ("damaged-file", 3)]


@pytest.mark.parametrize("lost", [1, 20])
def test_bam_is_checked_up_to_its_damage(tmp_path, lost):
    lines = map(tabs, [*HEADER, sam_line(pos=18), sam_line("s")])
    whole = write_bam(tmp_path / "in.bam", write_lines(tmp_path / "in.sam", lines))
    whole.write_bytes(in_bgzf(gzip.decompress(whole.read_bytes())[:-lost]))
    assert found(whole) == [("contig-bounds", 1), ("damaged-file", 2)]


@pytest.mark.parametrize("name", ["out.bam", "out.cram", "out.tag.gz"])
@pytest.mark.parametrize("share", [0.1, 0.7, 0.99])
def test_any_format_may_be_cut_anywhere(tmp_path, name, share):
    graph = shutil.copy(REF, tmp_path)
    tagfmt.convert(READS, path := tmp_path / name, graph=graph)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    assert tagfmt.validate(path, graph=graph).counts["damaged-file"] == 1


def test_cram_may_be_cut_within_its_end_marker(tmp_path):
    graph = shutil.copy(REF, tmp_path)
    tagfmt.convert(READS, path := tmp_path / "out.cram", graph=graph)
    path.write_bytes(path.read_bytes()[:-20])
    assert tagfmt.validate(path, graph=graph).counts["damaged-file"] == 1
