"""FASTG looks like FASTA, but has both strands of each sequence, and joins in its titles."""

import gzip

import pytest

import tagfmt


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    "start",
    [
        ">EDGE_7_length_4_cov_1.5:EDGE_9_length_6_cov_2',EDGE_7_length_4_cov_1.5;\n",
        ">EDGE_7_length_4_cov_1.5';\r\n",
        ">NODE_1_length_4_cov_3.0000_ID_1;\n",
        "#FASTG:begin;\n#FASTG:version=1.0;\n>a:b;\n",
    ],
)
def test_fastg_is_refused_by_name(tmp_path, start, pack):
    (tmp_path / "graph").write_bytes(pack(f"{start}GATC\n".encode()))
    with pytest.raises(tagfmt.DataError, match=r"graph: this is FASTG.*GFA"):
        tagfmt.graph_info(tmp_path / "graph")


@pytest.mark.parametrize("name", ["NODE_1_length_4_cov_1.5", "otu1;size=4;"])
def test_fasta_with_like_titles_is_read(tmp_path, name):
    (tmp_path / "contigs.fa").write_text(f">{name}\nGATC\n")
    assert tagfmt.SideGraph.load(tmp_path / "contigs.fa").contigs == {name: 4}
