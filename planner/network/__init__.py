"""Roads and backbones as one array-based network: reading, snapping, distances and routes."""
