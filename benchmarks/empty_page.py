"""The yardstick of the browser benchmarks: a Streamlit page with one slider."""

import streamlit as st

st.text(f"Value {st.slider('Slider', 0, 100, 50)}")
