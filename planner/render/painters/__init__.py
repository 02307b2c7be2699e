"""One painter for each layer of the map."""
