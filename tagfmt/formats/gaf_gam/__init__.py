"""What GAF and GAM share: records that each make a claim of a read, with no flags to tie them.

A "line" here is a record of either.
"""
