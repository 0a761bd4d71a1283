"""Loading a graph from whichever format its content shows it to be in."""

import re
from contextlib import ExitStack

from tagfmt.errors import DataError, blaming
from tagfmt.graph.sources.graph_format import GraphFile, GraphFormat, LoadContext
from tagfmt.graph.sources.table import GRAPH_FORMATS, described_formats
from tagfmt.graph.store import Graph
from tagfmt.io.files.input import FileName, Input
from tagfmt.io.files.roles import Role
from tagfmt.io.notices import tell

# No control codes, and no surrogates but those that stand for bytes outside UTF-8.
_CONTIG_NAME = re.compile(r"[^\x00-\x1f\x7f\ud800-\udc7f\udd00-\udfff]+")


class LoadedGraph:
    """A graph that is passed to jobs in place of its path."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph


GraphSource = LoadedGraph | FileName


def open_graph(source: GraphSource | None, context: LoadContext) -> Graph | None:
    return None if source is None else require_graph(source, context)


def require_graph(source: GraphSource, context: LoadContext, advises: bool = True) -> Graph:
    if isinstance(source, LoadedGraph):
        return source._graph
    if context.files:
        context.files.add(source, Role.INPUT)
    with ExitStack() as stack:
        file = GraphFile(stack.enter_context(Input(source, context.pool)), stack, context)
        with blaming(file.name):
            format = _format_of(file)
            if advises and format.slow_from and (file.input.size or 0) >= format.slow_from:
                tell(
                    f"{file.name} is large. Its binary form would open at once; make that with "
                    "tagfmt graph convert GRAPH --contigs REFERENCE -o graph.tgg"
                )
            graph = format.load(file)
    graph.sequences.file = graph.name
    _check_contig_names(graph)
    return graph


def _format_of(file: GraphFile) -> GraphFormat:
    for format in GRAPH_FORMATS:
        if format.has_magic(file.input.stream.peek(64)):
            return format
    for format in GRAPH_FORMATS:
        if format.is_like(file.text.peek(1 << 16)):
            return format
    raise DataError(f"this is not a graph; -g takes {described_formats()}")


def _check_contig_names(graph: Graph) -> None:
    """They go into headers, which must tell them apart."""
    seen = set()
    for name in (contig.name for contig in graph.contigs):
        if not _CONTIG_NAME.fullmatch(name):
            raise DataError(
                f"the contig name {name[:60]!r} is empty or not printable; rename it", graph.name
            )
        if name in seen:
            raise DataError(f"two contigs are named {name[:60]!r}; give each its own", graph.name)
        seen.add(name)
