"""The commands of the menus and the toolbar, and what they do."""
