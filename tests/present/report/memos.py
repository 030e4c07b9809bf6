"""Making memos, and reading them back."""

import io
from dataclasses import replace
from html.parser import HTMLParser

from pptx import Presentation

from engine.case.case import SHARED
from engine.case.files import no_files
from engine.case.starters import PROCESS_PUMPS
from engine.present.report.chapter import solved_chapters
from engine.present.report.memo import make_memo


def pumps(**shared):
    return PROCESS_PUMPS.case().with_values(SHARED, shared, typed=True)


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
