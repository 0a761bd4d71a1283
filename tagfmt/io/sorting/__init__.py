"""The external merge sort, and the search for names that come back."""
