(** L21: the Welch bound, with equality just for an ETF. *)
From ExactCS Require Export Basics.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Welch.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C).
Local Notation U := (normalised A).
Local Notation n := (#|I|%:R : C).
Local Notation N := (#|J|%:R : C).

Lemma welch_ge0 : 0 <= welch A.
Proof. by rewrite sqrtC_ge0 divr_ge0 ?ler0n. Qed.

Lemma frame_potential (M : I -> J -> C) :
  \sum_j \sum_k `|dot (column M j) (column M k)| ^+ 2 = \sum_i \sum_i' `|dot (M i') (M i)| ^+ 2.
Proof.
under eq_bigr do under eq_bigr do rewrite normCK dot_conj big_distrlr /=.
under [RHS]eq_bigr do under eq_bigr do rewrite normCKC dot_conj big_distrlr /=.
rewrite pair_bigA [RHS]pair_bigA /=.
under eq_bigr do rewrite pair_bigA /=.
under [RHS]eq_bigr do rewrite pair_bigA /=.
by rewrite exchange_big; apply: eq_bigr => i _; apply: eq_bigr => j _; rewrite /column; ring.
Qed.

Lemma dot_normalised j k :
  dot (column U j) (column U k) = dot (column A j) (column A k) / (length A j * length A k).
Proof.
rewrite /dot mulr_suml; apply: eq_bigr => i _.
by rewrite /column /normalised rmorphM /= (@geC0_conj _ (_^-1)) ?invr_ge0 // invfM mulrACA.
Qed.

Lemma overlap_dot j k : `|dot (column U j) (column U k)| = overlap A j k.
Proof. by rewrite dot_normalised normf_div (@ger0_norm _ (_ * _)) ?mulr_ge0. Qed.

Hypothesis pos : no_zero_column A.

Lemma dot_unit j : dot (column U j) (column U j) = 1.
Proof. by rewrite dot_normalised dot_self divff // mulf_neq0 // gt_eqF //; apply: pos. Qed.

Lemma length_normalised j : length U j = 1.
Proof. by rewrite -sqrtC1 -(dot_unit j) dot_self sqrCK. Qed.

Lemma overlap_normalised j k : overlap U j k = overlap A j k.
Proof. by rewrite -[RHS]overlap_dot /overlap !length_normalised mulr1 divr1. Qed.

Lemma trace : \sum_i dot (U i) (U i) = N.
Proof. by rewrite exchange_big /= (eq_bigr _ (fun j _ => dot_unit j)) sumr_const. Qed.

Lemma has_rows (j : J) : 0 < n.
Proof.
rewrite ltr0n lt0n; apply: contraTneq (pos j) => /card0_eq none.
by rewrite /length /norm2 big_pred0 // sqrtC0 ltxx.
Qed.

(** How far U is from tight. *)
Definition slack := \sum_i \sum_i' `|dot (U i') (U i) - N / n * (i == i')%:R| ^+ 2.

Lemma slack_ge0 : 0 <= slack.
Proof. by apply: sumr_ge0 => i _; apply: squares_ge0. Qed.

Lemma slackE : 0 < n -> slack = \sum_i \sum_i' `|dot (U i') (U i)| ^+ 2 - N ^+ 2 / n.
Proof.
move=> n0; have real_a : (N / n)^* = N / n by rewrite geC0_conj // divr_ge0 ?ler0n.
have -> : N ^+ 2 / n = \sum_i (2%:R * (N / n) * dot (U i) (U i) - (N / n) ^+ 2).
  rewrite sumrB -mulr_sumr trace sumr_const -[(_ / _) ^+ 2 *+ _]mulr_natr.
  by move: n N n0 => p q p0; field; rewrite gt_eqF.
rewrite -sumrB; apply: eq_bigr => i _; rewrite (bigD1 i) // [in RHS](bigD1 i) //= [RHS]addrAC.
congr (_ + _); last by apply: eq_bigr => i' /negPf; rewrite eq_sym => ->; rewrite mulr0 subr0.
by rewrite eqxx mulr1 !normCK rmorphB /= dot_conj real_a; move: (N / n) => a; ring.
Qed.

Lemma sum_pairs (c : C) : \sum_(j : J) \sum_(k | k != j) c = c * (N * (#|J| - 1)%:R).
Proof.
under eq_bigr do rewrite sumr_const cardC1.
by rewrite sumr_const subn1 -natrM mulr_natr mulnC mulrnA.
Qed.

Lemma welch_identity : (1 < #|J|)%N -> (#|I| <= #|J|)%N ->
  \sum_j \sum_(k | k != j) overlap A j k ^+ 2 = \sum_(j : J) \sum_(k | k != j) welch A ^+ 2 + slack.
Proof.
move=> two wide; have /card_gt0P[/has_rows n0 _] := ltnW two.
rewrite sum_pairs slackE // -frame_potential.
under [in RHS]eq_bigr => j _ do rewrite (bigD1 j) //= dot_unit normr1 expr1n.
under [in RHS]eq_bigr do under eq_bigr do rewrite overlap_dot.
have N1 : 0 < N - 1 by rewrite subr_gt0 ltr1n.
rewrite big_split /= sumr_const sqrtCK natrM !natrB // 1?ltnW //.
by move: (\sum_j _) n N n0 N1 => s p q p0 q1; field; rewrite !gt_eqF.
Qed.

Theorem welch_bound mu : coherence_at_most A mu -> welch A <= mu.
Proof.
case=> mu0 le; have [|wide] := leqP #|J| #|I|.
  by rewrite /welch -subn_eq0 => /eqP->; rewrite mul0r sqrtC0.
have /card_gt0P[j0 _] := leq_ltn_trans (leq0n _) wide; have := has_rows j0; rewrite ltr0n => n0.
have two := leq_ltn_trans n0 wide; apply: le_of_squares welch_ge0 mu0 _.
have pairs : 0 < N * (#|J| - 1)%:R by rewrite mulr_gt0 // ltr0n ?subn_gt0 // ltnW.
rewrite -(ler_pmul2r pairs) -!sum_pairs; apply: le_trans (ler_paddr slack_ge0 (lexx _)) _.
rewrite -welch_identity // 1?ltnW //; do 2!apply: ler_sum => ? ?.
by rewrite le_squares ?overlap_ge0 // le // eq_sym.
Qed.

Lemma etf_at_welch : (1 < #|J|)%N -> (#|I| <= #|J|)%N -> coherence_at_most A (welch A) -> etf U.
Proof.
move=> two wide [_ le]; have /card_gt0P[/has_rows n0 _] := ltnW two.
have gap j k : k != j -> 0 <= welch A ^+ 2 - overlap A j k ^+ 2.
  by rewrite eq_sym subr_ge0 => /le; apply/le_squares/overlap_ge0.
have gaps j (_ : true) := sumr_ge0 (index_enum J) (gap j).
have : \sum_j \sum_(k | k != j) (welch A ^+ 2 - overlap A j k ^+ 2) + slack == 0.
  by under eq_bigr do rewrite sumrB; rewrite sumrB addrAC -welch_identity // subrr.
rewrite paddr_eq0 ?slack_ge0 ?(sumr_ge0 _ gaps) // => /andP[/eqP no_gap /eqP no_slack].
split; first exact: length_normalised.
  exists (N / n); split=> [|i i']; first by rewrite divr_gt0 // ltr0n ltnW.
  have /(_ i isT) row := psumr_eq0P (fun i _ => squares_ge0 _ _) no_slack.
  have /(_ i' isT)/eqP := psumr_eq0P (fun i _ => exprn_ge0 2 (normr_ge0 _)) row.
  by rewrite sqrf_eq0 normr_eq0 subr_eq0 => /eqP.
exists (welch A) => j k; rewrite eq_sym overlap_normalised => kj.
have /eqP := psumr_eq0P (gap j) (psumr_eq0P gaps no_gap isT) kj.
by rewrite subr_eq0 eqr_expn2 ?welch_ge0 ?overlap_ge0 // => /eqP.
Qed.

Theorem welch_equality mu : (#|I| <= #|J|)%N -> coherence A mu -> (mu = welch A <-> etf U).
Proof.
move=> wide [_ le [j [k [jk attained]]]]; have two : (1 < #|J|)%N by apply/card_gt1P; exists j, k.
split=> [e | [_ [a [_ tightU]] [c equal]]]; first by apply: etf_at_welch; rewrite // -e.
have aE : a = N / n.
  rewrite -trace (eq_bigr (fun=> a)) => [|i _]; last by rewrite tightU eqxx mulr1.
  by rewrite sumr_const -[a *+ _]mulr_natr mulfK // gt_eqF // (has_rows j).
have no_slack : slack = 0 by do 2!apply: big1 => ? _; rewrite tightU aE subrr normr0 expr0n.
have pairs : N * (#|J| - 1)%:R != 0 by rewrite gt_eqF // mulr_gt0 // ltr0n ?subn_gt0 // ltnW.
apply/eqP; rewrite -(@eqr_expn2 _ 2) ?welch_ge0 ?le.1 //; apply/eqP/(mulIf pairs).
rewrite -!sum_pairs -[RHS]addr0 -[X in _ + X]no_slack -welch_identity //; do 2!apply: eq_bigr => ? ?.
by rewrite -attained -!overlap_normalised !equal // eq_sym.
Qed.
End Welch.
