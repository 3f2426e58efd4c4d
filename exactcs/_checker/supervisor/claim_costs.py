"""The seconds that each step of a check is likely to take."""

from dataclasses import dataclass
from math import comb
from typing import Any

from exactcs._checker.accelerators.duals import FEWEST_DUALS_TO_PACK
from exactcs._checker.kernel.certificate import Claim
from exactcs._checker.kernel.check import Check
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kinds.existing_etf import ExistingEtf
from exactcs._checker.kinds.harmonic import Harmonic, HarmonicRealForm
from exactcs._checker.kinds.sparse import Sparse
from exactcs._checker.supervisor.matrix_costs import (
    Sizes,
    long_cost,
    overlaps_cost,
    plain_overlaps_cost,
    rank_cost,
    sizes_of,
    structure_cost,
    ties_cost,
    tightness_cost,
)

# The kinds and reasons of the claims that need each fact. The first such claim pays for it.
NEED_OVERLAPS = {"coherence", "epsilon", "etf", "rounded_sparsity_at_least", "coherence_bound", "theorem"}
NEED_OVERLAPS |= {"gershgorin", "nonnegativity", "bases"}
ENUMERATIONS = {"enumeration", "orbit_enumeration", "point_enumeration", "pruning"}
NEED_RANK = {"rank", "independent", "theorem"} | ENUMERATIONS


@dataclass
class Cost:
    likely: float
    spare: float = 0  # what an unlucky but honest file may take beyond that


def step_costs(check: Check, document: Any, plain: bool) -> list[Cost]:
    """In the order of the check's steps: the structure, each claim, and any export."""
    facts, matrix = check.facts, check.facts.matrix
    sizes, is_tight = sizes_of(matrix), facts.claimed["tight"]["frame_bound"] is not None
    bounds = facts.claimed.get("rank_between")
    rank = bounds["most"] if bounds else facts.claimed["rank"]["value"]
    has_exact_bounds = bounds is not None and (bounds["least"] == rank or rank < matrix.rows)
    norms = sizes.of_columns(sizes.columns) if plain and not isinstance(matrix, ExistingEtf) else 0
    unpaid = [
        (NEED_OVERLAPS, Cost(overlaps_cost(matrix, plain), ties_cost(matrix))),
        (NEED_RANK, Cost(0, 0) if has_exact_bounds else rank_as_cost(matrix, rank, plain, bounds is None)),
        ({"tight"}, Cost(tightness_cost(matrix, is_tight, plain))),
        ({"column_norms"}, Cost(norms)),
        ({"binary"}, Cost(sizes.of_columns(sizes.columns) + min(overlaps_cost(matrix, plain), sizes.pairs))),
    ]
    costs = [Cost(structure_cost(matrix, is_tight, plain), 0 if matrix.has_entries else ties_cost(matrix))]
    for claim, written in zip(check.claims, document["claims"], strict=True):
        is_skipped = claim.reason in ENUMERATIONS and not facts.enumerate_supports
        cost = Cost(0 if is_skipped else claim_cost(matrix, sizes, rank, claim, written, plain))
        if plain and claim.kind == "rip_at_most" and claim.reason in ENUMERATIONS and not is_skipped:
            cost.likely += 4 * plain_overlaps_cost(matrix)
        for names, shared in [each for each in unpaid if each[0] & {claim.kind, claim.reason}]:
            cost = Cost(cost.likely + shared.likely, cost.spare + shared.spare)
            unpaid.remove((names, shared))
        costs.append(cost)
    costs += [Cost(export_cost(matrix, sizes, plain))] * (len(check.steps) - len(costs))
    return [Cost(cost.likely / 10**6, cost.spare / 10**6) for cost in costs]


def most_bytes(check: Check) -> int:
    """What the claim that keeps the most entries at once needs for them, at the least."""
    sizes = sizes_of(check.facts.matrix)
    height = 1 if isinstance(check.facts.matrix, Sparse) else sizes.height  # whose columns may be far shorter
    kept = [len(claim.fields.get("null_vector", ())) for claim in check.claims]
    if check.facts.enumerate_supports and any(claim.reason in ENUMERATIONS for claim in check.claims):
        kept.append(sizes.columns)
    return max(kept) * (60 * height + 100)


def rank_as_cost(matrix: Matrix, rank: int, plain: bool, is_claimed: bool) -> Cost:
    """Where the rank has only bounds, few claims need it exactly."""
    time = rank_cost(matrix, rank, plain)
    return Cost(time) if is_claimed else Cost(0, time)


def claim_cost(matrix: Matrix, sizes: Sizes, rank: int, claim: Claim, written: Any, plain: bool) -> Any:
    """In microseconds, beyond the facts that it shares with others."""
    fields, rows, columns, rank = claim.fields, sizes.rows, sizes.columns, min(rank, matrix.rows)
    every_column, shuffling = sizes.of_columns(columns), 2 * columns * (matrix.unshuffled() is not matrix)
    symmetries = len(fields.get("symmetries", ())) * columns * (10 + sizes.height)
    match claim.kind, claim.reason:
        case ("not_unique_minimiser", _) | (_, "null_vector" | "null_space"):
            vector = fields["null_vector"]
            return (
                shuffling
                + sizes.of_columns(len(vector))
                + sizes.height * len(str(written["null_vector"])) / (100 if sizes.order <= 2 else 40)
            )
        case "rip_at_least", _:
            count = len(fields["vector"])
            return shuffling + (
                sizes.of_columns(count) if matrix.has_entries else count**2 * (sizes.forming + 300)
            )
        case ("unique_minimiser", _) | (_, "linear_program"):
            duals = [fields[key] for key in ("dual", "multipliers") if key in fields]
            tables = [[a for a, _ in y.vectors] for y in duals]  # of which the long ones are packed (L3)
            return sum(
                duals_cost(sizes, t, 0.1 if plain or len(t) < FEWEST_DUALS_TO_PACK else 0.02) for t in tables
            )
        case "recovery_error", _:
            return shuffling + recovery_cost(sizes, fields)
        case _, "tree":
            return every_column + sum(duals_cost(sizes, table["duals"], 0.02) for table in fields["leaves"])
        case "spark_at_least", "enumeration":
            return 2 * every_column + dependent_set_cost(columns, rows, fields["value"] - 1)
        case _, "orbit_enumeration" | "point_enumeration" | "pruning":  # the search itself is foreseen later
            gram = 2 * sizes.pairs * rounded_product_cost(sizes) * (claim.reason == "pruning")
            return 2 * every_column + symmetries + gram
        case "sparsity_at_least", "enumeration":
            reductions = subsets(columns + 1, rank + 1) + columns * (rank + 1)
            return every_column + reductions * (rows + columns) * sizes.of_operation(rank)
        case "rip_at_most", "enumeration":
            gram = (sizes.pairs * (fields["order"] > 1) + columns) * (
                rounded_product_cost(sizes) + sizes.forming
            )
            return 2 * (every_column + gram + definite_cost(columns, fields["order"]))
        case _, "nonnegativity":
            return every_column / 2
        case _, "bases" | "prime_order" | "progression":
            within = overlaps_cost(matrix, False) if fields.get("bases") else 0
            return (
                within
                + 20 * sizes.order
                + (columns if isinstance(matrix.unshuffled(), Harmonic) else every_column)
            )
        case "coherence_bound", _:
            is_plainly_real = sizes.order <= 2 or isinstance(matrix.unshuffled(), HarmonicRealForm)
            pieces, degree = len(fields.get("cuts", ())) + 1, len(fields.get("coefficients", ()))
            signs = degree**2 * (20 * pieces + 10 * degree)
            return signs + every_column / 10 * (fields["real"] and not is_plainly_real)
        case "rank_between", _:
            further = len(set(fields["further_columns"]))
            combined = sum(map(len, fields["row_combinations"])) * columns * sizes.height / rows
            return rows * sizes.height * (1 + further / 20) + further**3 / 100 + combined
    return 100


def export_cost(matrix: Matrix, sizes: Sizes, plain: bool) -> float:
    if matrix.has_entries:
        return 4 * sizes.of_columns(sizes.columns)
    products = sizes.pairs * (5 + matrix.rows * sizes.parts / (5 if plain else 15))
    truth = (
        sizes.pairs * sizes.forming
        if isinstance(matrix, ExistingEtf)
        else plain * plain_overlaps_cost(matrix)
    )
    return 15 * matrix.rows * matrix.columns + 2 * products + truth


def subsets(n: int, k: int) -> int:
    """The binomial coefficient, or 10^100 if that is less."""
    return min(comb(n, min(k, n - k, 400)), 10**100) if 0 <= k <= n else 0


def rounded_product_cost(sizes: Sizes) -> float:
    return 3 + sizes.parts * (sizes.rows / 25 + sizes.height / 8)


def duals_cost(sizes: Sizes, vectors: list[Any], per_entry: float) -> float:
    """The columns are rounded to as many more places as the vectors have."""
    bits = max((abs(x).bit_length() for vector in vectors[:8] for x in vector), default=0)
    length = 1 + long_cost(bits)
    each = 1 + sizes.rows * per_entry * sizes.parts
    return (sizes.of_columns(sizes.columns) + len(vectors) * sizes.columns * each) * length


def recovery_cost(sizes: Sizes, fields: Any) -> float:
    """A few passes over the columns of the centre and the example, the centre's Gram matrix, and any dual."""
    count, length = len(fields["centre"]), 1 + long_cost(fields["places"])
    passes = 5 * count + 2 * len(fields["example"])
    columns = (
        sizes.of_columns(passes) + passes * sizes.rows + count**2 * (rounded_product_cost(sizes) + count)
    )
    duals = duals_cost(sizes, [a for a, _ in fields["dual"].vectors], 0.1) if "dual" in fields else 0
    return float(columns * length + duals + 60 * (len(fields["estimate"]) + sizes.rows))


def dependent_set_cost(vectors: int, length: int, size: int) -> float:
    """At depth k there are C(spare + k, k) pivots. Each reduces size - k later vectors, and some spare."""
    spare = vectors - size
    reductions = subsets(vectors, size) + sum(
        subsets(spare + k, k + 1) + (size - k) * subsets(spare + k, k) for k in range(1, min(size, 400) - 1)
    )
    return reductions * (0.5 + length / 7) + size**3 / 20


def definite_cost(columns: int, order: int) -> float:
    """After k pivots the entries are k + 1 times as long. The last pivot needs the diagonal alone."""
    cost = subsets(columns, order) * (0.5 + 2 * long_cost(150 * order))
    for k in range(1, min(order, 400) - 1):
        cost += subsets(columns - order + k + 2, k + 2) * comb(order - k, 2) * (0.5 + 4 * long_cost(150 * k))
    return cost
