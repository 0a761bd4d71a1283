"""The picture as a web page, with zoom and details on hover."""

from tagfmt.report import markup
from tagfmt.report.locus.shapes import LEFT, RIGHT

# Zooming stretches the tracks sideways only. Text and marks are shrunk back by as much.
_STYLE = """
body { max-width: 90rem; }
h1 { display: none; }
svg { display: block; width: 100%; height: auto; user-select: none; touch-action: pan-y; }
.zoomed { cursor: grab; }
.zoomed .view { clip-path: url(#view); }
#tracks path { vector-effect: non-scaling-stroke; }
#tracks :is(.start, .middle, .end) { transform-box: fill-box; transform: scaleX(var(--shrink, 1)); }
#tracks .start { transform-origin: left; }
#tracks .middle { transform-origin: center; }
#tracks .end { transform-origin: right; }
.read:hover rect { stroke: #1c1c1c; vector-effect: non-scaling-stroke; }
nav { position: sticky; top: 0; padding: .3rem 0; background: #fff; }
button { font: inherit; padding: .1rem .7rem; }
#details { position: fixed; max-width: 40rem; padding: .4rem .6rem; border-radius: 4px;
  color: #fff; background: #1c1c1c; font-size: 13px; white-space: pre-wrap;
  overflow-wrap: anywhere; pointer-events: none; }
#details::first-line { font-weight: bold; }
@media print { nav { display: none; } }
"""

_CONTROLS = """<nav><button id="in">Zoom in</button> <button id="out">Zoom out</button>
<button id="reset">Reset</button> <span class="note">Ctrl and scroll, or double-click, to zoom.
Drag to move. Point at a read or an allele for details.</span></nav>
<div id="details" role="tooltip" hidden></div>"""

_SCRIPT = """
const svg = document.querySelector("svg"), byId = id => document.getElementById(id);
const tracks = byId("tracks"), details = byId("details"), MIDDLE = (LEFT + RIGHT) / 2;
let zoom = 1, shift = 0, held = null;

const xOf = event => new DOMPoint(event.clientX, 0).matrixTransform(svg.getScreenCTM().inverse()).x;
function moveTo(wanted) {
  shift = Math.min(LEFT * (1 - zoom), Math.max(RIGHT * (1 - zoom), wanted));
  tracks.setAttribute("transform", `translate(${shift}) scale(${zoom} 1)`);
}
function zoomBy(factor, x = MIDDLE) {
  const still = (x - shift) / zoom;
  zoom = Math.min(256, Math.max(1, zoom * factor));
  tracks.style.setProperty("--shrink", 1 / zoom);
  svg.classList.toggle("zoomed", zoom > 1);
  moveTo(x - still * zoom);
}
function describe(event) {
  const subject = event.target.closest("[data-details]");
  details.hidden = !subject;
  if (!subject) return;
  details.textContent = subject.dataset.details;
  const within = (at, size, room) => `${Math.max(0, Math.min(at + 14, room - size - 20))}px`;
  details.style.left = "0";
  details.style.left = within(event.clientX, details.offsetWidth, innerWidth);
  details.style.top = within(event.clientY, details.offsetHeight, innerHeight);
}

for (const title of svg.querySelectorAll("title")) {
  title.parentNode.dataset.details = title.textContent;
  title.remove();  // or the browser would show its own tooltip too
}
byId("in").onclick = () => zoomBy(2);
byId("out").onclick = () => zoomBy(1 / 2);
byId("reset").onclick = () => zoomBy(0);
svg.ondblclick = event => zoomBy(2, xOf(event));
svg.addEventListener("wheel", event => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomBy(Math.exp(-event.deltaY / 200), xOf(event));
}, { passive: false });
svg.onpointerdown = event => { held = xOf(event) - shift; };
svg.onpointerleave = () => { held = null; details.hidden = true; };
svg.onpointerup = () => { held = null; };
svg.onpointermove = event => held === null ? describe(event) : moveTo(xOf(event) - held);
"""


def page(title: str, picture: str) -> str:
    script = f"<script>const LEFT = {LEFT}, RIGHT = {RIGHT};{_SCRIPT}</script>"
    return markup.page(markup.text(title), f"<style>{_STYLE}</style>", _CONTROLS, picture, script)
