(** Tests on fractions that imply each claim, once a few figures of the matrix are known. *)
From mathcomp Require Import matrix mxalgebra.
From ExactCS Require Export Fractions Coherence Welch.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

(** The kernel runs the test, once, when the proof ends. *)
Ltac run := vm_cast_no_check (erefl true).
Ltac by_test lemma := apply lemma; run.

Section Claims.
Variables (C : numClosedFieldType) (n N : nat) (A : 'I_n -> 'I_N -> C).
Local Notation q := (@rational C).
Local Notation root x := (sqrtC (q x)).

(** The figures are squares: of the extreme lengths, and of the extreme overlaps. *)
Definition has_lengths least greatest := 0 < q least /\ lengths_from A (root least) (root greatest).
Definition attained x := exists j k, j != k /\ overlap A j k = root x.
Definition has_overlaps low high :=
  [/\ forall j k, j != k -> root low <= overlap A j k <= root high, attained low & attained high].
Definition has_row_norms s := size s = n /\ forall i, dot (A i) (A i) = q (nth (0 # 1) s i).
Definition has_orthogonal_rows := forall i i', i != i' -> dot (A i') (A i) = 0.

Lemma overlapC j k : overlap A j k = overlap A k j.
Proof. by rewrite /overlap -dot_conj norm_conjC [length A j * _]mulrC. Qed.

Lemma orthogonal_in_order : (forall i i' : 'I_n, (i < i')%N -> dot (A i) (A i') = 0) -> has_orthogonal_rows.
Proof.
move=> apart i i'; rewrite neq_ltn => /orP[] /apart // e.
by rewrite -dot_conj e conjC0.
Qed.

Definition are_extremes (s : seq Q) least greatest :=
  [&& size s == N, Qlt_bool 0 least, all (between least greatest) s, has (Qeq_bool least) s & has (Qeq_bool greatest) s].

Lemma lengths_of s least greatest :
  (forall j, length A j ^+ 2 = q (nth (0 # 1) s j)) -> are_extremes s least greatest -> has_lengths least greatest.
Proof.
move=> squares /and5P[/eqP sized]; rewrite (q_lt C) q0 => pos /(all_nthP (0 # 1)) each.
have len j : length A j = root (nth (0 # 1) s j) by rewrite -squares sqrCK.
have met x : has (Qeq_bool x) s -> exists j, length A j = root x.
  by case/(has_nthP (0 # 1)) => j; rewrite sized (q_eq C) => jN /eqP->; exists (Ordinal jN); apply: len.
move=> /met[j ?] /met[k ?]; split=> //; split; last by exists j, k.
by split=> [|l]; rewrite ?sqrtC_ge0 ?len ?root_between ?each ?sized // ltW.
Qed.

Definition welch_squared := (of_nat (N - n) / (of_nat n * of_nat (N - 1)))%Q.

Lemma welchE : welch A = root welch_squared.
Proof. by rewrite /welch !card_ord qM qV qM !q_nat natrM. Qed.

Lemma welch_test w : Qeq_bool welch_squared w -> welch A = root w.
Proof. by rewrite (q_eq C) welchE => /eqP->. Qed.

Section Overlaps.
Variables least greatest low high : Q.
Hypotheses (lengths : has_lengths least greatest) (overlaps : has_overlaps low high).

Let attained_ge0 x : attained x -> 0 <= q x.
Proof. by case=> j [k [_ e]]; rewrite -sqrtC_ge0 -e overlap_ge0. Qed.
Let low0 : 0 <= q low. Proof. by case: overlaps => _ /attained_ge0. Qed.
Let high0 : 0 <= q high. Proof. by case: overlaps => _ _ /attained_ge0. Qed.
Let columns : no_zero_column A.
Proof. by case: lengths => pos [[_ each] _] j; case/andP: (each j) => + _; apply: lt_le_trans; rewrite sqrtC_gt0. Qed.
Let bounded : coherence_at_most A (root high).
Proof. by case: overlaps => each _ _; split=> [|j k /each/andP[]//]; rewrite sqrtC_ge0. Qed.
Let coherent : coherence A (root high).
Proof. by case: overlaps => _ _ met; split; [exact: columns | exact: bounded | exact: met]. Qed.

Lemma lengths_test l g : Qeq_bool least l && Qeq_bool greatest g -> lengths_from A (root l) (root g).
Proof. by rewrite !(q_eq C) => /andP[/eqP<- /eqP<-]; case: lengths. Qed.

Lemma coherence_test mu : Qeq_bool high mu -> coherence A (root mu).
Proof. by rewrite (q_eq C) => /eqP<-. Qed.

Lemma etf_test : (n <= N)%N && Qeq_bool high welch_squared -> etf (normalised A).
Proof.
rewrite (q_eq C) => /andP[wide /eqP e].
by apply/(welch_equality columns _ coherent); rewrite ?card_ord // welchE e.
Qed.

Lemma not_etf_test : (n <= N)%N && ~~ Qeq_bool high welch_squared -> ~ etf (normalised A).
Proof.
rewrite (q_eq C) => /andP[wide /eqP differ] /(welch_equality columns _ coherent).
by rewrite !card_ord welchE => /(_ wide)/sqrtC_inj.
Qed.

Lemma epsilon_test ratio : let w := welch_squared in
  Qlt_bool 0 w && (roots_le low high (of_nat 4 * w) && Qeq_bool (ratio * w) low
    || ~~ roots_lt low high (of_nat 4 * w) && Qeq_bool (ratio * w) high) ->
  least_epsilon A `|root ratio - 1|.
Proof.
move=> w; rewrite (q_lt C) q0 => /andP[w0]; have W0 : 0 < welch A by rewrite welchE sqrtC_gt0.
have four : 0 <= q (of_nat 4 * w) by rewrite qM q_nat mulr_ge0 ?ler0n ?ltW.
have [-> ->] := roots_compare low0 high0 four.
have -> : root (of_nat 4 * w) = welch A + welch A.
  by rewrite -[RHS]sqrCK ?addr_ge0 ?(ltW W0) // -mulr2n exprMn_n welchE sqrtCK qM q_nat mulr_natl.
case: overlaps => each at_low at_high; have real x : 0 <= q x -> root x \is Num.real by rewrite -sqrtC_ge0 => /ger0_real.
have furthest x : attained x -> Qeq_bool (ratio * w) x ->
    `|root x - welch A| >= root high - welch A -> `|root x - welch A| >= welch A - root low ->
    least_epsilon A `|root ratio - 1|.
  case=> j [k [jk met]]; rewrite (q_eq C) qM => /eqP e.
  have gap : `|root x - welch A| = `|root ratio - 1| * welch A.
    by rewrite -e (rootCMr _ _ (ltW w0)) -welchE -[X in _ = _ * X](gtr0_norm W0) -normrM mulrBl mul1r.
  move=> above below; split=> [|eps]; first exact: columns.
  split=> [/(_ j k jk)|le l m /each/andP[lo hi]]; first by rewrite met gap ler_pmul2r.
  apply: le_trans (ler_wpmul2r (ltW W0) le); rewrite -gap real_ler_norml ?realB ?ger0_real ?overlap_ge0 ?(ltW W0) //.
  by rewrite ler_oppl opprB (le_trans _ below) ?(le_trans _ above) ?ler_sub.
have from_low : root low + root high <= welch A + welch A -> Qeq_bool (ratio * w) low -> least_epsilon A `|root ratio - 1|.
  move=> le e; have near : welch A - root low <= `|root low - welch A|.
    by rewrite distrC real_ler_norm // realB ?(real _ low0) ?gtr0_real.
  by apply: (furthest _ at_low e _ near); apply: le_trans near; apply: le_from le _; algebra.
case/orP=> /andP[]; first exact: from_low.
rewrite -real_leNgt ?realD ?(real _ low0) ?(real _ high0) ?gtr0_real // => ge e.
have near : root high - welch A <= `|root high - welch A|.
  by rewrite real_ler_norm // realB ?(real _ high0) ?gtr0_real.
by apply: (furthest _ at_high e near); apply: le_trans near; apply: le_from ge _; algebra.
Qed.

Lemma spark_test s : Qlt_bool (of_nat (s - 2) * of_nat (s - 2) * high) 1 -> spark_at_least A s.
Proof.
rewrite (q_lt C) !qM q_nat q1 => small; apply: (spark_by_coherence bounded (fun=> columns)).
by rewrite -ltr_sqr ?nnegrE ?mulr_ge0 ?ler0n ?sqrtC_ge0 // exprMn sqrtCK expr1n.
Qed.

Lemma recovers_test t :
  ~~ roots_le least (least * high) (of_nat (2 * t) * of_nat (2 * t) * (greatest * high)) -> recovers A t.
Proof.
case: lengths => pos [range [j [k [_ longest]]]]; have l0 := ltW pos.
have g0 : 0 <= q greatest by rewrite -sqrtC_ge0 -longest.
set c := (_ * (greatest * high))%Q.
have lh0 : 0 <= q (least * high) by rewrite qM mulr_ge0.
have c0 : 0 <= q c by rewrite !qM q_nat (mulr_ge0 _ (mulr_ge0 g0 high0)) // -natrM ler0n.
have [-> _] := roots_compare l0 lh0 c0; rewrite -real_ltNge ?ger0_real ?addr_ge0 ?sqrtC_ge0 // => enough.
apply: (recovery_by_coherence bounded range); rewrite ?sqrtC_gt0 //; move: enough.
rewrite !qM q_nat -expr2 (rootCMr _ _ (mulr_ge0 g0 high0)) !(rootCMr _ _ high0) sqrCK ?ler0n // natrM.
by rewrite [X in _ -> _ < X]mulrDr mulr1.
Qed.
End Overlaps.

Section Rows.
Variable norms : seq Q.
Hypothesis rows : has_row_norms norms.
Let every (P : pred Q) : all P norms -> forall i : 'I_n, P (nth (0 # 1) norms i).
Proof. by move/all_nthP=> each i; apply: each; rewrite rows.1. Qed.

Lemma tight_test : has_orthogonal_rows -> forall a, Qlt_bool 0 a && all (Qeq_bool a) norms -> tight A (q a).
Proof.
move=> apart a; rewrite (q_lt C) q0 => /andP[a0 /every equal]; split=> // i i'.
by have [<-|/apart->] := eqVneq i i'; rewrite ?mulr0 // mulr1 rows.2; apply/esym/eqP; rewrite -q_eq equal.
Qed.

Lemma uneven_rows_test : ~~ all (Qeq_bool (nth (0 # 1) norms 0)) norms -> ~ exists a, tight A a.
Proof.
move/negP=> uneven [a [_ e]]; apply/uneven/(all_nthP (0 # 1)) => i; rewrite rows.1 => lt.
by rewrite (q_eq C) -(rows.2 (Ordinal lt)) -(rows.2 (Ordinal (leq_ltn_trans (leq0n i) lt))) !e !eqxx.
Qed.

(** BO Lemma 8, where the rows are those of a design frame. *)
Lemma normalised_rows_test : has_orthogonal_rows -> all (Qlt_bool 0) norms -> tight (normalised_rows A) 1.
Proof.
move=> apart /every pos; split=> // i i'.
have -> : dot (normalised_rows A i') (normalised_rows A i) = dot (A i') (A i) / (norm2 (A i') * norm2 (A i)).
  rewrite /dot mulr_suml; apply: eq_bigr => j _.
  by rewrite rmorphM /= (@geC0_conj _ (_^-1)) ?invr_ge0 // invfM mulrACA.
have [<-|/apart->] := eqVneq i i'; last by rewrite mul0r mulr0.
by rewrite -expr2 -dot_self mulr1 divff // rows.2 gt_eqF // -(q0 C) -q_lt pos.
Qed.
End Rows.

(** A null vector of the core, as a list of columns and of values, is one of A once it is rescaled. *)
Lemma spark_of_null (T : Type) (value : T -> C) (core : nat -> nat -> C) r c (u : seq (nat * T)) s :
  (forall i j, A i j = r i * core i j * c j) -> (forall j, c j != 0) ->
  uniq (map fst u) -> all (fun e => e.1 < N)%N u -> (size u <= s)%N -> has (fun e => value e.2 != 0) u ->
  (forall i : 'I_n, \sum_(e <- u) core i e.1 * value e.2 = 0) -> spark_at_most A s.
Proof.
move=> AE c0 distinct inside few some sums; pose g j := \sum_(e <- u | e.1 == j) value e.2.
have off j : j \notin map fst u -> g j = 0.
  by rewrite /g; elim: (u) => [|e v IH]; rewrite ?big_nil // big_cons inE negb_or eq_sym => /andP[/negPf-> /IH].
exists (fun j : 'I_N => g j / c j); split=> [i||].
- rewrite -(mulr0 (r i)) -(sums i) /times; under eq_bigr do rewrite AE mulrCA mulfK // mulr_suml big_mkcond.
  rewrite exchange_big mulr_sumr /=; elim: (u) inside => [|e v IH /andP[eN /IH]]; rewrite ?big_nil // !big_cons => ->.
  by rewrite -big_mkcond (big_pred1 (Ordinal eN)) => [|j]; rewrite 1?eq_sym //= mulrC mulrA.
- suff [j jN gj] : exists2 j, (j < N)%N & g j != 0 by exists (Ordinal jN); rewrite mulf_neq0 ?invr_eq0.
  rewrite /g; elim: (u) distinct inside some => //= e v IH /andP[out /IH{}IH] /andP[eN /IH{}IH].
  have none : \sum_(f <- v | f.1 == e.1) value f.2 = 0.
    by elim: (v) out => [|f w IHw]; rewrite ?big_nil // big_cons inE negb_or eq_sym => /andP[/negPf-> /IHw].
  case/orP=> [ve|/IH[j jN gj]]; first by exists e.1; rewrite // big_cons eqxx none addr0.
  by exists j; rewrite // big_cons; case: (e.1 =P j) gj => [<-|//]; rewrite none eqxx.
apply: leq_trans few; rewrite cardE -(size_map val) -(size_map fst u) uniq_leq_size //.
  by rewrite (map_inj_uniq val_inj) enum_uniq.
by move=> _ /mapP[j + ->]; rewrite mem_enum inE; apply: contraR => /off->; rewrite mul0r.
Qed.

(** Any n + 1 columns are dependent. *)
Lemma wide_test s : (n < s <= N)%N -> spark_at_most A s.
Proof.
case/andP=> wide sN; pose place := widen_ord sN; pose M := \matrix_(k, i) A i (place k).
have /rowV0Pn[v /sub_kermxP vM /rV0Pn[k vk]] : kermx M != 0.
  by rewrite -mxrank_eq0 mxrank_ker subn_eq0 -ltnNge (leq_ltn_trans (rank_leq_col M)).
pose h j := \sum_(l | place l == j) v ord0 l; exists h; split=> [i||].
- move/matrixP/(_ ord0 i): vM; rewrite !mxE => e; rewrite -[RHS]e [RHS](partition_big place xpredT) //=.
  by apply: eq_bigr => j _; rewrite mulr_sumr; apply: eq_bigr => l /eqP<-; rewrite mxE mulrC.
- by exists (place k); rewrite /h (big_pred1 k).
rewrite /sparse -[s in (_ <= s)%N]card_ord; apply: leq_trans (leq_imset_card place _).
apply/subset_leq_card/subsetP => j; rewrite inE; apply: contraR => out.
by apply/eqP/big1 => l /eqP e; rewrite -e imset_f in out.
Qed.

Lemma dependent_test s : spark_at_most A s -> forall s', (s <= s')%N -> spark_at_most A s'.
Proof. by case=> h [h0 nz few] s' le; exists h; split=> //; apply: leq_trans le. Qed.

Lemma failure_test s : spark_at_most A s -> forall t, (s <= 2 * t)%N -> ~ recovers A t.
Proof. by case=> h [h0 nz few] t le /spark_by_recovery/(_ h h0 nz); move: few; rewrite /sparse; lia. Qed.
End Claims.
