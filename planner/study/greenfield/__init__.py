"""Sites placed anywhere, or at any town, in place of a choice among given candidates."""
