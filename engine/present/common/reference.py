"""Reference tables: a study's inputs from their declarations, and its paper's figures beside ours, computed now."""

import json
from importlib import import_module

from ...core.formatting import NO_VALUE, readable
from ...core.inputs import Inputs
from ...studies import STUDIES


def input_reference(model: type[Inputs]) -> str:
    """Tabulate a model's inputs by group, in Markdown."""
    declared = list(model.declared().values())
    groups = list(dict.fromkeys(item.about.group for item in reversed(declared)))[::-1]
    lines = ["| Input | Default | Accepts | Meaning |", "|---|---|---|---|"]
    for item in sorted(declared, key=lambda item: groups.index(item.about.group)):
        unit = item.about.unit_in({"time_unit": "time", "currency": "money"})
        default = json.dumps(item.default, ensure_ascii=False, default=dict)
        label = f"{item.about.label} ({unit})" if unit else item.about.label
        lines.append(f"| `{item.name}` | `{default}` | {item.expects()} | {label}. {item.about.help} |")
    return "\n".join(lines)


def validation_table(study: str) -> str:
    """Tabulate a study's published figures beside ours, in Markdown."""
    lines = [
        f"### {STUDIES[study].title}",
        "",
        "| Quantity | Published | Ours | Why they differ |",
        "|---|---|---|---|",
    ]
    for quantity, published, ours, reason in import_module(f"...studies.{study}.published", __package__).comparisons():
        printed = published if isinstance(published, str) else f"{published:,.10g}"
        lines.append(f"| {quantity} | {printed} | {NO_VALUE if ours is None else readable(ours, 4)} | {reason} |")
    return "\n".join(lines)
