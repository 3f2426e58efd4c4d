(** The theorems, applied to a 2 x 3 matrix with the null vector (3, 4, -5). *)
From ExactCS Require Import Noise Duals Nonnegative SupportTree.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Small.
Variable C : numClosedFieldType.
Let entry (rows : seq (seq nat)) i j : C := (nth 0%N (nth [::] rows i) j)%:R.
Let A (i : 'I_2) (j : 'I_3) := entry [:: [:: 5; 0; 3]; [:: 0; 5; 4]]%N i j.
Let mu : C := 4%:R / 5%:R.

Local Ltac each j := case: j => [[|[|[|//]]] ?].
Local Ltac expand := rewrite ?big_ord_recl ?big_ord0 /column /A /entry /= ?conjC_nat ?normr_nat.

Let gap p q (a b : C) : b - a = p.+1%:R / q.+1%:R -> a < b.
Proof. by move=> e; rewrite -subr_gt0 e divr_gt0 ?ltr0n. Qed.

Let lengths j : length A j = 5%:R.
Proof. by rewrite -[RHS]sqrCK ?ler0n //; congr sqrtC; each j; expand; ring. Qed.

Let pos : no_zero_column A.
Proof. by move=> j; rewrite lengths ltr0n. Qed.

(** The bounds on the lengths need not be equal, nor attained. *)
Let between : lengths_between A 5%:R (11%:R / 2%:R).
Proof. by split=> [|j]; rewrite ?ler0n // lengths lexx ler_pdivl_mulr ?ltr0n // -natrM ler_nat. Qed.

Let dots j k : dot (column A j) (column A k) = entry [:: [:: 25; 0; 15]; [:: 0; 25; 20]; [:: 15; 20; 25]]%N j k.
Proof. by rewrite /dot; each j; each k; expand; ring. Qed.

Let coherent : coherence_at_most A mu.
Proof.
split=> [|j k]; first by rewrite divr_ge0 ?ler0n.
rewrite /overlap !lengths dots normr_nat ler_pdivr_mulr ?mulr_gt0 ?ltr0n // mulrA divfK ?pnatr_eq0 //.
by rewrite -natrM ler_nat; each j; each k.
Qed.

Example coherence_at_most_one_example := coherence_at_most_one A.

Example recovers_zero_example := @recovers_zero _ _ _ A.

Example spark_by_coherence_example : spark_at_least A 3.
Proof.
by apply: (spark_by_coherence coherent (fun=> pos)); apply: (@gap 0 4); rewrite /mu -[(3 - 2)%N]/1%N; field.
Qed.

Example recovery_by_coherence_example : recovers A 1.
Proof.
by apply: (recovery_by_coherence coherent between); rewrite ?ltr0n //; apply: (@gap 0 4); rewrite /mu; field.
Qed.

Example recovery_iff_null_space_property_example : null_space_property A 1.
Proof. exact/recovery_iff_null_space_property/recovery_by_coherence_example. Qed.

Example spark_by_recovery_example : spark_at_least A 3.
Proof. exact: spark_by_recovery recovery_by_coherence_example. Qed.

Example rip_by_gershgorin_example : rip_at_most A 2 54%:R.
Proof.
by apply: (rip_by_gershgorin coherent between); apply: ltW; [apply: (@gap 10 19) | apply: (@gap 268 4)];
  rewrite /mu -[(2 - 1)%N]/1%N; field.
Qed.

Let entries i j : 0 <= A i j. Proof. exact: ler0n. Qed.
Let realA i : real_vector (A i). Proof. by move=> j; apply: ger0_real. Qed.

Example spark_by_nonnegativity_example : spark_at_least A 3.
Proof.
by apply: (spark_by_nonnegativity entries coherent pos); apply: (@gap 8 24); rewrite /mu -[(_ %/ 4)%N]/1%N; field.
Qed.

Example recovery_by_nonnegativity_example : recovers A 1.
Proof.
apply: (recovery_by_nonnegativity entries coherent
  (least := 5%:R) (greatest := 5%:R) (w := fun=> 1) (low := 5%:R) (high := 7%:R)).
- by split=> [|j]; rewrite ?ler0n // lengths lexx.
- by rewrite ltr0n.
- by rewrite ltr0n ler_nat.
- by move=> j; each j; expand; rewrite !mul1r ?addr0 ?add0r -?natrD !ler_nat.
by apply: (@gap 3 6); rewrite /mu; field.
Qed.

Example recovery_by_real_null_vectors_example : recovers A 1.
Proof.
apply: recovery_by_real_null_vectors realA _ => h S h0 _ nz St; rewrite -mulr_natl.
exact: recovery_iff_null_space_property_example.
Qed.

(** With these multipliers, row j of I - Y* A is the null vector's entry j times (1, 1, -1) / 12. *)
Let size_of (j : 'I_3) := (j + 3)%N.
Let Y (i : 'I_2) (j : 'I_3) : C :=
  ((nat_of_ord i == j)%:R - (-1) ^+ (1 < j)%N * (size_of j)%:R / 12%:R) / 5%:R.

Let defects j k : defect A Y j k = (-1) ^+ ((1 < j) (+) (1 < k))%N * ((size_of j)%:R / 12%:R).
Proof.
have realY i : (Y i j)^* = Y i j.
  by apply: conj_Creal; rewrite !(realn, realM, realB, realV, realX, realN, real1).
rewrite /defect /dot; under eq_bigr do rewrite realY.
by rewrite {realY}/Y /size_of; each j; each k; expand; field.
Qed.

Let defect_size j k : `|defect A Y j k| = (size_of j)%:R / 12%:R.
Proof. by rewrite defects normrMsign normf_div !normr_nat. Qed.

Let defect_le j k : `|defect A Y j k| <= 5%:R / 12%:R.
Proof. by rewrite defect_size ler_wpmul2r ?invr_ge0 ?ler0n // ler_nat; each j. Qed.

Example recovery_by_multipliers_example : recovers A 1.
Proof.
apply: (recovery_by_multipliers (Y := Y)) => k S St.
have five : 0 <= 5%:R / 12%:R :> C by rewrite divr_ge0 ?ler0n.
apply: le_lt_trans (ler_wmuln2r 2 (sum_le_card five St (fun j _ => defect_le j k))) _.
by apply: (@gap 0 5); field.
Qed.

Example recovery_by_tree_example : recovers A 1.
Proof.
apply: recovery_by_tree realA _ _; first by rewrite card_ord.
apply: Extended => [|j b _]; rewrite ?cards0 // setU0; apply: Closed; rewrite ?cards1 //.
exists (fun i => (-1) ^+ b * 2%:R * Y i j).
have z k : 'Re (dot (fun i => (-1) ^+ b * 2%:R * Y i j) (column A k))
    = (-1) ^+ b * (2%:R * ((j == k)%:R - defect A Y j k)).
  rewrite -[RHS](Creal_ReP _ _); last by rewrite defects !(realn, realM, realB, realV, realX, realN, real1).
  rewrite /defect opprB addrC subrK !mulr_sumr; congr ('Re _); apply: eq_bigr => i _.
  by rewrite 2!rmorphM rmorph_sign rmorph_nat; algebra.
have surplus : 0 < 2%:R * (1 - defect A Y j j) - 1.
  rewrite defects addbb mul1r /size_of.
  by case: j {z} => [[|[|[|//]]] ?] /=; [apply: (@gap 0 1) | apply: (@gap 0 2) | apply: (@gap 0 5)]; field.
split=> [k /set1P->|]; first by rewrite z !eqxx signrMK.
rewrite cards1 mulr0 big_set1 z !eqxx signrMK big1 ?subr0 // => k; rewrite !inE eq_sym z => /negPf->.
apply: max_r; rewrite normrMsign sub0r normrM normrN normr_nat subr_le0.
by apply: le_trans (ler_wpmul2l (ler0n _ 2) (defect_le j k)) (ltW _); apply: (@gap 0 5); field.
Qed.

(** The signal (1, 0, 0), and its measurements. *)
Let x (j : 'I_3) : C := (j == ord0)%:R.
Let y := times A x.

Let supp_x : supp x = [set ord0].
Proof. by apply/setP => j; rewrite !inE pnatr_eq0 eqb0 negbK. Qed.

Example recovered_by_dual_example : recovered A x.
Proof.
have dual k : dot (fun i => A i ord0 / 25%:R) (column A k) = entry [:: [:: 5; 0; 3]]%N 0 k / 5%:R.
  by rewrite /dot; each k; expand; rewrite !fmorph_div !rmorph_nat; field.
apply: (@recovered_by_dual _ _ _ A x (fun i => A i ord0 / 25%:R) Y 0 (3%:R / 5%:R) (3%:R / 12%:R) (3%:R / 12%:R));
  rewrite ?supp_x //.
- by move=> k /set1P->; rewrite dual /sign /x /entry /= normr1 divr1 conjC1 divff ?subrr ?normr0 ?pnatr_eq0.
- by move=> k; rewrite inE dual normf_div !normr_nat ler_pmul2r ?invr_gt0 ?ltr0n // ler_nat; each k.
- by move=> k; rewrite big_set1 defect_size if_same.
- by apply: (@gap 2 3); field.
by apply: (@gap 2 9); field.
Qed.

Example not_recovered_by_descent_example : ~ recovered A (fun j : 'I_3 => (j < 2)%N%:R).
Proof.
apply (not_recovered_by_descent (h := fun j : 'I_3 => (-1) ^+ (j < 2)%N * (size_of j)%:R)).
- by move=> i; rewrite /times /size_of; case: i => [[|[|//]] ?]; expand;
    rewrite /bump /= !add1n !addSn add0n; ring.
- by exists ord0; rewrite mulf_neq0 ?signr_eq0 ?pnatr_eq0.
left; rewrite /mass big_mkcond [X in _ + X]big_mkcond !big_ord_recl !big_ord0 !inE /sign /size_of /=.
rewrite oner_eq0 eqxx /= normr1 divr1 conjC1 !mul1r normr_nat !(Creal_ReP _ _) ?rpredMsign ?realn //.
by apply: (@gap 1 0); rewrite /bump /=; field.
Qed.

Let fit : fits A y 1 x.
Proof. by rewrite /fits /norm2 big1 ?sqrtC0 // => i _; rewrite /minus subrr normr0 expr0n. Qed.

Let sparse_x : sparse 1 x. Proof. by rewrite /sparse supp_x cards1. Qed.
Let least0 : 0 < 5%:R :> C. Proof. by rewrite ltr0n. Qed.

Example error_before_measuring_example :=
  error_before_measuring coherent between least0 sparse_x (lexx _) fit fit (lexx _).

Example error_bound_example z : fits A y 1 z -> norm1 z <= norm1 x -> norm2 (minus z x) <= 15%:R.
Proof.
apply: (error_bound coherent between (k := 1) (tau := 0) (root := 1) _ _ _ _ _ sparse_x _ fit);
  rewrite ?divr_ge0 ?ler0n ?mass_off_supp //.
- by apply: (@gap 0 4); rewrite /mu; field.
- by rewrite mul0r addr0 mulr1 sqrtC1.
have -> : (1 + mu) * 5%:R - 2%:R * 1%:R * mu * (11%:R / 2%:R) = 5%:R^-1 by rewrite /mu; field.
by rewrite invrK; apply/ltW/(@gap 440 0); rewrite /mu; field.
Qed.

Example weights_by_coherence_example := weights_by_coherence coherent sparse_x.
Example weights_by_rip_example := weights_by_rip rip_by_gershgorin_example (leqW sparse_x).

Let weight j := (1 - (minn (1 + 1) #|'I_3| - 1)%:R * mu) * length A j ^+ 2.
Let weight0 j : 0 < weight j.
Proof. by rewrite /weight lengths card_ord -[(_ - 1)%N]/1%N; apply: (@gap 4 0); rewrite /mu; field. Qed.

Example error_if_sparse_example :=
  error_if_sparse weight0 (fun h => weights_by_coherence coherent (h := h)) sparse_x sparse_x fit.

Example bounded_below_by_factor_example : bounded_below_on A (supp x) 9%:R.
Proof.
apply: (bounded_below_by_factor (B := fun (_ : 'I_1) _ => 4%:R)) => j; rewrite supp_x => /set1P->.
rewrite big_pred0 => [|k]; last by rewrite inE andbN.
by rewrite dots /dot big_ord_recl big_ord0 /column conjC_nat /entry /=; apply: le_from (lexx 0) _; ring.
Qed.

Let lambda0 : 0 < 9%:R :> C. Proof. by rewrite ltr0n. Qed.
Let misfit : 0 <= (0 : C) <= norm2 (residual A y x). Proof. by rewrite lexx /=. Qed.

Example error_on_support_example :=
  error_on_support (subxx _) lambda0 bounded_below_by_factor_example (lexx _) misfit (subxx _) fit.

Let long j : length A j <= 5%:R. Proof. by rewrite lengths. Qed.
Let separates j : (if j \in supp x then 0 else 1) <= 'Re (dot (column A (@Ordinal 3 1 isT)) (column A j)).
Proof. by rewrite dots Re_id ?ler0n // supp_x inE; each j; rewrite /entry /= ?ler1n. Qed.

Example error_if_nonnegative_example :=
  error_if_nonnegative (subxx _) lambda0 bounded_below_by_factor_example (lexx _) misfit
    (ler0n _ 5) long separates (fun j => ler0n _ _ : 0 <= x j) fit.
End Small.
