"""Opening inputs: their headers as one, their indexes, and the files that go with them."""
