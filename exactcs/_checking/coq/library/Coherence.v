(** The null space property, and what the coherence gives: L8, L10 and Gershgorin's bound of L13. *)
From ExactCS Require Export Basics.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Coherence.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C).
Implicit Types (h x z : J -> C) (S : {set J}).

Lemma cone S x z : norm1 x + norm1 (minus z x) <= norm1 z + 2%:R * (mass S (minus z x) + mass (~: S) x).
Proof.
have on_S : mass S x <= mass S z + mass S (minus z x).
  by rewrite -big_split; apply: ler_sum => j _ /=; rewrite -ler_subl_addl distrC ler_sub_dist.
have off_S : mass (~: S) (minus z x) <= mass (~: S) z + mass (~: S) x.
  by rewrite -big_split; apply: ler_sum => j _; apply: ler_norm_sub.
by rewrite !(norm1_split S); apply: le_from (ler_add on_S off_S) _; algebra.
Qed.

(** The checker tests nothing for t = 0. *)
Theorem recovers_zero : recovers A 0.
Proof.
move=> x; rewrite /sparse leqn0 cards_eq0 => /eqP none z _ [j].
rewrite -(mass_supp x) none /mass big_set0 /minus (@off_supp _ _ x) ?none ?inE // subr0 => zj.
by apply: norm1_gt0; exists j.
Qed.

Lemma null_minus x z : times A z =1 times A x -> null A (minus z x).
Proof. by move=> e i; rewrite times_minus e subrr. Qed.

Theorem recovery_iff_null_space_property t : recovers A t <-> null_space_property A t.
Proof.
split=> [rec h S h0 [j hj] St | nsp x xt z /null_minus h0 nz]; last first.
  have := cone (supp x) x z; rewrite mass_off_supp => le.
  by apply: lt_from (ltr_le_add (nsp _ _ h0 nz xt) le) _; algebra.
pose x j := if j \in S then h j else 0; pose z := minus x h.
have -> : mass S h = norm1 x.
  by rewrite /mass big_mkcond; apply: eq_bigr => k _; rewrite /x; case: ifP; rewrite ?normr0.
have -> : norm1 h = norm1 x + norm1 z.
  rewrite -big_split; apply: eq_bigr => k _; rewrite /z /minus /x /=.
  by case: ifP; rewrite ?subrr normr0 ?addr0 // !add0r normrN.
rewrite mulr_natl mulr2n ltr_add2l; apply: rec.
- apply: leq_trans St; apply/subset_leq_card/subsetP => k.
  by rewrite inE /x; case: ifP; rewrite ?eqxx.
- by move=> i; rewrite times_minus h0 subr0.
- by exists j; rewrite /z /minus addrAC subrr sub0r oppr_eq0.
Qed.

(** The second half of L10. *)
Theorem spark_by_recovery t : recovers A t -> spark_at_least A (2 * t + 1).
Proof.
move/recovery_iff_null_space_property=> nsp h h0 nz; rewrite addn1 ltnNge; apply/negP => small.
pose S := [set j in take t (enum (supp h))]; pose T := [set j in drop t (enum (supp h))].
have St : (#|S| <= t)%N.
  by rewrite cardsE (leq_trans (card_size _)) // size_take; case: ltnP.
have Tt : (#|T| <= t)%N.
  by rewrite cardsE (leq_trans (card_size _)) // size_drop -cardE leq_subLR addnn -mul2n.
have cover : norm1 h <= mass S h + mass T h.
  rewrite -mass_supp /mass !(big_mkcond (fun j => j \in _)) -big_split; apply: ler_sum => j _ /=.
  rewrite -[j \in supp h]mem_enum -(cat_take_drop t (enum _)) mem_cat !inE.
  by do 2!case: (j \in _); rewrite /= ?addr0 ?add0r ?ler_addl.
suff : 0 < 0 :> C by rewrite ltxx.
apply: lt_from (ltr_le_add (ltr_add (nsp h S h0 nz St) (nsp h T h0 nz Tt)) (ler_add cover cover)) _.
by algebra.
Qed.

(** The entries that h would have if the columns had length 1. *)
Definition stretched h j := length A j * h j.

Lemma stretchedE h j : `|stretched h j| = length A j * `|h j|.
Proof. by rewrite normrM ger0_norm. Qed.

Variable mu : C.
Hypothesis coherent : coherence_at_most A mu.
Let mu0 : 0 <= mu. Proof. by case: coherent. Qed.

Lemma off_diagonal h j :
  `|dot (column A j) (times A h) - length A j ^+ 2 * h j|
    <= mu * length A j * (norm1 (stretched h) - `|stretched h j|).
Proof.
rewrite dot_times /norm1 (bigD1 j) // [in X in _ <= X](bigD1 j) //= dot_self.
rewrite [X in `|X|]addrC addKr [X in _ <= _ * X]addrC addKr mulr_sumr.
apply: le_trans (ler_norm_sum _ _ _) (ler_sum _ _) => k; rewrite eq_sym normrM stretchedE => jk.
by apply: le_from (ler_wpmul2r (normr_ge0 (h k)) (dot_le coherent jk)) _; algebra.
Qed.

Lemma entry_bound h j : 0 < length A j ->
  (1 + mu) * `|stretched h j| <= mu * norm1 (stretched h) + `|dot (column A j) (times A h)| / length A j.
Proof.
move=> pos; rewrite -(ler_pmul2r pos) [X in _ <= X]mulrDl divfK ?gt_eqF //.
have := off_diagonal h j; rewrite distrC => /(le_trans (ler_sub_dist _ _)).
by rewrite stretchedE normrM normrX (gtr0_norm pos) => /le_from; apply; algebra.
Qed.

Lemma null_entry_bound h j :
  null A h -> 0 < length A j -> (1 + mu) * `|stretched h j| <= mu * norm1 (stretched h).
Proof. by move=> h0 /(entry_bound h); rewrite dot_null // normr0 mul0r addr0. Qed.

(** L8. *)
Theorem spark_by_coherence s : ((1 < s)%N -> no_zero_column A) -> (s - 2)%:R * mu < 1 -> spark_at_least A s.
Proof.
move=> columns small h h0 [j hj]; rewrite leqNgt; apply/negP => few.
have /columns pos : (1 < s)%N by apply: leq_ltn_trans few; apply/card_gt0P; exists j; rewrite inE.
have g0 : 0 < norm1 (stretched h) by apply: norm1_gt0; exists j; rewrite mulf_neq0 // gt_eqF.
have gs : (#|supp (stretched h)| <= (s - 2).+1)%N.
  apply: (@leq_trans #|supp h|); last by move: #|_| few => n; lia.
  by apply/subset_leq_card/subsetP => k; rewrite !inE mulf_eq0 negb_or => /andP[].
have := sum_le_card (mulr_ge0 mu0 (ltW g0)) gs (fun k _ => null_entry_bound h0 (pos k)).
rewrite -mulr_sumr -/(mass _ _) mass_supp mulrA ler_pmul2r // mulrSr mulrDl mul1r ler_add2r.
by move/(lt_le_trans small); rewrite ltxx.
Qed.

Lemma stretched_norm1 least greatest h :
  lengths_between A least greatest -> norm1 (stretched h) <= greatest * norm1 h.
Proof.
case=> _ le; rewrite mulr_sumr; apply: ler_sum => j _.
by rewrite stretchedE ler_wpmul2r //; case/andP: (le j).
Qed.

Lemma recovery_by_entries t a b : 0 < a -> 2%:R * t%:R * b < a ->
  (forall h j, null A h -> a * `|h j| <= b * norm1 h) -> recovers A t.
Proof.
move=> a0 enough le; apply/recovery_iff_null_space_property => h S h0 nz St.
have b0 : 0 <= b * norm1 h by case: nz => j _; apply: le_trans (le h j h0); rewrite mulr_ge0 // ltW.
have := sum_le_card b0 St (fun j _ => le h j h0); rewrite -mulr_sumr -/(mass _ _) => sum.
rewrite -(ltr_pmul2l a0); move: enough; rewrite -(ltr_pmul2r (norm1_gt0 nz)) => enough.
by apply: lt_from (ltr_le_add enough (ler_add sum sum)) _; algebra.
Qed.

(** L10. The ratio kappa is greatest / least. *)
Theorem recovery_by_coherence t least greatest :
  lengths_between A least greatest -> 0 < least ->
  2%:R * t%:R * (greatest * mu) < least * (1 + mu) -> recovers A t.
Proof.
move=> between pos enough; have mu1 : 0 < 1 + mu by rewrite ltr_paddr.
apply: recovery_by_entries enough _ => [|h j h0]; first exact: mulr_gt0.
have /andP[low _] := between.2 j; have := null_entry_bound h0 (lt_le_trans pos low).
rewrite stretchedE => entry; have sum := ler_wpmul2l mu0 (stretched_norm1 h between).
have short := ler_wpmul2l (mulr_ge0 (ltW mu1) (normr_ge0 (h j))) low.
by apply: le_from (ler_add (ler_add entry sum) short) _; algebra.
Qed.

Lemma energy_gap h : let g := stretched h in
  `|norm2 (times A h) ^+ 2 - norm2 g ^+ 2| <= mu * (norm1 g ^+ 2 - norm2 g ^+ 2).
Proof.
rewrite /= -dot_self dot_times norm2_sqr expr2 {2}/norm1 mulr_sumr -!sumrB mulr_sumr.
apply: le_trans (ler_norm_sum _ _ _) (ler_sum _ _) => j _.
have -> : dot (times A h) (column A j) * h j - `|stretched h j| ^+ 2
    = (dot (column A j) (times A h) - length A j ^+ 2 * h j)^* * h j.
  by rewrite stretchedE exprMn normCKC rmorphB rmorphM /= dot_conj (@geC0_conj _ (_ ^+ 2)) ?exprn_ge0 //; algebra.
rewrite normrM norm_conjC; apply: le_from (ler_wpmul2r (normr_ge0 (h j)) (off_diagonal h j)) _.
by rewrite stretchedE; algebra.
Qed.

Lemma energy_between h : let g := stretched h in let gap := mu * (norm1 g ^+ 2 - norm2 g ^+ 2) in
  norm2 g ^+ 2 - gap <= norm2 (times A h) ^+ 2 <= norm2 g ^+ 2 + gap.
Proof. by rewrite /= -real_ler_distl; [apply: energy_gap | rewrite realB ?ger0_real ?exprn_ge0]. Qed.

Lemma sparse_energy k h : sparse k h -> let e := norm2 (stretched h) ^+ 2 in
  (1 - (k - 1)%:R * mu) * e <= norm2 (times A h) ^+ 2 <= (1 + (k - 1)%:R * mu) * e.
Proof.
move=> hk /=; have /andP[low high] := energy_between h.
have /sparse_norm1/(ler_wpmul2l mu0) : sparse (k - 1).+1 (stretched h).
  apply: leq_trans (leq_trans hk _); last by lia.
  by apply/subset_leq_card/subsetP => j; rewrite !inE mulf_eq0 negb_or => /andP[].
rewrite mulrSr => few; apply/andP; split.
  by apply: le_from (ler_add low few) _; algebra.
by apply: le_from (ler_add high few) _; algebra.
Qed.

Lemma stretched_norm2 least greatest h : lengths_between A least greatest ->
  least ^+ 2 * norm2 h ^+ 2 <= norm2 (stretched h) ^+ 2 <= greatest ^+ 2 * norm2 h ^+ 2.
Proof.
case=> least0 le; rewrite !norm2_sqr !mulr_sumr; apply/andP; split; apply: ler_sum => j _;
  by case/andP: (le j) => ? ?; rewrite stretchedE exprMn ler_wpmul2r ?exprn_ge0 // le_squares.
Qed.

(** L13, by Gershgorin's discs. *)
Theorem rip_by_gershgorin k least greatest delta :
  lengths_between A least greatest -> let radius := (k - 1)%:R * mu * greatest ^+ 2 in
  radius <= 1 + delta - greatest ^+ 2 -> radius <= least ^+ 2 - (1 - delta) -> rip_at_most A k delta.
Proof.
move=> between /= above below x /sparse_energy /andP[low high].
have /andP[short long] := stretched_norm2 x between.
have x0 := exprn_ge0 2 (norm2_ge0 x).
have wide := ler_wpmul2l (mulr_ge0 (ler0n _ (k - 1)) mu0) long.
apply/andP; split.
  by apply: le_from (ler_add (ler_add low short) (ler_add wide (ler_wpmul2r x0 below))) _; algebra.
by apply: le_from (ler_add (ler_add high long) (ler_add wide (ler_wpmul2r x0 above))) _; algebra.
Qed.
End Coherence.
