(** The notions in a result about one matrix, beyond MathComp's own.
    C is any algebraically closed field with a norm and a conjugation, such as the complex numbers.
    There [x <= y] says that y - x is real and not negative, [n%:R] is the natural number n, and x / 0 is 0.
    Subtraction of natural numbers stops at 0. A vector is a function on a finite type, such as ['I_n]. *)
From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum ssrint ssrZ.
Import Num.Theory.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Vectors.
Variables (C : numClosedFieldType) (J : finType).
Implicit Types (u v : J -> C).
Definition dot u v := \sum_j (u j)^* * v j.
Definition norm1 u := \sum_j `|u j|.
Definition norm2 u := sqrtC (\sum_j `|u j| ^+ 2).
Definition minus u v j := u j - v j.
Definition nonzero u := exists j, u j != 0.
Definition supp u := [set j | u j != 0].
Definition sparse t u := (#|supp u| <= t)%N.
End Vectors.

Section Matrices.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C).
Definition column j i := A i j.
Definition times (x : J -> C) i := \sum_j A i j * x j.
Definition null h := forall i, times h i = 0.
Definition length j := norm2 (column j).
Definition no_zero_column := forall j, 0 < length j.
Definition lengths_between least greatest := 0 <= least /\ forall j, least <= length j <= greatest.
Definition lengths_from least greatest :=
  lengths_between least greatest /\ exists j k, length j = least /\ length k = greatest.
Definition normalised i j := A i j / length j.
Definition normalised_rows i j := A i j / norm2 (A i).

Definition overlap j k := `|dot (column j) (column k)| / (length j * length k).
Definition coherence_at_most mu := 0 <= mu /\ forall j k, j != k -> overlap j k <= mu.
Definition coherence mu := [/\ no_zero_column, coherence_at_most mu & exists j k, j != k /\ overlap j k = mu].
(** The Welch bound depends only on the shape. It is 0 unless there are more columns than rows. *)
Definition welch (_ : I -> J -> C) : C := sqrtC ((#|J| - #|I|)%:R / (#|I| * (#|J| - 1))%:R).
Definition equiangular_within epsilon :=
  forall j k, j != k -> `|overlap j k - welch A| <= epsilon * welch A.
Definition least_epsilon epsilon := no_zero_column /\ forall e, equiangular_within e <-> epsilon <= e.

(** A times its adjoint is a positive multiple of the identity. *)
Definition tight a := 0 < a /\ forall i i', dot (A i') (A i) = a * (i == i')%:R.
Definition etf :=
  [/\ forall j, length j = 1, exists a, tight a & exists c, forall j k, j != k -> overlap j k = c].

Definition spark_at_least s := forall h, null h -> nonzero h -> (s <= #|supp h|)%N.
Definition spark_at_most s := exists h, [/\ null h, nonzero h & sparse s h].
Definition recovered x := forall z, times z =1 times x -> nonzero (minus z x) -> norm1 x < norm1 z.
Definition recovers t := forall x, sparse t x -> recovered x.
End Matrices.

(** Coq's binary numbers, in C. In the fraction [p # q], q is positive by its type. *)
Definition integer {C : numClosedFieldType} (a : Z) : C := (int_of_Z a)%:~R.
Definition rational {C : numClosedFieldType} (x : Q) : C := integer (Qnum x) / integer (Zpos (Qden x)).
(** Each row and each column has a scale: the square root of its place in a list of positive fractions. *)
Definition scale_at {C : numClosedFieldType} (squares : seq Q) i : C :=
  sqrtC (rational (nth (0 # 1) squares i)).
Definition are_scales n (squares : seq Q) := (size squares == n) && all (fun x => Z.ltb 0 (Qnum x)) squares.
