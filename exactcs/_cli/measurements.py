"""The two files that `recover` reads, matched row by row."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, get_args

import numpy as np

from exactcs._cli.common import tell
from exactcs._cli.options import column_list, file_option, under
from exactcs._files.grids import Table
from exactcs._files.joining import in_plan_order, numbers_in
from exactcs._files.plans import Layout, read_plan
from exactcs._files.pools import sample_names
from exactcs._files.results import read_results
from exactcs._files.source import Mark, Options
from exactcs._files.text import reading as naming_the_file
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

_option = under("Reading the measurements")
_FLAGS = {name: f"--y-{name.replace('_', '-')}" for name in ("variable", "columns", "skip_rows", "max_rows")}
_MOST_SHOWN = 20


@dataclass(frozen=True)
class Experiment:
    """The whole `matrix`, and the measurements `y` of those of its rows that were `tested`."""

    matrix: Any
    tested: Array
    y: Array
    row_names: tuple[str, ...] | None
    column_names: tuple[str, ...] | None

    @property
    def is_whole(self) -> bool:
        return bool(self.tested.all())

    @property
    def operator(self) -> Any:
        """The rows that were tested."""
        from scipy.sparse import eye_array
        from scipy.sparse.linalg import LinearOperator, aslinearoperator

        if self.is_whole:
            return self.matrix
        selection = eye_array(len(self.tested), format="csr")[self.tested]
        is_implicit = isinstance(self.matrix, LinearOperator)
        return (aslinearoperator(selection) if is_implicit else selection) @ self.matrix

    def rows_named(self, chosen: Array) -> tuple[str, ...]:
        return tuple(self.row_names[i] if self.row_names else f"pool {i + 1}" for i in np.flatnonzero(chosen))

    @property
    def untested(self) -> tuple[str, ...]:
        return self.rows_named(~self.tested)


@dataclass(frozen=True)
class ResultsLayout:
    """The options that say where in their file the measurements are."""

    y_variable: Annotated[str | None, _option(metavar="NAME", help="Which variable or sheet.")] = None
    y_columns: Annotated[
        str | None, _option(metavar="A,B", help="Which columns, by name or position: labels, and results.")
    ] = None
    y_skip_rows: Annotated[int, _option(metavar="N", help="Pass over the first N lines.")] = 0
    y_max_rows: Annotated[int | None, _option(metavar="N", help="Read only N rows of data.")] = None

    def as_options(self, decimal: Mark, flags: dict[str, str] = _FLAGS) -> dict[str, Any]:
        """For `read_results`."""
        return {
            "flags": flags,
            "decimal": decimal,
            "variable": self.y_variable,
            "columns": column_list(self.y_columns) if self.y_columns else None,
            "skip_rows": self.y_skip_rows,
            "max_rows": self.y_max_rows,
        }


@dataclass(frozen=True)
class Layouts(ResultsLayout):
    """The options that say how the plan and the results are laid out."""

    rows_are: Annotated[
        Layout | None,
        file_option(
            metavar="WHAT", help=f"The plan is a list, whose lines are: {', '.join(get_args(Layout))}."
        ),
    ] = None
    positive_between: Annotated[
        tuple[float, float] | None,
        _option(
            metavar="LOW HIGH", help="A pool is positive if its reading, such as a Ct, is in this range."
        ),
    ] = None
    by_position: Annotated[
        bool, _option("--by-position", help="Take the results in the file's order, whatever their labels.")
    ] = False

    def read(
        self,
        matrix: Path,
        measurements: Path,
        samples: Path | None,
        count: int | None,
        yes_or_no: bool,
        reading: Options,
    ) -> Experiment:
        plan = read_plan(matrix, self.rows_are, flags={"shape": "--matrix-shape"}, **reading)
        results = read_results(
            measurements,
            count=count,
            yes_or_no=yes_or_no,
            positive_between=self.positive_between,
            **self.as_options(reading.get("decimal")),
        )
        rows, columns = plan.entries.shape
        with naming_the_file(measurements):
            y = self._ordered(results, plan)
            tested = np.asarray(~np.isnan(y).reshape(rows, -1).any(axis=1))
            if not tested.any():
                raise ExactCSError("no result is valid")
        names = _names(samples, plan.column_labels, columns)
        experiment = Experiment(plan.entries, tested, y[tested], plan.row_labels, names)
        if untested := experiment.untested:
            shown = ", ".join(untested[:_MOST_SHOWN]) + ", …" * (len(untested) > _MOST_SHOWN)
            tell(f"{len(untested)} of {rows} counted as not tested, for want of a valid result: {shown}")
        return experiment

    def _ordered(self, results: Table, plan: Table) -> Array:
        labels, plan_labels = (None, None) if self.by_position else (results.row_labels, plan.row_labels)
        if self.rows_are in ("samples", "pairs") and not labels and None in numbers_in(plan.row_labels or ()):
            raise ExactCSError("the plan gives its pools no order, so each result needs its pool's name")
        return in_plan_order(results.entries, labels, plan_labels, plan.entries.shape[0])


def _names(samples: Path | None, own: tuple[str, ...] | None, count: int) -> tuple[str, ...] | None:
    """A list of names may stand in for a plan's numbers, but not for its own names."""
    if samples is None:
        return own
    given = tuple(sample_names(samples, count))
    are_numbers = own is None or numbers_in(own) in (list(range(count)), list(range(1, count + 1)))
    for name, listed in zip(own or given, given, strict=True):
        if name != listed and (not are_numbers or listed in (own or ())):
            raise ExactCSError(
                f"the plan has {brief(name)} where {samples} has {brief(listed)}: leave out --samples"
            )
    return given
