"""Page configuration and the menu."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import Page

from engine.studies import STUDIES

_FRAME = Path(__file__).resolve().parent
_READY = "navigation_ready"
_MORE = "More"


def page_file(name: str) -> Path:
    """Give the path of a page's script."""
    return _FRAME.parents[1] / "pages" / f"{name}.py"


def navigation() -> Page:
    """Configure the page, draw the menu, and return the page that the address asks for."""
    st.set_page_config(page_icon="📈", layout="wide", initial_sidebar_state=360)
    sections = {"": [st.Page(page_file("home"), title="Home", default=True)], _MORE: []}
    for name, entry in STUDIES.items():
        sections[_MORE if entry.is_under_more else ""].append(
            st.Page(page_file(name), title=entry.title, url_path=name)
        )
    sections[""].append(st.Page(page_file("data"), title="Your data", url_path="data"))
    page = st.navigation(sections, position="top")
    st.set_page_config(page_title=f"{page.title} · phmlens")
    st.html(_FRAME / "style.css")
    st.session_state[_READY] = True
    return page


def require_menu() -> None:
    """Draw the menu if this session has none: on a fresh server, a deep link runs the page's file without app.py."""
    if _READY not in st.session_state:
        navigation()
        st.rerun()
