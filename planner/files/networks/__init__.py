"""Networks from tables and Python objects, and the one function that opens a network of any kind."""
