"""CRAM, which goes through pysam and a local reference."""

import http.server
import random
import shutil
import sys
import threading

import pysam
import pytest

import tagfmt
from tests import generate, oracle
from tests.checks import assert_same_records
from tests.files import FIXTURES, Reference, names_in, record_lines, sam_records, write_lines
from tests.graph.support import PANGENOME, haplotype_fragments, read_gfa
from tests.tools import run

SAM = FIXTURES / "reads.sam"


@pytest.fixture(autouse=True)
def local_references_only(monkeypatch, tmp_path_factory):
    """Keep htslib's own search for references in an empty folder, whatever the product does."""
    nowhere = str(tmp_path_factory.getbasetemp() / "no-references" / "%s")
    monkeypatch.setenv("REF_PATH", nowhere)
    monkeypatch.setenv("REF_CACHE", nowhere)


@pytest.fixture
def fasta(ref, tmp_path_factory):
    """A copy of the reference, alone in its folder."""
    return Reference.write(tmp_path_factory.mktemp("reference") / "ref.fa", ref.sequences).path


@pytest.fixture(scope="module")
def cram(ref, tmp_path_factory):
    """fixtures/reads.sam as htslib encodes it, against a reference that has since gone."""
    gone, path = tmp_path_factory.mktemp("gone"), tmp_path_factory.mktemp("cram") / "reads.cram"
    reference = str(shutil.copy(ref.path, gone))
    with (
        pysam.AlignmentFile(SAM) as source,
        pysam.AlignmentFile(path, "wc", template=source, reference_filename=reference) as target,
    ):
        for record in source:
            target.write(record)
    shutil.rmtree(gone)
    return path


def decoded(path, fasta, *region):
    with pysam.AlignmentFile(path, reference_filename=str(fasta)) as file:
        assert file.is_cram
        found = file.fetch(*region) if region else file
        return [oracle.SamRecord.parse(record.to_string()) for record in found]


def test_cram_gives_the_same_tag_as_sam(cram, fasta, tmp_path):
    for source, name in [(cram, "cram.tag"), (SAM, "sam.tag")]:
        tagfmt.convert(source, tmp_path / name, graph=fasta, keep_tags=True)
    assert_same_records(record_lines(tmp_path / "cram.tag"), record_lines(tmp_path / "sam.tag"))


def test_cram_is_recognised_on_a_pipe(cram, fasta):
    result = run("convert", "-", "-g", fasta, "-O", "fastq", stdin=cram.read_bytes())
    assert result.returncode == 0, result.stderr
    assert result.stdout.count(b"\n+\n") == 9


def test_htslib_finds_in_our_cram_what_our_sam_has(fasta, tmp_path):
    tag = tmp_path / "in.tag"
    tagfmt.convert(SAM, tag, graph=fasta, keep_tags=True)
    tagfmt.convert(tag, tmp_path / "out.sam", graph=fasta, sort="position")
    tagfmt.convert(tag, tmp_path / "out.cram", graph=fasta, sort="position")
    pysam.index(str(tmp_path / "out.cram"))
    expected = sam_records(tmp_path / "out.sam")
    assert decoded(tmp_path / "out.cram", fasta) == expected
    assert decoded(tmp_path / "out.cram", fasta, "chr3") == [
        record for record in expected if record.contig == "chr3"
    ]


def test_random_records_come_back(ref, fasta, tmp_path):
    records = generate.fragments(random.Random(1), ref.graph, 100, sizes=(1, 2))
    tag = write_lines(tmp_path / "in.tag", records)
    tagfmt.convert(tag, tmp_path / "out", format="cram", graph=fasta)
    tagfmt.convert(tmp_path / "out", tmp_path / "back.tag", graph=fasta)
    assert_same_records(record_lines(tmp_path / "back.tag"), records)


@pytest.mark.parametrize("contigs", [None, "BETA"])
def test_a_graph_serves_as_the_reference(tmp_path, contigs):
    records = haplotype_fragments(random.Random(2), read_gfa(PANGENOME), 50)
    tag, cram = write_lines(tmp_path / "in.tag", records), tmp_path / "out.cram"
    tagfmt.convert(tag, cram, graph=PANGENOME, contigs=contigs, sort="position")
    tagfmt.convert(cram, tmp_path / "back.tag", graph=PANGENOME, contigs=contigs)
    assert_same_records(record_lines(tmp_path / "back.tag"), records)
    assert names_in(tmp_path) == ["back.tag", "in.tag", "out.cram"]


def test_writing_needs_a_reference(tmp_path):
    with pytest.raises(tagfmt.TagfmtError, match=r"-g\b"):
        tagfmt.convert(SAM, tmp_path / "out.cram")
    assert names_in(tmp_path) == []


@pytest.fixture
def requests(monkeypatch):
    """The paths asked of a loopback server that htslib is told to get references from."""
    seen = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            seen.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("REF_PATH", f"http://127.0.0.1:{server.server_port}/%s")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield seen
        server.shutdown()


def test_a_missing_reference_is_not_looked_up(cram, tmp_path, requests):
    with pytest.raises(tagfmt.TagfmtError, match=r"-g\b"):
        tagfmt.convert(cram, tmp_path / "out.tag")
    assert requests == names_in(tmp_path) == []


@pytest.mark.parametrize("fault", ["lacks a contig", "has other bases"])
def test_the_wrong_reference_is_refused(cram, ref, tmp_path, requests, fault):
    sequences = dict(ref.sequences)
    bases = sequences.pop("chr2")
    if fault == "has other bases":
        sequences["chr2"] = bases[::-1]
    wrong = Reference.write(tmp_path / "wrong.fa", sequences)
    with pytest.raises(tagfmt.TagfmtError):
        tagfmt.convert(cram, tmp_path / "out.tag", graph=wrong.path)
    assert requests == []
    assert not (tmp_path / "out.tag").exists()


@pytest.mark.parametrize("lost", [38, 200], ids=["end marker", "records"])
def test_a_truncated_file_is_refused(cram, fasta, tmp_path, lost):
    (tmp_path / "cut.cram").write_bytes(cram.read_bytes()[:-lost])
    with pytest.raises(tagfmt.DataError, match=r"cut\.cram"):
        tagfmt.convert(tmp_path / "cut.cram", tmp_path / "out.tag", graph=fasta)
    assert names_in(tmp_path) == ["cut.cram"]


def test_without_pysam_the_message_names_the_extra(cram, fasta, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pysam", None)
    for source, name in [(cram, "out.tag"), (SAM, "out.cram")]:
        with pytest.raises(tagfmt.TagfmtError, match=r"pip install .*\[cram\]"):
            tagfmt.convert(source, tmp_path / name, graph=fasta)
    assert names_in(tmp_path) == []
