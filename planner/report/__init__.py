"""The report: tables, charts and the map as one HTML or PDF file."""
