(** BO Constructions 7 and 19 on any packing, with any Hadamard matrices: norms, overlaps, tightness, spark. *)
From mathcomp Require Import matrix.
From ExactCS Require Export Coherence.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Hadamard.
Variables (C : numClosedFieldType) (n : nat) (H : 'I_n -> 'I_n -> C).
Hypothesis hadamardH : hadamard H.

Lemma hadamard_rows i i' : dot (H i) (H i') = n%:R * (i == i')%:R.
Proof.
case: hadamardH => unimodular orthogonal; have [<-|/orthogonal->] := eqVneq i i'; last by rewrite mulr0.
rewrite mulr1 /dot (eq_bigr (fun=> 1)) ?sumr_const ?card_ord // => j _.
by rewrite -normCKC unimodular expr1n.
Qed.

Lemma hadamard_columns j k : j != k -> \sum_i (H i j)^* * H i k = 0.
Proof.
move=> jk; have n0 : n%:R != 0 :> C by rewrite pnatr_eq0 -lt0n (leq_ltn_trans _ (ltn_ord j)).
have : (\matrix_(i, j) H i j) *m (\matrix_(j, i) ((H i j)^* / n%:R)) = 1%:M.
  apply/matrixP => i i'; rewrite !mxE eq_sym; apply: (mulfI n0); rewrite -hadamard_rows mulr_sumr.
  by apply: eq_bigr => l _; rewrite !mxE mulrCA [n%:R * _]mulrC divfK // mulrC.
move/mulmx1C/matrixP/(_ j k); rewrite !mxE (negPf jk) => /(congr1 (fun a => a * n%:R)).
rewrite mul0r mulr_suml => e; rewrite -[RHS]e.
by apply: eq_bigr => i _; rewrite !mxE mulrAC divfK.
Qed.
End Hadamard.

Section Spark.
Variables (C : numClosedFieldType) (I J K : finType) (A : I -> J -> C).

Lemma spark_of_part w (kept : K -> J) s : (forall i, w i != 0) -> injective kept ->
  spark_at_least A s -> spark_at_least (scale_rows (fun i k => A i (kept k)) w) s.
Proof.
move=> w0 inj spark h h0 [k hk]; pose g j := \sum_(k | kept k == j) h k.
have gE l : g (kept l) = h l by rewrite /g (big_pred1 l) // => m; rewrite /= (inj_eq inj).
apply: leq_trans (spark g _ _) _; [move=> i | by exists (kept k); rewrite gE |].
  apply: (mulfI (w0 i)); rewrite mulr0 -[RHS](h0 i) [RHS](partition_big kept xpredT) //= mulr_sumr.
  by apply: eq_bigr => j _; rewrite !mulr_sumr; apply: eq_bigr => l /eqP<-; rewrite mulrA.
apply: leq_trans (leq_imset_card kept _); apply/subset_leq_card/subsetP => j.
rewrite inE; apply: contraR => out; apply/eqP/big1 => l /eqP e; apply: off_supp.
by apply: contra out => hl; rewrite -e imset_f.
Qed.
End Spark.

Section Frames.
Variables (C : numClosedFieldType) (D : design C) (scale : point D -> C).
Implicit Types (x y : point D) (b : block D) (j k : frame_column D).
Local Notation A := (frame scale).
Local Notation root x := (sqrtC (replication x)%:R : C).

Lemma sum_columns (F : frame_column D -> C) :
  \sum_j F j = \sum_x \sum_(l : 'I_(order_at x)) F (Tagged (fun x => 'I_(order_at x)) l).
Proof. by rewrite sig_big_dep; apply: eq_bigr => -[]. Qed.

Lemma card_columns : #|frame_column D| = (\sum_(x : point D) order_at x)%N.
Proof.
apply/eqP; rewrite -(@eqr_nat C) natr_sum -sumr_const sum_columns.
by apply/eqP/eq_bigr => x _; rewrite sumr_const card_ord.
Qed.

Hypothesis placed : well_placed D.

Lemma unimodular x i l : `|matrix_at x i l| = 1.
Proof. by case: (placed x) => _ []. Qed.

Lemma root_gt0 x : 0 < root x.
Proof. by rewrite sqrtC_gt0 ltr0n; case: (placed x). Qed.

Lemma dot_columns j k : dot (column A j) (column A k) = (scale (tag j))^* * scale (tag k) *
  \sum_(b in through (tag j) :&: through (tag k))
     (matrix_at (tag j) (row_at (tag j) b) (tagged j))^* * matrix_at (tag k) (row_at (tag k) b) (tagged k).
Proof.
rewrite mulr_sumr [RHS]big_mkcond; apply: eq_bigr => b _; rewrite /column /frame inE.
by do 2!case: (b \in _); rewrite /= ?conjC0 ?mulr0 ?mul0r // rmorphM mulrACA.
Qed.

Lemma frame_length j : length A j = `|scale (tag j)| * root (tag j).
Proof.
apply/eqP; rewrite -(@eqr_expn2 _ 2) ?mulr_ge0 ?(ltW (root_gt0 _)) // -dot_self dot_columns setIid.
rewrite (eq_bigr (fun=> 1)) => [|b _]; last by rewrite -normCKC unimodular expr1n.
by rewrite sumr_const exprMn sqrtCK normCKC.
Qed.

Lemma small_sum (T : finType) (S : {set T}) (F : T -> C) :
  (#|S| <= 1)%N -> (forall t, `|F t| = 1) -> `|\sum_(t in S) F t| = #|S|%:R.
Proof.
rewrite leq_eqVlt ltnS leqn0 cards_eq0 => /orP[/cards1P[t ->]|/eqP->] one.
  by rewrite big_set1 cards1.
by rewrite big_set0 cards0 normr0.
Qed.

(** Two rows share at most one point, and there they are rows of a Hadamard matrix. *)
Lemma dot_rows b b' : dot (A b') (A b) =
  (\sum_(x | b \in through x) `|scale x| ^+ 2 * (order_at x)%:R) * (b == b')%:R.
Proof.
rewrite /dot sum_columns mulr_suml [RHS]big_mkcond; apply: eq_bigr => x _; rewrite /frame /=.
case: (placed x) => _ had inj _.
case xb: (b \in _); last by apply: big1 => l _; rewrite mulr0.
case xb': (b' \in _); last first.
  rewrite big1 => [|l _]; last by rewrite conjC0 mul0r.
  by case: eqP xb => [->|]; rewrite ?xb' ?mulr0.
rewrite -mulrA eq_sym -(inj_in_eq inj) // -(hadamard_rows had) mulr_sumr normCKC.
by apply: eq_bigr => l _; rewrite rmorphM mulrACA.
Qed.

(** BO Lemma 8, for both constructions. *)
Theorem tight_by_row_scales w c : 0 < c ->
  (forall b, norm2 (scale_rows A w b) = c) -> tight (scale_rows A w) (c ^+ 2).
Proof.
move=> c0 rows; split=> [|b b']; first exact: exprn_gt0.
have [<-|/negPf bb'] := eqVneq b b'; first by rewrite dot_self rows mulr1.
have -> : dot (scale_rows A w b') (scale_rows A w b) = (w b')^* * w b * dot (A b') (A b).
  by rewrite mulr_sumr; apply: eq_bigr => j _; rewrite rmorphM mulrACA.
by rewrite dot_rows bb' !mulr0.
Qed.

Hypothesis scale0 : forall x, scale x != 0.

Lemma frame_no_zero_column : no_zero_column A.
Proof. by move=> j; rewrite frame_length mulr_gt0 ?root_gt0 // normr_gt0. Qed.

Hypothesis packed : packing D.

(** L5 (b) and (c), for rows of one scale. *)
Theorem frame_overlap j k : j != k -> overlap A j k =
  (if tag j == tag k then order_at (tag j) - replication (tag j)
   else #|through (tag j) :&: through (tag k)|)%N%:R / (root (tag j) * root (tag k)).
Proof.
move=> jk; rewrite /overlap dot_columns !frame_length 2!normrM norm_conjC [X in _ / X = _]mulrACA.
rewrite -mulf_div divff ?mul1r ?mulf_neq0 ?normr_eq0 //; congr (_ / _).
have one x y i i' l m : `|(matrix_at x i l)^* * matrix_at y i' m| = 1.
  by rewrite normrM norm_conjC !unimodular mulr1.
case: j k jk => [x l] [y m] /=; have [e|/packed few _] := eqVneq x y; last exact: small_sum.
move: m; rewrite -e => m; rewrite -tag_eqE /tag_eq /= eqxx tagged_asE /= setIid.
case: (placed x) => _ had inj spare /(hadamard_columns had).
rewrite (bigID (mem (row_at x @: through x))) /= big_imset //= => /eqP.
rewrite addr_eq0 => /eqP->; rewrite normrN -(eq_bigl _ _ (fun i => in_setC i _)).
have unused : #|~: (row_at x @: through x)| = (order_at x - replication x)%N.
  by rewrite cardsCs setCK card_ord card_in_imset.
by rewrite small_sum ?unused // leq_subLR.
Qed.

Lemma roots_ge r x y : 0 <= r -> r <= (replication x)%:R -> r <= (replication y)%:R -> r <= root x * root y.
Proof.
move=> r0 rx ry; apply: le_of_squares; rewrite ?mulr_ge0 ?(ltW (root_gt0 _)) //.
by rewrite exprMn !sqrtCK ler_pmul.
Qed.

Lemma frame_coherence r : 0 < r -> (forall x, r <= (replication x)%:R) -> coherence_at_most A r^-1.
Proof.
move=> r0 least; split=> [|j k /frame_overlap->]; first by rewrite invr_ge0 ltW.
have roots := mulr_gt0 (root_gt0 (tag j)) (root_gt0 (tag k)).
rewrite -[r^-1]mul1r ler_pmul ?ler0n ?invr_ge0 ?(ltW roots) //.
  by rewrite lern1; case: ifPn => [_|/packed //]; rewrite leq_subLR; case: (placed (tag j)).
by rewrite lef_pinv ?posrE // roots_ge // ltW.
Qed.

(** BCHO Proposition 6, as strengthened in L9: also with row scales, and with only some columns kept. *)
Theorem spark_by_counting r w (K : finType) (kept : K -> frame_column D) :
  (0 < r)%N -> (forall x, r <= replication x)%N -> (forall b, w b != 0) -> injective kept ->
  spark_at_least (scale_rows (fun b l => A b (kept l)) w) (r + 1).
Proof.
move=> r0 least w0 inj; apply: spark_of_part => //.
have coherent : coherence_at_most A r%:R^-1 by apply: frame_coherence => [|x]; rewrite ?ltr0n ?ler_nat.
apply: (spark_by_coherence coherent (fun=> frame_no_zero_column)).
by rewrite ltr_pdivr_mulr ?ltr0n // mul1r ltr_nat; lia.
Qed.
End Frames.

Section Constructions.
Variables (C : numClosedFieldType) (D : design C).
Implicit Types (x : point D) (j k : frame_column D).
Local Notation A := (frame (@unit_scale C D)).
Local Notation root x := (sqrtC (replication x)%:R : C).

Lemma unit_scale_gt0 x : well_placed D -> 0 < unit_scale x.
Proof. by move=> placed; rewrite invr_gt0 root_gt0. Qed.

Theorem unit_columns j : well_placed D -> length A j = 1.
Proof.
by move=> placed; rewrite frame_length // gtr0_norm ?unit_scale_gt0 // mulVf // gt_eqF ?root_gt0.
Qed.

Theorem construction_7_overlaps scale j k :
  construction_7 D -> pbd D -> (forall x, scale x != 0) -> j != k ->
  overlap (frame scale) j k = if tag j == tag k then 0 else (root (tag j) * root (tag k))^-1.
Proof.
case=> placed order pairs scale0 jk; rewrite frame_overlap // => [|x y /pairs-> //].
by case: ifPn => [_|/pairs->]; rewrite ?order ?subnn ?mul0r ?mul1r.
Qed.

Theorem construction_19_overlaps scale j k :
  construction_19 D -> pbd D -> (forall x, scale x != 0) -> j != k ->
  overlap (frame scale) j k = (root (tag j) * root (tag k))^-1.
Proof.
case=> placed order pairs scale0 jk; rewrite frame_overlap // => [|x y /pairs-> //].
by case: ifPn => [_|/pairs->]; rewrite ?order ?addKn mul1r.
Qed.

(** The correction to BO's remark before Lemma 8. *)
Theorem construction_7_tight a :
  construction_7 D -> (tight A a <-> 0 < a /\ forall b : block D, (block_size b)%:R = a).
Proof.
case=> placed order; have rows b b' : dot (A b') (A b) = (block_size b)%:R * (b == b')%:R.
  rewrite dot_rows // /block_size -sum1dep_card natr_sum; congr (_ * _); apply: eq_bigr => x _.
  by rewrite gtr0_norm ?unit_scale_gt0 // exprVn sqrtCK order mulVf // pnatr_eq0 -lt0n; case: (placed x).
split=> -[a0 e]; split=> // b; last by move=> b'; rewrite rows e.
by have := e b b; rewrite rows eqxx !mulr1.
Qed.
End Constructions.
