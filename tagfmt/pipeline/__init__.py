"""The machinery of a job: its inputs, grouping, recoding, sorting, outputs and summary."""
