"""The options, and a check in this process with no limit on time or memory."""

import argparse
from collections.abc import Callable
from pathlib import Path

from exactcs._checker.kernel.check import Check, ignore
from exactcs._checker.kernel.parsing import parse_json
from exactcs._checker.kernel.verdicts import STATUSES, Malformed, Report, Unknown


def command_line() -> argparse.ArgumentParser:
    statuses = "Exit status: 0 valid, 1 a claim is rejected, 2 unusable input or output, 3 incomplete."
    parser = argparse.ArgumentParser(description="Check an exactcs certificate.", epilog=statuses)
    parser.add_argument("certificate")
    parser.add_argument("--enumerate", action="store_true", help="repeat the enumerations of claims")
    parser.add_argument("--plain", action="store_true", help="use no accelerator, if this file has any")
    return parser


def check_here(options: argparse.Namespace, add_steps: Callable[[Check], object] = ignore) -> int:
    """Print the report, and return the exit status."""
    try:
        check = Check(parse_json(Path(options.certificate).read_bytes()), options.enumerate)
        add_steps(check)
        report = check.run()
    except Unknown as error:
        report = Report("incomplete", unchecked=(f"this checker was written for another file: {error}",))
    except (Malformed, OSError) as error:
        report = Report("malformed", failure=str(error))
    except Exception as error:  # Python's own exit status would say "rejected"
        report = Report("incomplete", unchecked=(f"the checker failed with {error!r}",))
    print(report)
    return STATUSES.index(report.status)
