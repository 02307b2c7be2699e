"""The rules that a problem may add to the uncapacitated model, one class each."""
