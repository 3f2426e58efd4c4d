"""The best frame of a given shape, or of a given guarantee."""

from bisect import bisect_left
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, Literal

from exactcs._constructions.pooling.choose import MAX_WEIGHT, fewest_rows, least_overlap
from exactcs._constructions.sensing.catalogue import ALPHABETS, MAX_HARMONIC_WORK, best_of_shape
from exactcs._constructions.sensing.on_designs import from_designs
from exactcs._constructions.sensing.plan import Alphabet, Shape
from exactcs._matrices.frame import Frame
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.shuffled import MAX_SEED, shuffled
from exactcs._numbers.fields import MAX_FIELD_ORDER
from exactcs._support.arguments import flag, integer
from exactcs._support.errors import ExactCSError, NoConstructionError, brief

MAX_ROWS, MAX_COLUMNS = 2**20, 2**22
_ANY_COHERENCE = 1.01
_MOST_NEARBY = 1000  # shapes of each sort that `better_shapes` tries


def sensing_matrix(
    rows: int | None = None,
    cols: int | None = None,
    real: bool = False,
    *,
    sparsity: int | None = None,
    seed: int | None = None,
    entries: Literal["signs", "qpsk", "unimodular", "binary"] | None = None,
    weight: int | None = None,
    integers: bool = False,
) -> Frame:
    """A rows × cols frame with unit columns, full row rank and the lowest coherence in the catalogue.

    The `seed`, which is 0 unless you give one, signs and shuffles the columns. That changes no guarantee, but
    keeps smooth signals and runs of entries away from the null space. A later release may answer a request
    with a better guarantee, so keep the certificate.

    `entries` is "signs" (±1), "qpsk" (±1 and ±i) or "unimodular" (any phase), each over √rows. Or it is
    "binary": zeros and ones, not normalised, with `weight` ones in each column, row sums that differ by at
    most 1, and no promise of full rank. With `integers`, the common factor is left out, so that
    signs are ±1 themselves: see `Frame.as_integers`.

    With `sparsity=t` in place of `rows`, it has the fewest rows found that guarantee t. Its `name` gives the
    construction, and `certify` proves the rest. docs/matrices.md lists the families.

    >>> import exactcs as ec
    >>> frame = sensing_matrix(200, 2000)
    >>> frame.shape, ec.certify(frame).coherence
    ((200, 2000), 1/14)
    >>> ec.certify(sensing_matrix(64, 2048, entries="signs")).coherence
    1/8
    """
    columns = integer("cols", cols, 2, MAX_COLUMNS)
    real, integers = flag("real", real), flag("integers", integers)
    if (rows is None) == (sparsity is None):
        raise ExactCSError("give either rows or sparsity, and not both")
    if rows is not None and (rows := integer("rows", rows, 2, MAX_ROWS)) >= columns:
        raise ExactCSError(f"a sensing matrix has fewer rows than columns, but the shape is {rows}×{cols}")
    if sparsity is not None:
        sparsity = integer("sparsity", sparsity, 1)
    seed = integer("seed", 0 if seed is None else seed, 0, MAX_SEED)
    if isinstance(entries, str) and entries == "binary":
        return Frame(_binary(rows, columns, sparsity, weight, seed))
    if weight is not None:
        raise ExactCSError('weight is for entries="binary" (--entries binary)')
    shape = Shape(rows or 0, columns, real, _alphabet(entries, real))
    frame = Frame(shuffled(_of_shape(shape) if sparsity is None else _fewest_rows(shape, sparsity), seed))
    return frame.as_integers() if integers else frame


def _binary(rows: int | None, columns: int, sparsity: int | None, weight: int | None, seed: int) -> Matrix:
    if weight is not None:
        weight = integer("weight", weight, 1, min(rows or MAX_WEIGHT, MAX_WEIGHT))
    if sparsity is not None:
        return fewest_rows(columns, sparsity, weight, seed)
    if rows is None or weight is None:
        raise ExactCSError("binary entries need weight= (--weight), the number of ones in each column")
    return least_overlap(rows, columns, weight, seed)


def _alphabet(entries: object, real: bool) -> Alphabet | None:
    if entries is None:
        return None
    alphabet = next((name for name in ALPHABETS if isinstance(entries, str) and name == entries), None)
    if alphabet is None:
        raise ExactCSError(f'entries must be "signs", "qpsk", "unimodular" or "binary", not {brief(entries)}')
    if real and alphabet != "signs":
        raise ExactCSError(f'{alphabet} entries are complex: the real ones of one magnitude are "signs"')
    return alphabet


def _of_shape(shape: Shape) -> Matrix:
    if (matrix := best_of_shape(shape, _ANY_COHERENCE).matrix) is not None:
        return matrix
    if shape.alphabet and shape.rows * shape.columns <= MAX_HARMONIC_WORK:
        raise NoConstructionError(f"{shape.rows}×{shape.columns} is too large, for a shape so nearly square")
    if shape.alphabet:
        raise NoConstructionError(
            f"{shape.rows}×{shape.columns} is past the limit of {MAX_HARMONIC_WORK:,} entries for a search, "
            f"and no Kerdock set fits it: give an even number of rows, up to {2 * MAX_FIELD_ORDER:,}, and an "
            "even number of columns that is at least the next power of 2"
        )
    raise NoConstructionError(
        f"{shape.rows}×{shape.columns} is wider than designs reach, and is past the limit of "
        f"{MAX_HARMONIC_WORK:,} entries for a harmonic frame"
    )


def _fewest_rows(shape: Shape, t: int) -> Matrix:
    """Coherence below 1/(2t - 1) guarantees t. The Welch bound says how many rows that takes at least.

    The constructions are tried at every height. The searches are slow and improve steadily with the height,
    so they are then bisected.
    """
    columns, to_beat = shape.columns, (1 - 1e-12) / (2 * t - 1)
    least = (2 * t - 1) ** 2 * columns // (columns - 1 + (2 * t - 1) ** 2) + 1
    tallest = min(columns - 1, MAX_HARMONIC_WORK // columns if shape.alphabet else MAX_ROWS)
    heights = range(max(2, least), tallest + 1)
    constructed = (best_of_shape(replace(shape, rows=rows), to_beat, searches=()).matrix for rows in heights)
    matrix = next(filter(None, constructed), None)
    search = cache(lambda rows: best_of_shape(replace(shape, rows=rows), to_beat).matrix)
    lower = range(heights.start, matrix.shape[0]) if matrix else heights
    if lower and search(lower[-1]):
        matrix = search(lower[bisect_left(lower, True, key=lambda rows: search(rows) is not None)])
    if matrix is None:
        raise NoConstructionError(
            f"no frame in the catalogue with {columns} columns and at most {tallest} rows "
            f"guarantees sparsity {brief(t)}"
        )
    return matrix


def better_shapes(rows: int, columns: int, real: bool, coherence: float) -> list[dict[str, Any]]:
    """The nearest shapes, with up to 5% more rows or 5% fewer columns, where a design is 6% better."""
    tallest = min(rows + 1 + rows // 20, columns - 1, MAX_ROWS)
    taller = range(rows + 1, tallest + 1, 1 + rows // (20 * _MOST_NEARBY + 1))
    fewest = max(rows + 1, columns - 1 - columns // 20)
    narrower = range(columns - 1, fewest - 1, -1 - columns // 40_000)
    found = []
    for shapes in (product(taller, [columns]), product([rows], narrower)):
        for n, m in shapes:
            if best := from_designs(Shape(n, m, real), 0.94 * min(coherence, 1)):
                found.append({"shape": [n, m], "coherence": f"1/{round(1 / best.coherence)}"})
                break
    return found
