"""The ways to write a read group, and --sample."""

import pytest

import tagfmt
from tests.checks import assert_picard_accepts
from tests.files import FIXTURES, header_lines, sam_records

SPACED = "ID:1 LB:lib1 SM:x PL:illumina PU:unit1"
FIVE = {"ID": "1", "LB": "lib1", "SM": "x", "PL": "illumina", "PU": "unit1"}
WORDY = {"ID": "1", "DS": "some words", "SM": "x"}


@pytest.fixture
def convert(ref, tmp_path):
    def convert(**options):
        tag, bam = tmp_path / "in.tag", tmp_path / "out.bam"
        tagfmt.convert(FIXTURES / "reads.sam", tag, graph=ref.path)
        tagfmt.convert(tag, bam, graph=ref.path, sort="position", **options)
        return bam

    return convert


def only_group(bam):
    (group,) = header_lines(bam, "@RG")
    assert {record.tags["RG"] for record in sam_records(bam)} == {group["ID"]}
    return group


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        (SPACED, FIVE),
        (f"@RG {SPACED}", FIVE),
        (f" @RG  {SPACED.replace(' ', '  ')} ", FIVE),
        (SPACED.replace(" ", ", "), FIVE),
        ("ID:1 LB:lib1,SM:x PL:illumina\\tPU:unit1", FIVE),
        ("SM:x ID:1", {"ID": "1", "SM": "x"}),
        ("ID:1 DS:some words SM:x", WORDY),
        ("ID:1,DS:some words,SM:x", WORDY),
        ("@RG\\tID:1\\tDS:see NB:this", {"ID": "1", "DS": "see NB:this"}),
        ("ID:lane 1\tDS:see NB:this", {"ID": "lane 1", "DS": "see NB:this"}),
        ("lane 1", {"ID": "lane 1", "SM": "lane 1"}),
        *((name, {"ID": name, "SM": name}) for name in ("HV:1", "run at 10:30", "lane L1:a")),
        *((f"ID:{name},SM:{name}", {"ID": name, "SM": name}) for name in ("bwa k1:19", "ID=3")),
        ("ID:1,SM:x,LB:,PU:", {"ID": "1", "SM": "x"}),
    ],
)
def test_spellings(convert, text, fields):
    assert only_group(convert(read_group=text)) == fields


@pytest.mark.parametrize("text", ["SM:x PL:illumina", "@RG SM:x", "ID: SM:x", "one SM:x", ""])
def test_a_group_needs_an_id(convert, text):
    with pytest.raises(tagfmt.UsageError, match="with an ID"):
        convert(read_group=[text])


@pytest.mark.parametrize("options", [{"read_group": SPACED}, {"sample": "NA 1"}])
def test_picard_accepts_it(convert, ref, options):
    assert_picard_accepts(convert(**options), ref)


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        (None, {"ID": "s", "SM": "s", "LB": "s", "PL": "OTHER"}),
        ("lane1", {"ID": "lane1", "SM": "s"}),
        (SPACED, FIVE | {"SM": "s"}),
    ],
)
def test_sample(convert, text, fields):
    assert only_group(convert(read_group=text, sample="s")) == fields


@pytest.mark.parametrize("sample", [" ", "a\tb"])
def test_a_sample_needs_a_name(convert, sample):
    with pytest.raises(tagfmt.UsageError, match="--sample"):
        convert(sample=sample)


@pytest.mark.parametrize(
    "text", ["SM:x", "ID:1;SM:x", "ID=1 SM=x", "ID:1 SM:", "id:1,sm:x", "ID:1,PL=X"]
)
def test_what_would_lose_the_sample_is_refused(convert, text):
    with pytest.raises(tagfmt.UsageError, match="a read group is written like"):
        convert(read_group=text)


@pytest.mark.parametrize(
    ("output", "options", "is_told"),
    [("a.bam", {}, True), ("a.bam", {"sample": "s"}, False), ("a.tag", {}, False)],
)
@pytest.mark.parametrize("name", ["reads.gam", "reads.gaf.gz"])
def test_a_bam_that_callers_would_refuse_says_so(tmp_path, caplog, name, output, options, is_told):
    caplog.set_level("INFO", "tagfmt")
    giraffe = FIXTURES / "giraffe"
    tagfmt.convert(giraffe / name, tmp_path / output, graph=giraffe / "graph.gbz", **options)
    assert ("--sample NAME gives one" in caplog.text) == is_told


@pytest.fixture
def lanes(tmp_path):
    """Two halves of giraffe's reads, and their graph."""
    halves = [tmp_path / "a.gam", tmp_path / "b.gam"]
    tagfmt.split(FIXTURES / "giraffe" / "reads.gam", halves)
    return halves, FIXTURES / "giraffe" / "graph.gbz"


def test_records_stay_in_their_groups_on_another_reference(lanes, tmp_path):
    halves, graph = lanes
    for half in halves:
        tagfmt.convert(half, half.with_suffix(".bam"), graph=graph, sample=half.stem)
    both, moved = tmp_path / "both.bam", tmp_path / "moved.bam"
    tagfmt.convert([half.with_suffix(".bam") for half in halves], both)
    tagfmt.convert(both, moved, graph=graph, contigs="ALPHA")
    before, after = ({(r.name, r.tags["RG"]) for r in sam_records(each)} for each in (both, moved))
    assert before == after
    assert {group for _, group in after} == {"a", "b"}


def test_records_in_none_of_several_groups_are_counted(lanes, tmp_path):
    halves, graph = lanes
    summary = tagfmt.convert(halves, tmp_path / "out.bam", graph=graph, read_group=["a", "b"])
    assert summary.counts["no_group"] == summary.records > 0
