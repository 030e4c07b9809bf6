"""The dashboard: `streamlit run app.py`."""

from ui.navigation import navigation
from ui.warm_up import FIRST_PAGE_DRAWN, LIBRARIES_LOADED

page = navigation()
LIBRARIES_LOADED.wait()  # two threads that import the same library at once can trip each other
page.run()
FIRST_PAGE_DRAWN.set()
