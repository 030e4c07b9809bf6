"""The dashboard: `streamlit run app.py`."""

from ui.navigation import navigation

navigation().run()
