"""Where the plots put their marks."""

import pytest
from matplotlib.figure import Figure

import tagfmt
from tagfmt.report import plots
from tagfmt.report.calibration import Band, bands
from tagfmt.report.line_styles import LineStyle
from tagfmt.report.scales import NearlyAll


@pytest.fixture
def axes():
    return Figure().add_subplot()


def test_a_band_claims_the_mean_error_of_its_reads():
    def reads_at(mapq, mapped, correct):
        return tagfmt.MapqScore(mapq, mapped, correct, 0, 0, 10 ** (-mapq / 10), 0)

    assert bands([reads_at(0, 1, 0), reads_at(9, 3, 2), reads_at(10, 5, 5)]) == [
        Band(4, 2, pytest.approx((1 + 3 * 10**-0.9) / 4)),
        Band(5, 0, pytest.approx(0.1)),
    ]


@pytest.mark.parametrize(
    ("wrong", "limits"), [(0, (0, 0.2775)), (5, (0.2366, 0.7634)), (10, (0.7225, 1))]
)
def test_ten_reads_leave_the_error_wide_open(wrong, limits):
    assert Band(10, wrong, 0.1).error_limits == pytest.approx(limits, abs=1e-4)


def test_no_error_is_an_arrow_and_few_reads_are_hollow(axes):
    own = [Band(19, 3, 0.1), Band(10**7, 0, 1e-6)]
    plots.calibration(axes, own, LineStyle.nth(0), own)
    marks = {line.get_marker(): line for line in axes.lines}
    assert marks["o"].get_xydata().tolist() == [[10, 3 / 19]]
    assert marks["o"].get_markerfacecolor() == "white" != marks["v"].get_markerfacecolor()
    assert axes.get_ylim()[0] < marks["v"].get_ydata()[0] < own[1].error_limits[1]


@pytest.mark.parametrize("reads", [1, 12_000, 10**9])
@pytest.mark.parametrize("shares", [(0, 0), (0, 1), (0.6, 0.61), (0.9986, 0.9997), (1, 1)])
def test_the_stretched_scale_has_ticks_that_tell_the_truth(reads, shares):
    class Axis:
        def set_ticks(self, places, labels):
            self.ticks = dict(zip(places, labels, strict=True))

    scale, axis = NearlyAll(reads), Axis()
    scale.label(axis, *map(scale.place, shares), most_ticks=6)
    assert len(axis.ticks) >= 2
    for place, label in axis.ticks.items():
        assert scale.place(float(label.removesuffix("%")) / 100) == pytest.approx(place, abs=1e-4)


def test_pooling_long_reads_loses_none(axes):
    plots.distribution(axes, {0: 1, 999: 2, 1000: 4, 1200: 8, 99_000: 16}, "Length")
    assert [bar.get_height() for bar in axes.patches if bar.get_height()] == [1, 2, 12, 16]
