"""What the window holds apart from its widgets: the document, tasks and preferences."""
