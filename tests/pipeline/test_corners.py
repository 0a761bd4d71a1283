"""Unusual inputs on which two features meet."""

import pytest

import tagfmt
from tests.files import FIXTURES, record_lines, tabs, write_lines
from tests.tools import run

LEFT, RIGHT, ASIDE = "ACGTTGCAAGGCTTAACCGT", "TTGACCATGGCAATCGGATC", "GGATTACCAGTTACAGGCAT"
BAKE_OFF = FIXTURES / "bake-off"


@pytest.fixture
def graph(tmp_path):
    """A SNP, on a path named chr1 and a walk whose bare name is chr1; and a sequence on neither."""
    segments = [f"S {n} {bases}" for n, bases in enumerate((LEFT, "A", "C", RIGHT, ASIDE), 1)]
    links = [f"L {a} + {b} + 0M" for a, b in ("12", "13", "24", "34")]
    paths = ["P chr1 1+,2+,4+ *", "W HG 1 chr1 0 41 >1>3>4"]
    return write_lines(tmp_path / "g.gfa", map(tabs, [*segments, *links, *paths]))


@pytest.fixture
def convert(graph, tmp_path):
    """Convert lines, or an earlier output by its name, and return the records."""

    def convert(source, output, **options):
        if not isinstance(source, str):
            lines = (line if "\t" in line else tabs(line) for line in source)
            source = write_lines(tmp_path / "in", lines).name
        tagfmt.convert(tmp_path / source, tmp_path / output, **{"graph": graph, **options})
        return record_lines(tmp_path / output)

    return convert


def test_a_bare_name_goes_back_to_its_own_contig(convert):
    line = f"r * 0 1:0:20:+,3:0:1:+,4:0:20:+ 60 41= * {LEFT}C{RIGHT} *"
    convert([line], "out.sam", contigs="HG")
    assert convert("out.sam", "back.tag") == [tabs(line)]


def test_a_record_with_gp_keeps_its_absent_mate(convert, tmp_path):
    first = f"r 0 67 1:0:20:+,3:0:1:+,4:0:4:+ 60 25= * {LEFT}C{RIGHT[:4]} *"
    convert([first, f"r 1 131 4:5:15:+ 60 15= * {RIGHT[5:]} *"], "out.sam", contigs="chr1")
    tagfmt.view(tmp_path / "out.sam", tmp_path / "slice.sam", require_flags=0x40)
    assert convert("slice.sam", "back.tag")[0].split("\t")[6] == "4:5"


def test_an_unmapped_record_has_no_secondary_beside_it(convert):
    lines = [f"r * 0 5:0:20:+ 9 20M * {ASIDE} *", f"r * 256 1:0:20:+ 0 20M * {ASIDE} *"]
    canonical = convert(lines, "canonical.tag")
    assert [line.split("\t")[1] for line in convert(lines, "out.sam", contigs="chr1")] == ["4"]
    assert convert("out.sam", "out.fq", graph=None)[0] == ASIDE
    assert convert("out.sam", "back.tag") == canonical


def test_a_secondary_that_nothing_can_carry_is_kept_in_the_rejects(convert, tmp_path):
    line = f"r * 256 5:0:20:+ 0 20= * {ASIDE} *"
    assert convert([line], "out.sam", contigs="chr1", rejects=tmp_path / "rejects") == []
    assert record_lines(tmp_path / "rejects") == [tabs(line)]


def test_a_hard_clipped_secondary_survives_gaf(convert):
    lines = [f"r * 0 1:0:20:+ 9 20= * {LEFT} *", f"r * 256 4:0:10:+ 0 10H10M * {LEFT[10:]} *"]
    canonical = convert(lines, "canonical.tag")
    convert(lines, "out.gaf")
    assert convert("out.gaf", "back.tag") == canonical


def test_a_gaf_name_ends_at_its_first_space(convert, tmp_path):
    reads = write_lines(tmp_path / "reads.fq", ["@r ch=5", LEFT, "+", "I" * 20])
    line = "r ch=5\t" + tabs("20 0 20 + >1 20 0 20 20 20 60 cg:Z:20=")
    (record,) = convert([line], "out.tag", reads=reads)
    assert (record.split("\t")[0], record.split("\t")[8]) == ("r", "I" * 20)


def test_mates_of_unrelated_names_are_refused_with_reads(convert, tmp_path):
    reads = write_lines(tmp_path / "reads.fa", [">a.1", LEFT, ">a.2", LEFT])
    lines = [
        f"{name} 20 0 20 + >1 20 0 20 20 20 60 cs:Z::20 {mate}"
        for name, mate in (("a.1", "fn:Z:a.2"), ("a.2", "fp:Z:a.1"))
    ]
    assert len(convert(lines, "out.tag")) == 2
    with pytest.raises(tagfmt.DataError, match="unrelated names"):
        convert(lines, "out.tag", reads=reads)


def test_an_intron_in_gaf_is_remembered(convert):
    line = "r 20 0 20 + >1>2>4 41 0 41 20 41 60 cg:Z:10=21N10="
    assert (
        convert([line], "out.sam", contigs="chr1", keep_tags=True)[0].split("\t")[5] == "10M21N10M"
    )


def test_a_new_read_group_among_the_records_is_refused(convert):
    line = f"* 0 1:0:20:+ 9 20= * {LEFT} *"
    assert len(convert(["@RG ID:A", f"a {line}", "@RG ID:A", f"b {line}"], "out.tag")) == 2
    with pytest.raises(tagfmt.DataError, match="use merge"):
        convert(["@RG ID:A", f"a {line}", "@RG ID:B", f"b {line}"], "out.tag")


def test_a_header_alone_is_not_the_graph_of_a_digest():
    with pytest.raises(tagfmt.DataError, match="-g"):
        tagfmt.compare(BAKE_OFF / "truth.tag.gz", BAKE_OFF / "bwa.bam")


@pytest.mark.parametrize("option", ["--differences", "--html", "-o"])
def test_a_report_cannot_replace_an_input(tmp_path, option):
    source = write_lines(tmp_path / "in.tag", [tabs("r * 4 * * * * ACGT *")])
    assert run("compare", source, source, option, source).returncode == 2
    assert record_lines(source) == [tabs("r * 4 * * * * ACGT *")]


def test_an_empty_view_of_tag_is_still_tag(tmp_path):
    source = write_lines(tmp_path / "in.tag", [tabs("r * 4 * * * * ACGT *")])
    tagfmt.view(source, tmp_path / "empty.tag", exclude_flags=4)
    with tagfmt.open(tmp_path / "empty.tag") as reader:
        assert reader.format == "tag"
