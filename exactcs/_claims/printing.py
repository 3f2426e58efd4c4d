"""A ledger as a table for people, and as a summary for programs. Each claim supplies its own part."""

import html
from collections.abc import Sequence

from exactcs._claims.claim import Detail, Ledger, Line, Section
from exactcs._claims.encoding import Json
from exactcs._claims.table import one_of_each_tag


def _sections(ledger: Ledger, notes: Sequence[str], detail: Detail) -> list[list[Line]]:
    sections: dict[Section, list[Line]] = {section: [] for section in Section}
    for kind in one_of_each_tag():
        sections[kind.section] += [line for line in kind.lines(ledger) if line.detail <= detail]
    last = [Line("note, not proved", note) for note in notes]
    return [lines for lines in (*sections.values(), last) if lines]


def as_text(title: str, lead: Sequence[str], ledger: Ledger, notes: Sequence[str], detail: Detail) -> str:
    sections = (
        "\n".join(f"  {line.label:<21} {line.text}" for line in lines)
        for lines in _sections(ledger, notes, detail)
    )
    return "\n\n".join(["\n".join([title, *lead]), *sections])


def as_html(title: str, lead: Sequence[str], ledger: Ledger, notes: Sequence[str], detail: Detail) -> str:
    def cell(element: str, text: str) -> str:
        return f'<{element} style="text-align: left">{html.escape(text)}</{element}>'

    def body(lines: list[Line]) -> str:
        rows = "".join(f"<tr>{cell('th', line.label)}{cell('td', line.text)}</tr>" for line in lines)
        return f"<tbody>{rows}</tbody>"

    caption = "<br>".join(map(html.escape, [title, *lead]))
    bodies = "".join(map(body, _sections(ledger, notes, detail)))
    return f"<table><caption>{caption}</caption>{bodies}</table>"


def as_summary(title: str, ledger: Ledger, notes: Sequence[str] = ()) -> dict[str, Json]:
    summary: dict[str, Json] = {"name": title, "shape": list(ledger.shape), "is_real": ledger.is_real}
    for kind in one_of_each_tag():
        summary |= kind.summary(ledger)
    return summary | {"unproved_notes": list(notes)}
