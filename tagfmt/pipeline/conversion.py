"""Taking an input through the graph into an output."""

from collections.abc import Iterable

from tagfmt.pipeline.decoding import DecodedInput
from tagfmt.pipeline.sink import Sink
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import Encoding


def recode(decoded: DecodedInput, sink: Sink, encoding: Encoding, collate: bool = False) -> None:
    def write(chunks: Iterable[Chunk]) -> None:
        sink.write(encoding.header, chunks, lambda chunk: decoded.recode(chunk, encoding.encoder))

    decoded.feed(write, sink, collate)
