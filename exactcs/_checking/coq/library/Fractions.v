(** Coq's binary integers and fractions, which it computes with, keep their arithmetic and order in C. *)
From Coq Require Export QArith.
From mathcomp Require Import ssrint.
From mathcomp Require Export ssrZ.
From ExactCS Require Export Basics.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Close Scope Q_scope.
Delimit Scope Q_scope with Q.
Infix "#" := Qmake (at level 55, no associativity).
Local Open Scope ring_scope.

Definition of_nat (k : nat) := inject_Z (Z.of_nat k).
Definition Qlt_bool x y := ~~ Qle_bool y x.
Definition between low high x := Qle_bool low x && Qle_bool x high.

(** Whether sqrt x + sqrt y is at most sqrt c, and whether it is less. *)
Definition roots_le x y c := let d := (c - x - y)%Q in Qle_bool 0 d && Qle_bool (of_nat 4 * x * y) (d * d).
Definition roots_lt x y c := let d := (c - x - y)%Q in Qle_bool 0 d && Qlt_bool (of_nat 4 * x * y) (d * d).

(** Fractions as whole weights over one denominator, so that sums of them stay short. *)
Definition common (s : seq Q) := foldr (fun x d => Z.to_pos (Z.lcm (Zpos (Qden x)) (Zpos d))) xH s.
Definition weights (s : seq Q) := let d := Zpos (common s) in [seq Z.mul (Qnum x) (Z.div d (Zpos (Qden x))) | x <- s].

Lemma common_multiple s k : Z.divide (Zpos (Qden (nth (0 # 1) s k))) (Zpos (common s)).
Proof.
elim: s k => [|x s IH] k; first by rewrite nth_nil; apply: Z.divide_refl.
rewrite -[common _]/(Z.to_pos (Z.lcm (Zpos (Qden x)) (Zpos (common s)))) Z2Pos.id; last first.
  by have := Z.lcm_nonneg (Zpos (Qden x)) (Zpos (common s)); have := Z.lcm_eq_0 (Zpos (Qden x)) (Zpos (common s)); lia.
by case: k => [|k]; [apply: Z.divide_lcm_l | apply: Z.divide_trans (IH k) (Z.divide_lcm_r _ _)].
Qed.

Section Fractions.
Variable C : numClosedFieldType.
Local Notation z := (@integer C).
Local Notation q := (@rational C).

Lemma z0 : z Z0 = 0. Proof. by []. Qed.
Lemma z1 : z (Zpos 1) = 1. Proof. by []. Qed.
Lemma zD a b : z (Z.add a b) = z a + z b. Proof. by rewrite /integer -intrD; congr (_%:~R); lia. Qed.
Lemma zM a b : z (Z.mul a b) = z a * z b. Proof. by rewrite /integer -intrM; congr (_%:~R); lia. Qed.
Lemma zN a : z (Z.opp a) = - z a. Proof. by rewrite /integer -mulrNz; congr (_%:~R); lia. Qed.
Lemma zB a b : z (Z.sub a b) = z a - z b. Proof. by rewrite -zN -zD. Qed.
Lemma z_le a b : (z a <= z b) = Z.leb a b. Proof. by rewrite ler_int; lia. Qed.
Lemma z_eq a b : (z a == z b) = Z.eqb a b. Proof. by rewrite eqr_int; lia. Qed.
Lemma z_gt0 a : (0 < z a) = Z.ltb 0 a. Proof. by rewrite ltr0z; lia. Qed.
Lemma z_real a : z a \is Num.real. Proof. exact: realz. Qed.
Lemma z_conj a : (z a)^* = z a. Proof. exact/CrealP/z_real. Qed.
Lemma z_pos p : z (Zpos p) != 0. Proof. by rewrite gt_eqF ?z_gt0. Qed.

Lemma qZ a : q (inject_Z a) = z a. Proof. exact: divr1. Qed.
Lemma q0 : q 0 = 0. Proof. exact: qZ. Qed.
Lemma q1 : q 1 = 1. Proof. exact: qZ. Qed.
Lemma q_nat k : q (of_nat k) = k%:R. Proof. by rewrite qZ pmulrn; congr (_%:~R); lia. Qed.
Lemma qM x y : q (x * y) = q x * q y. Proof. by rewrite /rational /= Pos2Z.inj_mul !zM mulf_div. Qed.
Lemma qD x y : q (x + y) = q x + q y.
Proof. by rewrite /rational /= Pos2Z.inj_mul zD !zM addf_div ?z_pos. Qed.
Lemma qB x y : q (x - y) = q x - q y. Proof. by rewrite qD /rational /= zN mulNr. Qed.
Lemma qV x : q (/ x) = (q x)^-1.
Proof.
case: x => -[|a|a] d; rewrite /rational /= invf_div ?z0 ?invr0 ?mulr0 ?mul0r //.
by rewrite -!Pos2Z.opp_pos !zN invrN mulrN mulNr.
Qed.
Lemma q_real x : q x \is Num.real. Proof. by rewrite rpred_div ?z_real. Qed.
Lemma q_le x y : Qle_bool x y = (q x <= q y).
Proof. by rewrite ler_pdivr_mulr ?z_gt0 // mulrAC ler_pdivl_mulr ?z_gt0 // -!zM z_le. Qed.
Lemma q_lt x y : Qlt_bool x y = (q x < q y).
Proof. by rewrite /Qlt_bool q_le -real_ltNge ?q_real. Qed.
Lemma q_eq x y : Qeq_bool x y = (q x == q y).
Proof.
rewrite eq_le -!q_le; apply/idP/andP => [/Qeq_bool_iff e|[/Qle_bool_iff le /Qle_bool_iff ge]].
  by split; apply/Qle_bool_iff; move: e; rewrite /Qle /Qeq; lia.
exact/Qeq_bool_iff/Qle_antisym.
Qed.

Lemma q_weight s k : q (nth (0 # 1) s k) = z (nth Z0 (weights s) k) / z (Zpos (common s)).
Proof.
have [ks|ks] := ltnP k (size s); last by rewrite !nth_default ?size_map // q0 mul0r.
rewrite (nth_map (0 # 1)) //; have [c e] := common_multiple s k.
by apply/eqP; rewrite eqr_div ?z_pos // -!zM z_eq e Z.div_mul //; lia.
Qed.

Lemma weight_of_scale s k : z (nth Z0 (weights s) k) = scale_at s k ^+ 2 * z (Zpos (common s)).
Proof. by rewrite sqrtCK q_weight divfK ?z_pos. Qed.

Lemma square_gt0 n s (k : 'I_n) : are_scales n s -> 0 < q (nth (0 # 1) s k).
Proof. by case/andP=> /eqP e /(all_nthP (0 # 1)) pos; rewrite divr_gt0 ?z_gt0 ?pos ?e. Qed.

Lemma scale_gt0 n s (k : 'I_n) : are_scales n s -> 0 < scale_at s k :> C.
Proof. by move=> fit; rewrite sqrtC_gt0 square_gt0. Qed.

Lemma scale_conj n s (k : 'I_n) : are_scales n s -> (scale_at s k)^* = scale_at s k :> C.
Proof. by move=> fit; rewrite geC0_conj // ltW ?scale_gt0. Qed.

Lemma root_between low high x : 0 <= q low -> between low high x ->
  sqrtC (q low) <= sqrtC (q x) <= sqrtC (q high).
Proof.
rewrite /between !q_le => low0 /andP[above below]; have x0 := le_trans low0 above.
by rewrite !ler_sqrtC ?above ?nnegrE // (le_trans x0).
Qed.

Lemma roots_compare x y c : 0 <= q x -> 0 <= q y -> 0 <= q c ->
  roots_le x y c = (sqrtC (q x) + sqrtC (q y) <= sqrtC (q c)) /\
  roots_lt x y c = (sqrtC (q x) + sqrtC (q y) < sqrtC (q c)).
Proof.
rewrite /roots_le /roots_lt q_lt !q_le !qM !qB q0 q_nat -![0 <= q _]sqrtC_ge0.
move: (sqrtCK (q x)) (sqrtCK (q y)) (sqrtCK (q c)).
move: (sqrtC (q x)) (sqrtC (q y)) (sqrtC (q c)) => a b r <- <- <- a0 b0 r0.
set d := _ - _ - _; pose p := 2%:R * a * b; have p0 : 0 <= p by rewrite !mulr_ge0 ?ler0n.
have -> : 4%:R * a ^+ 2 * b ^+ 2 = p ^+ 2 by rewrite /p; ring.
have gap : r ^+ 2 - (a + b) ^+ 2 = d - p by rewrite /d /p; ring.
rewrite -[a + b <= r]ler_sqr -1?[a + b < r]ltr_sqr ?nnegrE ?(addr_ge0 a0) //.
rewrite -[_ <= r ^+ 2]subr_ge0 -[_ < r ^+ 2]subr_gt0 gap [0 <= d - p]subr_ge0 subr_gt0 -expr2.
case d0: (0 <= d); first by rewrite ler_sqr ?ltr_sqr.
by split; apply/esym; apply: contraFF d0; [apply: le_trans | move/ltW; apply: le_trans].
Qed.
End Fractions.
