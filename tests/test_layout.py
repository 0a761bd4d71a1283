"""Formats are known only through their tables."""

import re
from collections import Counter

import pytest

import tagfmt
from tagfmt.formats.table import FORMATS
from tagfmt.graph.sources.table import GRAPH_FORMATS
from tagfmt.model.context import Tally
from tests.files import CHECKOUT
from tests.tools import run

NAMES = "|".join(format.name for format in (*FORMATS, *GRAPH_FORMATS))
COMPARISON = re.compile(
    rf"""(==|!=|\bin|\bis|\bis not) \(?("({NAMES})"|({NAMES.upper()})\b(?=[:)]| (and|or|else) ))"""
)


def test_no_code_compares_a_formats_name():
    sources = [path for top in ("tagfmt", "cli") for path in (CHECKOUT / top).rglob("*.p[xy]*")]
    code = (
        (path.name, line)
        for path in sources
        if path.suffix != ".pyc"
        for line in path.read_text().splitlines()
        if re.match(r"\s*(if|elif|while|return|assert|\w+ =) ", line)
    )
    assert [each for each in code if COMPARISON.search(each[1])] == []
    assert COMPARISON.search('if source.format == "bam":') and len(sources) > 100


@pytest.mark.parametrize("format", FORMATS, ids=lambda format: format.name)
def test_the_help_lists_each_format(format):
    text = " ".join(run("convert", "--help").stdout.decode().split())
    assert format.title in text
    assert (format.name in text.partition("-O, --format")[2].partition(";")[0]) == format.can_write
    assert not re.search("<[a-z ]+>", text)


def test_whatever_is_counted_is_put_into_words():
    counts = Counter(tally.name.lower() for tally in Tally if tally is not Tally.TALLIES)
    assert len(tagfmt.Summary(counts=counts).notes()) == len(counts) - 1  # but assumed_matches
