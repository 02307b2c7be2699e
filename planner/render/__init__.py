"""The map as a picture. It uses QtGui and needs no display."""
