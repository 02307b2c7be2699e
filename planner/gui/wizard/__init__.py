"""The guided steps from an area to a study. Each also serves alone, to change an open study."""
