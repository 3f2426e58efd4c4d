(** The further notions that the general theorems use. A result about one matrix mentions none of them. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From ExactCS Require Export Definitions.
Import Num.Theory.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Vectors.
Variables (C : numClosedFieldType) (J : finType).
Implicit Types (u : J -> C).

Definition mass (S : {set J}) u := \sum_(j in S) `|u j|.
Definition restrict (S : {set J}) u j := if j \in S then u j else 0.
Definition real_vector u := forall j, u j \is Num.real.
Definition sign u j := u j / `|u j|.
End Vectors.

Section Matrices.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C).

Local Notation column := (column A).
Local Notation times := (times A).
Local Notation null := (null A).

Definition scale_rows (w : I -> C) i j := w i * A i j.
Definition null_space_property t :=
  forall h (S : {set J}), null h -> nonzero h -> (#|S| <= t)%N -> 2%:R * mass S h < norm1 h.
Definition rip_at_most k delta := forall x, sparse k x ->
  (1 - delta) * norm2 x ^+ 2 <= norm2 (times x) ^+ 2 <= (1 + delta) * norm2 x ^+ 2.

(** x explains the measurements y, with noise of norm at most sigma. *)
Definition fits y sigma x := norm2 (minus (times x) y) <= sigma.
Definition residual y v := minus y (times v).
Definition bounded_below_on (S : {set J}) lambda :=
  forall h, supp h \subset S -> lambda * norm2 h ^+ 2 <= norm2 (times h) ^+ 2.

(** The entries of I - Y* A. *)
Definition defect (Y : I -> J -> C) j k := (j == k)%:R - dot (Y^~ j) (column k).

(** L25. The signs on S are - where [flip] holds. *)
Definition closed_support t (S : {set J}) (flip : J -> bool) := exists y,
  let z j := 'Re (dot y (column j)) in let surplus j := (-1) ^+ flip j * z j - 1 in
  (forall j, j \in S -> 0 < surplus j) /\
  2%:R * (t - #|S|)%:R < \sum_(j in S) surplus j - \sum_(j in ~: S) Num.max (`|z j| - 1) 0.

Inductive covered t (S : {set J}) (flip : J -> bool) : Prop :=
  | Closed of (0 < #|S| <= t)%N & closed_support t S flip
  | Alike other b of covered t S other & {in S, forall j, flip j = b (+) other j}
  | Extended of (#|S| < t)%N &
      forall j b, j \notin S -> covered t (j |: S) (fun k => if k == j then b else flip k).
End Matrices.

Definition hadamard (C : numClosedFieldType) n (H : 'I_n -> 'I_n -> C) :=
  (forall i j, `|H i j| = 1) /\ forall i i', i != i' -> dot (H i) (H i') = 0.

(** Points and blocks. Each point has a square matrix, and gives a row of it to each of its blocks. *)
Record design (C : numClosedFieldType) := Design {
  point : finType;
  block : finType;
  through : point -> {set block};
  order_at : point -> nat;
  matrix_at : forall x, 'I_(order_at x) -> 'I_(order_at x) -> C;
  row_at : forall x, block -> 'I_(order_at x) }.
Arguments matrix_at {C d} x.
Arguments row_at {C d} x.

Section Designs.
Variables (C : numClosedFieldType) (D : design C).
Implicit Types (x y : point D) (b : block D).

Definition replication x := #|through x|.
Definition block_size b := #|[set x | b \in through x]|.
Definition block_sizes_between small large := forall b, (small <= block_size b <= large)%N.
Definition packing := forall x y, x != y -> (#|through x :&: through y| <= 1)%N.
Definition pbd := forall x y, x != y -> #|through x :&: through y| = 1%N.

Definition well_placed := forall x,
  [/\ (0 < replication x)%N, hadamard (matrix_at x), {in through x &, injective (row_at x)}
    & (order_at x <= replication x + 1)%N].
Definition construction_7 := well_placed /\ forall x, order_at x = replication x.
Definition construction_19 := well_placed /\ forall x, order_at x = (replication x + 1)%N.

(** A column is a point, its [tag], with a column of that point's matrix. Each point has a scale. *)
Definition frame_column := [finType of {x : point D & 'I_(order_at x)}].
Definition frame (scale : point D -> C) b (j : frame_column) :=
  if b \in through (tag j) then scale (tag j) * matrix_at (tag j) (row_at (tag j) b) (tagged j) else 0.
Definition unit_scale x : C := (sqrtC (replication x)%:R)^-1.
End Designs.
