"""A reader as an iterator."""

import os
import threading

import pytest

import tagfmt
from tests.files import tabs, write_lines

LINES = [tabs(f"r{number} * 4 * * * * {'A' * 1000} *") for number in range(400)]


def test_closing_stops_a_loop_at_once(tmp_path):
    reader = tagfmt.open(write_lines(tmp_path / "in.tag", LINES))
    assert iter(reader) is reader and next(reader).name == "r0"
    reader.close()
    for _ in range(2):
        with pytest.raises(tagfmt.UsageError, match="closed"):
            next(reader)


def test_another_thread_is_refused_and_costs_no_record(tmp_path):
    text = "".join(f"{line}\n" for line in LINES).encode()
    os.mkfifo(pipe := tmp_path / "pipe")
    is_open, refusals = threading.Event(), []

    def write():
        with pipe.open("wb", buffering=0) as file:
            file.write(text[:70_000])  # enough to open it, and too little for a chunk
            is_open.wait()
            file.write(text[70_000:200_000])  # more than the pipe holds, so the reader is waiting
            try:
                next(reader)
            except ValueError as refusal:
                refusals.append(refusal)
            file.write(text[200_000:])

    (writer := threading.Thread(target=write)).start()
    with tagfmt.open(pipe) as reader:
        is_open.set()
        assert [str(alignment) for alignment in reader] == LINES
    writer.join()
    assert len(refusals) == 1
