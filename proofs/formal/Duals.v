(** Recovery from dual vectors, and its failure along a null vector: L11 and L12. *)
From ExactCS Require Export Coherence.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Duals.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C).
Implicit Types (h x z : J -> C) (S : {set J}) (Y : I -> J -> C).

Lemma mass_by_defect Y S h : null A h -> mass S h <= \sum_k (\sum_(j in S) `|defect A Y j k|) * `|h k|.
Proof.
move=> h0; under [X in _ <= X]eq_bigr do rewrite mulr_suml.
rewrite exchange_big; apply: ler_sum => j _ /=; have -> : h j = \sum_k defect A Y j k * h k.
  under eq_bigr do rewrite mulrBl.
  rewrite sumrB -dot_times dot_null // subr0 (bigD1 j) //= eqxx mul1r big1 ?addr0 // => k.
  by rewrite eq_sym => /negPf->; rewrite mul0r.
by apply: le_trans (ler_norm_sum _ _ _) (ler_sum _ _) => k _; rewrite normrM.
Qed.

(** L11. *)
Theorem recovery_by_multipliers Y t :
  (forall k S, (#|S| <= t)%N -> (\sum_(j in S) `|defect A Y j k|) *+ 2 < 1) -> recovers A t.
Proof.
move=> small; apply/recovery_iff_null_space_property => h S h0 [k hk] St.
apply: le_lt_trans (ler_wpmul2l (ler0n _ 2) (mass_by_defect Y S h0)) _.
rewrite mulr_sumr /norm1 (bigD1 k) // [X in _ < X](bigD1 k) //=; apply: ltr_le_add.
  by rewrite mulrA gtr_pmull ?normr_gt0 // mulr_natl small.
by apply: ler_sum => l _; rewrite mulrA ler_pimull // mulr_natl ltW ?small.
Qed.

Lemma sign_norm x j : j \in supp x -> `|(sign x j)^*| = 1.
Proof. by rewrite inE => xj; rewrite norm_conjC normf_div normr_id divff // normr_eq0. Qed.

Lemma conj_sign x j : (sign x j)^* = (x j)^* / `|x j|.
Proof. by rewrite rmorphM fmorphV /= conj_normC. Qed.

Lemma sign_turns x j : j \in supp x -> (sign x j)^* * x j = `|x j|.
Proof. by rewrite inE => xj; rewrite conj_sign mulrAC -normCKC mulfK // normr_eq0. Qed.

Lemma sum_split S (F : J -> C) : \sum_j F j = \sum_(j in S) F j + \sum_(j in ~: S) F j.
Proof. by rewrite (bigID (mem S)) /=; congr (_ + _); apply: eq_bigl => j; rewrite inE. Qed.

(** L12 (a). *)
Theorem recovered_by_dual x y Y eta theta alpha beta : let S := supp x in
  (forall k, k \in S -> `|dot y (column A k) - (sign x k)^*| <= eta) ->
  (forall k, k \notin S -> `|dot y (column A k)| <= theta) ->
  (forall k, \sum_(j in S) `|defect A Y j k| <= if k \in S then alpha else beta) ->
  0 <= eta -> alpha < 1 -> eta * beta < (1 - theta) * (1 - alpha) -> recovered A x.
Proof.
move=> S near small sums eta0 alpha1 enough z /null_minus; set h := minus z x => h0 nz.
rewrite -subr_gt0 in alpha1; pose P := mass S h; pose Q := mass (~: S) h.
have held : (1 - alpha) * P <= beta * Q.
  rewrite mulrBl mul1r ler_subl_addl; apply: le_trans (mass_by_defect Y S h0) _.
  rewrite (sum_split S) !mulr_sumr; apply: ler_add; apply: ler_sum => k kS; rewrite ler_wpmul2r //.
    by have := sums k; rewrite kS.
  by have := sums k; rewrite in_setC in kS; rewrite (negPf kS).
have Q0 : 0 < Q.
  rewrite lt0r mass_ge0 andbT; apply: contraTneq (norm1_gt0 nz) => e; rewrite le_gtF //.
  by move: held; rewrite (norm1_split S) -/Q e mulr0 addr0 pmulr_rle0.
pose F k := 'Re (dot y (column A k) * h k).
have total : 0 <= \sum_(k in S) F k + \sum_(k in ~: S) F k.
  by rewrite -sum_split -Re_sum -dot_times dot_null // Re_id.
have on_S : mass S x + \sum_(k in S) F k <= mass S z + eta * P.
  rewrite mulr_sumr -!big_split; apply: ler_sum => k kS /=.
  have := Re_le ((sign x k)^* * z k); rewrite normrM sign_norm // mul1r => turned.
  have := Re_le ((dot y (column A k) - (sign x k)^*) * h k); rewrite normrM.
  move/le_trans/(_ (ler_wpmul2r (normr_ge0 _) (near k kS)))/(ler_add turned); apply: le_trans.
  rewrite -[`|x k|]Re_id // -sign_turns // -!ReD le_eqVlt; apply/orP; left; apply/eqP; congr ('Re _).
  by rewrite /h /minus; algebra.
have off_S : \sum_(k in ~: S) F k <= theta * Q.
  rewrite mulr_sumr; apply: ler_sum => k; rewrite in_setC => /small le.
  by apply: le_trans (Re_le _) _; rewrite normrM ler_wpmul2r.
rewrite -mass_supp (norm1_split S z) -/S -(ltr_pmul2l alpha1).
have -> : mass (~: S) z = Q by apply: eq_bigr => k; rewrite in_setC /h /minus => /off_supp->; rewrite subr0.
move: enough; rewrite -(ltr_pmul2r Q0) => enough.
have gain := ler_wpmul2l (ltW alpha1) (ler_add total (ler_add on_S off_S)).
by apply: lt_from (ltr_le_add enough (ler_add gain (ler_wpmul2l eta0 held))) _; algebra.
Qed.

Lemma step x h tau (bend : J -> C) : null A h -> nonzero h -> 0 < tau ->
  (forall j, j \in supp x -> `|x j + tau * h j| <= `|x j| + tau * ('Re ((sign x j)^* * h j) + bend j)) ->
  \sum_(j in supp x) 'Re ((sign x j)^* * h j) + mass (~: supp x) h + \sum_(j in supp x) bend j <= 0 ->
  ~ recovered A x.
Proof.
move=> h0 [k hk] tau0 le flat /(_ (fun j => x j + tau * h j)) rec.
suff : norm1 x < norm1 x by rewrite ltxx.
apply: lt_le_trans (rec _ _) _.
- move=> i; rewrite -[RHS]addr0 -(mulr0 tau) -(h0 i) mulr_sumr -big_split.
  by apply: eq_bigr => j _ /=; algebra.
- by exists k; rewrite /minus addrC addKr mulf_neq0 // gt_eqF.
rewrite (norm1_split (supp x)) -mass_supp.
have -> : mass (~: supp x) (fun j => x j + tau * h j) = tau * mass (~: supp x) h.
  by rewrite mulr_sumr; apply: eq_bigr => j; rewrite in_setC => /off_supp->; rewrite add0r normrM gtr0_norm.
have := ler_sum (index_enum J) le; rewrite big_split /= -mulr_sumr big_split /= => on_S.
by apply: le_from (ler_add on_S (ler_wpmul2l (ltW tau0) flat)) _; rewrite /mass; algebra.
Qed.

(** L12 (b). *)
Theorem not_recovered_by_descent x h : null A h -> nonzero h ->
  let slope := \sum_(j in supp x) 'Re ((sign x j)^* * h j) + mass (~: supp x) h in
  slope < 0 \/ slope = 0 /\ real_vector (fun j => (x j)^* * h j) -> ~ recovered A x.
Proof.
move=> h0 nz slope [down | [flat straight]].
  pose bend j := `|h j| ^+ 2 / `|x j|; pose K := \sum_(j in supp x) bend j.
  have K1 : 0 < 1 + K by rewrite ltr_paddr // sumr_ge0 // => j _; rewrite divr_ge0 ?exprn_ge0.
  have [tau tau0 short] : exists2 tau, 0 < tau & tau * (1 + K) = - slope.
    by exists (- slope / (1 + K)); rewrite ?divr_gt0 ?oppr_gt0 // divfK // gt_eqF.
  apply: (step (bend := fun j => tau * bend j) h0 nz tau0) => [j|]; last first.
    by rewrite -mulr_sumr -/K -/slope -[slope]opprK -short; apply: le_from (ltW tau0) _; algebra.
  rewrite inE -normr_gt0 => xj; rewrite -(ler_pmul2l (addr_gt0 xj xj)).
  have : `|x j + tau * h j| - `|x j| \is Num.real by rewrite realB ?normr_real.
  rewrite realEsqr sqrrB norm_sqrD [_^* * _]mulrCA (ReMl (gtr0_real tau0)).
  rewrite (normrM tau) (gtr0_norm tau0) => square.
  have -> : 'Re ((sign x j)^* * h j) = 'Re ((x j)^* * h j) / `|x j|.
    by rewrite conj_sign mulrAC (@ReMr _ `|x j|^-1) // realV normr_real.
  apply: le_from (addr_ge0 square (exprn_ge0 2 (mulr_ge0 (ltW tau0) (normr_ge0 (h j))))) _.
  by rewrite /bend; move: `|x j + _| ('Re _) `|h j| `|x j| xj => a b c d d0; field; rewrite gt_eqF.
pose K := \sum_j `|h j| / `|x j|; have ratio0 j : 0 <= `|h j| / `|x j| by rewrite divr_ge0.
have K1 : 0 < 1 + K by rewrite ltr_paddr // sumr_ge0.
have tau0 : 0 < (1 + K)^-1 by rewrite invr_gt0.
apply: (step (bend := fun=> 0) h0 nz tau0) => [j xj|]; last by rewrite -/slope flat big1 ?addr0.
have along : (sign x j)^* * h j \is Num.real by rewrite conj_sign mulrAC realM ?realV ?normr_real ?straight.
rewrite addr0 (Creal_ReP _ along) -[X in X <= _]mul1r -[X in X * _ <= _](sign_norm xj).
rewrite -normrM mulrDr sign_turns // mulrCA.
rewrite ger0_norm // -ler_subl_addl sub0r; apply: real_lerNnormlW; first by rewrite realM // gtr0_real.
rewrite normrM (normrM _ (h j)) sign_norm // mul1r (gtr0_norm tau0) ler_pdivr_mull // -ler_pdivr_mulr.
  exact: ler_paddl ler01 (le_sum j ratio0).
by rewrite normr_gt0; rewrite inE in xj.
Qed.
End Duals.
