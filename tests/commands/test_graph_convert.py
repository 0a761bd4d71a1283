"""Writing a graph as GFA, as FASTA and in the binary form."""

import pytest

import tagfmt
from tests import oracle
from tests.files import content, header_lines, record_lines, write_lines
from tests.graph.support import (
    DUMP,
    PANGENOME,
    RGFA,
    contig_bases,
    default_contigs,
    exact_read,
    joins_of,
    read_gfa,
    write_gfa,
)
from tests.tools import run

GFA = read_gfa(PANGENOME)


@pytest.mark.parametrize(
    ("source", "name"),
    [
        (PANGENOME, "copy.gfa"),
        (PANGENOME, "copy.gfa.gz"),
        (PANGENOME, "copy.tgg"),
        (RGFA, "copy.gfa"),
        (RGFA, "copy.tgg"),
        (DUMP, "copy.tgg"),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_a_copy_is_the_same_graph(tmp_path, source, name):
    copy = tmp_path / name
    assert not any("renumber" in note for note in tagfmt.graph_convert(source, copy).notes())
    before, after = map(tagfmt.SideGraph.load, (source, copy))
    assert (after.contigs, joins_of(after)) == (before.contigs, joins_of(before))
    assert tagfmt.graph_info(copy).digest == tagfmt.graph_info(source).digest
    assert default_contigs(copy) == default_contigs(source)
    assert contig_bases(copy, tmp_path, contigs="*") == contig_bases(source, tmp_path, contigs="*")


def test_gfa_output_is_what_the_oracle_read(tmp_path):
    tagfmt.graph_convert(PANGENOME, tmp_path / "copy", format="gfa")
    assert read_gfa(tmp_path / "copy") == GFA


def test_sequences_are_split_at_joins_and_the_summary_says_so(tmp_path):
    summary = tagfmt.graph_convert(DUMP, tmp_path / "split.gfa")
    assert any("renumber" in note for note in summary.notes())
    split = read_gfa(tmp_path / "split.gfa")
    trunk, island = [50, 1, 49, 20, 60, 40, 40, 40], [10, 60, 10]
    assert sorted(map(len, split.graph.values())) == sorted([*trunk, *island, 1, 9])
    assert len(split.joins) == 7 + len(trunk[1:]) + len(island[1:])
    expected = contig_bases(DUMP, tmp_path, contigs="*")
    assert contig_bases(tmp_path / "split.gfa", tmp_path, contigs="*") == expected


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({}, {"chr1": "REF#0#chr1", "chr2": "REF#0#chr2"}),
        ({"contigs": "BETA"}, {"ctg1": "BETA#1#ctg1"}),
        ({"contigs": "GAMMA", "full_names": True}, {"GAMMA#1#ctg3": "GAMMA#1#ctg3"}),
    ],
)
def test_fasta_output_matches_the_sam_header(tmp_path, options, names):
    found = contig_bases(PANGENOME, tmp_path, **options)
    assert found == {name: GFA.spelling(contig) for name, contig in names.items()}
    tag = write_lines(tmp_path / "in.tag", [exact_read(GFA.graph, "4:0:50:+")])
    tagfmt.convert(tag, tmp_path / "out.sam", graph=PANGENOME, **options)
    header = [(line["SN"], int(line["LN"])) for line in header_lines(tmp_path / "out.sam", "@SQ")]
    assert header == [(name, len(bases)) for name, bases in found.items()]


def test_a_dictionary_orders_and_pads_the_fasta(tmp_path):
    lines = ["@SQ\tSN:other\tLN:7", "@SQ\tSN:ctg3\tLN:7000"]
    dictionary = write_lines(tmp_path / "ref.dict", lines)
    found = contig_bases(PANGENOME, tmp_path, contigs="GAMMA", dictionary=dictionary)
    padded = GFA.spelling("GAMMA#1#ctg3").ljust(7000, "N")
    assert list(found.items()) == [("other", "N" * 7), ("ctg3", padded)]


def test_gz_means_bgzf(tmp_path):
    for name in ("ref.fasta", "ref.fa.gz"):
        tagfmt.graph_convert(PANGENOME, tmp_path / name)
    assert (tmp_path / "ref.fa.gz").read_bytes()[12:14] == b"BC"
    assert content(tmp_path / "ref.fa.gz") == content(tmp_path / "ref.fasta")


def test_tag_made_on_a_gfa_converts_on_its_binary_form(tmp_path):
    tagfmt.graph_convert(PANGENOME, tmp_path / "graph.tgg")
    read = exact_read(GFA.graph, "1:170:30:+,3:0:1:+,4:0:30:+")
    tag = tmp_path / "with-digest.tag"
    tagfmt.normalize(write_lines(tmp_path / "in.tag", [read]), tag, graph=PANGENOME)
    tagfmt.convert(tag, tmp_path / "text.sam", graph=PANGENOME)
    tagfmt.convert(tag, tmp_path / "binary.sam", graph=tmp_path / "graph.tgg")
    assert record_lines(tmp_path / "binary.sam") == record_lines(tmp_path / "text.sam")


@pytest.mark.parametrize("share", [0.003, 0.02, 0.5, 0.98])
def test_a_truncated_binary_graph_is_refused(tmp_path, share):
    path = tmp_path / "graph.tgg"
    tagfmt.graph_convert(PANGENOME, path)
    data = path.read_bytes()
    path.write_bytes(data[: int(len(data) * share)])
    with pytest.raises(tagfmt.DataError, match=r"graph\.tgg"):
        tagfmt.SideGraph.load(path)


def test_the_command_line_writes_chosen_contigs_and_warns_of_renumbering(tmp_path):
    options = ["--contigs", "ALPHA", "--full-names", "-o", tmp_path / "alpha.fa"]
    assert run("graph", "convert", PANGENOME, *options).returncode == 0
    assert list(oracle.read_fasta(tmp_path / "alpha.fa")) == ["ALPHA#1#ctg1", "ALPHA#1#ctg2"]
    result = run("graph", "convert", DUMP, "-o", tmp_path / "split.gfa")
    assert result.returncode == 0
    assert "renumber" in result.stderr


@pytest.mark.parametrize("name", ["out.gfa", "out.tgg"])
def test_what_is_left_out_of_gfa_is_counted(tmp_path, name):
    kept = [
        "# a comment",
        "S a ACGT LN:i:4",
        "S c GG SN:Z:c SO:i:0 SR:i:0",
        "L a + c + 0M",
        "P q a+ *",
    ]
    fields = ["S b AC dp:i:3", "L a + b + 0M RC:i:2", "P p a+,b+ * xx:i:1", "W s 0 c 0 4 >a yy:i:1"]
    others = ["J a + b + 10", "C a + b + 0 2M", "A a 0 + read 0 4"]
    graph = write_gfa(tmp_path, *kept, *fields, *others)
    assert tagfmt.graph_convert(graph, tmp_path / name).counts == {"gfa_fields": 4, "gfa_lines": 3}
