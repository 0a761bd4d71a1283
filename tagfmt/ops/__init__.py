"""One module per job, and the machinery that the jobs share."""
