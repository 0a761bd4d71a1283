"""One module for each command. docs/python.md says which keyword each flag is."""
