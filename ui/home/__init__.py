"""The parts of Home: the recommendation, the forms behind it, the other questions and what the browser keeps."""
