"""Set covering, maximal covering and the p-center problem, on sparse sets of the sites within reach."""
