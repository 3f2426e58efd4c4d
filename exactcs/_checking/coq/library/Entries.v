(** From data to a matrix. A column lists triples (i, a, b), for the entry a + ib in row i, and is 0 elsewhere. *)
From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From ExactCS Require Import Definitions.
Import Num.Theory.
Local Open Scope ring_scope.

Section Entries.
Variables (C : numClosedFieldType) (n N : nat) (row_scales column_scales : seq Q).
Variable columns : seq (seq (Z * Z * Z)).
Definition row_of (e : Z * Z * Z) := e.1.1.
Definition entry (u : seq (Z * Z * Z)) (i : Z) : C :=
  \sum_(e <- u | Z.eqb (row_of e) i) (integer e.1.2 + 'i * integer e.2).
Definition matrix (i : 'I_n) (j : 'I_N) : C :=
  scale_at row_scales i * entry (nth [::] columns j) (Z.of_nat i) * scale_at column_scales j.

(** Nothing is cut, padded or listed twice, so no [nth] above gives its default. *)
Definition is_row (i : Z) := Z.leb 0 i && Z.ltb i (Z.of_nat n).
Definition well_formed := [&& are_scales n row_scales, are_scales N column_scales, size columns == N
  & all (fun u => sorted Z.ltb (map row_of u) && all is_row (map row_of u)) columns].
End Entries.
