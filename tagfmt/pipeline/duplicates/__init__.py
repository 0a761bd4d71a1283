"""Finding duplicate fragments as Picard does, and flagging or dropping their records.

Each fragment leaves a signature of its ends while its records go on to the sorter, or wait in a
temporary file. The signatures are sorted, the losers noted in a bit each, and the records edited
as they are written.
"""
