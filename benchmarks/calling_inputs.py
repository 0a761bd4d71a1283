"""What the benchmarks of variant calls give a caller: the same reads, projected and aligned."""

import subprocess
from pathlib import Path
from typing import Any

import click

import tagfmt

DEPTH = 30
ACCURATE_LONG_READS = {"paired": False, "substitution_rate": 0.002, "indel_rate": 0.002}


def shell(command: str, directory: Path) -> None:
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", command], cwd=directory, capture_output=True, text=True
    )
    if done.returncode:
        raise click.ClickException(f"failed: {command}\n{done.stderr}")


def write_reads(
    graph: tagfmt.SideGraph, contigs: str, genome_size: int, directory: Path, **options: Any
) -> None:
    """Write reads.fq, and its true alignments as reads.tag."""
    reads = DEPTH * genome_size // options["length"] // 2 * 2
    tag, fastq = directory / "reads.tag", directory / "reads.fq"
    tagfmt.simulate(graph, tag, fastq=fastq, contigs=contigs, reads=reads, threads=1, **options)


def project(graph: tagfmt.SideGraph, reference: str, directory: Path) -> None:
    """Write ours.bam."""
    tag, bam = directory / "reads.tag", directory / "ours.bam"
    tagfmt.convert(tag, bam, graph=graph, contigs=reference, sort="position")


def align(aligner: str, directory: Path) -> None:
    """Write peer.bam."""
    shell(f"{aligner} reads.fq | samtools sort -o peer.bam", directory)
