"""stats --multiqc, as MultiQC itself reads it."""

import json

import tagfmt
from tests.files import FIXTURES, names_in
from tests.tools import outside, run

GAM, GBZ = FIXTURES / "giraffe/reads.gam", FIXTURES / "giraffe/graph.gbz"


def test_multiqc_shows_a_row_and_a_line_for_each_sample(tmp_path):
    (found := tmp_path / "found").mkdir()
    (empty := tmp_path / "empty.tag").touch()
    assert run("stats", GAM, "-g", GBZ, "--multiqc", found / "a_mqc.json").returncode == 0
    assert not run(
        "stats", "-", "-g", GBZ, "--multiqc", found / "piped", stdin=GAM.read_bytes()
    ).returncode
    for input in (FIXTURES / "bake-off/bwa.bam", empty):
        assert run("stats", input, "--multiqc", found).returncode == 0
    outside("multiqc", found, "-o", tmp_path, "--no-version-check", "--no-ai", "--strict")

    data = json.loads((tmp_path / "multiqc_data/multiqc_data.json").read_text())
    rows = data["report_saved_raw_data"]["multiqc_general_stats"]
    figures = tagfmt.stats(GAM, graph=GBZ)
    assert sorted(rows) == ["a", "bwa", "empty", "piped"]
    assert rows["a"]["custom_content_tagfmt-reads"] == figures.reads == 400
    assert rows["a"]["custom_content_tagfmt-mapped"] == 100 * figures.mapped / figures.reads
    plots = {plot["pconfig"]["title"]: plot for plot in data["report_plot_data"].values()}
    assert {f"tagfmt: {each}" for each in ("Alignment", "Identity", "Length")} < set(plots)
    lines = {line["name"]: line["pairs"] for line in plots["tagfmt: MAPQ"]["datasets"][0]["lines"]}
    assert dict(lines["a"]) == figures.mapq
    assert {"bwa", "piped"} < set(lines)


def test_the_files_are_named_as_multiqc_needs(tmp_path):
    run("stats", FIXTURES / "reads.sam", "--multiqc", tmp_path / "x.json")
    plots = [f"x.{each}_mqc.json" for each in ("identity", "length", "mapq", "reads")]
    assert names_in(tmp_path) == [*plots, "x_mqc.json"]


def test_a_pipe_into_a_folder_is_refused_as_it_has_no_name(tmp_path):
    result = run("stats", "-", "--multiqc", tmp_path, stdin=(FIXTURES / "reads.sam").read_bytes())
    assert (result.returncode, names_in(tmp_path)) == (2, [])
    assert "names the sample" in result.stderr
