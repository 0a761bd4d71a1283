"""One module for each command. An option of the command line is the keyword of the same name."""
