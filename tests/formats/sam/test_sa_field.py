"""SA has whole CIGARs where they are short, and gives back an aligner's own."""

import pytest

import tagfmt
from tests.files import record_lines, sam_records, tabs, write_lines


def split_read(ref, gaps, gap="1D", bits=0, fields=("", "")):
    """A primary with gaps between runs of five matches, and a supplementary with none."""
    step = 5 + (int(gap[:-1]) if gap[-1] in "DN" else 0)
    runs = [ref.bases(1, step * n, step * n + 5) for n in range(gaps + 1)]
    seq, tail = ("N" * int(gap[:-1]) * (gap[-1] == "I")).join(runs), ref.bases(2, 100, 130)
    body = f"5M{gap}" * gaps + "5M"
    return [
        f"r {bits} chr1 1 60 {body}30S * 0 0 {seq}{tail} * {fields[0]}",
        f"r {bits | 2048} chr2 101 60 {len(seq)}H30M * 0 0 {tail} * {fields[1]}",
    ]


def to_tag(ref, folder, lines, **options):
    sam = write_lines(folder / "in.sam", [*ref.sam_header, *map(tabs, lines)])
    tagfmt.convert(sam, folder / "out.tag", graph=ref.path, **options)
    return folder / "out.tag"


def listed(graph, tag, **options):
    tagfmt.convert(tag, tag.with_suffix(".sam"), graph=graph, **options)
    return [record.tags.get("SA") for record in sam_records(tag.with_suffix(".sam"))]


@pytest.mark.parametrize("eqx", [False, True])
@pytest.mark.parametrize(("bits", "strand"), [(0, "+"), (16, "-")])
@pytest.mark.parametrize(
    ("gaps", "gap", "cigar", "differences"),
    [
        (10, "1D", "5M1D" * 10 + "5M", 10),
        (11, "1D", "60M11D", 11),
        (11, "2I", "60M22I", 22),
        (11, "9N", "60M99D", 0),
    ],
)
def test_over_ten_gaps_become_one(ref, tmp_path, bits, strand, eqx, gaps, gap, cigar, differences):
    tag = to_tag(ref, tmp_path, split_read(ref, gaps, gap, bits))
    expected = f"chr1,1,{strand},{cigar}30S,60,{differences};"
    assert listed(ref.path, tag, eqx=eqx, min_intron=9)[1] == expected


OF_TAIL = "chr2,101,+,60S30M,60,0;"
ABRIDGED, WHOLE = "chr1,1,+,60M11D30S,60,11;", f"chr1,1,+,{'5M1D' * 11}5M30S,60,11;"


def with_sa(ref, sa, score=""):
    return split_read(ref, 11, fields=(f"NM:i:11 SA:Z:{OF_TAIL} {score}", f"NM:i:0 SA:Z:{sa}"))


@pytest.mark.parametrize(
    ("sa", "score", "has_gr", "is_kept"),
    [
        (ABRIDGED, "", False, False),
        (ABRIDGED, "AS:i:1", True, True),
        (WHOLE, "", True, False),
        (WHOLE, "AS:i:1", True, False),
    ],
)
def test_either_kind_comes_back_and_is_kept_only_if_need_be(
    ref, tmp_path, sa, score, has_gr, is_kept
):
    tag = to_tag(ref, tmp_path, with_sa(ref, sa, score), keep_tags=True)
    [line] = record_lines(tag)
    assert ("gr:Z" in line, "SA:Z" in line) == (has_gr, is_kept)
    assert listed(ref.path, tag) == [OF_TAIL, sa]


def test_a_kept_one_does_not_outlive_the_place_of_another_piece(ref, tmp_path):
    tag = to_tag(ref, tmp_path, with_sa(ref, ABRIDGED, "AS:i:1"), keep_tags=True)
    renames = write_lines(tmp_path / "names", ["chr1 one"])
    assert listed(ref.path, tag, rename_contigs=renames)[1] == ABRIDGED.replace("chr1", "one")
