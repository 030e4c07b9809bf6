"""Tools that work on any study through its objective and its cost course."""
