"""Which claims become theorems, and the text of Result.v and of Proofs.v."""

from fractions import Fraction
from itertools import takewhile

from exactcs._checker.kernel.certificate import Claim
from exactcs._checker.kernel.square_roots import compare_roots
from exactcs._checking.coq.sorts import Sort, literal, root

RESULT = """\
(** What is proved of the matrix in Data.v. The notions are those of Definitions.v. *)
From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum poly.
From ExactCS Require Import Definitions.
Import Num.Theory.
From ExactCS Require Data {sort.module} Claims Proofs. (* not imported, so they redefine no name *)
Local Open Scope ring_scope.

Section Result.
{sort.context}
Definition A : 'I_{sort.matrix.rows} -> 'I_{sort.matrix.columns} -> C :=
  {sort.module}.matrix {sort.field} {arguments}.

Theorem data_is_well_formed :
  {sort.module}.well_formed {arguments}.
Proof. exact Proofs.formed. Qed.
{theorems}End Result.
"""
PROOFS = """\
(** The tests that Coq runs on this matrix, with their witnesses. Nothing here needs to be read. *)
From ExactCS Require Import Claims.
From mathcomp Require Import poly.
From ExactCS Require Data {sort.module} {sort.tests}.
Delimit Scope Z_scope with Z.
Local Open Scope ring_scope.

{lemmas}
"""


class Theorems:
    """The claims of a valid certificate, each stated or left out."""

    def __init__(self, sort: Sort, claims: list[Claim]) -> None:
        self.sort, self.claims = sort, claims
        self.values = {claim.kind: claim.fields for claim in claims}
        self.matrix = f"({sort.module}.matrix {sort.field} {sort.arguments()})"
        self.figures = f"(lengths {sort.given}) (overlaps {sort.given})"
        self.stated: dict[str, tuple[str, str]] = {}  # by name: a statement, and the lemma to apply
        self.facts: dict[str, tuple[str, str | None]] = {}  # the same, for Proofs.v
        self.bounds: dict[str, int] = {}  # the value that is stated, by the kind of claim
        self.kinds: set[str] = set()  # the other kinds that are stated
        welch = root(self.values["welch_bound"]["squared"])
        self.state("welch_bound", f"welch A = {welch}", f"welch_test {self.matrix}")
        if sort.overlaps:
            self.state_overlaps()
            self.state_lower_bounds()
        self.state_tightness()
        self.state_upper_bounds()

    def state(self, kind: str, statement: str, lemma: str, bound: int | None = None) -> None:
        if bound is None:
            self.kinds.add(kind)
        else:
            self.bounds[kind] = bound
        self.stated[f"claim_{kind}"] = statement, lemma

    def state_overlaps(self) -> None:
        sort, norms = self.sort, self.values["column_norms"]
        least, greatest = Fraction(norms["least_squared"]), Fraction(norms["greatest_squared"])
        low, high = map(literal, sort.overlap_range)
        self.facts["lengths"] = (
            f"has_lengths {self.matrix} {literal(least)} {literal(greatest)}",
            sort.lengths,
        )
        self.facts["overlaps"] = f"has_overlaps {self.matrix} {low} {high}", sort.overlaps
        lengths = f"(lengths {sort.given})"
        self.state(
            "column_norms", f"lengths_from A ({root(least)}) ({root(greatest)})", f"lengths_test {lengths}"
        )
        coherence = root(self.values["coherence"]["squared"])
        self.state("coherence", f"coherence A ({coherence})", f"coherence_test {self.figures}")
        if (ratio := self.values["epsilon"]["ratio_squared"]) is not None:
            self.state("epsilon", f"least_epsilon A `|{root(ratio)} - 1|", f"epsilon_test {self.figures}")
        if self.values["etf"]["holds"]:
            self.state("etf", "etf (normalised A)", f"etf_test {self.figures}")
        elif sort.matrix.columns >= sort.matrix.rows:
            self.state("etf", "~ etf (normalised A)", f"not_etf_test {self.figures}")

    def claimed(self, kind: str) -> list[int]:
        return [claim.fields["value"] for claim in self.claims if claim.kind == kind]

    def state_lower_bounds(self) -> None:
        """As much of each as the coherence gives, whatever reason the certificate has."""
        mu2, norms = self.values["coherence"]["squared"], self.values["column_norms"]
        least, greatest = norms["least_squared"], norms["greatest_squared"]

        def is_recovered(t: int) -> bool:
            return compare_roots(least, least * mu2, 4 * t**2 * greatest * mu2) > 0

        if sparks := self.claimed("spark_at_least"):
            s = max(takewhile(lambda s: max(s - 2, 0) ** 2 * mu2 < 1, range(max(sparks) + 1)))
            self.state("spark_at_least", f"spark_at_least A {s}", f"spark_test {self.figures}", s)
        if t := max(takewhile(is_recovered, range(max(self.claimed("sparsity_at_least"), default=0) + 1))):
            self.state("sparsity_at_least", f"recovers A {t}", f"recovers_test {self.figures}", t)

    def state_tightness(self) -> None:
        sort, bound = self.sort, self.values["tight"]["frame_bound"]
        rows = f"({sort.lemma('row_normsP')}) (orthogonal {sort.given})"
        if bound is None and sort.not_tight:
            self.state("tight", "~ (exists a, tight A a)", sort.not_tight)
        if sort.orthogonal and bound is not None:
            self.state("tight", f"tight A (rational {literal(Fraction(bound))})", f"tight_test {rows}")
        elif sort.orthogonal and sort.module == "Blocks":
            self.state("normalised_rows", "tight (normalised_rows A) 1", f"normalised_rows_test {rows}")
        else:
            return
        self.facts["orthogonal"] = f"has_orthogonal_rows {self.matrix}", sort.orthogonal

    def state_upper_bounds(self) -> None:
        """The least bound on the spark that has a proof, and the failure of recovery that follows from it."""
        matrix = self.sort.matrix
        claims = (claim.fields for claim in self.claims if claim.kind == "spark_at_most")
        for fields in sorted(claims, key=lambda fields: fields["value"]):
            s, vector = fields["value"], fields.get("null_vector")
            is_wide = matrix.rows < s <= matrix.columns
            if lemma := f"wide_test {self.matrix}" if is_wide else vector and self.sort.null_vector(vector):
                break
        else:
            return
        dependent = f"(dependent {self.sort.given})"
        self.state("spark_at_most", f"spark_at_most A {s}", f"dependent_test {dependent}", s)
        self.facts["dependent"] = f"spark_at_most {self.matrix} {s}", lemma
        t = (s - 1) // 2
        self.state("sparsity_at_most", f"~ recovers A {t + 1}", f"failure_test {dependent}", t)

    def left_out(self) -> list[str]:
        """The claims that no theorem implies."""
        titles = []
        for claim in self.claims:
            value, stated = claim.fields.get("value"), self.bounds.get(claim.kind)
            side = 1 if claim.kind.endswith("at_least") else -1
            if claim.kind in self.kinds or (
                stated is not None and side * (stated - claim.fields["value"]) >= 0
            ):
                continue
            figure = f" {value}" if isinstance(value, int) and "order" not in claim.fields else ""
            order = f" of order {claim.fields['order']}" if "order" in claim.fields else ""
            titles.append(claim.kind + figure + order + (f" ({claim.reason})" if claim.reason else ""))
        return titles

    def result_file(self) -> str:
        theorems = "".join(
            f"Theorem {name} : {statement}.\nProof. Claims.by_test (Proofs.{name} {self.sort.given}). Qed.\n"
            for name, (statement, _) in self.stated.items()
        )
        return RESULT.format(sort=self.sort, arguments=self.sort.arguments(), theorems=theorems)

    def proofs_file(self) -> str:
        sort = self.sort
        conditions = {"formed": f"{sort.module}.well_formed {sort.arguments()}", **sort.conditions}
        lemmas = [f"Lemma {name} : {test}.\nProof. run. Qed." for name, test in conditions.items()]
        for name, (fact, lemma) in self.facts.items():
            lemmas.append(f"Lemma {name} {sort.binders} : {fact}.\nProof. by_test ({lemma}). Qed.")
        lemmas += [
            f"Definition {name} {sort.binders} := {lemma}." for name, (_, lemma) in self.stated.items()
        ]
        return PROOFS.format(sort=sort, lemmas="\n".join(lemmas))
