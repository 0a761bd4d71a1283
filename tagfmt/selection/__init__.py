"""Which records a job takes: places, flags, names and expressions; and tables of their words."""
