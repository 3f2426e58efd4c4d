"""Running entries, and their results as JSON and as a page of the manual."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from proofs.entry import VERDICTS, Entry, Finding

PREFACE = Path(__file__).with_name("preface.md")
COQ_LIMIT = "proofs/formal/build checks the Coq theorems. The checker's code is not itself verified."


@dataclass(frozen=True)
class Result:
    """`finding` is None if the check broke, and `error` then says how."""

    entry: Entry
    finding: Finding | None
    error: str | None = None

    @property
    def verdict(self) -> str:
        return self.finding.verdict if self.finding else "error"

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.entry.expected


def run(entry: Entry) -> Result:
    """One broken check fails the command, but does not hide the other verdicts."""
    try:
        return Result(entry, entry.check())
    except Exception as error:
        return Result(entry, None, f"{type(error).__name__}: {error}")


def tally(results: Sequence[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    parts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in (*VERDICTS, "error") if counts[verdict])
    return f"{len(results)} {'entry' if len(results) == 1 else 'entries'}: {parts}."


def document(results: Sequence[Result]) -> dict[str, Any]:
    entries = [
        {
            "name": result.entry.name,
            "source": result.entry.source,
            "claim": result.entry.claim,
            "expected": result.entry.expected,
            "coq": list(result.entry.coq),
            **asdict(result.finding or Finding(result.entry.expected, result.error or "")),
            "verdict": result.verdict,
        }
        for result in results
    ]
    return {"version": 1, "as_expected": all(result.as_expected for result in results), "entries": entries}


def page(results: Sequence[Result]) -> str:
    lines = [PREFACE.read_text(encoding="utf-8"), "## Summary", "", tally(results), ""]
    lines += ["| verdict | entries |", "|---|---|"]
    for verdict in VERDICTS:
        lines.append(f"| {verdict} | {'; '.join(r.entry.name for r in results if r.verdict == verdict)} |")
    for paper, group in groupby(results, lambda result: result.entry.source.split()[0]):
        lines += ["", f"## {paper}"]
        for result in group:
            lines += ["", f"### {result.entry.name}", "", _escape(result.entry.claim), ""]
            if finding := result.finding:
                lines.append(f"- {_paragraph(finding)}")
                if finding.correction and finding.support:
                    lines += [f"- **Correction.** {_escape(finding.correction)}"]
                    lines += [f"  - {_paragraph(finding.support)}"]
            if result.entry.coq:
                lines.append(f"- **In Coq.** {', '.join(f'`{name}`' for name in result.entry.coq)}.")
    return "\n".join(lines) + "\n"


def _paragraph(finding: Finding) -> str:
    return f"**{finding.verdict.capitalize()}.** {_escape(finding.detail)}"


def _escape(text: str) -> str:
    return text.replace("*", r"\*").replace("_(", r"\_(")
