"""Loading GA4GH side graphs, from a database or a dump."""

import shutil

import pytest

import tagfmt
from tests import oracle
from tests.files import names_in
from tests.graph.support import DUMP, DUMP_FASTA, contig_bases, default_contigs, joins_of

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")

BASES = oracle.read_fasta(DUMP_FASTA)


@pytest.fixture
def edited(tmp_path):
    """Copy the fixture into a folder of its own, with a replacement or a statement more."""

    def write(old="", new="", extra=""):
        folder = tmp_path / "graph"
        folder.mkdir()
        shutil.copy(DUMP_FASTA, folder)
        assert old in DUMP.read_text()
        (folder / "dump.sql").write_text(DUMP.read_text().replace(old, new) + extra)
        return folder / "dump.sql"

    return write


def test_sequences_keep_their_ids_and_are_found_by_record_name():
    graph = tagfmt.SideGraph.load(DUMP)
    assert len(graph) == 4
    for number, name in {10: "trunk", 20: "snp", 35: "insert", 40: "island"}.items():
        assert graph.sequence(number) == BASES[name]


def test_a_forward_side_is_the_left_one():
    assert joins_of(tagfmt.SideGraph.load(DUMP)) == [
        ((10, 49, "right"), (20, 0, "left")),
        ((10, 51, "left"), (20, 0, "right")),
        ((10, 99, "right"), (10, 120, "left")),
        ((10, 179, "right"), (35, 0, "left")),
        ((10, 180, "left"), (35, 8, "right")),
        ((10, 219, "right"), (10, 259, "right")),
        ((10, 220, "left"), (10, 260, "left")),
    ]


def test_references_and_named_alleles_are_contigs(tmp_path):
    lengths = {"chrT": 300, "chrI": 60, "extra": 9, "inverted": 300}
    assert tagfmt.SideGraph.load(DUMP).contigs == lengths
    assert default_contigs(DUMP) == ["chrT", "chrI"]
    assert contig_bases(DUMP, tmp_path) == {"chrT": BASES["trunk"], "chrI": BASES["island"][10:70]}


def test_a_reverse_item_starts_at_its_rightmost_base(tmp_path):
    trunk = BASES["trunk"]
    expected = trunk[:220] + oracle.reverse_complement(trunk[220:260]) + trunk[260:]
    assert contig_bases(DUMP, tmp_path, contigs="inverted") == {"inverted": expected}


def test_the_example_database_and_its_dump_are_the_same_graph(real_data):
    paths = [real_data / "ga4gh" / name for name in ("graph.db", "graphData_v023.sql")]
    database, dump = map(tagfmt.SideGraph.load, paths)
    assert database.contigs == dump.contigs
    assert joins_of(database) == joins_of(dump)
    assert all(database.sequence(each) == dump.sequence(each) for each in (1, 2, 3, 5, 8))
    first, second = map(tagfmt.graph_info, paths)
    assert first.digest == second.digest
    assert (first.sequences, first.bases, first.joins, first.components) == (5, 3031, 8, 2)
    assert [default_contigs(path) for path in paths] == [["chr1", "chr2", "chr3"]] * 2


def test_a_dump_may_have_a_transaction_and_semicolons_in_its_strings(edited):
    extra = "BEGIN TRANSACTION;\nINSERT INTO VariantSet\n VALUES (2, 1, 'a; it''s -- b');\nCOMMIT;"
    assert tagfmt.graph_info(edited(extra=extra)).digest == tagfmt.graph_info(DUMP).digest


@pytest.mark.parametrize(
    "statement",
    [
        "ATTACH DATABASE '{}' AS other;",
        "VACUUM INTO '{}';",
        "INSERT INTO VariantSet VALUES (2, 1, 'x'); attach '{}' as other;",
        "DROP TABLE GraphJoin;",
    ],
)
def test_a_dump_is_data_and_touches_no_other_file(edited, tmp_path, statement):
    path = edited(extra=statement.format(tmp_path / "made.db"))
    with pytest.raises(tagfmt.DataError, match=rf"line {len(path.read_text().splitlines())}\b"):
        tagfmt.SideGraph.load(path)
    assert names_in(tmp_path) == ["graph"]
    assert names_in(path.parent) == ["dump.sql", "side_graph.fa"]


@pytest.mark.parametrize("uri", ["../side_graph.fa", "{}/side_graph.fa", "file://{}/side_graph.fa"])
def test_the_fasta_must_be_within_the_folder_of_the_dump(edited, tmp_path, uri):
    shutil.copy(DUMP_FASTA, tmp_path)
    with pytest.raises(tagfmt.DataError, match=r"side_graph\.fa"):
        tagfmt.SideGraph.load(edited("side_graph.fa", uri.format(tmp_path)))


BAD_EDITS = {
    "record not in the FASTA": ("'island'", "'atoll'"),
    "wrong length": ("', 80);", "', 81);"),
    "duplicate ID": ("Sequence VALUES (40,", "Sequence VALUES (35,"),
    "join to a missing sequence": ("(1, 10, 49,", "(1, 11, 49,"),
    "join past the end": ("(5, 35, 8,", "(5, 35, 9,"),
    "reference past the end": ("40, 10, 60,", "40, 10, 71,"),
    "reverse item before the start": ("10, 259, 40,", "10, 38, 40,"),
    "not a boolean": ("99, 0,", "99, 'perhaps',"),
    "not SQL": ("INSERT INTO VariantSet", "INSERT VariantSet"),
}


@pytest.mark.parametrize(("old", "new"), BAD_EDITS.values(), ids=BAD_EDITS)
def test_a_bad_dump_is_refused(edited, old, new):
    with pytest.raises(tagfmt.DataError, match=r"dump\.sql"):
        tagfmt.SideGraph.load(edited(old, new))
