"""Starts the server for the `phmlens` command. Arguments are Streamlit's options."""

import sys
from pathlib import Path

from streamlit import net_util
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import cli


def main() -> None:
    """Start the warm-up, and run Streamlit on asgi.py until it is stopped."""
    root = Path(__file__).resolve().parents[1]
    sys.path.insert(0, str(root))
    from ui.warm_up import start_warm_up

    # Streamlit would ask a public service for this machine's address, for its banner and its origin check.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    # Or a deep link would run its page without app.py, and import the engine while the warm-up does.
    PagesManager.uses_pages_directory = False
    # A thread that has a reply to send would otherwise wait 5 ms at each step for one that is solving or importing.
    sys.setswitchinterval(0.0005)
    start_warm_up()
    cli.main(["run", str(root / "asgi.py"), *sys.argv[1:]], prog_name="streamlit")


if __name__ == "__main__":
    main()
