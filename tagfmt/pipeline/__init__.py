"""A job, and the route of its records; route.py is the planner, and each folder a stage."""
