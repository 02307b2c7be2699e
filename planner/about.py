"""The product's name and version."""

NAME = "Facility Planner"
VERSION = "0.2.0"
USER_AGENT = f"FacilityPlanner/{VERSION} (desktop facility location planner)"
