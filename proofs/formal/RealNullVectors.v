(** For a real matrix, the null space property needs only real null vectors.

    The usual proof takes the mean of |Re(u h_j)| over the unit circle. Here there is no integral. A direction is
    (1 - t^2, 2t) for t in [-1, 1], and [area] is the antiderivative in closed form. Between two neighbouring
    directions of entries of h, it grows by a positive combination of the values at the two ends. *)
From ExactCS Require Export Coherence.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Directions.
Variable C : numClosedFieldType.
Implicit Types a b r s t v : C.

Definition cross t s := (t - s) * (1 + t * s).
Definition area t s := (t - s) * `|t - s| / (1 + t ^+ 2).

Lemma one_plus_square t : t \is Num.real -> 0 < 1 + t ^+ 2.
Proof. by move=> real; rewrite ltr_paddr // -realEsqr. Qed.

Lemma direction v : exists p : C * C, let: (r, s) := p in
  [/\ -1 <= s <= 1, 'Re v = r * (1 - s ^+ 2), 'Im v = 2%:R * r * s & `|v| = `|r| * (1 + s ^+ 2)].
Proof.
wlog right : v / 0 <= 'Re v.
  move=> half; case: (real_ge0P (Creal_Re v)) => [/half //|/ltW].
  rewrite -oppr_ge0 -raddfN => /half[[r s] [range]]; rewrite !raddfN /= normrN => re im size.
  by exists (- r, s); rewrite normrN mulrN !mulNr -re -im !opprK.
have [->|] := eqVneq v 0.
  by exists (0, 0); rewrite !raddf0 normr0 mulr0 !mul0r lerN10 ler01.
rewrite -normr_gt0 => pos; have d0 : 0 < `|v| + 'Re v by rewrite ltr_paddr.
have square : 'Im v ^+ 2 = `|v| ^+ 2 - 'Re v ^+ 2 by rewrite normC2_Re_Im addrC addKr.
exists ((`|v| + 'Re v) / 2%:R, 'Im v / (`|v| + 'Re v)).
rewrite (@ger0_norm _ (_ / 2%:R)) ?divr_ge0 ?ler0n ?(ltW d0) // expr_div_n square; split; first last.
- by move: `|v| ('Re v) d0 => m x d0; field; rewrite gt_eqF.
- by move: `|v| ('Re v) ('Im v) d0 => m x y d0; field; rewrite gt_eqF.
- by move: `|v| ('Re v) d0 => m x d0; field; rewrite gt_eqF.
rewrite -real_ler_norml ?realM ?Creal_Im ?realV ?gtr0_real // normf_div (gtr0_norm d0) ler_pdivr_mulr // mul1r.
apply: ler_paddr right _; apply: le_of_squares; rewrite // real_normK ?Creal_Im // square.
by rewrite ger_addl oppr_le0 -realEsqr Creal_Re.
Qed.

Lemma in_range_real t : -1 <= t <= 1 -> t \is Num.real.
Proof. by case/andP=> _ /ler_real->; rewrite real1. Qed.

Lemma cross_norm t s : -1 <= t <= 1 -> -1 <= s <= 1 -> `|cross t s| = `|t - s| * (1 + t * s).
Proof.
move=> rt rs; have [tR sR] := (in_range_real rt, in_range_real rs).
rewrite normrM (@ger0_norm _ (1 + _)) // -ler_subl_addl sub0r real_lerNnormlW ?realM //.
by rewrite normrM mulr_ile1 // real_ler_norml.
Qed.

Lemma area_step a b s : -1 <= a <= 1 -> -1 <= b <= 1 -> -1 <= s <= 1 -> a < b -> 0 < 1 + a * b -> ~~ (a < s < b) ->
  area b s - area a s = (b - a) / (1 + a * b) * (`|cross a s| / (1 + a ^+ 2) + `|cross b s| / (1 + b ^+ 2)).
Proof.
move=> ra rb rs ab acute; have [aR bR] := (in_range_real ra, in_range_real rb); have sR := in_range_real rs.
have [a1 b1] := (one_plus_square aR, one_plus_square bR).
rewrite !cross_norm // /area negb_and -!real_leNgt // => /orP[sa|bs].
  rewrite !ger0_norm ?subr_ge0 ?(le_trans sa (ltW ab)) //.
  by field; rewrite -?expr2 !gt_eqF.
rewrite !ler0_norm ?subr_le0 ?(le_trans (ltW ab) bs) //.
by field; rewrite -?expr2 !gt_eqF.
Qed.

Lemma area_total s : -1 <= s <= 1 -> area 1 s - area (-1) s = 1 + s ^+ 2.
Proof.
case/andP=> low high; rewrite /area ger0_norm ?subr_ge0 // ler0_norm ?subr_le0 // sqrrN expr1n.
by rewrite -[1 + 1]/(2%:R); field.
Qed.

Lemma cross_twice a b s : s \is Num.real -> a < b -> 0 < 1 + a * b -> cross a s = 0 -> cross b s != 0.
Proof.
move=> /one_plus_square s1 ab acute za; rewrite -subr_gt0 in ab.
apply: contraTneq (mulr_gt0 (mulr_gt0 ab acute) (mulr_gt0 s1 s1)) => zb.
pose along t := (1 + t * s) ^+ 2 - (t - s) ^+ 2.
have -> : (b - a) * (1 + a * b) * ((1 + s ^+ 2) * (1 + s ^+ 2)) = cross b s * along a - cross a s * along b.
  by rewrite /cross /along; ring.
by rewrite za zb !mul0r subrr ltxx.
Qed.
End Directions.

Section RealMatrix.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C) (S : {set J}).
Hypothesis realA : forall i, real_vector (A i).
Let light (w : J -> C) := 0 < \sum_j w j - 2%:R * \sum_(j in S) w j.
Hypothesis real_case : forall h, null A h -> real_vector h -> nonzero h -> light (fun j => `|h j|).

Let light_eq w w' : w =1 w' -> light w -> light w'.
Proof. by move=> e; rewrite /light !(eq_bigr _ (fun j _ => e j)). Qed.

Let light_add w w' : light w -> light w' \/ (forall j, w' j = 0) -> light (fun j => w j + w' j).
Proof.
move=> l [l'|zero]; last by apply: light_eq l => j; rewrite zero addr0.
by rewrite /light !big_split /=; apply: lt_from (addr_gt0 l l') _; algebra.
Qed.

Let light_scale c w : 0 < c -> light w -> light (fun j => c * w j).
Proof. by move=> c0 l; rewrite /light -!mulr_sumr mulrCA -mulrBr mulr_gt0. Qed.

Lemma complex_case h : null A h -> nonzero h -> light (fun j => `|h j|).
Proof.
move=> h0 [j0 hj0]; have [p polar] := fin_all_exists (fun j => direction (h j)).
pose r j := (p j).1; pose s j := (p j).2.
have {}polar j : [/\ -1 <= s j <= 1, 'Re (h j) = r j * (1 - s j ^+ 2), 'Im (h j) = 2%:R * r j * s j
    & `|h j| = `|r j| * (1 + s j ^+ 2)] by rewrite /r /s; case: (p j) (polar j).
have rs j : -1 <= s j <= 1 by case: (polar j).
have r0 : r j0 != 0.
  by case: (polar j0) => _ _ _ e; apply: contraNneq hj0 => z; rewrite -normr_eq0 e z normr0 mul0r.
pose shadow t j := `|r j| * `|cross t (s j)|.
have shadows t j : -1 <= t <= 1 -> shadow t j != 0 -> light (shadow t).
  move=> /in_range_real tR pos; pose g k := 2%:R * t * 'Re (h k) - (1 - t ^+ 2) * 'Im (h k).
  have gE k : 2%:R^-1 * `|g k| = shadow t k.
    have -> : g k = 2%:R * (r k * cross t (s k)) by rewrite /g /cross; case: (polar k) => _ -> -> _; algebra.
    by rewrite normrM normr_nat mulKf ?pnatr_eq0 // normrM.
  apply: (light_eq gE (light_scale _ (real_case _ _ _))); rewrite ?invr_gt0 ?ltr0n //.
  - move=> i; transitivity (2%:R * t * 'Re (times A h i) - (1 - t ^+ 2) * 'Im (times A h i)).
      rewrite Re_sum [X in _ - _ * X]raddf_sum !mulr_sumr -sumrB; apply: eq_bigr => k _ /=.
      by rewrite ReMl ?ImMl ?realA // /g; algebra.
    by rewrite h0 Re_id // (Creal_ImP _ (real0 C)) !mulr0 subr0.
  - by move=> k; rewrite realB ?realM ?Creal_Re ?Creal_Im ?realn ?realB ?realX ?real1.
  by exists j; apply: contraNneq pos => z; rewrite -gE z normr0 mulr0.
have maybe t c : -1 <= t <= 1 -> 0 < c -> light (fun j => c * shadow t j) \/ forall j, c * shadow t j = 0.
  move=> rt c0; case: (pickP (fun j => shadow t j != 0)) => [j /(shadows _ _ rt)/(light_scale c0)|none].
    by left.
  by right=> j; move/negbFE/eqP: (none j) => ->; rewrite mulr0.
pose arc a b j := `|r j| * (area b (s j) - area a (s j)).
have join a m b : light (arc a m) -> light (arc m b) -> light (arc a b).
  by move=> l l'; apply: light_eq (light_add l (or_introl l')) => j; rewrite /arc; algebra.
have arcs a b : -1 <= a -> a < b -> b <= 1 -> (0 <= a) || (b <= 0) -> light (arc a b).
  have [n] := ubnP #|[set j | a < s j < b]|; elim: n a b => // n IH a b few a1 ab b1 side.
  have ra : -1 <= a <= 1 by rewrite a1 (le_trans (ltW ab)).
  have rb : -1 <= b <= 1 by rewrite b1 (le_trans a1 (ltW ab)).
  case: (pickP (fun j => a < s j < b)) => [j /andP[low high] | none].
    have /andP[s0 s1] := rs j; rewrite ltnS in few; apply: (join _ (s j)); apply: IH => //.
    - apply: leq_trans few; apply/proper_card/properP; split; last by exists j; rewrite !inE ?low ?ltxx.
      by apply/subsetP => k; rewrite !inE => /andP[-> /lt_trans->].
    - by case/orP: side => [->|/(le_trans (ltW high))->]; rewrite ?orbT.
    - apply: leq_trans few; apply/proper_card/properP; split; last by exists j; rewrite !inE ?low ?ltxx.
      by apply/subsetP => k; rewrite !inE => /andP[/(lt_trans low)-> ->].
    by case/orP: side => [/le_trans/(_ (ltW low))->|->]; rewrite ?orbT.
  have acute : 0 < 1 + a * b.
    rewrite ltr_paddr //; case/orP: side => [a0|b0]; first by rewrite mulr_ge0 // (le_trans a0 (ltW ab)).
    by rewrite mulr_le0 // (le_trans (ltW ab)).
  pose c t := (b - a) / (1 + a * b) / (1 + t ^+ 2).
  have c0 t : -1 <= t <= 1 -> 0 < c t by move/in_range_real/one_plus_square=> ?; rewrite !divr_gt0 ?subr_gt0.
  have arcE j : c a * shadow a j + c b * shadow b j = arc a b j.
    by rewrite /arc area_step ?none // /c /shadow; algebra.
  have [za|na] := eqVneq (cross a (s j0)) 0.
    have /(shadows _ _ rb)/(light_scale (c0 _ rb)) l : shadow b j0 != 0.
      by rewrite mulf_neq0 ?normr_eq0 // (cross_twice _ ab) ?in_range_real.
    by apply: light_eq (light_add l (maybe _ _ ra (c0 _ ra))) => j; rewrite addrC.
  have /(shadows _ _ ra)/(light_scale (c0 _ ra)) l : shadow a j0 != 0 by rewrite mulf_neq0 ?normr_eq0.
  exact: light_eq arcE (light_add l (maybe _ _ rb (c0 _ rb))).
apply: (@light_eq (arc (-1) 1)) => [j|]; first by rewrite /arc area_total //; case: (polar j).
by apply: (join _ 0); apply: arcs; rewrite ?lexx ?ltrN10 ?lerN10 ?orbT.
Qed.
End RealMatrix.

Theorem recovery_by_real_null_vectors (C : numClosedFieldType) (I J : finType) (A : I -> J -> C) t :
  (forall i, real_vector (A i)) ->
  (forall h (S : {set J}), null A h -> real_vector h -> nonzero h -> (#|S| <= t)%N -> mass S h *+ 2 < norm1 h) ->
  recovers A t.
Proof.
move=> realA real_case; apply/recovery_iff_null_space_property => h S h0 nz St; rewrite -subr_gt0.
by apply: (complex_case realA) => // g g0 real ng; rewrite subr_gt0 mulr_natl; apply: real_case.
Qed.
