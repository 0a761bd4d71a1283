"""From alignments on a graph to places on its contigs. It knows no file format."""
