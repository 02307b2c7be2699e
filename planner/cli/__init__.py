"""The command line: arguments, then a study, then output."""
