(** BO Propositions 9 and 20 and Theorem 10, for every PBD and every choice of Hadamard matrices. *)
From ExactCS Require Export Welch Frames.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.

Section Counts.
Variables (C : numClosedFieldType) (D : design C) (small large : nat).
Hypotheses (pairs : pbd D) (sizes : block_sizes_between D small large).
Implicit Types (x y : point D) (b : block D).
Local Notation v := #|point D|.
Local Notation flags := (\sum_(x : point D) replication x).

Lemma partners x : \sum_(b in through x) (block_size b - 1) = v - 1.
Proof.
transitivity (\sum_(b in through x) \sum_(y | (y != x) && (b \in through y)) 1).
  apply: eq_bigr => b xb; rewrite /block_size -sum1dep_card (bigD1 x) //= addKn.
  by apply: eq_bigl => y; rewrite andbC.
rewrite (exchange_big_dep (predC1 x)) /=; last by move=> b y _ /andP[].
rewrite subn1 -(cardC1 x) -sum1_card; apply: eq_bigr => y yx.
by rewrite -[RHS](pairs yx) -sum1_card; apply: eq_bigl => b; rewrite inE yx andbC.
Qed.

Lemma replication_between x : replication x * (small - 1) <= v - 1 <= replication x * (large - 1).
Proof.
rewrite -(partners x) -!sum_nat_const; apply/andP.
by split; apply: leq_sum => b _; apply: leq_sub2r; case/andP: (sizes b).
Qed.

Lemma flags_above : #|block D| * small <= flags.
Proof.
under eq_bigr do rewrite /replication -sum1_card.
rewrite (exchange_big_dep xpredT) //= -sum_nat_const; apply: leq_sum => b _.
by rewrite sum1dep_card; case/andP: (sizes b).
Qed.

Lemma flags_below : flags * (small - 1) <= v * (v - 1).
Proof. by rewrite big_distrl -sum_nat_const; apply: leq_sum => x _; case/andP: (replication_between x). Qed.

Lemma has_block x : well_placed D -> [/\ 0 < #|block D|, small <= large & small <= v].
Proof.
case/(_ x) => /card_gt0P[b _] _ _ _; case/andP: (sizes b) => low high.
by split; [apply/card_gt0P; exists b | apply: leq_trans high | apply: leq_trans low (max_card _)].
Qed.

Lemma few_blocks : 2 <= small <= v -> #|block D| * (small - 1) ^ 2 <= (v - 1) ^ 2.
Proof.
have := leq_trans (leq_mul flags_above (leqnn _)) flags_below.
move: #|block D| v => n [|u]; case: small => [|p]; rewrite ?andbF // !subn1 /= !ltnS => count /andP[_ pu].
rewrite -(leq_pmul2l (ltn0Sn p)); have := leq_mul count (leqnn p); have := leq_mul pu (leqnn u); lia.
Qed.

Lemma blocks_by_replication x y : 2 <= small <= v -> large ^ 2 <= 2 * (small - 1) ^ 2 ->
  #|block D| <= 2 * (replication x * replication y).
Proof.
move=> range narrow; have p0 : 0 < (small - 1) ^ 2 by rewrite expn_gt0 subn_gt0; case/andP: range => ->.
rewrite -(leq_pmul2r p0); apply: leq_trans (few_blocks range) _.
have above (z : point D) : v - 1 <= replication z * large.
  by case/andP: (replication_between z) => _ /leq_trans; apply; rewrite leq_mul ?leq_subr.
apply: leq_trans (leq_mul (above x) (above y)) _.
by rewrite mulnACA [2 * _]mulnC -[X in _ <= X]mulnA leq_mul.
Qed.
End Counts.

Lemma welch_count_7 n N r : 2 * n <= N -> n <= 2 * r -> n * (N - 1) <= 4 * (N - n) * r.
Proof. by move=> wide few; have /(leq_mul few) : N - 1 <= 2 * (N - n); lia. Qed.

Lemma welch_count_19 n M p u : n * p.+1 <= M -> M * p <= u.+1 * u ->
  p ^ 2 * (n * (M + u.+1 - 1)) <= (M + u.+1 - n) * u ^ 2.
Proof.
move=> above below; have [m def] : exists m, M = n + m by exists (M - n); lia.
have columns : p * (M + u) <= u * (u.+1 + p) by lia.
have rows : p * n * (u.+1 + p) <= u * (m + u.+1) by have := leq_mul above (leqnn (u + p)); subst M; lia.
have -> : M + u.+1 - n = m + u.+1 by lia.
rewrite addnS subn1 /=; have := leq_mul columns (leqnn (p * n)); have := leq_mul rows (leqnn u); lia.
Qed.

Local Open Scope ring_scope.

Section Epsilon.
Variables (C : numClosedFieldType) (D : design C) (scale : point D -> C) (small large : nat).
Hypotheses (pairs : pbd D) (sizes : block_sizes_between D small large) (two : (2 <= small)%N).
Hypothesis scale0 : forall x, scale x != 0.
Local Notation A := (frame scale).
Local Notation v := #|point D|.

Lemma pbd_packing : packing D.
Proof. by move=> x y /pairs->. Qed.

Lemma ratios (a b c d : nat) : (0 < b)%N -> (0 < d)%N -> (a * d <= c * b)%N -> a%:R / b%:R <= c%:R / d%:R :> C.
Proof. by move=> b0 d0; rewrite ler_pdivr_mulr ?ltr0n // mulrAC ler_pdivl_mulr ?ltr0n // -!natrM ler_nat. Qed.

Lemma two_columns (j k : frame_column D) : j != k -> (0 < #|frame_column D| - 1)%N.
Proof. by move=> jk; rewrite subn_gt0; apply/card_gt1P; exists j, k. Qed.

(** BO Proposition 9. *)
Theorem construction_7_epsilon :
  construction_7 D -> (large ^ 2 <= 2 * (small - 1) ^ 2)%N -> equiangular_within A 1.
Proof.
move=> built narrow j k jk; have [placed order] := built; have w0 := welch_ge0 A.
have [n0 _ sv] := has_block sizes (tag j) placed.
rewrite mul1r real_ler_distl ?realB ?ger0_real ?overlap_ge0 // subrr overlap_ge0 /=.
apply: le_of_squares; rewrite ?overlap_ge0 ?addr_ge0 // construction_7_overlaps //.
case: ifP => _; first by rewrite expr0n exprn_ge0 ?addr_ge0.
rewrite -mulr2n exprMn_n exprVn exprMn !sqrtCK -natrM -mulrnAl -mulrnA -[X in X <= _]mul1r.
apply: (@ratios 1); rewrite ?muln_gt0 ?n0 ?(two_columns jk) //.
  by case: (placed (tag j)) => ->; case: (placed (tag k)).
rewrite mul1n [(_ * 2 ^ 2)%N]mulnC; apply: welch_count_7.
  rewrite card_columns (eq_bigr _ (fun x _ => order x)) mulnC.
  exact: leq_trans (leq_mul (leqnn _) two) (flags_above sizes).
by apply: (blocks_by_replication pairs sizes); rewrite ?two.
Qed.

(** BO Proposition 20. *)
Theorem construction_19_epsilon :
  construction_19 D -> equiangular_within A ((large - small)%:R / (small - 1)%:R).
Proof.
move=> built j k jk; have [placed order] := built; have [n0 sl sv] := has_block sizes (tag j) placed.
have p0 : (0 < small - 1)%N by rewrite subn_gt0.
have q0 : (0 < large - 1)%N by rewrite subn_gt0 (leq_trans two).
have u0 : (0 < v - 1)%N by rewrite subn_gt0 (leq_trans two).
pose a : C := (small - 1)%:R / (v - 1)%:R; pose b : C := (large - 1)%:R / (v - 1)%:R.
have a0 : 0 <= a by rewrite divr_ge0 ?ler0n.
have coherent : coherence_at_most A b.
  rewrite /b -invf_div; apply: (frame_coherence placed scale0 pbd_packing) => [|x].
    by rewrite divr_gt0 ?ltr0n.
  by rewrite ler_pdivr_mulr ?ltr0n // -natrM ler_nat; case/andP: (replication_between pairs sizes x).
have below_overlap : a <= overlap A j k.
  apply: le_of_squares; rewrite ?overlap_ge0 // construction_19_overlaps // exprVn [in X in _ <= X]exprMn.
  rewrite !sqrtCK expr_div_n -!natrX -natrM -[X in _ <= X]mul1r; apply: (@ratios _ _ 1).
  - by rewrite expn_gt0 u0.
  - by rewrite muln_gt0; case: (placed (tag j)) => ->; case: (placed (tag k)).
  rewrite mul1n mulnC mulnACA; apply: leq_mul.
    by case/andP: (replication_between pairs sizes (tag j)).
  by case/andP: (replication_between pairs sizes (tag k)).
have below_welch : a <= welch A.
  apply: le_of_squares; rewrite ?welch_ge0 // sqrtCK expr_div_n -!natrX.
  apply: ratios; rewrite ?expn_gt0 ?u0 ?muln_gt0 ?n0 ?(two_columns jk) //.
  rewrite card_columns (eq_bigr _ (fun x _ => order x)) big_split /= sum_nat_const muln1.
  move: (flags_above sizes) (flags_below pairs sizes) u0 p0.
  case: v => [|u] //; case: (small) => [|p] //; rewrite ![(_.+1 - 1)%N]subn1 /= => above below _ _.
  exact: welch_count_19.
apply: (@le_trans _ _ (b - a)).
  rewrite real_ler_norml ?realB ?ger0_real ?overlap_ge0 ?welch_ge0 // opprB !ler_sub ?coherent.2 //.
  by apply: welch_bound coherent; apply: frame_no_zero_column.
apply: le_trans (ler_wpmul2l _ below_welch); last by rewrite divr_ge0 ?ler0n.
rewrite mulrA divfK ?pnatr_eq0 -?lt0n // -mulrBl -natrB ?leq_sub2r //.
by have -> : (large - 1 - (small - 1) = large - small)%N by lia.
Qed.
End Epsilon.

Section Recovery.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C).

(** BO Proposition 4, for columns of one length. *)
Theorem recovery_by_epsilon epsilon c t : 0 < c -> (forall j, length A j = c) -> 0 <= epsilon ->
  equiangular_within A epsilon -> 2%:R * t%:R * (1 + epsilon) <= sqrtC #|I|%:R -> recovers A t.
Proof.
move=> c0 lengths e0 near few; have w0 := welch_ge0 A.
have mu0 : 0 <= (1 + epsilon) * welch A by rewrite mulr_ge0 ?addr_ge0 ?ler01.
have coherent : coherence_at_most A ((1 + epsilon) * welch A).
  split=> // j k /near; rewrite real_ler_distl ?realB ?ger0_real ?overlap_ge0 // mulrDl mul1r.
  by case/andP.
apply: (recovery_by_coherence coherent (least := c) (greatest := c)) => //.
  by split=> [|j]; rewrite ?lengths ?lexx ?ltW.
rewrite mulrCA ltr_pmul2l //; move: mu0; rewrite le0r => /orP[/eqP->|mu0].
  by rewrite mulr0 addr0 ltr01.
apply: ltr_spaddr mu0 _; rewrite mulrA; apply: le_trans (ler_wpmul2r w0 few) _.
apply: le_of_squares; rewrite ?mulr_ge0 ?ler01 // ?sqrtC_ge0 ?ler0n // exprMn !sqrtCK expr1n mulrA -natrM.
have [->|pos] := posnP (#|I| * (#|J| - 1)); first by rewrite invr0 mulr0 ler01.
rewrite ler_pdivr_mulr ?ltr0n // mul1r ler_nat leq_mul // leq_sub2l //.
by move: pos; rewrite muln_gt0 => /andP[].
Qed.
End Recovery.

(** BO Theorem 10. *)
Theorem construction_7_recovery (C : numClosedFieldType) (D : design C) scale small large c t :
  construction_7 D -> pbd D -> block_sizes_between D small large ->
  (2 <= small)%N -> (large ^ 2 <= 2 * (small - 1) ^ 2)%N ->
  0 < c -> (forall j : frame_column D, length (frame scale) j = c) ->
  ((4 * t) ^ 2 <= #|block D|)%N -> recovers (frame scale) t.
Proof.
move=> built pairs sizes two narrow c0 lengths few; have [placed order] := built.
have scale0 x : scale x != 0.
  have pos : (0 < order_at x)%N by rewrite order; case: (placed x).
  move: c0; rewrite -(lengths (Tagged (fun x => 'I_(order_at x)) (Ordinal pos))) frame_length //=.
  by apply: contraTneq => ->; rewrite normr0 mul0r ltxx.
apply: (recovery_by_epsilon c0 lengths ler01 (construction_7_epsilon pairs sizes two scale0 built narrow)).
have -> : 2%:R * t%:R * (1 + 1) = (4 * t)%:R :> C by rewrite natrM; ring.
by apply: le_of_squares; rewrite ?sqrtC_ge0 ?ler0n // sqrtCK -natrX ler_nat.
Qed.
