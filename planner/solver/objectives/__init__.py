"""The goals, each as one or more minimisations of the same model."""
