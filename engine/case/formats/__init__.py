"""A case as text: files, links, and the migration of earlier formats."""
