(** From data to a matrix. Row b is block b. Each point names a square table of exponents of zeta, and gives
    the k-th row of that table to its k-th block. The column (x, l, s) is column l of point x, times (-1)^s. *)
From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From ExactCS Require Import Definitions.
Local Open Scope nat_scope.
Notation natural := BinNums.N. (* in binary; Coq turns it into a [nat] where one is needed *)

Section Blocks.
Variables (C : numClosedFieldType) (zeta : C) (n N : nat) (row_scales column_scales : seq Q).
Variables (blocks : seq (seq natural)) (tables : seq (seq (seq natural))) (points : seq natural).
Variable columns : seq (natural * natural * natural).
Definition blocks_at (x : natural) := [seq b <- iota 0 n | x \in nth [::] blocks b].
Definition table_at (x : natural) := nth [::] tables (nth N0 points x).
Definition exponent x b (l : nat) : nat := nth N0 (nth [::] (table_at x) (index b (blocks_at x))) l.
Definition entry (b j : nat) : C := let: (x, l, s) := nth (N0, N0, N0) columns j in
  (if x \in nth [::] blocks b then (-1) ^+ s * zeta ^+ exponent x b l else 0)%R.
Definition matrix (b : 'I_n) (j : 'I_N) : C := (scale_at row_scales b * entry b j * scale_at column_scales j)%R.

(** Nothing is cut or padded, so no entry of the matrix comes from the default of an [nth]. *)
Definition is_column (c : natural * natural * natural) :=
  let: (x, l, _) := c in (x < size points) && (l < size (table_at x)).
Definition well_formed := [&& are_scales n row_scales && are_scales N column_scales,
  (size blocks == n) && all (all (fun x : natural => x < size points)) blocks,
  all (fun t => all (fun row => size row == size t) t) tables,
  all (fun x => size (blocks_at (bin_of_nat x)) <= size (table_at (bin_of_nat x))) (iota 0 (size points)) &
  (size columns == N) && all is_column columns].
End Blocks.
