"""What `graph info` prints."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tagfmt.graph.store import Graph

NETWORKX_LIMIT = 300_000
"""Sequences and joins together. At this size networkx takes some seconds and half a gigabyte."""

_WIDTH, _LABEL_WIDTH = 100, 12
_MOST_LINES_OF_NAMES = 4
_MOST_ROWS = 25
"""A human's chromosomes."""


_Fields = dict[str, Any]
"""Of a GraphInfo or one of its contigs, as `to_dict` gives them."""


def listing(info: _Fields) -> str:
    return "\n".join([*_figures(info, len(info["contigs"])), *_table(info["contigs"])])


def overview(info: _Fields, graph: Graph, are_chosen: bool) -> str:
    """`info` has only the default or chosen contigs."""
    rows = info["contigs"] if are_chosen else info["contigs"][:_MOST_ROWS]
    lines = [*_figures(info, len(graph.contigs)), *_offers(graph), *_table(rows)]
    if len(rows) < len(graph.contigs) and not are_chosen:
        more = len(graph.contigs) - len(rows)
        lines += ["", f"{more:,} more: --contigs lists those that it chooses, and --all every one."]
    return "\n".join(lines)


def _figures(info: _Fields, contig_count: int) -> list[str]:
    too_large = f"not counted above {NETWORKX_LIMIT:,} sequences and joins"
    figures = {
        **info,
        "digest": info["digest"] or "none, as the bases are not given",
        "contigs": contig_count,
    }
    return [
        f"{name:<{_LABEL_WIDTH}}{too_large if value is None else value}"
        for name, value in figures.items()
    ]


def _offers(graph: Graph) -> list[str]:
    """What --contigs can be. The default contigs come first, so that theirs are not cut off."""
    from tagfmt.graph.path_names import is_generic, sample_of

    contigs = sorted(graph.contigs, key=lambda contig: not contig.is_default)
    sampled = [contig for contig in contigs if not is_generic(contig.name)]
    if not sampled and all(contig.is_default for contig in contigs):
        return []
    return [
        *_names("samples", (sample_of(each.name) for each in sampled)),
        *_names("references", (sample_of(each.name) for each in sampled if each.is_default)),
        *_names("names", (graph.names.bare(each.name) for each in contigs)),
    ]


def _names(label: str, names: Iterable[str]) -> list[str]:
    distinct = list(dict.fromkeys(names))
    return textwrap.wrap(
        ", ".join(distinct[: _WIDTH * _MOST_LINES_OF_NAMES]),
        _WIDTH,
        initial_indent=label.ljust(_LABEL_WIDTH),
        subsequent_indent=" " * _LABEL_WIDTH,
        break_long_words=False,
        break_on_hyphens=False,
        max_lines=_MOST_LINES_OF_NAMES,
        placeholder=f" ... ({len(distinct):,} in all)",
    )


def _table(contigs: Sequence[_Fields]) -> list[str]:
    if not contigs:
        return []
    rows = [("contig", "length", "in graph", "default")] + [
        (each["name"], each["length"], each["covered"], "yes" if each["is_default"] else "no")
        for each in contigs
    ]
    width = max(len(row[0]) for row in rows)
    return ["", *(f"{a:<{width}} {b:>11} {c:>11}  {d}" for a, b, c, d in rows)]
