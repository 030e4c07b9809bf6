"""Streamlit glue: controls, caching, uploads and the chart element."""

from starlette.formparsers import MultiPartParser

# Uploads stay in memory. Starlette would move any over 1 MB to a temporary file; Streamlit limits their size.
MultiPartParser.spool_max_size = 0
