"""Random access from Python: `fetch` and `mate`."""

import pysam
import pytest

import tagfmt
from tests import oracle
from tests.checks import assert_same_lines, assert_same_records
from tests.files import FIXTURES, record_lines, tabs, tag_records, write_lines
from tests.oracle.tag import group_by, next_primary


@pytest.fixture(scope="module", params=["in.tag", "in.tag.gz"], ids=["scanned", "indexed"])
def sorted_tag(request, many_tag, tmp_path_factory):
    path = tmp_path_factory.mktemp("fetch") / request.param
    tagfmt.sort(many_tag, path, write_index=path.suffix == ".gz")
    return path


@pytest.fixture(scope="module", params=[False, True], ids=["scanned", "indexed"])
def sorted_bam(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("fetch") / "in.bam"
    tagfmt.sort(FIXTURES / "reads.sam", path, write_index=request.param)
    return path


def covering(records, sequence, first, last):
    """Return the records that align a base to the 1-based closed interval."""
    return [
        record
        for record in records
        if any(
            step[0] == sequence and step[1] < last and first <= step[1] + step[2]
            for step in record.path
        )
    ]


def test_fetch_gives_the_alignments_of_a_region_in_file_order(sorted_tag, ref):
    records = tag_records(sorted_tag)
    with tagfmt.open(sorted_tag, graph=ref.path) as reader:
        for region, interval in [
            ("chr3:10-20", (3, 10, 20)),
            ("1:360", (1, 360, 360)),
            ("chr2", (2, 1, 300)),
        ]:
            found = list(reader.fetch(region))
            assert all(isinstance(alignment, tagfmt.Alignment) for alignment in found)
            assert_same_lines(found, covering(records, *interval))
        assert_same_lines(list(reader.fetch("*")), [each for each in records if not each.path])


def test_fetches_disturb_neither_each_other_nor_iteration(sorted_tag):
    records = tag_records(sorted_tag)
    with tagfmt.open(sorted_tag) as reader:
        streams = [reader, reader.fetch("1"), reader.fetch("3")]
        firsts = [next(iter(stream)) for stream in streams]
        expected = [records, covering(records, 1, 1, 360), covering(records, 3, 1, 240)]
        for first, stream, wanted in zip(firsts, streams, expected, strict=True):
            assert_same_lines([first, *stream], wanted)


def test_fetch_refuses_an_unknown_name(sorted_tag):
    with tagfmt.open(sorted_tag) as reader, pytest.raises(tagfmt.TagfmtError, match="chr9"):
        list(reader.fetch("chr9:1-5"))


def test_fetch_refuses_a_stale_index(many_tag, tmp_path):
    path = tmp_path / "in.tag.gz"
    tagfmt.sort(many_tag, path, write_index=True)
    index = (tmp_path / "in.tag.gz.tgi").read_bytes()
    tagfmt.sort(FIXTURES / "messy.tag", path)
    (tmp_path / "in.tag.gz.tgi").write_bytes(index)
    with pytest.raises(tagfmt.DataError, match="tagfmt index"), tagfmt.open(path) as reader:
        list(reader.fetch("1"))


def test_mate_is_the_primary_of_the_next_read(sorted_tag, many_records):
    fragments = list(group_by(many_records, lambda record: record.name).values())[:25]
    kinds = set()
    with tagfmt.open(sorted_tag) as reader:
        for fragment in fragments:
            for record in fragment:
                expected = None if record.number is None else next_primary(record, fragment)
                assert str(reader.mate(tagfmt.Alignment.parse(str(record)))) == str(expected)
                kinds.add(expected and bool(expected.path))
    assert kinds == {None, False, True}


@pytest.mark.parametrize("name", ["in.tag", "in.tag.gz"])
def test_mate_passes_over_lookalikes_and_may_be_absent(tmp_path, name):
    lines = [
        "pair 0 65 1:0:1:- 9 1= 1:50 A *",
        "widow 0 65 1:1:1:- 9 1= 1:50 A *",
        "half 0 73 1:2:1:- 9 1= * A *",
        "pair2 1 129 1:50:1:- 9 1= 1:0 A *",
        "pair 0 321 1:50:1:- 9 1= 1:50 A *",
        "pair 1 385 1:50:1:- 9 1= 1:0 A *",
        "pair 1 129 1:50:1:- 9 1= 1:0 A *",
    ]
    source = write_lines(tmp_path / "source.tag", map(tabs, lines))
    tagfmt.sort(source, tmp_path / name, write_index=name.endswith(".gz"))
    with tagfmt.open(tmp_path / name) as reader:
        mates = [reader.mate(alignment) for alignment in reader.fetch("1:1-3")]
    assert mates == [tagfmt.Alignment.parse(tabs(lines[-1])), None, None]


@pytest.mark.parametrize("region", ["chr1:100-170", "chr1:161-161", "chr2", "chr3:1-20", "*"])
def test_fetch_on_bam_gives_what_converting_the_slice_gives(sorted_bam, ref, tmp_path, region):
    tagfmt.view(sorted_bam, tmp_path / "slice.bam", regions=[region])
    tagfmt.convert(tmp_path / "slice.bam", tmp_path / "slice.tag", graph=ref.path)
    with tagfmt.open(sorted_bam, graph=ref.path) as reader:
        assert_same_records(list(reader.fetch(region)), record_lines(tmp_path / "slice.tag"))


def test_fetch_on_real_reads_gives_what_converting_a_samtools_slice_gives(na12878, tmp_path):
    bam, piece, fasta = tmp_path / "in.bam", tmp_path / "slice.bam", na12878 / "ref.fa"
    bam.write_bytes((na12878 / "reads.bam").read_bytes())
    pysam.samtools.index(str(bam))
    region = f"{next(iter(oracle.read_fasta(fasta)))}:5000-6000"
    pysam.samtools.view("-o", str(piece), str(bam), region, catch_stdout=False)
    assert tagfmt.convert(piece, tmp_path / "slice.tag", graph=fasta).records > 100
    with tagfmt.open(bam, graph=fasta) as reader:
        assert_same_records(list(reader.fetch(region)), record_lines(tmp_path / "slice.tag"))


def test_mate_on_bam_finds_mapped_and_unmapped_reads(sorted_bam, ref):
    def essence(alignment):
        return alignment.name, alignment.read_number, alignment.path, alignment.seq

    with tagfmt.open(sorted_bam, graph=ref.path) as reader:
        alignments = list(reader)
        paired = {(each.name, each.read_number): each for each in alignments if each.is_paired}
        assert len(paired) == 4
        for (name, number), alignment in paired.items():
            assert essence(reader.mate(alignment)) == essence(paired[name, 1 - number])
        assert {reader.mate(each) for each in alignments if not each.is_paired} == {None}


def test_fetch_and_mate_on_gaf_have_the_given_reads():
    options = {"graph": FIXTURES / "graph.gfa", "reads": FIXTURES / "reads.fq"}
    with tagfmt.open(FIXTURES / "reads.gaf", **options) as reader:
        alignments = list(reader)
        on_first = [each for each in alignments if any(step.sequence == 1 for step in each.path)]
        assert list(reader.fetch("1")) == on_first != []
        paired = {
            (a.name, a.read_number): a for a in alignments if a.is_paired and not a.is_secondary
        }
        assert paired
        for (name, number), alignment in paired.items():
            assert reader.mate(alignment) == paired[name, 1 - number]
