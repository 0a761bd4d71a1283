"""The picture of a locus, as an XML parser sees it."""

import gzip
import random
import shutil
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from tagfmt_cli import main

import tagfmt
from tagfmt.report.locus import shapes
from tests.files import FIXTURES, write_lines

GRAPH = FIXTURES / "graph.gfa"
SEGMENTS = {
    int(fields[1]): fields[2]
    for fields in map(str.split, GRAPH.read_text().splitlines())
    if fields[0] == "S"
}
SNP, NO_SNP = "1:180:20:+,3:0:1:+,4:0:20:+", "1:180:20:+,2:0:1:+,4:0:20:+"
INVERSION = "8:180:20:+,9:0:120:-,10:0:20:+"
LOOP = "10:160:20:+,11:0:40:+,11:0:40:+,12:0:20:+"


def other_strand(bases):
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def line(name, path, flags=0, mapq=60, segments=SEGMENTS):
    """A read that matches all along its path."""
    seq = ""
    for sequence, offset, length, strand in tagfmt.Path(path):
        bases = segments[sequence][offset : offset + length]
        seq += bases if strand == "+" else other_strand(bases)
    return f"{name}\t*\t{flags}\t{path}\t{mapq}\t{len(seq)}=\t*\t{seq}\t*"


def lines(**paths):
    return [line(f"{name}{n}", path) for name, (count, path) in paths.items() for n in range(count)]


class Picture:
    def __init__(self, path):
        self.source = path.read_text()
        self.root = ElementTree.fromstring(self.source)
        self.texts = ["".join(each.itertext()) for each in self.root.findall(".//{*}text")]
        self.reads = {
            group.findtext("{*}title").split("\n")[0]: group
            for group in self.root.findall(".//{*}g[@class='read']")
        }

    def boxes(self, read, colour=None):
        """The left, right and top of each."""
        return [
            (x := float(each.get("x")), x + float(each.get("width")), float(each.get("y")))
            for each in self.reads[read].findall("{*}rect")
            if colour in (None, each.get("fill"))
        ]


@pytest.fixture
def draw(tmp_path):
    def draw(records, region, graph=GRAPH, **options):
        reads = write_lines(tmp_path / "reads.tag", records)
        tagfmt.draw(reads, region, tmp_path / "locus.svg", graph=graph, **options)
        return Picture(tmp_path / "locus.svg")

    return draw


@pytest.mark.parametrize(
    ("region", "path", "reference_path", "label"),
    [
        ("chr1:150-250", SNP, NO_SNP, "G: 3 ref 5"),
        ("chr1:201-201", SNP, NO_SNP, "G: 3 ref 5"),
        ("chr1:350-450", "4:179:20:+,6:0:20:+", "4:179:20:+,5:0:5:+", "12 bp deletion: 3 ref 5"),
        ("chr1:403-420", "4:179:20:+,6:0:20:+", "4:179:20:+,5:0:5:+", "12 bp deletion: 3 ref 5"),
        ("chr1:550-650", "6:180:8:+,7:0:8:+,8:0:9:+", "6:180:8:+,8:0:9:+", "+GCTTCATC: 3 ref 5"),
        ("chr1:750-950", INVERSION, INVERSION.replace("-", "+"), "120 bp inversion: 3 ref 5"),
        ("chr1:1050-1200", LOOP, "11:0:40:+,12:0:9:+", "40 bp loop: 3"),
        ("BETA#1#ctg1:250-350", "16:180:20:+,17:0:1:+,19:0:9:+", "18:0:1:+", "G: 3 ref 5"),
    ],
)
def test_an_allele_is_named_with_its_support(draw, region, path, reference_path, label):
    picture = draw(lines(a=(3, path), r=(5, reference_path)), region)
    assert label in picture.texts
    assert len(picture.reads) == 8


@pytest.mark.parametrize(
    ("path", "label"),
    [
        ("1:180:20:+,3:0:1:+,4:4:20:+", "G for 5 bp: 3 ref 5"),
        ("1:180:20:+,7:0:8:+,4:0:20:+", "GCTTCATC for 1 bp: 3 ref 5"),
    ],
)
def test_an_allele_of_another_length_says_what_it_replaces(draw, path, label):
    assert label in draw(lines(a=(3, path), r=(5, NO_SNP)), "chr1:150-250").texts


def test_a_read_is_coloured_just_under_its_allele(draw):
    picture = draw(lines(a=(1, SNP), r=(1, NO_SNP)), "chr1:191-210")
    base = (shapes.RIGHT - shapes.LEFT) / 20
    ((left, right, _),) = picture.boxes("a0", shapes.ALLELES[0])
    assert (left, right) == pytest.approx((shapes.LEFT + 10 * base, shapes.LEFT + 11 * base))
    assert picture.boxes("r0")[0][:2] == pytest.approx((shapes.LEFT, shapes.RIGHT))
    assert not picture.boxes("r0", shapes.ALLELES[0])


def test_strand_is_that_of_the_read_against_the_contig(draw):
    records = [line("f", "1:10:50:+"), line("r", "1:10:50:+", 16), line("turned", "1:10:50:-", 16)]
    picture = draw(records, "chr1:1-100")
    assert picture.boxes("f", shapes.FORWARD) and picture.boxes("turned", shapes.FORWARD)
    assert picture.boxes("r", shapes.REVERSE)


def test_only_the_inverted_part_of_a_read_is_coloured_so(draw):
    records = lines(a=(1, "8:190:10:+,9:20:100:-"), b=(1, "9:0:100:-,10:0:180:+"))
    picture = draw(records, "chr1:701-1000")
    base = (shapes.RIGHT - shapes.LEFT) / 300
    for name, start in (("a0", 120), ("b0", 100)):
        ((left, _, _),) = picture.boxes(name, shapes.INVERSION)
        assert left == pytest.approx(shapes.LEFT + start * base, abs=0.1)
    assert not draw(records, "chr1:1001-1100").boxes("b0", shapes.INVERSION)


def test_a_read_goes_round_a_loop_on_a_second_row(draw):
    first, second = draw(lines(a=(1, LOOP)), "chr1:1050-1200").boxes("a0")
    assert second[0] < first[1] and second[2] > first[2]


def test_a_read_wholly_inside_an_insertion_is_drawn_there(draw):
    records = lines(over=(1, "14:190:8:+,15:0:150:+,16:0:9:+"), inside=(1, "15:30:60:+"))
    picture = draw(records, "chr1:1400-1700")
    (whole,), (part,) = (picture.boxes(name, shapes.ALLELES[0]) for name in ("over0", "inside0"))
    assert whole[0] < part[0] < part[1] < whole[1]


def test_mismatches_insertions_and_clips_are_marked(draw):
    bases = SEGMENTS[1][10:30]
    wrong = "A" if bases[5] != "A" else "C"
    seq = f"TTT{bases[:5]}{wrong}{bases[6:10]}GG{bases[10:]}"
    picture = draw([f"r\t*\t0\t1:10:20:+\t60\t3S5=1X4=2I10=\t*\t{seq}\t*"], "chr1:1-40")
    base = (shapes.RIGHT - shapes.LEFT) / 40
    ((_, clip_end, _),) = picture.boxes("r", shapes.CLIP)
    assert clip_end == pytest.approx(shapes.LEFT + 10 * base)
    letter = picture.reads["r"].find("{*}text")
    assert letter.text == wrong
    assert float(letter.get("x")) == pytest.approx(shapes.LEFT + 15.5 * base)
    beam = picture.reads["r"].find("{*}path[@class='middle']").get("d")
    assert float(beam[1:].split(",")[0]) == pytest.approx(shapes.LEFT + 20 * base, abs=2)


def test_one_reads_deletion_is_not_an_allele(draw):
    picture = draw(lines(a=(1, "1:10:20:+,1:32:20:+"), r=(20, "1:10:50:+")), "chr1:1-100")
    assert not any("bp deletion" in text for text in picture.texts)
    assert len(picture.boxes("a0")) == 2


def test_a_contig_that_passes_a_node_twice_has_each_read_at_its_own_visit(draw):
    records = lines(early=(1, "10:170:10:+,11:0:20:+"), late=(1, "11:20:20:+,12:0:10:+"))
    picture = draw(records, "BETA#1#ctg1:950-1200")
    assert len(picture.boxes("early0")) == len(picture.boxes("late0")) == 1
    assert picture.boxes("late0")[0][1] < picture.boxes("early0")[0][0]


def test_long_sequences_are_cut_where_reads_enter_and_leave(draw, ref):
    path = "1:20:30:+,2:100:12:+,1:60:30:+"
    records = [line(f"r{n}", path, segments=ref.graph) for n in range(4)]
    assert "12 bp: 4 ref 0" in draw(records, "chr1:1-120", graph=ref.path).texts


def test_a_deep_place_is_sampled_whatever_the_order_and_counted_in_full(draw):
    records = lines(a=(300, SNP), r=(700, NO_SNP))
    picture = draw(records, "chr1:150-250", max_reads=40)
    assert len(picture.reads) == 40
    assert {"G: 300 ref 700", "1,000"} <= set(picture.texts)
    assert any("1,000 reads; a sample of 40" in text for text in picture.texts)
    random.Random(1).shuffle(records)
    assert draw(records, "chr1:150-250", max_reads=40).source == picture.source


def test_any_walk_of_the_graph_stays_inside_the_picture(draw):
    rng = random.Random(2)
    for _ in range(30):
        steps = [
            [
                f"{n}:0:{len(SEGMENTS[n])}:{rng.choice('++-')}"
                for n in rng.choices(range(1, 24), k=4)
            ]
            for _ in range(8)
        ]
        records = [line(f"r{n}", ",".join(each)) for n, each in enumerate(steps)]
        start = rng.randrange(1, 1500)
        picture = draw(records, f"chr1:{start}-{start + rng.randrange(900)}")
        for left, right, _ in (box for read in picture.reads for box in picture.boxes(read)):
            assert shapes.LEFT - 0.1 <= left <= right <= shapes.RIGHT + 0.1


def test_inputs_are_stacked_each_with_its_own_support(tmp_path):
    first = write_lines(tmp_path / "one.tag", lines(a=(2, SNP), r=(1, NO_SNP)))
    second = write_lines(tmp_path / "two.tag", lines(s=(4, NO_SNP)))
    tagfmt.draw([first, second], "chr1:150-250", tmp_path / "both.svg", graph=GRAPH)
    picture = Picture(tmp_path / "both.svg")
    assert {"G: 2 | 0 ref 1 | 4", "one · 3 reads", "two · 4 reads"} <= set(picture.texts)
    assert picture.boxes("r0")[0][2] < picture.boxes("s0")[0][2]


def test_gam_and_gaf_give_one_picture(tmp_path):
    folder = FIXTURES / "giraffe"
    for name, output in (("reads.gam", "a.svg"), ("reads.gaf.gz", "b.svg.gz")):
        tagfmt.draw(folder / name, "chr1:150-250", tmp_path / output, graph=folder / "graph.gbz")
    (tmp_path / "b.svg").write_bytes(gzip.decompress((tmp_path / "b.svg.gz").read_bytes()))
    a, b = Picture(tmp_path / "a.svg"), Picture(tmp_path / "b.svg")
    assert a.reads and sorted(a.texts) == sorted(b.texts)


def test_a_crowded_region_keeps_its_support_for_hovering(draw, ref):
    path = ",".join(f"1:{start}:3:+" for start in range(0, 300, 4))
    records = [line(f"r{n}", path, segments=ref.graph) for n in range(3)]
    picture = draw(records, "chr1", graph=ref.path)
    bare = 74 - picture.texts.count("1 bp deletion: 3 ref 0")
    assert 0 < bare < 74
    assert any(f"No room to label {bare} of 74 alleles" in text for text in picture.texts)
    assert picture.source.count("reads: 3, reference 0") == 74


def test_the_alleles_with_most_reads_are_labelled_and_no_labels_overlap(draw, tmp_path):
    segments = {1: "".join(random.Random(3).choices("ACGT", k=800))}
    graph = write_lines(tmp_path / "ref.fa", [">chr1", segments[1]])
    records = [
        line(f"r{reads}.{n}", f"1:{399 - reads}:1:+,1:{400 + reads}:1:+", segments=segments)
        for reads in range(3, 17)  # 14 deletions with one middle, so that a row has room for one
        for n in range(reads)
    ]
    picture = draw(records, "chr1", graph=graph)
    labels = picture.root.findall(".//{*}g[@class='allele']/{*}text")
    assert {each.text for each in labels} == {f"{2 * n} bp deletion: {n}" for n in range(11, 17)}
    assert all(a.get("y") != b.get("y") for a, b in combinations(labels, 2))
    assert any("No room to label 8 of 14 alleles" in text for text in picture.texts)


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="rsvg-convert is not on the path")
def test_librsvg_keeps_the_space_between_the_parts_of_a_label():
    def pixels(label):
        svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="200" height="30">{label}</svg>'
        done = subprocess.run("rsvg-convert", input=svg.encode(), capture_output=True, check=True)
        return done.stdout

    label = shapes.label(5, 15, "370-960", anchor="start", aside="591 bp")
    assert pixels(label) == pixels(label.replace("> 591", ">\N{NO-BREAK SPACE}591"))
    assert pixels(label) != pixels(label.replace("> 591", ">591"))


@pytest.fixture(scope="module")
def long_deletion(tmp_path_factory):
    """A graph in which chr1:1001-7000 may be skipped, and reads that jump it and that do not."""
    folder, rng = tmp_path_factory.mktemp("deletion"), random.Random(4)
    # IDs far apart, so that an index has each sequence in a cell of its own.
    sizes = {100: 1000, 200: 6000, 300: 1000}
    segments = {n: "".join(rng.choices("ACGT", k=size)) for n, size in sizes.items()}
    gfa = [f"S\t{n}\t{bases}" for n, bases in segments.items()]
    gfa += [f"L\t{a}\t+\t{b}\t+\t0M" for a, b in combinations(sizes, 2)]
    paths = {
        "jump0": "100:900:100:+,300:0:100:+",
        "jump1": "300:0:80:-,100:920:80:-",
        "inside": "200:2950:100:+",
        "through": "100:990:10:+,200:0:6000:+,300:0:10:+",
        "before": "100:800:100:+",
        "after": "300:0:100:+",
    }
    records = [line(name, path, segments=segments) for name, path in paths.items()]
    graph = write_lines(folder / "graph.gfa", [*gfa, "P\tchr1\t100+,200+,300+\t*"])
    return graph, write_lines(folder / "reads.tag", records)


def indexed(reads, output, graph):
    tagfmt.sort(reads, output, graph=graph)
    tagfmt.index(output)


@pytest.mark.parametrize(
    ("make", "suffix"),
    [(tagfmt.convert, suffix) for suffix in ("tag", "gaf", "bam")]
    + [(indexed, suffix) for suffix in ("tag.gz", "gaf.gz", "bam")],
)
def test_a_region_inside_a_deletion_has_the_reads_that_jump_it(
    long_deletion, tmp_path, make, suffix
):
    (graph, reads), made = long_deletion, tmp_path / f"reads.{suffix}"
    make(reads, made, graph=graph)
    tagfmt.draw(made, "chr1:4001-4100", tmp_path / "locus.svg", graph=graph)
    picture = Picture(tmp_path / "locus.svg")
    assert set(picture.reads) == {"jump0", "jump1", "inside", "through"}
    assert {"6,000 bp deletion: 2 ref 2", "reads · 4 reads"} <= set(picture.texts)
    points = picture.reads["jump0"].find("{*}path").get("d")[1:].split()
    assert [float(point.split(",")[0]) for point in points] == [shapes.LEFT, shapes.RIGHT]


def test_gam_has_the_same_reads_on_a_deletion_from_inside_it_as_from_around_it(tmp_path):
    folder, output = FIXTURES / "giraffe", tmp_path / "locus.svg"
    for region in ("chr1:350-450", "chr1:404-409"):
        tagfmt.draw(folder / "reads.gam", region, output, graph=folder / "graph.gbz")
        assert any(text.startswith("12 bp deletion: 14 ref") for text in Picture(output).texts)


def test_a_jump_that_an_indexed_bam_has_as_two_records_is_drawn(long_deletion, tmp_path):
    (graph, reads), bam = long_deletion, tmp_path / "reads.bam"
    tagfmt.convert(reads, tmp_path / "split.sam", graph=graph, max_gap=100)
    assert (tmp_path / "split.sam").read_text().count("jump0\t") == 2
    indexed(tmp_path / "split.sam", bam, graph)
    tagfmt.draw(bam, "chr1:4001-4100", tmp_path / "locus.svg", graph=graph)
    assert "6,000 bp deletion: 2 ref 2" in Picture(tmp_path / "locus.svg").texts


def test_reads_that_jump_the_region_are_filtered_as_the_others(draw):
    path = "1:10:20:+,1:80:20:+"
    records = [line("good", path), line("copy", path, 0x400), line("unsure", path, mapq=3)]
    assert set(draw(records, "chr1:51-60", min_mapq=9).reads) == {"good"}


@pytest.mark.parametrize(("straight", "is_allele"), [(10, True), (30, False)])
def test_a_jump_over_the_region_is_an_allele_only_if_common(draw, straight, is_allele):
    picture = draw(lines(a=(3, "1:10:20:+,1:80:20:+"), r=(straight, "1:40:30:+")), "chr1:51-60")
    assert (f"50 bp deletion: 3 ref {straight}" in picture.texts) == is_allele
    assert len(picture.reads) == 3 + straight


def test_an_empty_region_says_so(draw):
    picture = draw(lines(a=(1, SNP)), "chr2:1-100")
    assert "reads · no reads here" in picture.texts and not picture.reads


def test_names_stay_text(draw):
    name = "</title><script>&\"'"
    picture = draw([line(name, SNP)], "chr1:150-250")
    assert list(picture.reads) == [name] and "<script" not in picture.source


@pytest.mark.parametrize("region", ["1:11-60", "id=1:11-60"])
def test_a_region_may_be_on_a_sequence(draw, region):
    assert "1:11-60 50 bp" in draw(lines(a=(1, "1:10:50:+")), region).texts


def test_what_cannot_be_drawn_is_refused_and_leaves_no_file(draw, tmp_path):
    long = write_lines(tmp_path / "long.fa", [">long", "ACGT" * 12_501])
    with pytest.raises(tagfmt.UsageError, match="50,004 bases, and at most 50,000"):
        draw([], "long", graph=long)
    with pytest.raises(tagfmt.UsageError, match="past the end"):
        draw([], "chr1:3000-3100")
    with pytest.raises(tagfmt.UsageError, match="chr9"):
        draw([], "chr9:1-100")
    with pytest.raises(tagfmt.UsageError):
        draw([], "*")
    with pytest.raises(tagfmt.UsageError, match=r"\.svg or \.html"):
        tagfmt.draw(tmp_path / "reads.tag", "chr1", tmp_path / "locus.png", graph=GRAPH)
    assert not list(tmp_path.glob("*locus*"))


@pytest.mark.parametrize(
    ("flags", "drawn"),
    [([], {"good", "unsure"}), (["-F", "0"], {"good", "unsure", "copy"}), (["-q", "9"], {"good"})],
)
def test_the_command_filters_as_samtools_depth_does(tmp_path, flags, drawn):
    records = [line("good", SNP), line("unsure", SNP, mapq=3), line("copy", SNP, 0x400)]
    reads, output = write_lines(tmp_path / "reads.tag", records), tmp_path / "locus.svg"
    arguments = ["draw", reads, "chr1:150-250", "-g", GRAPH, "-o", output, *flags]
    assert CliRunner().invoke(main, list(map(str, arguments))).exit_code == 0
    assert set(Picture(output).reads) == drawn


def test_skipped_records_are_told_of(draw, caplog):
    caplog.set_level("INFO", "tagfmt")
    records = [*lines(a=(2, SNP)), line("bad", SNP).replace("41=", "40=")]
    assert len(draw(records, "chr1:150-250", skip_invalid=True).reads) == 2
    assert "invalid records skipped: 1" in caplog.text
