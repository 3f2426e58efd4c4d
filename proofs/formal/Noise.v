(** The error bounds with noise: L50, L51 and L52. *)
From ExactCS Require Export Coherence.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Noise.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C).
Implicit Types (h v x z : J -> C) (S T : {set J}) (y : I -> C).

Lemma outside S h j : supp h \subset S -> j \notin S -> h j = 0.
Proof. by move=> /subsetP sub out; apply/off_supp/(contra (sub j)). Qed.

Lemma supp_restrict S h : supp (restrict S h) \subset S.
Proof. by apply/subsetP => j; rewrite inE /restrict; case: ifP; rewrite ?eqxx. Qed.

Lemma supp_minus z v : supp (minus z v) \subset supp z :|: supp v.
Proof.
apply/subsetP => j; rewrite !inE -negb_and; apply: contra => /andP[/eqP zj /eqP vj].
by rewrite /minus zj vj subrr.
Qed.

Lemma fits_apart y s t x z : fits A y s x -> fits A y t z -> norm2 (times A (minus z x)) <= t + s.
Proof.
move=> fx fz; apply: le_trans (ler_add fz fx); apply: triangle => i.
by apply: le_trans (ler_norm_sub _ _); rewrite times_minus /minus opprB addrA subrK.
Qed.

Lemma correlations mu k S h : coherence_at_most A mu -> no_zero_column A -> (#|S| <= k)%N ->
  \sum_(j in S) `|dot (column A j) (times A h)| / length A j
    <= norm2 (times A h) * sqrtC (k%:R * (1 + (k - 1)%:R * mu)).
Proof.
move=> coherent pos Sk; pose d j := dot (column A j) (times A h).
pose s := restrict S (fun j => sign d j / length A j).
have spread : 0 <= 1 + (k - 1)%:R * mu by rewrite addr_ge0 ?mulr_ge0 ?ler0n ?coherent.1.
have sum : dot (times A h) (times A s) = \sum_(j in S) `|d j| / length A j.
  rewrite dot_times [RHS]big_mkcond; apply: eq_bigr => j _; rewrite /s /restrict -dot_conj -/(d j).
  case: ifP => _; rewrite ?mulr0 // /sign !mulrA -normCKC.
  by have [->|?] := eqVneq `|d j| 0; rewrite ?invr0 ?mulr0 // mulfK.
rewrite -[X in X <= _]ger0_norm; last by apply: sumr_ge0 => j _; rewrite divr_ge0.
rewrite -sum; apply: le_trans (cauchy_schwarz _ _) (ler_wpmul2l (norm2_ge0 _) _).
apply: le_of_squares; rewrite // ?sqrtC_ge0 ?mulr_ge0 ?ler0n // [X in _ <= X]sqrtCK.
have /(sparse_energy coherent)/andP[_] : sparse k s := leq_trans (subset_leq_card (supp_restrict _ _)) Sk.
move/le_trans; apply; rewrite mulrC ler_wpmul2r // norm2_sqr -[k%:R]mulr1.
apply: le_trans (sum_le_card (F := fun=> 1) ler01 Sk _) => //; rewrite [X in _ <= X]big_mkcond.
apply: ler_sum => j _; rewrite /stretched /s /restrict; case: ifP => _; rewrite ?mulr0 ?normr0 ?expr0n //.
rewrite mulrC divfK ?gt_eqF // exprn_ile1 // normf_div normr_id.
by have [->|?] := eqVneq `|d j| 0; rewrite ?mul0r // divff.
Qed.

(** L50. The first bound says something if its first factor is positive, which is the condition of L10. *)
Theorem error_before_measuring mu least greatest k S tau y sigma x z :
  coherence_at_most A mu -> lengths_between A least greatest -> 0 < least ->
  (#|S| <= k)%N -> mass (~: S) x <= tau -> fits A y sigma x -> fits A y sigma z -> norm1 z <= norm1 x ->
  let h := minus z x in
  ((1 + mu) * least - 2%:R * k%:R * mu * greatest) * norm1 h
    <= 4%:R * sigma * sqrtC (k%:R * (1 + (k - 1)%:R * mu)) + 2%:R * tau * (1 + mu) * least
  /\ (1 + mu) * least ^+ 2 * norm2 h ^+ 2 <= 4%:R * sigma ^+ 2 + mu * greatest ^+ 2 * norm1 h ^+ 2.
Proof.
move=> coherent between least0 Sk tail fx fz shorter h.
have mu0 := coherent.1; have mu1 : 0 <= 1 + mu by rewrite addr_ge0.
have low j : least <= length A j by case/andP: (between.2 j).
have pos j : 0 < length A j := lt_le_trans least0 (low j).
have image : norm2 (times A h) <= sigma + sigma := fits_apart fx fz.
have long := stretched_norm1 h between; split; last first.
  have /andP[energy _] := energy_between coherent h; have /andP[short _] := stretched_norm2 h between.
  have := ler_add (ler_add energy (le_squares (norm2_ge0 _) image))
    (ler_add (ler_wpmul2l mu1 short) (ler_wpmul2l mu0 (le_squares (norm1_ge0 _) long))).
  by move/le_from; apply; algebra.
have root0 : 0 <= sqrtC (k%:R * (1 + (k - 1)%:R * mu)) by rewrite sqrtC_ge0 mulr_ge0 ?addr_ge0 ?mulr_ge0 ?ler0n.
have noise := le_trans (correlations h coherent pos Sk) (ler_wpmul2r root0 image).
have leak := sum_le_card (le_trans (mulr_ge0 mu0 (norm1_ge0 _)) (ler_wpmul2l mu0 long)) Sk
  (fun j _ => ler_wpmul2l mu0 long).
have head := ler_add leak noise; rewrite -big_split /= in head.
have {head} := le_trans (ler_sum _ (fun j _ => entry_bound coherent h (pos j))) head.
rewrite -mulr_sumr -/(mass _ _) => head.
have short : least * mass S h <= mass S (stretched A h).
  by rewrite mulr_sumr; apply: ler_sum => j _; rewrite stretchedE ler_wpmul2r.
have entries := ler_add head (ler_wpmul2l mu1 short).
have near := ler_wpmul2l (mulr_ge0 mu1 (ltW least0)) (ler_add (ler_add (cone S x z) shorter) (ler_add tail tail)).
by apply: le_from (ler_add near (ler_add entries entries)) _; rewrite -/h; algebra.
Qed.

(** L50, as the checker puts its two bounds together. *)
Theorem error_bound mu least greatest k S tau y sigma x z root value :
  coherence_at_most A mu -> lengths_between A least greatest -> 0 <= greatest ->
  let room := (1 + mu) * least - 2%:R * k%:R * mu * greatest in
  let l1_error := (4%:R * sigma * root + 2%:R * tau * (1 + mu) * least) / room in
  0 < room -> sqrtC (k%:R * (1 + (k - 1)%:R * mu)) <= root -> 0 <= value ->
  4%:R * sigma ^+ 2 + mu * greatest ^+ 2 * l1_error ^+ 2 <= (1 + mu) * least ^+ 2 * value ^+ 2 ->
  (#|S| <= k)%N -> mass (~: S) x <= tau -> fits A y sigma x -> fits A y sigma z -> norm1 z <= norm1 x ->
  norm2 (minus z x) <= value.
Proof.
move=> coherent between greatest0 room l1_error room0 above value0 enough Sk tail fx fz shorter.
have mu0 := coherent.1; have mu1 : 0 < 1 + mu by rewrite ltr_paddr.
have least0 : 0 < least.
  rewrite -(pmulr_rgt0 _ mu1); apply: lt_le_trans room0 _.
  by rewrite ger_addl oppr_le0 !mulr_ge0 ?ler0n.
have [first second] := error_before_measuring coherent between least0 Sk tail fx fz shorter.
have near : norm1 (minus z x) <= l1_error.
  rewrite ler_pdivl_mulr // mulrC; apply: le_trans first _.
  by rewrite ler_add2r ler_wpmul2l // mulr_ge0 ?ler0n // (le_trans _ fx).
apply: le_of_squares => //; rewrite -(ler_pmul2l (mulr_gt0 mu1 (exprn_gt0 2 least0))).
apply: le_trans second (le_trans _ enough); rewrite ler_add2l.
exact: ler_wpmul2l (mulr_ge0 mu0 (exprn_ge0 2 greatest0)) _ _ (le_squares (norm1_ge0 _) near).
Qed.

(** L51 (a): its two choices of c, the bound, and the support. *)
Theorem weights_by_coherence mu m h : coherence_at_most A mu -> sparse m h ->
  \sum_j (1 - (m - 1)%:R * mu) * length A j ^+ 2 * `|h j| ^+ 2 <= norm2 (times A h) ^+ 2.
Proof.
move=> coherent /(sparse_energy coherent)/andP[+ _]; apply: le_trans.
rewrite [X in _ <= _ * X]norm2_sqr mulr_sumr; apply: ler_sum => j _.
by rewrite stretchedE [X in _ <= _ * X]exprMn -mulrA.
Qed.

Theorem weights_by_rip delta m h : rip_at_most A m delta -> sparse m h ->
  \sum_j (1 - delta) * `|h j| ^+ 2 <= norm2 (times A h) ^+ 2.
Proof. by move=> rip /rip/andP[+ _]; rewrite -mulr_sumr -norm2_sqr. Qed.

Theorem error_if_sparse (c : J -> C) k s y sigma v z :
  (forall j, 0 < c j) ->
  (forall h, sparse (minn (k + s) #|J|) h -> \sum_j c j * `|h j| ^+ 2 <= norm2 (times A h) ^+ 2) ->
  sparse s v -> sparse k z -> fits A y sigma z ->
  let bound := (sigma + norm2 (residual A y v)) ^+ 2 in
  let large := [set j | bound < c j * `|v j| ^+ 2] in
  [/\ \sum_j c j * `|z j - v j| ^+ 2 <= bound, large \subset supp z & (k <= #|large|)%N -> large = supp z].
Proof.
move=> c0 below vs zk fz bound large.
have near : \sum_j c j * `|z j - v j| ^+ 2 <= bound.
  apply: le_trans (below (minus z v) _) (le_squares (norm2_ge0 _) (fits_apart _ fz)).
    rewrite /sparse leq_min max_card andbT; apply: leq_trans (subset_leq_card (supp_minus z v)) _.
    by apply: leq_trans (leq_add zk vs); rewrite cardsU leq_subr.
  by rewrite /fits (eq_norm2 (v := residual A y v)) // => i; apply: distrC.
have sub : large \subset supp z.
  apply/subsetP => j; rewrite !inE; apply: contraTneq => zj; rewrite le_gtF //.
  have terms l : 0 <= c l * `|z l - v l| ^+ 2 by rewrite mulr_ge0 ?exprn_ge0 // ltW.
  by have := le_trans (le_sum j terms) near; rewrite zj sub0r normrN.
by split=> // many; apply/eqP; rewrite eqEcard sub (leq_trans zk).
Qed.

(** L51 (c). *)
Theorem bounded_below_by_factor (K : finType) (B : K -> J -> C) S lambda :
  let E j k := dot (column A j) (column A k) - dot (column B j) (column B k) in
  (forall j, j \in S -> lambda <= E j j - \sum_(k in S | k != j) `|E j k|) -> bounded_below_on A S lambda.
Proof.
move=> E dominant h sub; pose F j k := (h j)^* * E j k * h k.
have on_S (G : J -> C) : (forall j, h j = 0 -> G j = 0) -> \sum_j G j = \sum_(j in S) G j.
  by move=> G0; rewrite (bigID (mem S)) /= [X in _ + X]big1 ?addr0 // => j /(outside sub)/G0.
have energy (L : finType) (M : L -> J -> C) :
    norm2 (times M h) ^+ 2 = \sum_(j in S) \sum_(k in S) (h j)^* * dot (column M j) (column M k) * h k.
  rewrite -dot_self -dot_conj dot_times rmorph_sum on_S => [|j ->]; last by rewrite mulr0 rmorph0.
  apply: eq_bigr => j _; rewrite rmorphM /= dot_conj dot_times mulr_suml on_S => [|k ->]; last by algebra.
  by apply: eq_bigr => k _; algebra.
have gap : norm2 (times A h) ^+ 2 - norm2 (times B h) ^+ 2 = \sum_(j in S) \sum_(k in S) F j k.
  rewrite !energy -sumrB; apply: eq_bigr => j _; rewrite -sumrB.
  by apply: eq_bigr => k _; rewrite /F /E; algebra.
pose W j k := `|E j k| * `|h j| ^+ 2.
have pair j k : - (W j k + W k j) <= 2%:R * 'Re (F j k).
  have mirror : `|E k j| = `|E j k| by rewrite -norm_conjC rmorphB /= !dot_conj.
  have := Re_le (- F j k); rewrite raddfN normrN /= /F !normrM norm_conjC => le.
  have : `|h j| - `|h k| \is Num.real by rewrite realB ?normr_real.
  rewrite realEsqr => /(mulr_ge0 (normr_ge0 (E j k))) square.
  by apply: le_from (ler_add square (ler_add le le)) _; rewrite /W mirror; algebra.
have swap : \sum_(j in S) \sum_(k in S | k != j) W k j = \sum_(j in S) \sum_(k in S | k != j) W j k.
  rewrite (exchange_big_dep (mem S)) /=; last by move=> j k _ /andP[].
  by apply: eq_bigr => j jS; apply: eq_bigl => k; rewrite jS eq_sym.
have rows : \sum_(j in S) (2%:R * lambda * `|h j| ^+ 2 + \sum_(k in S | k != j) (W j k - W k j))
    <= 2%:R * 'Re (\sum_(j in S) \sum_(k in S) F j k).
  rewrite Re_sum mulr_sumr; apply: ler_sum => j jS; rewrite Re_sum mulr_sumr [X in _ <= X](bigD1 j) //=.
  have -> : 'Re (F j j) = E j j * `|h j| ^+ 2.
    by rewrite /F mulrAC -normCKC mulrC; apply/Creal_ReP; rewrite /E !dot_self realM ?realB ?ger0_real ?exprn_ge0.
  have own := ler_wpmul2r (exprn_ge0 2 (normr_ge0 (h j))) (dominant j jS).
  have others := ler_sum (index_enum J) (fun k (_ : (k \in S) && (k != j)) => pair j k).
  apply: le_from (ler_add others (ler_add own own)) _.
  by rewrite sumrN sumrB big_split /= -!mulr_suml; algebra.
move: rows; rewrite big_split /=; under [X in _ + X]eq_bigr do rewrite sumrB.
rewrite sumrB swap subrr addr0 -gap -mulr_sumr -on_S => [|j ->]; last by rewrite normr0 expr0n.
rewrite -norm2_sqr ReB !Re_id ?exprn_ge0 // -mulrA ler_pmul2l ?ltr0n // => /le_trans; apply.
by rewrite ger_addl oppr_le0 exprn_ge0.
Qed.

Section Centre.
Variables (S : {set J}) (y : I -> C) (v : J -> C) (lambda gamma rho : C).
Hypotheses (centre : supp v \subset S) (lambda0 : 0 < lambda) (below : bounded_below_on A S lambda).
Hypothesis slope : norm2 (restrict S (fun j => dot (column A j) (residual A y v))) <= gamma.
Hypothesis misfit : 0 <= rho <= norm2 (residual A y v).
Let radicand t := gamma ^+ 2 + lambda * (t ^+ 2 - rho ^+ 2).
Let radius t := (gamma + sqrtC (radicand t)) / lambda.

(** L51 (b). *)
Theorem error_on_support t z :
  supp z \subset S -> fits A y t z -> 0 <= radicand t /\ norm2 (minus z v) <= radius t.
Proof.
move=> sub fz; set h := minus z v; pose r := residual A y v.
have hS : supp h \subset S by apply: subset_trans (supp_minus z v) _; rewrite subUset sub.
have cross : 'Re (dot r (times A h)) <= gamma * norm2 h.
  apply: le_trans (Re_le _) (le_trans _ (ler_wpmul2r (norm2_ge0 h) slope)).
  apply: le_trans (cauchy_schwarz _ _); rewrite le_eqVlt; apply/orP; left; apply/eqP; congr `|_|.
  rewrite dot_times; apply: eq_bigr => j _; rewrite /restrict.
  by case: ifPn => [_|/(outside hS)->]; rewrite ?dot_conj ?mulr0.
have expand : norm2 (minus (times A z) y) ^+ 2
    = norm2 r ^+ 2 - 2%:R * 'Re (dot r (times A h)) + norm2 (times A h) ^+ 2.
  rewrite !norm2_sqr Re_sum mulr_sumr -sumrB -big_split; apply: eq_bigr => i _ /=.
  have -> : minus (times A z) y i = - r i + times A h i by rewrite times_minus /r /residual /minus; algebra.
  by rewrite norm_sqrD normrN rmorphN mulNr raddfN mulrN.
have := le_squares (norm2_ge0 _) fz; rewrite expand => fit; case/andP: misfit => rho0 /(le_squares rho0) far.
have square : (lambda * norm2 h - gamma) ^+ 2 <= radicand t.
  have := ler_wpmul2l (ltW lambda0) (ler_add (ler_add fit far) (ler_add (below hS) (ler_add cross cross))).
  by move/le_from; apply; rewrite /radicand -/r; algebra.
have real_gap : lambda * norm2 h - gamma \is Num.real.
  by rewrite realB ?ger0_real ?mulr_ge0 ?(ltW lambda0) // (le_trans _ slope).
have radicand0 : 0 <= radicand t by apply: le_trans square; rewrite -realEsqr.
split=> //; rewrite ler_pdivl_mulr // mulrC -ler_subl_addl; apply: le_trans (real_ler_norm real_gap) _.
by apply: le_of_squares; rewrite ?sqrtC_ge0 // sqrtCK real_normK.
Qed.

Lemma image_le greatest h : (forall j, length A j <= greatest) -> norm2 (times A h) <= greatest * norm1 h.
Proof.
move=> long; apply: (@le_trans _ _ (norm1 (stretched A h))); last first.
  by rewrite mulr_sumr; apply: ler_sum => j _; rewrite stretchedE ler_wpmul2r.
apply: le_of_squares => //; have /andP[_] := energy_between (coherence_at_most_one A) h.
by rewrite mul1r addrC subrK.
Qed.

(** L52. *)
Theorem error_if_nonnegative greatest w sigma z :
  0 <= greatest -> (forall j, length A j <= greatest) ->
  (forall j, (if j \in S then 0 else 1) <= 'Re (dot w (column A j))) ->
  (forall j, 0 <= z j) -> fits A y sigma z ->
  let M := 'Re (dot w y) + sigma * norm2 w in let R := radius (sigma + greatest * M) in
  [/\ mass (~: S) z <= M, norm2 (minus (restrict S z) v) <= R, norm2 (minus z v) ^+ 2 <= R ^+ 2 + M ^+ 2
    & forall j, R < `|v j| -> z j != 0].
Proof.
move=> greatest0 long dual z0 fz M R.
have off : mass (~: S) z <= M.
  apply: (@le_trans _ _ ('Re (dot w (times A z)))).
    rewrite dot_times Re_sum /mass big_mkcond; apply: ler_sum => j _ /=; rewrite ReMr ?ger0_real //.
    apply: le_trans (ler_wpmul2r (z0 j) (dual j)); rewrite inE ger0_norm //.
    by case: (j \in S); rewrite ?mul0r ?mul1r.
  rewrite -ler_subl_addl -ReB -sumrB; under eq_bigr do rewrite -mulrBr.
  apply: le_trans (Re_le _) (le_trans (cauchy_schwarz w (minus (times A z) y)) _).
  by rewrite mulrC ler_wpmul2r.
pose rest := minus z (restrict S z).
have rest_mass : norm1 rest <= M.
  apply: le_trans off; rewrite /mass big_mkcond; apply: ler_sum => j _.
  by rewrite /rest /minus /restrict inE; case: (j \in S); rewrite /= ?subrr ?normr0 ?subr0.
have [_ on] : 0 <= radicand (sigma + greatest * M) /\ norm2 (minus (restrict S z) v) <= R.
  apply: error_on_support (supp_restrict _ _) _.
  apply: le_trans (ler_add fz (le_trans (image_le rest long) (ler_wpmul2l greatest0 rest_mass))).
  apply: triangle => i; apply: le_trans (ler_norm_sub _ _).
  by rewrite times_minus /minus opprB [X in _ <= `|X|]addrC addrA subrK.
split=> // [|j].
  have rest_norm : norm2 rest ^+ 2 <= norm1 rest ^+ 2.
    rewrite norm2_sqr expr2 {1}/norm1 mulr_suml; apply: ler_sum => j _; rewrite ler_wpmul2l //.
    exact: (le_sum (F := fun j => `|rest j|)).
  have rest_small := le_trans rest_norm (le_squares (norm1_ge0 _) rest_mass).
  apply: le_trans (ler_add (le_squares (norm2_ge0 _) on) rest_small).
  rewrite !norm2_sqr -big_split; apply: ler_sum => j _; rewrite /rest /minus /restrict /=.
  by case: ifPn => [_|/(outside centre)->]; rewrite ?subrr ?subr0 normr0 expr0n ?addr0 ?add0r.
apply: contraTneq => zj; rewrite le_gtF //; apply: le_trans on; apply: le_trans (entry_le_norm2 _ j).
by rewrite /minus /restrict zj if_same sub0r normrN.
Qed.
End Centre.
End Noise.
