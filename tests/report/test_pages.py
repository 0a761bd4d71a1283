"""The HTML reports, as a browser would parse them."""

import re
import sys
from dataclasses import replace
from html.parser import HTMLParser

import matplotlib
import pytest

import tagfmt
from tests.files import FIXTURES

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

SHOWN_AS = {
    "<script>alert(1)</script>": "<script>alert(1)</script>",
    r"$\frac{$ & \"": r"$\frac{$ & \"",
    "_比对 url(#a)": "_比对 url(#a)",
    "caf\udce9\n": r"caf\xe9\n",
}


class Page(HTMLParser):
    def __init__(self, result):
        super().__init__()
        self.elements, self.attributes, self.texts = [], [], []
        self.feed(result.to_html().encode().decode())

    def handle_starttag(self, tag, attributes):
        self.elements.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)

    def values(self, attribute):
        return [value for name, value in self.attributes if name == attribute]

    @property
    def plots(self):
        return self.values("class").count("plot")

    def says(self, words):
        return any(words in text for text in self.texts)


@pytest.fixture(scope="module")
def stats():
    return tagfmt.stats(FIXTURES / "reads.sam")


@pytest.fixture(scope="module")
def perfect():
    return tagfmt.compare(FIXTURES / "reads.sam", FIXTURES / "reads.sam").aligners[0]


@pytest.fixture(scope="module")
def idle(perfect):
    """An aligner that mapped nothing."""
    return replace(perfect, correct=0, exact=0, unmapped=perfect.reads, by_mapq=(), identities={})


def comparison(*aligners, truth="truth"):
    return tagfmt.Comparison(truth, 0.5, aligners)


@pytest.fixture(scope="module")
def crowded(perfect, idle):
    """Ten aligners, of which the best four have awkward names and the others share one."""
    awkward = [replace(perfect, name=name) for name in SHOWN_AS]
    namesakes = [replace(idle, name="same") for _ in range(6)]
    return Page(comparison(*namesakes, *awkward, truth="</title><script>"))


def assert_self_contained(page):
    assert not {"script", "link", "img", "image", "iframe", "object"} & set(page.elements)
    assert not any("//" in value for _, value in page.attributes)
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    clips = [re.fullmatch(r"url\((.*)\)", value)[1] for value in page.values("clip-path")]
    assert {*clips, *page.values("href")} <= {f"#{each}" for each in ids}


def test_a_comparison_is_self_contained_with_a_panel_for_each_that_maps(crowded):
    assert_self_contained(crowded)
    assert crowded.plots == 2 + len(SHOWN_AS)


def test_names_stay_text_in_the_table_both_legends_and_the_panel(crowded):
    assert [crowded.texts.count(shown) for shown in SHOWN_AS.values()] == [4] * len(SHOWN_AS)
    assert crowded.texts.count("Alignments compared with </title><script>") == 2


def test_the_best_come_first_and_namesakes_are_told_apart(crowded):
    names = [*SHOWN_AS.values(), *(f"same (input {number})" for number in range(1, 7))]
    assert [text for text in crowded.texts if text in names][:10] == names


def test_ten_aligners_differ_without_colour(crowded):
    assert len(set(crowded.values("points")[:10])) == 10
    assert len(set(crowded.values("stroke-dasharray")[:6])) == 6


def test_with_nothing_mapped_the_page_says_so(idle):
    page = Page(comparison(idle))
    assert (page.plots, page.texts.count("No read is mapped.")) == (0, 3)


def test_one_aligner_that_is_always_wrong_and_has_no_identities(perfect):
    point = tagfmt.MapqScore(254, 1, 0, 0, 0, claimed_error=10**-25.4, observed_error=1)
    page = Page(comparison(replace(perfect, by_mapq=(point,), identities={})))
    assert page.plots == 2
    assert page.says("neither MD nor a reference")


def test_stats_has_its_table_and_three_plots(stats):
    lengths, mapq = {0: 1, 150: 2, 120_000: 3}, {0: 1, 255: 1234}
    page = Page(replace(stats, name="<script>\udcff", lengths=lengths, mapq=mapq))
    assert_self_contained(page)
    assert page.plots == 3
    assert {cell for row in stats.rows() for cell in row if cell} <= set(page.texts)
    assert page.says(r"<script>\xff")
    assert page.says("for want of a MAPQ: 1,234")


def test_stats_of_no_reads_has_no_plots(tmp_path):
    (tmp_path / "empty.tag").touch()
    page = Page(tagfmt.stats(tmp_path / "empty.tag"))
    assert page.plots == 0
    assert page.says("There are no reads.")


def test_the_callers_matplotlib_settings_neither_matter_nor_change(stats):
    one_plot = replace(stats, mapq={}, identities={})
    plain = one_plot.to_html()
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        before = matplotlib.rcParams.copy()
        assert one_plot.to_html() == plain
        assert dict.items(matplotlib.rcParams) == dict.items(before)
    assert "matplotlib.pyplot" not in sys.modules
