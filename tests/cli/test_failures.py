"""A failed run exits 1, says why, and leaves the directory as it found it."""

import os
import resource
import signal
import struct
import subprocess

import pytest

import tagfmt
from tests.files import FIXTURES, Reference, names_in
from tests.tools import command, run

EARLIER = "an earlier result\n"


@pytest.fixture
def output(tmp_path):
    """A name that is already taken, in a directory of its own."""
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / "out").write_text(EARLIER)
    return tmp_path / "results" / "out"


@pytest.fixture(scope="module")
def bam(ref, many_tag, tmp_path_factory):
    """The bytes of a BAM file of several blocks."""
    path = tmp_path_factory.mktemp("bam") / "many.bam"
    tagfmt.convert(many_tag, path, graph=ref.path)
    return path.read_bytes()


def assert_untouched(output):
    assert names_in(output.parent) == [output.name]
    assert output.read_text() == EARLIER


def assert_failed(result, output, *one_of):
    assert result.returncode == 1, result.stderr
    message = result.stderr.replace(str(output.parent.parent), "").lower()
    assert any(word in message for word in one_of), message
    assert_untouched(output)


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :]


def first_blocks(data, count):
    end = 0
    for _ in range(count):
        end += struct.unpack_from("<H", data, end + 16)[0] + 1
    return data[:end]


DAMAGE = {
    "cut in a block": lambda data: data[: len(data) // 2],
    "cut between blocks": lambda data: first_blocks(data, 3),
    "cut in the header": lambda data: data[:40],
    "no end marker": lambda data: data[:-28],
    "flipped payload": lambda data: flipped(data, len(data) // 2),
    "flipped checksum": lambda data: flipped(data, len(first_blocks(data, 3)) - 6),
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_bam(bam, ref, tmp_path, output, damage):
    (tmp_path / "in.bam").write_bytes(damage(bam))
    result = run("convert", tmp_path / "in.bam", "-g", ref.path, "-o", output)
    assert_failed(result, output, "truncated", "corrupt", "damaged")
    assert "in.bam" in result.stderr


def test_a_truncated_bam_in_a_pipe(bam, output):
    assert_failed(run("sort", "-", "-o", output, stdin=bam[:-28]), output, "truncated")


def test_a_failure_creates_no_file(bam, tmp_path):
    (tmp_path / "in.bam").write_bytes(bam[:-100])
    with pytest.raises(tagfmt.DataError):
        tagfmt.sort(tmp_path / "in.bam", tmp_path / "out.bam", memory="8K", temp_dir=tmp_path)
    assert names_in(tmp_path) == ["in.bam"]


@pytest.mark.parametrize("change", ["length", "name"])
def test_a_fasta_that_contradicts_the_sam_header(ref, tmp_path, output, change):
    sequences = dict(ref.sequences)
    bases = sequences.pop("chr2")
    sequences |= {"chr2": bases + "A"} if change == "length" else {"two": bases}
    wrong = Reference.write(tmp_path / "wrong.fa", sequences)
    result = run("convert", FIXTURES / "reads.sam", "-g", wrong.path, "-o", output)
    assert_failed(result, output, "chr2")


def test_a_fasta_with_other_bases_than_the_m5_says(na12878, tmp_path, output):
    bases = Reference(na12878 / "ref.fa").sequences["q"]
    wrong = Reference.write(tmp_path / "wrong.fa", {"q": bases[::-1]})
    result = run("convert", na12878 / "reads.bam", "-g", wrong.path, "-o", output)
    assert_failed(result, output, "m5")


def test_a_fasta_with_other_bases_than_the_tag_was_made_with(ref, tmp_path, output):
    tagfmt.convert(FIXTURES / "reads.sam", tmp_path / "in.tag", graph=ref.path)
    sequences = ref.sequences | {"chr2": ref.sequences["chr2"][::-1]}
    wrong = Reference.write(tmp_path / "wrong.fa", sequences)
    result = run("convert", tmp_path / "in.tag", "-g", wrong.path, "-o", output)
    assert_failed(result, output, "graph")


def test_an_input_that_is_not_there(tmp_path, output):
    assert_failed(run("sort", tmp_path / "absent.tag", "-o", output), output, "absent.tag")


def test_an_input_that_is_not_alignments(tmp_path, output):
    (tmp_path / "photo").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    assert_failed(run("convert", tmp_path / "photo", "-o", output), output, "photo")


def test_an_output_directory_that_is_not_there(tmp_path):
    with pytest.raises(OSError, match="absent"):
        tagfmt.sort(FIXTURES / "messy.tag", tmp_path / "absent" / "out.tag")


@pytest.mark.parametrize(
    "options",
    [["-O", "sam"], ["-O", "bam"], ["--sort", "position", "-m", "64K"]],
    ids=["SAM", "BAM", "spill"],
)
def test_a_disk_that_fills_up(ref, many_tag, output, options):
    arguments = [many_tag, "-g", ref.path, "-o", output, "-T", output.parent, *options]
    result = run("convert", *arguments, limits={resource.RLIMIT_FSIZE: 10_000})
    assert_failed(result, output, "too large")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
def test_a_full_device_behind_stdout():
    with open("/dev/full", "wb") as full:
        result = run("sort", FIXTURES / "messy.tag", stdout=full)
    assert result.returncode == 1
    assert "space" in result.stderr
    assert "Exception" not in result.stderr


def test_a_closed_pipe_ends_quietly(many_tag):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        result = run("normalize", many_tag, stdout=pipe)
    assert result.stderr == ""
    assert result.returncode in (0, -signal.SIGPIPE, 128 + signal.SIGPIPE)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["SIGINT", "SIGTERM"])
@pytest.mark.parametrize("job", ["sort", "normalize"])
def test_a_signal_leaves_nothing_behind(output, job, number):
    lines = (f"r{serial}\t*\t4\t*\t*\t*\t*\t{'ACGT' * 250}\t*\n" for serial in range(24_000))
    with subprocess.Popen(
        command(job, "-", "-m", "1M", "-T", output.parent, "-o", output),
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            # The write returns once the child has read nearly all of it, so it is at work; and
            # the pipe stays open, so it cannot finish.
            child.stdin.write("".join(lines).encode())
            child.stdin.flush()
            child.send_signal(number)
            assert child.wait(15) in (-number, 128 + number)
        finally:
            child.kill()
        assert b"Traceback" not in child.stderr.read()
    assert_untouched(output)
