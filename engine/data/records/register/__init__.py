"""A plant's register of equipment, as a table of its own or as made from work orders."""
