"""GAM with --reads, which has what GraphAligner leaves out."""

import pytest

import tagfmt
from tests.files import record_lines, tabs, tag_records, write_bam, write_lines
from tests.formats.gaf.support import as_read, bases_of
from tests.graph.support import PANGENOME
from tests.oracle import flags
from tests.oracle.gam import alignment, group, mapping

FIRST, SECOND = bases_of(">1", 10, 30), bases_of("<4", 5, 20)
READ = f"GGTCA{FIRST}CATG{SECOND}TTC"
QUALITIES = "".join(chr(40 + index) for index in range(80))


def part(step, offset, bases, start, name="r", **fields):
    path = [mapping(0, offset, step[0] == "<", step[1:], [(len(bases), len(bases))])]
    return alignment(name=name, sequence=bases, path=path, query_position=start, **fields)


PARTS = [part(">1", 10, FIRST, 5), part("<4", 5, SECOND, 39)]


@pytest.fixture
def files(tmp_path):
    def written(messages, *reads):
        (tmp_path / "in.gam").write_bytes(group(messages))
        records = [f"@{name}\n{bases}\n+\n{QUALITIES[: len(bases)]}" for name, bases in reads]
        return tmp_path / "in.gam", write_lines(tmp_path / "reads.fq", records)

    return written


def convert(gam, reads, to="tag", **options):
    tagfmt.convert(gam, gam.with_suffix(f".{to}"), graph=PANGENOME, reads=reads, **options)
    return gam.with_suffix(f".{to}")


@pytest.mark.parametrize("order", [1, -1])
def test_parts_get_the_rest_of_their_read(files, order):
    gam, reads = files(PARTS[::order], ("r", READ), ("unaligned", "ACGT"))
    aligned, unaligned = tag_records(convert(gam, reads))
    assert as_read(aligned) == ("1:10:30:+,4:174:20:-", "5S30=4I20=3S")
    assert unaligned.has(flags.UNMAPPED)
    assert convert(gam, reads, "fastq").read_text() == reads.read_text()
    assert tagfmt.stats(gam, graph=PANGENOME, reads=reads).bases == len(READ)
    assert not tagfmt.validate(gam, graph=PANGENOME, reads=reads).counts


def test_a_reads_start_needs_no_mark_of_being_a_part(files):
    gam, reads = files([part("<4", 5, SECOND, 0)], ("r", SECOND + "CCA"))
    assert as_read(tag_records(convert(gam, reads))[0]) == ("4:174:20:-", "20=3S")


@pytest.mark.parametrize("names", [("p/1", "p/2"), ("p", "p")])
def test_mates_find_their_own_reads(files, names):
    parts = [part("<4", 5, SECOND, 1, names[1]), part(">1", 10, FIRST, 2, names[0])]
    gam, reads = files(parts, (names[0], f"TT{FIRST}G"), (names[1], f"A{SECOND}CC"))
    found = {each.has(0x80): as_read(each)[1] for each in tag_records(convert(gam, reads))}
    assert found == {False: "2S30=1S", True: "1S20=2S"}


def test_reads_from_bam_bring_their_fields(files, tmp_path):
    gam, _ = files(PARTS)
    records = [
        "r 256 * 0 0 * * 0 0 * *",
        f"r 4 * 0 0 * * 0 0 {READ} {QUALITIES[:62]} RG:Z:g XY:i:7",
    ]
    bam = tmp_path / "reads.bam"
    write_bam(
        bam,
        write_lines(
            tmp_path / "reads.sam", map(tabs, ["@SQ SN:c LN:9", "@RG ID:g SM:s", *records])
        ),
    )
    primary = record_lines(convert(gam, bam, "sam", keep_tags=True))[0].split("\t")
    assert primary[9:11] == [READ, QUALITIES[:62]]
    assert {"RG:Z:g", "XY:i:7"} <= set(primary)


@pytest.mark.parametrize(
    ("read", "words"),
    [
        (("r", "A" + READ), "contradict the read"),
        (("r", READ[:50]), "has 59 bases, but the read has 50"),
        (("other", READ), "not in --reads"),
    ],
)
def test_other_reads_are_refused(files, read, words):
    with pytest.raises(tagfmt.DataError, match=rf"in\.gam, record \d, read r: .*{words}"):
        convert(*files(PARTS, read))


def test_rejects_get_only_the_records_of_the_gam(files, tmp_path):
    gam, reads = files(PARTS, ("r", "A" + READ))
    convert(gam, reads, rejects=tmp_path / "rejects.gam")
    assert tagfmt.stats(tmp_path / "rejects.gam", graph=PANGENOME).aligned_bases == 50


def test_a_fault_of_the_reads_is_theirs(files):
    with pytest.raises(tagfmt.DataError, match=r"reads\.fq, record 2"):
        convert(*files(PARTS, ("r", READ), ("x", "AJ")))


def test_copied_gam_cannot_take_them(files, tmp_path):
    gam, reads = files(PARTS, ("r", READ))
    with pytest.raises(tagfmt.UsageError, match="only copied"):
        tagfmt.view(gam, tmp_path / "out.gam", reads=reads)
