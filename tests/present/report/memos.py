"""Making memos, and reading them back."""

import io
import re
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

from pptx import Presentation

from engine.case.case import SHARED
from engine.case.files import no_files
from engine.case.formats.reading import read_case
from engine.case.starters import PROCESS_PUMPS
from engine.models.sample_files import LOG_EXAMPLES
from engine.present.report.chapter import solved_chapters
from engine.present.report.memo import make_memo


def pumps(**shared):
    return PROCESS_PUMPS.case().with_values(SHARED, shared, typed=True)


def refinery(**about):
    """The refinery as a user's own figures, four of them rough."""
    text = (Path(__file__).parents[2] / "scenarios" / "refinery.toml").read_text()
    rough = {"observed_mtbf": (1100, 2200), "downtime_cost": (10_000, 60_000)}
    for name, (low, high) in (rough | {"detection": (0.5, 0.95), "false_alerts_per_year": (0.2, 3)}).items():
        text = re.sub(rf"(?m)^{name} = .*", f"{name} = {{low = {low}, high = {high}}}", text)
    return replace(read_case(text, None), **about)


def own_log():
    """A bundled log with other names, so that it counts as the user's."""
    return LOG_EXAMPLES[0].content().replace(b"simulated-", b"P-")


def memo_of(case, first, *others, **changes):
    [own], _ = solved_chapters(case, [first], no_files)
    chapters, left_out = solved_chapters(case, others, no_files)
    return make_memo([replace(own, **changes), *chapters], left_out)


def slide_texts(content):
    slides = Presentation(io.BytesIO(content)).slides
    return ["\n".join(slide._element.xpath(".//a:t/text()")) for slide in slides]


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data if self.tags[-1:] not in (["script"], ["style"]) else ""
