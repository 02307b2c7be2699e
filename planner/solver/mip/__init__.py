"""Mixed-integer programs, solved by SCIP."""
