"""Text files as editors, spreadsheets and other systems save them."""

import codecs
import gzip

import pytest

import tagfmt
from tests.files import FIXTURES, record_lines

SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n \n")).encode(),
    "trailing white space": lambda text: text.replace("\n", " \t \n").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in two members": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:300], text[300:])
    ),
    "gzip with a byte-order mark": lambda text: gzip.compress(text.encode("utf-8-sig")),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize(
    ("name", "output"), [("messy.tag", "out.sam"), ("reads.sam", "out.tag")], ids=["TAG", "SAM"]
)
def test_the_way_a_file_was_saved_changes_nothing(ref, tmp_path, save, name, output):
    saved = tmp_path / "misnamed.bam"
    saved.write_bytes(save((FIXTURES / name).read_text()))
    tagfmt.convert(FIXTURES / name, tmp_path / f"plain.{output}", graph=ref.path)
    tagfmt.convert(saved, tmp_path / output, graph=ref.path)
    assert record_lines(tmp_path / output) == record_lines(tmp_path / f"plain.{output}") != []


@pytest.mark.parametrize("how", ["byte-order mark", "CRLF", "no final newline", "gzip"])
def test_the_way_a_fasta_was_saved_changes_nothing(ref, tmp_path, how):
    (tmp_path / "saved").write_bytes(SAVED[how](ref.path.read_text()))
    tagfmt.normalize(FIXTURES / "messy.tag", tmp_path / "plain.tag", graph=ref.path)
    tagfmt.normalize(FIXTURES / "messy.tag", tmp_path / "out.tag", graph=tmp_path / "saved")
    assert record_lines(tmp_path / "out.tag") == record_lines(tmp_path / "plain.tag")


def test_spaces_in_place_of_tabs_are_named_as_the_trouble(ref, tmp_path):
    (tmp_path / "in").write_text((FIXTURES / "messy.tag").read_text().replace("\t", " "))
    with pytest.raises(tagfmt.DataError, match=r"(?i)\bspaces\b"):
        tagfmt.normalize(tmp_path / "in", tmp_path / "out.tag", graph=ref.path)


def test_a_truncated_gzip_is_an_error(many_tag, tmp_path):
    (tmp_path / "in").write_bytes(gzip.compress(many_tag.read_bytes(), 1)[:-4])
    with pytest.raises(tagfmt.DataError):
        tagfmt.sort(tmp_path / "in", tmp_path / "out.tag")
    assert not (tmp_path / "out.tag").exists()


@pytest.mark.parametrize("text", ["", "\n", "# only a comment\n"])
@pytest.mark.parametrize("job", [tagfmt.normalize, tagfmt.sort])
def test_a_file_without_records_is_no_error(tmp_path, job, text):
    (tmp_path / "in").write_text(text)
    assert job(tmp_path / "in", tmp_path / "out.tag").records == 0
    assert record_lines(tmp_path / "out.tag") == []
