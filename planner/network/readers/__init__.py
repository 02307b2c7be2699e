"""Networks from line layers, GraphML and GML."""
