"""TAG, whose lines are alignments just as the model has them."""
