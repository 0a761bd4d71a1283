"""Holding a file's fragments until it is known where to cut them into shards."""

import struct
from collections.abc import Callable, Iterable, Iterator

from tagfmt.io import bgzf
from tagfmt.io.files.spill import SpillFile
from tagfmt.io.memory.stream import Data, Stream
from tagfmt.pipeline.copy.shards import nearest_boundary
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.summary import Summary, add_to_summary
from tagfmt.records.chunks import Chunk
from tagfmt.records.kernel import Kernel
from tagfmt.records.source import Source

_PIECE_SIZES = struct.Struct("<QQ")


class ShardQueue:
    """All the fragments, kept on disk because where to cut depends on how many there are.

    They wait in pieces that are packed as the shards will be, so only a piece that is cut through
    is compressed twice. Sizes and goals are in bytes before packing.
    """

    can_restart = True

    def __init__(
        self, job: Job, source: Source, target: Target, move: Callable[[Chunk], Kernel]
    ) -> None:
        self._job = job
        self._source = source
        self._move = move
        self._target = target
        self._file = SpillFile(job.temp_dir)
        self.size = 0
        self.is_regrouped = False
        self._offset = self._taken = 0
        self._cut_piece = memoryview(b"")

    def fill(self, chunks: Iterable[Chunk]) -> None:
        for chunk, mover, packed in self._job.pool.map(self._moved, chunks):
            self._file.append(_PIECE_SIZES.pack(len(mover.data), len(packed)))
            self._file.append(packed)
            self.size += len(mover.data)
            self.is_regrouped = chunk.numbers is not None
            add_to_summary(self._job.summary, mover)

    def restart(self) -> None:
        self._file.close()
        self._file, self.size, self._job.summary = SpillFile(self._job.temp_dir), 0, Summary()

    def take_up_to(self, goal: int) -> Iterator[Data]:
        """Packed fragments, until all that have been taken come as near to `goal` as they can."""
        if self._cut_piece:
            yield self._cut_near(goal)
        while self._taken < goal and not self._cut_piece:
            size, packed = self._next_piece()
            if self._taken + size <= goal:
                self._taken += size
                yield packed
            else:
                self._cut_piece = memoryview(self._unpacked(packed))
                yield self._cut_near(goal)

    def close(self) -> None:
        self._file.close()

    def _moved(self, chunk: Chunk) -> tuple[Chunk, Kernel, Data]:
        mover = self._move(chunk)
        return chunk, mover, self._target.pack(mover.data)

    def _next_piece(self) -> tuple[int, bytes]:
        size, packed_size = _PIECE_SIZES.unpack(self._file.read(self._offset, _PIECE_SIZES.size))
        self._offset += _PIECE_SIZES.size + packed_size
        return size, self._file.read(self._offset - packed_size, packed_size)

    def _unpacked(self, packed: bytes) -> bytes:
        if self._target.level is None:
            return packed
        blocks = bgzf.blocks(Stream([packed, bgzf.EOF_MARKER]))
        return b"".join(map(bgzf.inflate_block, blocks))

    def _cut_near(self, goal: int) -> Data:
        end = nearest_boundary(self._cut_piece, self._source.syntax, goal - self._taken)
        head, self._cut_piece = self._cut_piece[:end], self._cut_piece[end:]
        self._taken += end
        return self._target.pack(head)
