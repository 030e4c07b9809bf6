"""The tools of `explore` in words and charts, and the report. They work on any study."""
