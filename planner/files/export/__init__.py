"""Plans and distance tables, written whole or not at all."""
