"""The map as a picture, drawn with QtGui. It uses no widgets and needs no display."""
