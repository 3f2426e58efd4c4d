(** The theorems, applied to the planes of orders 2 and 7 with real Hadamard matrices. *)
From mathcomp Require Import algC.
From ExactCS Require Import Epsilon.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Lemma card_below n (P : pred nat) : #|[set i : 'I_n | P i]| = count P (iota 0 n).
Proof. by rewrite -sum1dep_card -(big_mkord P (fun=> 1%N)) sum1_count /index_iota subn0. Qed.

Lemma all_below n (P : pred nat) : all P (iota 0 n) -> forall i : 'I_n, P i.
Proof. by move/allP=> every i; apply: every; rewrite mem_iota /=. Qed.

Section Planes.
Variable C : numClosedFieldType.

Let parity (i j : nat) := (odd i && odd j) (+) (odd i./2 && odd j./2) (+) (odd i./2./2 && odd j./2./2).
Definition sylvester n (i j : 'I_n) : C := (-1) ^+ parity i j.

Lemma sylvester_hadamard n : n = 4%N \/ n = 8%N -> hadamard (@sylvester n).
Proof.
move=> order; split=> [i j|i k ik]; first exact: normr_sign.
pose differ i k j := parity i j (+) parity k j; pose all_n P := all P (iota 0 n).
have : all_n (fun i => all_n (fun k => (i != k) ==> (count (differ i k) (iota 0 n) * 2 == n)%N)).
  by rewrite /all_n; case: order => ->.
move/all_below/(_ i)/all_below/(_ k)/implyP/(_ ik)/eqP; rewrite -card_below -sum1dep_card => half.
rewrite /dot; under eq_bigr => j _ do rewrite rmorph_sign -signr_addb signrE -muln2.
rewrite sumrB sumr_const card_ord -natr_sum -big_distrl /= -[X in X%:R - _]half big_mkcond /=.
by apply/eqP; rewrite subr_eq0 eqr_nat; apply/eqP; congr muln; apply: eq_bigr.
Qed.

(** The translates of a difference set d modulo v, with Hadamard matrices of order m + 1. *)
Section Cyclic.
Variables (v m : nat) (d : seq nat).
Let place (x b : nat) := index ((b + v - x) %% v)%N d.
Let on x b := (place x b < size d)%N.
Let every P := all P (iota 0 v).

Definition cyclic : design C :=
  @Design C [finType of 'I_v] [finType of 'I_v] (fun x => [set b : 'I_v | on x b]) (fun=> m.+1)
    (fun=> @sylvester m.+1) (fun x b => inord (place x b)).

Definition is_plane := [&& (0 < size d)%N && (m <= size d <= m.+1)%N,
  every (fun x => count (on x) (iota 0 v) == size d), every (fun b => count (on^~ b) (iota 0 v) == size d),
  every (fun x => let blocks := filter (on x) (iota 0 v) in
    every (fun y => (x != y) ==> (count (on y) blocks == 1%N))) &
  every (fun x => every (fun b =>
    if on x b then every (fun c => (place x b == place x c) ==> (b == c)) else true))].

Hypotheses (order : m.+1 = 4%N \/ m.+1 = 8%N) (plane : is_plane).

Lemma cyclic_replication (x : point cyclic) : replication x = size d.
Proof. by case/and5P: plane => _ /all_below/(_ x)/eqP<- _ _ _; apply: card_below. Qed.

Lemma cyclic_size (b : block cyclic) : block_size b = size d.
Proof.
case/and5P: plane => _ _ /all_below/(_ b)/eqP<- _ _; rewrite -card_below.
by apply: eq_card => x; rewrite !inE.
Qed.

Lemma cyclic_pbd : pbd cyclic.
Proof.
move=> x y xy; case/and5P: plane => _ _ _ /all_below/(_ x)/all_below/(_ y)/implyP/(_ xy)/eqP<- _.
by rewrite count_filter -card_below; apply: eq_card => b; rewrite !inE andbC.
Qed.

Lemma cyclic_placed : well_placed cyclic.
Proof.
move=> x; rewrite cyclic_replication; case/and5P: plane => /and3P[pos low high] _ _ _ /all_below/(_ x) distinct.
split; [exact: pos | exact: sylvester_hadamard | | by rewrite addn1].
move=> b c; rewrite !inE => xb xc /(congr1 (@nat_of_ord _)); rewrite /= !inordK ?(leq_trans _ high) // => e.
by apply/eqP; move/all_below/(_ b): distinct; rewrite xb => /all_below/(_ c); rewrite e eqxx.
Qed.

(** Only these facts are exposed, so that Coq never tries to compute with the design. *)
Lemma plane_exists : {D : design C | [/\ well_placed D, pbd D, #|point D| = v /\ #|block D| = v,
  forall x : point D, replication x = size d /\ order_at x = m.+1 & forall b : block D, block_size b = size d]}.
Proof.
exists cyclic; split; [exact: cyclic_placed | exact: cyclic_pbd | by rewrite card_ord | | exact: cyclic_size].
by move=> x; rewrite cyclic_replication.
Qed.
End Cyclic.

(** Construction 7 on the plane of order 7 is 57 x 456. *)
Section Order7.
Lemma plane_7 : is_plane 57 7 [:: 0; 1; 3; 13; 32; 36; 43; 52]%N. Proof. by vm_compute. Qed.
Let found := plane_exists (or_intror erefl) plane_7.
Local Notation D := (sval found).
Local Notation A := (frame (@unit_scale C D)).
Let placed : well_placed D. Proof. by case: (svalP found). Qed.
Let pairs : pbd D. Proof. by case: (svalP found). Qed.
Let eight (x : point D) : replication x = 8%N /\ order_at x = 8%N. Proof. by case: (svalP found). Qed.
Let size_8 (b : block D) : block_size b = 8%N. Proof. by case: (svalP found). Qed.
Let sizes : block_sizes_between D 8 8. Proof. by move=> b; rewrite size_8. Qed.
Let scale (x : point D) : unit_scale x != 0. Proof. exact/lt0r_neq0/unit_scale_gt0. Qed.
Let built : construction_7 D. Proof. by split=> [|x]; last case: (eight x) => -> ->. Qed.

Example unit_columns_example j := unit_columns j placed.
Example construction_7_overlaps_example j k := construction_7_overlaps (j := j) (k := k) built pairs scale.
Example frame_overlap_example := frame_overlap placed scale (pbd_packing pairs).

Example construction_7_tight_example : tight A 8%:R.
Proof. by apply/(construction_7_tight _ built); split=> [|b]; rewrite ?ltr0n ?size_8. Qed.

Example tight_by_row_scales_example : tight (scale_rows A (fun=> 1)) (sqrtC 8%:R ^+ 2).
Proof.
apply: (tight_by_row_scales placed) => [|b]; first by rewrite sqrtC_gt0 ltr0n.
rewrite (eq_norm2 (v := A b)) => [|j]; last by rewrite /scale_rows mul1r.
by rewrite -(sqrCK (norm2_ge0 _)) -dot_self construction_7_tight_example.2 eqxx mulr1.
Qed.

Example construction_7_epsilon_example : equiangular_within A 1 :=
  construction_7_epsilon pairs sizes isT scale built isT.

Example spark_by_counting_example : spark_at_least (scale_rows A (fun=> 1)) 9.
Proof.
have least (x : point D) : (8 <= replication x)%N by rewrite (eight x).1.
exact: (spark_by_counting placed scale (pbd_packing pairs) (isT : 0 < 8)%N least (fun=> oner_neq0 _) (@inj_id _)).
Qed.

Example construction_7_recovery_example : recovers A 1.
Proof.
apply: (construction_7_recovery built pairs sizes isT isT ltr01 unit_columns_example).
by case: (svalP found) => _ _ [_ ->].
Qed.
End Order7.

(** Construction 19 on the Fano plane is an ETF, 7 x 28 with coherence 1/3. *)
Section Fano.
Lemma plane_2 : is_plane 7 3 [:: 0; 1; 3]%N. Proof. by vm_compute. Qed.
Let found := plane_exists (or_introl erefl) plane_2.
Local Notation D := (sval found).
Local Notation A := (frame (@unit_scale C D)).
Let placed : well_placed D. Proof. by case: (svalP found). Qed.
Let pairs : pbd D. Proof. by case: (svalP found). Qed.
Let seven : #|point D| = 7%N /\ #|block D| = 7%N. Proof. by case: (svalP found). Qed.
Let three (x : point D) : replication x = 3%N /\ order_at x = 4%N. Proof. by case: (svalP found). Qed.
Let sizes : block_sizes_between D 3 3. Proof. by move=> b; case: (svalP found) => _ _ _ _ ->. Qed.
Let scale (x : point D) : unit_scale x != 0. Proof. exact/lt0r_neq0/unit_scale_gt0. Qed.
Let built : construction_19 D. Proof. by split=> [|x]; last case: (three x) => -> ->. Qed.

Let columns : #|frame_column D| = 28%N.
Proof. by rewrite card_columns (eq_bigr _ (fun x _ => (three x).2)) sum_nat_const seven.1. Qed.

Example construction_19_overlaps_example j k : j != k -> overlap A j k = 3%:R^-1.
Proof. by move/(construction_19_overlaps built pairs scale)->; rewrite !(three _).1 -expr2 sqrtCK. Qed.

Example construction_19_epsilon_example : equiangular_within A 0.
Proof. by have := construction_19_epsilon pairs sizes isT scale built; rewrite mul0r. Qed.

Let coherent : coherence_at_most A 3%:R^-1.
Proof. by split=> [|j k /construction_19_overlaps_example->]; rewrite ?lexx ?invr_ge0 ?ler0n. Qed.

Example welch_bound_example : welch A <= 3%:R^-1 := welch_bound (frame_no_zero_column placed scale) coherent.

Example welch_equality_example : etf (normalised A).
Proof.
have /card_gt1P[j [k [_ _ jk]]] : (1 < #|frame_column D|)%N by rewrite columns.
have wide : (#|block D| <= #|frame_column D|)%N by rewrite columns seven.2.
have attained := construction_19_overlaps_example jk.
have third : coherence A 3%:R^-1.
  by split; [exact: frame_no_zero_column placed scale | apply: coherent | exists j, k].
apply/(welch_equality (frame_no_zero_column placed scale) wide third)/eqP.
by have := construction_19_epsilon_example jk; rewrite mul0r normr_le0 subr_eq0 attained.
Qed.

Example recovery_by_epsilon_example : recovers A 1.
Proof.
apply: (recovery_by_epsilon ltr01 (fun j => unit_columns j placed) (lexx 0) construction_19_epsilon_example).
by rewrite seven.2 addr0 !mulr1; apply: le_of_squares; rewrite ?sqrtC_ge0 ?sqrtCK ?ler0n // -natrX ler_nat.
Qed.
End Fano.
End Planes.

(** There is such a field: the algebraic numbers. *)
Example field_example := welch_equality_example [numClosedFieldType of algC].
