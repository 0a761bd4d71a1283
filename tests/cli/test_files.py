"""No output replaces an input, exit 0 means that all was written, and pipes stream."""

import gzip
import os
import shlex
import shutil
import subprocess

import pysam
import pytest

import tagfmt
from tests.files import FIXTURES, Reference, record_lines, tabs, write_lines
from tests.graph.support import write_gfa
from tests.tools import PATIENCE, command, outside


@pytest.fixture
def shell(tmp_path):
    for name in ("reads.sam", "ref.fa", "reads.gaf", "reads.fq", "graph.gfa"):
        shutil.copy(FIXTURES / name, tmp_path)
    shutil.copy(FIXTURES / "reads.sam", tmp_path / "other.sam")

    def run_there(script):
        script = f'set -o pipefail; tagfmt() {{ {shlex.join(command())} "$@"; }}; {script}'
        options = {
            "cwd": tmp_path,
            "capture_output": True,
            "errors": "replace",
            "timeout": PATIENCE,
        }
        return subprocess.run(["bash", "-c", script], check=False, **options)

    return run_there


@pytest.mark.parametrize(
    ("victim", "script"),
    [
        ("other.sam", "tagfmt merge reads.sam other.sam --rejects other.sam"),
        ("reads.sam", "tagfmt convert - --rejects reads.sam < reads.sam"),
        ("reads.sam", "tagfmt view reads.sam >> reads.sam"),
        ("reads.sam", "tagfmt view -c reads.sam -o reads.sam"),
        ("ref.fa", "ln -s ref.fa link; tagfmt convert reads.sam -g ref.fa -o link"),
        ("ref.fa", "ln ref.fa link; tagfmt simulate -g ref.fa -o link"),
        ("reads.fq", "tagfmt convert reads.gaf -g graph.gfa --reads reads.fq -o reads.fq"),
        ("other.sam", "tagfmt convert reads.gaf -g graph.gfa --dict other.sam -o other.sam"),
        ("graph.gfa", "tagfmt graph convert graph.gfa --contigs REF -o graph.gfa"),
        ("ref.fa", "ln -s ref.fa link; tagfmt stats reads.sam -g ref.fa --html link"),
        (
            "ref.fa",
            "ln -s ref.fa link; tagfmt compare reads.sam other.sam -g ref.fa --differences link",
        ),
    ],
)
def test_no_output_replaces_an_input(shell, tmp_path, victim, script):
    before, result = (tmp_path / victim).read_bytes(), shell(script)
    assert result.returncode == 2 and "its own file" in result.stderr
    assert (tmp_path / victim).read_bytes() == before


def test_an_index_is_an_input_too(shell):
    script = "tagfmt sort reads.sam --write-index -o a.bam && tagfmt view a.bam chr1 -o a.bam.bai"
    assert "index of an input" in shell(script).stderr
    assert shell("tagfmt sort a.bam --write-index -o a.bam && ls a.bam.bai").returncode == 0


@pytest.fixture
def many_pairs(tmp_path):
    """More than pipes hold, with reads of unlike lengths."""
    lines = (
        f"r{number}\t{bits}\t*\t0\t0\t*\t*\t0\t0\t{'A' * size}\t*"
        for number in range(20_000)
        for bits, size in ((77, 20), (141, 200))
    )
    write_lines(tmp_path / "pairs.sam", ["@HD\tVN:1.6", *lines])


@pytest.mark.usefixtures("many_pairs")
@pytest.mark.parametrize(
    ("rest", "status"),
    [("-1 >(false) -2 r2.fq", 1), ("--rejects r2.fq.sam | head -1", 1), ("| head -1", 0)],
)
def test_a_closed_pipe_fails_a_job_that_has_other_outputs(shell, tmp_path, rest, status):
    assert shell(f"tagfmt convert pairs.sam {rest}").returncode == status
    assert not list(tmp_path.glob("r2.*"))


@pytest.mark.usefixtures("many_pairs")
@pytest.mark.parametrize("order", ["a b", "b a"])
def test_two_fifos_are_written_in_step(shell, order):
    result = shell(
        f"mkfifo a b; tagfmt convert pairs.sam -1 a -2 b & paste {order} | wc -l; wait $!"
    )
    assert (result.returncode, result.stdout.split()) == (0, ["80000"])


@pytest.mark.usefixtures("many_pairs")
def test_two_fifos_of_reads_are_read_in_step(shell):
    outside("samtools", "help")
    result = shell(
        "mkfifo a b; : > none.gaf; samtools fastq -N -1 a -2 b pairs.sam &"
        "tagfmt convert none.gaf -g graph.gfa --reads a --reads b | grep -c ^r"
    )
    assert (result.returncode, result.stdout.split()) == (0, ["40000"])


@pytest.mark.parametrize("stale", ["a.bam.csi", "a.bai"])
@pytest.mark.parametrize("indexing", ["--write-index", "&& tagfmt index a.bam"])
def test_no_stale_index_is_left(shell, tmp_path, stale, indexing):
    (tmp_path / stale).write_text("old")
    assert shell(f"tagfmt sort reads.sam -o a.bam {indexing}").returncode == 0
    assert [path.name for path in tmp_path.glob("a.*i")] == ["a.bam.bai"]


@pytest.mark.parametrize(
    "output",
    [
        "-o a.fasta",
        "-o a.fq.bz2",
        "-O sam -o a.sam.zst",
        "-o a.cram.gz",
        "-1 a.bam -2 a.fq",
        "--rejects a.bam",
    ],
)
def test_a_name_never_belies_its_file(shell, tmp_path, output):
    assert shell(f"tagfmt convert reads.sam -g ref.fa {output}").returncode == 2
    assert not list(tmp_path.glob("a.*"))


def test_a_report_is_compressed_if_its_name_says_so(shell, tmp_path):
    assert shell("tagfmt stats reads.sam --json -o a.json.gz").returncode == 0
    assert gzip.decompress((tmp_path / "a.json.gz").read_bytes()).startswith(b"{")


def test_flags_are_read_as_samtools_reads_them(shell):
    for options in ("-F 4 -F 256", "-f 0400", "-f 1 -f 0x40", "."):
        expected = shell(f"samtools view -c reads.sam {options.strip('.')}").stdout
        assert shell(f"tagfmt view -c reads.sam {options}").stdout == expected or not expected


def test_other_names_of_a_contig_come_before_numbers(shell, tmp_path):
    lines = ["@SQ SN:chrM LN:9", "@SQ SN:chr1 LN:9 AN:1,one", "@SQ SN:chr2 LN:9"]
    lines += [f"{name} 0 {name} 1 9 1M * 0 0 A *" for name in ("chrM", "chr1", "chr2")]
    write_lines(tmp_path / "a.sam", map(tabs, lines))
    named, numbered = shell("tagfmt view a.sam 1"), shell("tagfmt view a.sam 2")
    assert (named.stdout.split()[0], named.stderr) == ("chr1", "")
    assert numbered.stdout.split()[0] == "chr1" and "not chr2" in numbered.stderr


def cram_bases(path, fasta):
    assert path.read_bytes()[:6] == b"CRAM\3\0"
    with pysam.AlignmentFile(path, reference_filename=str(fasta)) as cram:
        return [each.query_sequence for each in cram]


def test_cram_is_not_misled_by_a_stale_fai(tmp_path):
    sequences = {"a": "ACGTACGTAA", "b": "TTTTGGGGCC"}
    pysam.faidx(str(Reference.write(tmp_path / "ref.fa", sequences).path))
    new = Reference.write(tmp_path / "ref.fa", dict(reversed(sequences.items())))
    sam = write_lines(tmp_path / "a.sam", [*new.sam_header, tabs("r 0 a 1 9 4M * 0 0 ACGT *")])
    tagfmt.convert(sam, tmp_path / "a.cram", graph=new.path)
    os.unlink(tmp_path / "ref.fa.fai")
    assert cram_bases(tmp_path / "a.cram", new.path) == ["ACGT"]


def test_cram_from_part_of_a_contig_reads_with_the_whole(tmp_path):
    whole = Reference.write(tmp_path / "ref.fa", {"c": "GGGGACGTACTTTT"})
    graph = write_gfa(tmp_path, "S 1 ACGTAC", "W S 0 c 4 10 >1")
    tag = write_lines(tmp_path / "a.tag", [tabs("r * 0 1:0:4:+ 60 4= * ACGT *")])
    listing = write_lines(tmp_path / "ref.dict", whole.sam_header)
    tagfmt.convert(tag, tmp_path / "a.cram", graph=graph, dictionary=listing)
    assert cram_bases(tmp_path / "a.cram", whole.path) == ["ACGT"]


def test_merged_tag_gives_each_read_its_own_group_or_none(ref, tmp_path):
    for name, header in (("a", ["@RG\tID:1\tSM:a"]), ("b", ["@RG\tID:1\tSM:b"]), ("c", [])):
        write_lines(tmp_path / f"{name}.tag", [*header, tabs(f"{name} * 0 1:0:1:- 9 1X * N *")])
    for names, groups in (("abc", ["RG:Z:1", "RG:Z:1.1", ""]), ("ac", ["RG:Z:1", ""])):
        tagfmt.merge([tmp_path / f"{name}.tag" for name in names], tmp_path / "all.tag")
        tagfmt.convert(tmp_path / "all.tag", tmp_path / "all.sam", graph=ref.path)
        assert [
            "".join(line.split("\t")[13:]) for line in record_lines(tmp_path / "all.sam")
        ] == groups


def test_merge_says_what_to_do_with_samtools_order(tmp_path):
    sam = write_lines(
        tmp_path / "a.sam",
        ["@HD\tVN:1.6", *(tabs(f"{name} 4 * 0 0 * * 0 0 A *") for name in ("r9", "r10"))],
    )
    with pytest.raises(tagfmt.DataError, match=r"tagfmt sort --by read.*samtools"):
        tagfmt.merge([sam], tmp_path / "b.sam", by="read")
