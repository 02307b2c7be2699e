"""The user's document: network, demand, sites and scenarios. It builds a Problem."""
