"""vg's other graphs and indexes, which are known only to be refused by name."""
