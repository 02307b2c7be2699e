"""The study: layers, distances and scenarios. It builds a Problem, and wraps its Plan in a Result."""
