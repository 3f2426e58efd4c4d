"""The process in which a check runs. It reads a job, and tells how far it has come on its output."""

import json
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from exactcs._checker.accelerators.table import Accelerator, accelerated
from exactcs._checker.kernel.certificate import parse_certificate, parse_frame
from exactcs._checker.kernel.check import Check
from exactcs._checker.kernel.exports import add_export
from exactcs._checker.kernel.parsing import parse_json
from exactcs._checker.kernel.verdicts import Malformed, Report
from exactcs._checker.supervisor.claim_costs import Cost, most_bytes, step_costs
from exactcs._checker.supervisor.forecasts import forecast
from exactcs._checker.supervisor.limits import (
    NOTICE_SECONDS,
    SLACK,
    Limits,
    limit_memory,
    limit_time,
    slowness,
)

MORE_BUDGET = "than the budget allows; --budget FACTOR raises that"


@dataclass
class Job:
    text: bytes  # of the file
    budget: float = 1
    enumerate_supports: bool = False
    plain: bool = False
    export_shape: tuple[int, ...] | None = None
    only_parse: bool = False
    seconds: float | None = None  # a limit in place of the estimated one


def tell(**news: Any) -> None:
    print(json.dumps(news), flush=True)


def serve() -> None:
    job, slower = Job(**pickle.load(sys.stdin.buffer)), slowness()
    limits = Limits.of(job.budget, len(job.text), slower)
    if not limit_memory(limits.memory):
        tell(note="this platform sets no limit on the memory of a check")
    stopped = ""
    try:
        limit_time(limits.base)
        document = parse_json(job.text)
        with nullcontext(set[Accelerator]()) if job.plain else accelerated() as answered:
            if job.only_parse:
                tell(description=description_of(document))
            else:
                report = run_check(job, document, limits, slower)
                used = sorted({each.function.__name__ for each in answered})
                tell(status=report.status, failure=report.failure, accelerators=used)
    except Malformed as error:
        tell(status="malformed", failure=str(error))
    except TimeoutError:
        pass  # the parent knows why
    except (MemoryError, RecursionError):
        stopped = f"it needs more memory or stack {MORE_BUDGET}"
    except Exception as error:
        stopped = f"the checker failed with {ascii(error)[:200]}"
    if stopped:  # said here, once the failed work has given its memory back
        tell(cause=stopped)
    os._exit(0)


def description_of(document: Any) -> str:
    """Of the matrix of a certificate or a saved frame, once that is seen to be well formed."""
    if "format" in document:
        return parse_certificate(document)[0].description
    return parse_frame(document).description


def run_check(job: Job, document: Any, limits: Limits, slower: float) -> Report:
    check = Check(document, job.enumerate_supports)
    if job.export_shape is not None:
        add_export(check, (job.export_shape, exported_columns()))
    tell(name=check.name, steps=[title for title, _ in check.steps])
    deadlines = plan_deadlines(check, document, job, limits, slower)
    told = [0, 0]

    def before_step(done: int) -> None:
        proved = [(line, line.lemma) for line in check.proved[told[0] :]]
        tell(done=done, proved=proved, unchecked=check.unchecked[told[1] :])
        told[:] = len(check.proved), len(check.unchecked)
        if done < len(deadlines):
            limit_time(deadlines[done])

    report = check.run(before_step)
    before_step(len(deadlines))
    return report


def exported_columns() -> Iterator[Any]:
    tell(wants_export=True)
    yield from iter(lambda: pickle.load(sys.stdin.buffer), None)


def plan_deadlines(check: Check, document: Any, job: Job, limits: Limits, slower: float) -> list[float]:
    """The time by which each step must be done. What one step leaves unused goes to the next."""
    costs = step_costs(check, document, job.plain)
    most = limits.most if job.seconds is None else 10 * job.seconds
    if most_bytes(check) > limits.memory:
        tell(cause=f"the whole check would need more memory {MORE_BUDGET}")
        return [limits.glimpse] * len(costs)

    def expected() -> float:
        return slower * sum(cost.likely for cost in costs)

    for step, claim in enumerate(check.claims if job.enumerate_supports else [], 1):
        if expected() <= most and (search := forecast(check.facts.matrix, claim, most)):
            # A sample can miss the large part of a search.
            costs[step] = Cost(costs[step].likely + search, costs[step].spare + 10 * search)
    if expected() > most:
        tell(cause=f"the whole check would take {duration(expected())}, which is more {MORE_BUDGET}")
        return [limits.glimpse] * len(costs)
    if job.seconds is not None:
        return [job.seconds] * len(costs)
    if expected() > NOTICE_SECONDS:
        tell(note=f"this check will take {duration(expected())}")
    allowed = accumulate(max(job.budget, 1) * slower * (SLACK * cost.likely + cost.spare) for cost in costs)
    return [limits.base + min(seconds, SLACK * limits.most) for seconds in allowed]


def duration(seconds: float) -> str:
    for unit, length in (("seconds", 1), ("minutes", 60), ("hours", 3600), ("days", 86400)):
        if seconds < 100 * length:
            return f"about {seconds / length:.2g} {unit}".replace("1e+02", "100")
    return "months or more"
