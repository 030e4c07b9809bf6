"""The step that all studies share: add the investment, judge the evidence, and search for break-evens."""
