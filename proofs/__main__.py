"""Check the published statements. The exit status is 1 if a verdict is not the expected one."""

import argparse
import json
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from proofs.entry import Entry
from proofs.papers import ENTRIES
from proofs.report import COQ_LIMIT, Result, document, page, run, tally

PAGE = Path(__file__).parent.parent / "docs" / "statements.md"


def main(
    arguments: Sequence[str] | None = None, entries: Sequence[Entry] = ENTRIES, path: Path = PAGE
) -> int:
    parser = argparse.ArgumentParser(prog="python -m proofs", description=__doc__)
    parser.add_argument("name", nargs="?", help='only the entries that begin so: "Chi", "BO Lemma 8"')
    parser.add_argument("--json", action="store_true", help="print JSON, with a verdict for each entry")
    parser.add_argument("--write-docs", action="store_true", help="also rewrite docs/statements.md")
    options = parser.parse_args(arguments)
    if options.name:
        if options.write_docs:
            parser.error("--write-docs needs every entry, so it takes no name")
        entries = [entry for entry in entries if re.match(re.escape(options.name) + r"(?!\w)", entry.name)]
        if not entries:
            parser.error(f"name must begin an entry's name, got {options.name!r}")

    results = [run(entry) for entry in entries]
    if options.json:
        print(json.dumps(document(results), indent=2))
    else:
        _print_table(results, in_full=bool(options.name))
    changed = [result for result in results if not result.as_expected]
    for result in changed:
        why = result.finding.detail if result.finding else result.error
        print(
            f"{result.entry.name}: expected {result.entry.expected}, got {result.verdict}. {why}",
            file=sys.stderr,
        )
    if options.write_docs and not changed:
        draft = path.with_suffix(".tmp")
        draft.write_text(page(results), encoding="utf-8", newline="\n")
        draft.replace(path)
    return 1 if changed else 0


def _print_table(results: Sequence[Result], in_full: bool) -> None:
    last = "claim and finding" if in_full else "Coq theorem"
    table = Table("statement", "verdict", Column(last, overflow="fold"), show_lines=in_full)
    for result in results:
        lines = [result.entry.claim, f"→ {result.finding.detail if result.finding else result.error}"]
        if result.finding and result.finding.correction:
            lines.append(f"Correction: {result.finding.correction}")
        if result.entry.coq:
            lines.append(f"In Coq: {', '.join(result.entry.coq)}")
        cells = [result.entry.name, result.verdict, "\n".join(lines if in_full else result.entry.coq)]
        table.add_row(*map(Text, cells))
    if not in_full:
        table.caption = "A proof covers the step that its entry names. Give a name to read the entry."
    console = Console()
    console.print(table)
    if any(result.entry.coq for result in results):
        console.print(Text(COQ_LIMIT), soft_wrap=True)
    console.print(Text(tally(results)), soft_wrap=True)


if __name__ == "__main__":
    sys.exit(main())
