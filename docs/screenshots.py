"""Pictures of the dashboard, four to a sheet: `python -m docs.screenshots --help`. It needs Chromium on PATH."""

import argparse
import io
import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image

from engine.case.examples import example_case
from engine.case.formats.writing import case_link
from engine.case.starters import REFINERY, STARTERS
from engine.studies import STUDIES, get_study
from tests import dashboard
from tests.dashboard import open_group, open_tab, open_view, settle

_CASES = {starter.label.split()[-1]: starter.case() for starter in STARTERS}
_CASES["refinery"] = REFINERY.case()


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the pictures and their sheets go")
    parser.add_argument("--pages", nargs="+", default=list(STUDIES), choices=["home", *STUDIES, "data"])
    parser.add_argument("--tabs", nargs="+", default=["Answer"], help='such as Share, "What if/One input", "Details/*"')
    parser.add_argument("--themes", nargs="+", default=["light"], choices=["light", "dark"])
    parser.add_argument("--cases", nargs="+", default=["example"], choices=["example", *_CASES])
    parser.add_argument("--set", type=json.loads, default={}, help='inputs as JSON, such as {"interval": 5}')
    parser.add_argument("--preset", help="the label of an example to show")
    parser.add_argument("--file", type=Path, help="a data file to load")
    parser.add_argument("--height", type=int, default=768)
    return parser.parse_args()


def _address(server: str, name: str, case: str, values: dict[str, Any]) -> str:
    address = f"{server}/{name.replace('home', '')}"
    if name not in STUDIES or (case == "example" and not values):
        return address
    study = get_study(name)
    shown = (
        _CASES[case].with_values(name, values, typed=True) if case in _CASES else example_case(study, values, values)
    )
    return case_link(shown, study, address)


def _views(page: Any, tabs: list[str]) -> Iterator[str]:
    """Open each of the `tabs` in turn, and yield its name."""
    for tab, _, view in (each.partition("/") for each in tabs):
        open_tab(page, tab)
        switch = page.get_by_role("tabpanel").get_by_role("radiogroup", name="View").first.get_by_role("radio")
        labels = [label.strip() for label in switch.all_inner_texts()] if view == "*" else [view] * bool(view)
        for label in labels:
            open_view(page, tab, label)
            yield f"{tab} {label}"
        if not labels:
            yield tab


def _pictures(browser: Any, server: str, asked: argparse.Namespace) -> Iterator[tuple[str, Image.Image]]:
    size = {"width": 1366, "height": asked.height}
    for case, name, theme in itertools.product(asked.cases, asked.pages, asked.themes):
        with dashboard.visit(
            browser, _address(server, name, case, asked.set), color_scheme=theme, viewport=size
        ) as page:
            page.wait_for_selector(".verdict, .stAlert" if name in STUDIES else "h1")
            settle(page)
            if name == "home" and case != "example":
                page.get_by_role("button", name=_CASES[case].name).first.click()
                settle(page)
            if asked.preset:
                dashboard.show_example(page, asked.preset)
            if asked.file and name in STUDIES:
                open_group(page, "Your data")
                dashboard.upload(page, asked.file)
                open_group(page, "Your data")
            elif asked.file and name == "data":
                dashboard.upload(page, asked.file)
            for view in _views(page, asked.tabs) if page.get_by_role("tab", name="Answer").count() else [""]:
                yield f"{case} {name} {theme} {view}", Image.open(io.BytesIO(page.screenshot()))


def main() -> None:
    """Take the pictures that the command line asks for, and print the sheets' paths."""
    asked, taken = _arguments(), list[Image.Image]()
    asked.folder.mkdir(parents=True, exist_ok=True)
    with dashboard.chromium() as browser, dashboard.server() as server:
        for label, picture in _pictures(browser, server, asked):
            picture.save(asked.folder / f"{'-'.join(label.replace('?', '').split())}.png")
            taken.append(picture)
    for first in range(0, len(taken), 4):
        (width, height), four = taken[0].size, taken[first : first + 4]
        sheet = Image.new("RGB", (width * min(len(four), 2), height * (1 + (len(four) > 2))), "grey")
        for place, picture in enumerate(four):
            sheet.paste(picture, (place % 2 * width, place // 2 * height))
        sheet.save(path := asked.folder / f"sheet-{first // 4 + 1}.png")
        print(path)


if __name__ == "__main__":
    main()
