"""Rewrite the generated parts of the manual's reference section: `python run.py docs`.

A generated part is the output of a phmlens command, between two comments that Markdown does not show:

    <!-- output of: phmlens inputs missions -->
    <!-- end of output -->
"""

import contextlib
import io
import re
import shlex
from pathlib import Path

from engine.cli import phmlens

PAGES = sorted(Path(__file__).resolve().parent.glob("reference/*.md"))
GENERATED = re.compile(r"^(<!-- output of: phmlens (.*) -->\n)(?s:.*?)(?=^<!-- end of output -->)", re.MULTILINE)


def regenerated(page: str) -> str:
    """A page's text, with each generated part made afresh."""
    return GENERATED.sub(lambda part: f"{part[1]}\n{_output(part[2])}\n", page)


def _output(command: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        phmlens(shlex.split(command), "phmlens", standalone_mode=False, terminal_width=110)
    return f"```text\n{printed.getvalue()}```\n" if command.endswith("--help") else printed.getvalue()


if __name__ == "__main__":
    for path in PAGES:
        before = path.read_text(encoding="utf-8")
        if (after := regenerated(before)) != before:
            path.write_text(after, encoding="utf-8", newline="\n")
            print(f"Rewrote docs/reference/{path.name}.")
