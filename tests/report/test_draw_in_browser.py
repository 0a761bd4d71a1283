"""The page of a locus, in Chromium. A script added to the page acts the user, and reports."""

import html
import json
import re
import shutil
import subprocess

import pytest

import tagfmt
from tests.files import write_lines
from tests.report.test_draw import GRAPH, NO_SNP, SNP, line

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NAME = "<img/src=x>&amp;"

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the path")

WATCHER = "<script>const errors = []; onerror = message => errors.push(message);</script>"
USER = """<script>
const find = selector => document.querySelector(selector);
const shape = selector => find(selector).getBoundingClientRect();
const SNP = '.read rect[fill="#0072b2"]';
function act(kind, selector, more = {}, across = 0) {
  const { x, y, width, height } = shape(selector);
  const [clientX, clientY] = [x + width / 2, y + height / 2];
  const Kind = kind === "wheel" ? WheelEvent : PointerEvent;
  const event = new Kind(kind, { bubbles: true, clientX: clientX + across, clientY, ...more });
  document.elementFromPoint(clientX, clientY).dispatchEvent(event);
}
const tooltip = () => find("#details").checkVisibility() ? find("#details").innerText : null;
const view = () => ({ snp: shape(SNP), label: shape(".allele text.middle") });
onload = () => {
  const seen = { errors, atFirst: view() };
  act("pointermove", SNP); seen.overRead = tooltip();
  act("pointermove", ".allele rect"); seen.overAllele = tooltip();
  act("pointermove", "svg > text"); seen.overTitle = tooltip();
  act("click", "#in"); seen.zoomed = view();
  act("pointerdown", SNP); act("pointermove", SNP, {}, 50); act("pointerup", SNP);
  seen.dragged = view();
  act("wheel", SNP, { ctrlKey: true, deltaY: -100 }); seen.scrolled = view();
  act("click", "#reset"); seen.reset = view();
  seen.loaded = performance.getEntriesByType("resource").map(entry => entry.name);
  seen.images = document.images.length;
  document.body.dataset.seen = JSON.stringify(seen);
};
</script>"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    reads = write_lines(folder / "reads.tag", [line(NAME, SNP, mapq=37), line("other", NO_SNP)])
    page = folder / "locus.html"
    tagfmt.draw(reads, "chr1:171-230", page, graph=GRAPH)
    source = page.read_text()
    assert not re.search(r"\b(src|href)=[\"']|@import|url\((?!#)", source)
    page.write_text(source.replace("<body>", f"<body>{WATCHER}") + USER)
    command = [
        *(CHROMIUM, "--headless", "--disable-gpu", "--window-size=1300,900"),
        "--no-sandbox",  # Chromium's sandbox does not run as root, as in a container
        *("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"),
        *(f"--user-data-dir={folder / 'profile'}", "--dump-dom", page.as_uri()),
    ]
    document = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    return json.loads(html.unescape(re.search('data-seen="(.*?)"', document.stdout)[1]))


def middle(shape):
    return shape["x"] + shape["width"] / 2


def test_the_page_runs_and_loads_nothing(seen):
    assert (seen["errors"], seen["loaded"], seen["images"]) == ([], [], 0)


def test_hovering_tells_of_what_is_under_the_pointer(seen):
    assert seen["overRead"].splitlines()[:3] == [NAME, "forward, MAPQ 37, flags 0", f"path {SNP}"]
    assert seen["overAllele"].splitlines() == ["G on 3", "reads: 1, reference 1"]
    assert seen["overTitle"] is None


def test_zooming_widens_bases_but_not_text(seen):
    before, after = seen["atFirst"], seen["zoomed"]
    assert after["snp"]["width"] == pytest.approx(2 * before["snp"]["width"], rel=0.01)
    assert after["label"]["width"] == pytest.approx(before["label"]["width"], abs=1)
    assert middle(after["label"]) == pytest.approx(middle(after["snp"]), abs=1)
    assert seen["reset"] == before


def test_dragging_moves_and_scrolling_zooms_about_the_pointer(seen):
    zoomed, dragged, scrolled = (seen[step]["snp"] for step in ("zoomed", "dragged", "scrolled"))
    assert dragged["x"] - zoomed["x"] == pytest.approx(50, abs=1)
    assert scrolled["width"] > 1.5 * dragged["width"]
    assert middle(scrolled) == pytest.approx(middle(dragged), abs=2)
