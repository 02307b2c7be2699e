"""Forms that turn what is typed into a new study, checked as it is typed."""
