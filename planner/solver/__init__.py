"""Problems, plans and the algorithms between them. Arrays in, arrays out."""
