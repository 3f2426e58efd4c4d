(** L22: matrices with no negative entry. Signals and null vectors may be complex. *)
From ExactCS Require Export Coherence.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Nonnegative.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C) (mu : C).
Hypotheses (entries : forall i j, 0 <= A i j) (coherent : coherence_at_most A mu).
Implicit Types h : J -> C.
Let negative h := [set k | h k < 0].

Lemma real_null h j : null A h -> exists g,
  [/\ null A g, real_vector g, g j = `|h j| & forall k, `|g k| <= `|h k|].
Proof.
move=> h0; have [hj|hj] := eqVneq (h j) 0.
  by exists (fun=> 0); split=> [i|k||k]; rewrite ?hj ?normr0 ?real0 //; apply: big1 => k _; rewrite mulr0.
exists (fun k => 'Re (`|h j| / h j * h k)); split=> [i|k||k]; rewrite ?Creal_Re ?divfK ?(@Re_id _ `|h j|) //.
  rewrite -[RHS](@Re_id _ 0) // -[in RHS](mulr0 (`|h j| / h j)) -(h0 i) mulr_sumr Re_sum.
  by apply: eq_bigr => k _; rewrite mulrCA [RHS]ReMl // ger0_real.
apply: le_trans (leif_normC_Re_Creal _) _.
by rewrite normrM normf_div normr_id divff ?mul1r // normr_eq0.
Qed.

Lemma balance (c : J -> C) h : real_vector h -> \sum_k c k * h k = 0 ->
  \sum_(k in ~: negative h) c k * `|h k| = \sum_(k in negative h) c k * `|h k|.
Proof.
move=> real; rewrite (bigID (mem (negative h))) /= addrC => /eqP; rewrite addr_eq0 -sumrN => /eqP e.
rewrite [RHS](eq_bigr (fun k => - (c k * h k))) -?e => [|k]; last by rewrite inE => /ltr0_norm->; rewrite mulrN.
by apply: eq_big => k; rewrite !inE // -real_leNgt ?real0 // => /ger0_norm->.
Qed.

Lemma positive_entry h j : null A h -> real_vector h -> 0 < length A j -> 0 <= h j ->
  `|stretched A h j| <= mu * mass (negative h) (stretched A h).
Proof.
move=> h0 real pos hj; pose G k := dot (column A j) (column A k).
have G0 k : 0 <= G k by apply: sumr_ge0 => i _; rewrite mulr_ge0 ?conjC_ge0 ?entries.
have out : j \notin negative h by rewrite inE le_gtF.
rewrite -(ler_pmul2l pos); apply: (@le_trans _ _ (\sum_(k in ~: negative h) G k * `|h k|)).
  rewrite (bigD1 j) ?in_setC //= {1}/G dot_self stretchedE mulrA ler_addl.
  by apply: sumr_ge0 => k _; rewrite mulr_ge0.
rewrite balance -?dot_times ?dot_null // !mulr_sumr; apply: ler_sum => k hk.
have jk : j != k by apply: contraNneq out => ->.
have := ler_wpmul2r (normr_ge0 (h k)) (dot_le coherent jk); rewrite (ger0_norm (G0 k)) stretchedE.
by move/le_from; apply; algebra.
Qed.

Theorem spark_by_nonnegativity s :
  no_zero_column A -> ((s - 1) ^ 2 %/ 4)%:R * mu ^+ 2 < 1 -> spark_at_least A s.
Proof.
move=> pos small h' /real_null reduce [j hj]; have [h [h0 real hjE within]] := reduce j.
rewrite leqNgt; apply/negP => few; have mu0 := coherent.1; pose g k := - h k.
have g0 : null A g by move=> i; rewrite -oppr0 -(h0 i) -sumrN; apply: eq_bigr => k _; rewrite mulrN.
have real_g : real_vector g by move=> k; rewrite realN.
have same k : `|stretched A g k| = `|stretched A h k| by rewrite !stretchedE normrN.
pose P := mass (negative g) (stretched A g); pose Q := mass (negative h) (stretched A h).
have PQ : P <= #|negative g|%:R * (mu * Q).
  apply: sum_le_card; rewrite ?mulr_ge0 ?mass_ge0 // => k; rewrite inE oppr_lt0 same => /ltW.
  exact: positive_entry.
have QP : Q <= #|negative h|%:R * (mu * P).
  apply: sum_le_card; rewrite ?mulr_ge0 ?mass_ge0 // => k; rewrite inE -oppr_gt0 -same => /ltW.
  exact: (positive_entry g0).
have P0 : 0 < P.
  rewrite /P /mass (bigD1 j) /= ?inE ?oppr_lt0 ?hjE ?normr_gt0 // ltr_paddr ?sumr_ge0 //.
  by rewrite same stretchedE hjE normr_id mulr_gt0 ?normr_gt0.
have count : (#|negative g| + #|negative h| <= #|supp h'|)%N.
  rewrite -cardsUI (_ : _ :&: _ = set0) ?cards0 ?addn0; last first.
    by apply/setP => k; rewrite !inE oppr_lt0 lt_asym.
  apply/subset_leq_card/subsetP => k; rewrite !inE; apply: contraTneq => e.
  by have := within k; rewrite e normr0 normr_le0 /g => /eqP->; rewrite oppr0 ltxx.
have : (#|negative g| * #|negative h| <= (s - 1) ^ 2 %/ 4)%N.
  rewrite leq_divRL // mulnC (leq_trans (nat_AGM2 _ _)) // leq_sqr (leq_trans count) //.
  by move: #|_| few => n; lia.
rewrite -(ler_nat C) natrM => /(ler_wpmul2r (exprn_ge0 2 mu0))/le_lt_trans/(_ small).
rewrite -(ltr_pmul2r P0) => less; suff : 0 < 0 :> C by rewrite ltxx.
apply: lt_from (ltr_le_add less (ler_add PQ (ler_wpmul2l (mulr_ge0 (ler0n _ #|negative g|) mu0) QP))) _.
by algebra.
Qed.

(** The weights w may be any. The ratio beta is low / high. *)
Theorem recovery_by_nonnegativity t least greatest (w : I -> C) low high :
  lengths_between A least greatest -> 0 < least ->
  0 < low <= high -> (forall j, low <= \sum_i w i * A i j <= high) ->
  2%:R * t%:R * (greatest * mu) < least * (1 + low / high) -> recovers A t.
Proof.
move=> between least0 /andP[low0 /(lt_le_trans low0) high0] sums enough; have mu0 := coherent.1.
have beta1 : 0 < 1 + low / high by rewrite addr_gt0 ?divr_gt0.
apply: recovery_by_entries enough _ => [|h' j /(real_null j)[h [h0 real hjE within]]]; first exact: mulr_gt0.
have /andP[short long] := between.2 j; have pos := lt_le_trans least0 short.
have greatest0 : 0 <= greatest by apply: le_trans long.
pose Q := mass (negative h) h; have entry : least * `|h' j| <= greatest * mu * Q.
  apply: le_trans (le_trans _ (positive_entry h0 real pos _)) _; rewrite ?hjE //.
    by rewrite stretchedE hjE normr_id ler_wpmul2r.
  rewrite -mulrA mulrCA ler_wpmul2l // mulr_sumr; apply: ler_sum => k _.
  by rewrite stretchedE ler_wpmul2r //; case/andP: (between.2 k).
have share : low / high * Q <= mass (~: negative h) h.
  rewrite mulrAC ler_pdivr_mulr // [X in _ <= X]mulrC !mulr_sumr.
  apply: (@le_trans _ _ (\sum_(k in negative h) (\sum_i w i * A i k) * `|h k|)).
    by apply: ler_sum => k _; rewrite ler_wpmul2r //; case/andP: (sums k).
  rewrite -balance //; first by apply: ler_sum => k _; rewrite ler_wpmul2r //; case/andP: (sums k).
  rewrite -[RHS](dot_null (fun i => (w i)^*) h0) dot_times; apply: eq_bigr => k _; congr (_ * _).
  by apply: eq_bigr => i _; rewrite conjCK.
have total : norm1 h <= norm1 h' by apply: ler_sum => k _.
rewrite (norm1_split (negative h)) -/Q in total.
have := ler_add (ler_wpmul2l (ltW beta1) entry) (ler_wpmul2l (mulr_ge0 greatest0 mu0) (ler_add share total)).
by move/le_from; apply; algebra.
Qed.
End Nonnegative.
