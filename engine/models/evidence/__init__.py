"""What a sample of units shows: the replay of a log, resampling, and sampling errors."""
