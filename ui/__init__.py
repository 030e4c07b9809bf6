"""Streamlit glue: controls, caching, uploads and the chart element."""
