"""The pieces of a page. Every argument is HTML already; `text` makes it so."""

from collections.abc import Iterable, Sequence
from html import escape

from tagfmt.version import __version__

_STYLE = """
body { max-width: 62rem; margin: 1.5rem auto; padding: 0 1.25rem; color: #1c1c1c; background: #fff;
  font: 15px/1.45 system-ui, sans-serif; }
h1 { font-size: 1.6rem; margin: 0 0 .3rem; }
h2 { font-size: 1.1rem; margin: 1.5rem 0 .4rem; }
h3 { font-size: 1em; font-weight: normal; margin: .3rem 0 0; text-align: center; }
p { margin: .4rem 0; }
h1, h3, p, li, tbody th { overflow-wrap: anywhere; }
table { border-collapse: collapse; width: 100%; font-size: .93em;
  font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .5rem; text-align: right; border-bottom: 1px solid #ddd; }
th:first-child { text-align: left; padding-left: 0; min-width: 9em; }
thead th { border-bottom: 2px solid #444; }
tbody th { font-weight: normal; }
section { min-width: 0; }
.scrolls { overflow-x: auto; }
.note, footer { font-size: .87em; color: #484848; }
footer { margin-top: 1.5rem; }
.columns { display: grid; gap: 0 2rem;
  grid-template-columns: repeat(auto-fit, minmax(19rem, 1fr)); }
.panels { display: grid; gap: .3rem; align-items: end;
  grid-template-columns: repeat(auto-fill, minmax(17rem, 1fr)); }
.legend { display: flex; flex-wrap: wrap; gap: 0 1.1rem; margin: 0; padding: 0; list-style: none;
  justify-content: center; font-size: .87em; }
.plot { display: block; width: 100%; }
.plot text { font-family: inherit !important; }
.key { width: 3.2em; height: .9em; margin-right: .4em; vertical-align: -.08em; }
.empty { padding: 2rem 1rem; border: 1px dashed #999; text-align: center; }
@media print {
  body { margin: 0; padding: 0; font-size: 9.5pt; }
  section, tr, .panels > div { break-inside: avoid; }
  .panels { grid-template-columns: repeat(3, 1fr); }
  .scrolls { overflow: visible; }
  table { font-size: .82em; }
  th, td { padding: .2rem .3rem; }
}
"""


def text(name: str) -> str:
    """A file name, with escapes such as \\xff for what is not UTF-8 or would not be seen."""
    return escape("".join(char if char.isprintable() else _escaped(char) for char in name))


def _escaped(char: str) -> str:
    is_undecoded_byte = "\udc80" <= char <= "\udcff"
    return f"\\x{ord(char) & 0xFF:02x}" if is_undecoded_byte else ascii(char)[1:-1]


def page(title: str, *parts: str) -> str:
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
            *parts,
            f"<footer>Made by tagfmt {__version__}</footer>\n</body>\n</html>\n",
        ]
    )


def section(heading: str, content: str, how_to_read: str) -> str:
    return (
        f'<section>\n<h2>{heading}</h2>\n{content}\n<p class="note">{how_to_read}</p>\n</section>'
    )


def empty_section(heading: str, reason: str) -> str:
    return f'<section>\n<h2>{heading}</h2>\n<p class="empty">{reason}</p>\n</section>'


def group(kind: str, parts: Iterable[str]) -> str:
    return "\n".join([f'<div class="{kind}">', *parts, "</div>"])


def legend(labels: Iterable[str]) -> str:
    return f'<ul class="legend">{_each_in("li", labels)}</ul>'


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    body = (f'<tr><th scope="row">{row[0]}</th>{_each_in("td", row[1:])}</tr>' for row in rows)
    head = f"<thead><tr>{_each_in('th', headings)}</tr></thead>"
    return group("scrolls", ["<table>", head, "<tbody>", *body, "</tbody>", "</table>"])


def _each_in(element: str, contents: Iterable[str]) -> str:
    return "".join(f"<{element}>{content}</{element}>" for content in contents)
