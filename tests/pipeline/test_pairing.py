"""Long input that is sorted by position is paired as it streams, with the result of a full sort."""

import random

import pytest

import tagfmt
from tagfmt.pipeline.fragments import grouping, regrouping
from tests import generate
from tests.checks import assert_same_lines, assert_same_records
from tests.files import Reference, all_lines, record_lines, write_bam, write_lines

PAIRS, BASES, CONTIG_BASES = 3000, 600, 200_000


@pytest.fixture(autouse=True)
def a_few_megabytes_are_long(monkeypatch):
    monkeypatch.setattr(grouping, "LOOK_AHEAD_BYTES", 1 << 19)
    monkeypatch.setattr(regrouping, "WAITING_BYTES", 1 << 17)


@pytest.fixture(scope="module")
def genome(tmp_path_factory):
    bases = generate.bases(random.Random(1), CONTIG_BASES)
    return Reference.write(tmp_path_factory.mktemp("genome") / "genome.fa", {"c": bases})


def sam_line(genome, name, flags, start, mate, cigar=f"{BASES}M", *fields):
    bases = genome.bases(1, start, start + BASES)
    columns = (name, flags, "c", start + 1, 60, cigar, "=", mate + 1, 0, bases, "*", *fields)
    return start, "\t".join(map(str, columns))


@pytest.fixture(scope="module")
def placed(genome):
    """Near and far pairs, lone mates, single reads, and split reads that say so."""
    rng, lines = random.Random(2), []
    for number in range(PAIRS):
        name, kind = f"r{rng.random():.6f}.{number}", number % 50
        start, far, piece = (rng.randrange(CONTIG_BASES - 3 * BASES) for _ in range(3))
        mate = far if kind == 0 else start + rng.randrange(BASES)
        if kind == 1:
            lines.append(sam_line(genome, name, 0, start, -1))
            continue
        if kind == 2:
            listed = f"SA:Z:c,{piece + 1},+,300S300M,60,0;"
            lines.append(sam_line(genome, name, 99, start, mate, "300M300S", listed))
            columns = sam_line(genome, name, 2147, piece, mate, "300S300M", listed)[1].split("\t")
            columns[9] = genome.bases(1, start, start + BASES)
            lines.append((piece, "\t".join(columns)))
        else:
            lines.append(sam_line(genome, name, 99, start, mate))
        if kind != 3:
            lines.append(sam_line(genome, name, 147, mate, start))
    return sorted(lines)


def sorted_sam(directory, genome, placed):
    return write_lines(directory / "in.sam", [*genome.sam_header, *(line for _, line in placed)])


def converted(path, genome, **options):
    output = path.with_name("out.tag")
    summary = tagfmt.convert(path, output, graph=genome.path, **options)
    lines = record_lines(output)
    assert summary.records == len(lines)
    return lines


def read_by_one_who_cannot_restart(path, genome):
    with tagfmt.open(path, graph=genome.path) as reader:
        return [str(alignment) for alignment in reader]


def names(lines):
    return [line.split("\t", 1)[0] for line in lines]


@pytest.mark.parametrize("format", ["sam", "bam", "tag"])
def test_near_mates_keep_their_order_and_lose_nothing(genome, placed, tmp_path, format):
    path = sorted_sam(tmp_path, genome, placed)
    if format == "bam":
        path = write_bam(tmp_path / "in.bam", path)
    elif format == "tag":
        tagfmt.convert(path, path := tmp_path / "in.tag", graph=genome.path, sort="position")
    paired = converted(path, genome, format="tag")
    assert_same_records(paired, converted(path, genome, format="tag", collate=True))
    starts = [int(line.split("\t")[3].split(":")[1]) for line in paired[:1000]]
    assert max(starts) < CONTIG_BASES // 4


def test_the_order_depends_on_neither_threads_nor_memory_nor_output(genome, placed, tmp_path):
    path = sorted_sam(tmp_path, genome, placed)
    expected = converted(path, genome, threads=1)
    assert_same_lines(converted(path, genome, threads=5, memory="64K"), expected)
    assert_same_lines(read_by_one_who_cannot_restart(path, genome), expected)


@pytest.mark.parametrize("is_late", [False, True])
def test_a_secondary_finds_a_pair_that_looked_whole(genome, placed, tmp_path, is_late):
    start, line = next(each for each in placed[100:] if each[1].split("\t")[1] == "99")
    name = line.split("\t")[0]
    stray = sam_line(genome, name, 99 | 256, CONTIG_BASES - BASES if is_late else start + 9, start)
    path = sorted_sam(tmp_path, genome, sorted([*placed, stray]))
    expected = converted(path, genome, collate=True)
    assert names(expected).count(name) == 3 and names(expected) == sorted(names(expected))
    assert_same_lines(converted(path, genome), expected)
    assert_same_lines(read_by_one_who_cannot_restart(path, genome), expected)


def test_two_whole_pairs_of_one_name_are_refused(genome, placed, tmp_path):
    twins = [
        sam_line(genome, "twin", flags, start, start)
        for start in (5, CONTIG_BASES - BASES)
        for flags in (99, 147)
    ]
    with pytest.raises(tagfmt.DataError, match="second primary"):
        converted(sorted_sam(tmp_path, genome, sorted([*placed, *twins])), genome)


def test_a_bad_record_keeps_its_line_number(genome, placed, tmp_path):
    damaged = list(placed)
    damaged[5000] = (0, damaged[5000][1].replace("M", "Q", 1))
    with pytest.raises(tagfmt.DataError, match="line 5002"):
        converted(sorted_sam(tmp_path, genome, damaged), genome)


def test_comments_and_nameless_reads_stay_near_their_places(genome, placed, tmp_path):
    nameless = [sam_line(genome, "*", 0, CONTIG_BASES // 2, -1)] * 2
    sam = sorted_sam(tmp_path, genome, sorted([*placed, *nameless]))
    tagfmt.convert(sam, tag := tmp_path / "in.tag", graph=genome.path, sort="position")
    lines = all_lines(tag)
    assert sum(line.startswith("unnamed.") for line in lines) == 2
    lines.insert(3000, "# halfway")
    tagfmt.normalize(write_lines(tag, lines), tmp_path / "out.tag")
    assert 2500 < all_lines(tmp_path / "out.tag").index("# halfway") < 3100
