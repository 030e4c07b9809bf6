"""Users' files: reading tables, recognising columns, and what follows from each kind of file."""
