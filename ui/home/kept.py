"""What this browser keeps: the way back to earlier work, and forgetting it all."""

import streamlit as st

from engine.core.errors import InputError
from engine.present.common.text import for_label

from ..session.settings import Editor
from ..session.storage import discard, earlier_work, forget_everything, session_storage
from ..session.workspace import Workspace


def show_kept(editor: Editor) -> None:
    """Say where the work is kept, and draw the buttons that open earlier work or forget everything."""
    work = editor.work

    def reopen(text: str) -> None:
        try:
            work.commit(Workspace.from_text(text), is_other_work=True)
        except InputError as error:
            work.passing["caution"] = f"That work could not be opened. {error}"

    st.caption(
        "This browser keeps your case, pins and files, so a reload or a restart loses nothing. A browser may clear "
        "them, as Safari does after seven days unused, so save a case file of what you must not lose. Anyone who uses "
        "this browser profile can see them, and so can other pages at this host name. They are sent to the "
        "phmlens server to be worked on. It holds them in memory only, for your session alone."
    )
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Start a new case", on_click=work.commit, args=(Workspace(),), kwargs={"is_other_work": True})
        with st.popover("Forget everything", icon=":material/delete:"):
            st.markdown("This removes every case, pin and file from this browser and its tabs. It cannot be undone.")
            st.button("Yes, forget everything", type="primary", on_click=forget_everything)
    storage = session_storage()
    if earlier := earlier_work(storage, work):
        st.markdown("**Earlier work**")
    for place, each in enumerate(earlier):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            label, key = for_label(each.label), f"earlier.{place}"
            st.button(label, key=key, type="tertiary", on_click=reopen, args=(each.text,), width="content")
            with st.popover("Remove", type="tertiary", key=f"remove.{hash(each.text)}"):
                st.button(
                    "Remove it for good", key=f"discard.{place}", on_click=discard, args=(storage, work, each.text)
                )
