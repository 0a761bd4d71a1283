"""Text files as editors, spreadsheets and other systems save them."""

import codecs
import gzip
import re

import pytest

import tagfmt
from tests.files import FIXTURES, record_lines

BASES = re.compile(r"(?<=\s)[ACGT]{6,}(?=\s)")
SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n \n")).encode(),
    "trailing white space": lambda text: text.replace("\n", " \t \n").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "lower-case bases": lambda text: BASES.sub(lambda bases: bases[0].lower(), text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in two members": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:300], text[300:])
    ),
    "gzip with a byte-order mark": lambda text: gzip.compress(text.encode("utf-8-sig")),
}


# Each file, with a conversion that depends on all of it.
USES = {
    "messy.tag": {"input": "messy.tag", "graph": "ref.fa"},
    "reads.sam": {"input": "reads.sam", "graph": "ref.fa"},
    "ref.fa": {"input": "messy.tag", "graph": "ref.fa"},
    **{
        name: {"input": "reads.gaf", "graph": "graph.gfa", "reads": "reads.fq"}
        for name in ("reads.gaf", "graph.gfa", "reads.fq")
    },
}


def convert_with(name, path, output):
    """Convert with `path` in the place of one fixture."""
    files = {role: path if each == name else FIXTURES / each for role, each in USES[name].items()}
    tagfmt.convert(**files, output=output, keep_tags=True)
    return record_lines(output)


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("name", USES)
def test_the_way_a_file_was_saved_changes_nothing(tmp_path, save, name):
    saved = tmp_path / "misnamed.bam"
    saved.write_bytes(save((FIXTURES / name).read_text()))
    clean = convert_with(name, FIXTURES / name, tmp_path / "clean.tag")
    assert convert_with(name, saved, tmp_path / "out.tag") == clean != []


@pytest.mark.parametrize("name", ["messy.tag", "reads.sam", "reads.gaf", "graph.gfa"])
def test_spaces_in_place_of_tabs_are_named_as_the_trouble(tmp_path, name):
    (tmp_path / "in").write_text((FIXTURES / name).read_text().replace("\t", " "))
    with pytest.raises(tagfmt.DataError, match=r"separated by spaces"):
        convert_with(name, tmp_path / "in", tmp_path / "out.tag")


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
