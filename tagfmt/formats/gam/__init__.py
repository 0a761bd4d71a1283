"""GAM: vg's stream of alignments in protobuf."""
