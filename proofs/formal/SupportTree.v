(** L25: a tree of signed supports whose leaves are all closed. Signals may be complex. *)
From ExactCS Require Export RealNullVectors.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section SupportTree.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C) (t : nat) (T : {set J}).
Hypothesis Tt : (#|T| <= t)%N.
Implicit Types (h : J -> C) (S : {set J}).

(** S holds the largest entries of h, with these signs. *)
Let leads S (flip : J -> bool) h :=
  (forall j k, j \in S -> k \notin S -> `|h k| <= `|h j|) /\ forall j, j \in S -> (-1) ^+ flip j * h j = `|h j|.

Lemma closed_light S flip h : (0 < #|S| <= t)%N -> closed_support A t S flip ->
  null A h -> real_vector h -> nonzero h -> leads S flip h -> mass T h *+ 2 < norm1 h.
Proof.
case/andP=> /card_gt0P[j0 j0S] St [y]; set z := fun j => 'Re _; rewrite /=.
pose u j := (-1) ^+ flip j * z j - 1; pose e j : C := Num.max (`|z j| - 1) 0.
rewrite -/(\sum_(j in S) u j) -/(\sum_(j in ~: S) e j) => -[u0 enough] h0 real [k hk] [top signs].
have [l lS least] : exists2 l, l \in S & forall j, j \in S -> `|h l| <= `|h j|.
  by case: (@real_arg_minP _ _ j0 (mem S) (fun j => `|h j|) j0S) => [j _|l]; [apply: normr_real | exists l].
pose m := `|h l|; have m0 : 0 <= m := normr_ge0 _.
have heavy : mass T h - m * #|T|%:R <= mass S h - m * #|S|%:R.
  rewrite !mulr_natr -!sumr_const -!sumrB big_mkcond [X in _ <= X]big_mkcond; apply: ler_sum => j _ /=.
  by case: (j \in T); case: ifPn => // jS; rewrite ?subr_le0 ?subr_ge0 ?least ?top.
have total : 0 <= - (\sum_(j in S) z j * h j + \sum_(j in ~: S) z j * h j).
  rewrite oppr_ge0 (eq_bigl _ _ (fun j => in_setC j S)) -(bigID (mem S) xpredT) /=.
  rewrite -[X in _ <= X](@Re_id _ 0) // -[X in 'Re X](dot_null y h0) dot_times Re_sum.
  by apply: ler_sum => j _; rewrite ReMr.
have on_S : \sum_(j in S) u j * `|h j| + mass S h <= \sum_(j in S) z j * h j.
  rewrite -big_split; apply: ler_sum => j jS /=; rewrite mulrBl mul1r subrK -signs //.
  by rewrite mulrACA -expr2 sqrr_sign mul1r.
have off_S : - (\sum_(j in ~: S) z j * h j) <= mass (~: S) h + (\sum_(j in ~: S) e j) * m.
  rewrite -sumrN mulr_suml -big_split; apply: ler_sum => j; rewrite in_setC /= => out.
  apply: le_trans (real_ler_norm _) _; first by rewrite realN realM ?Creal_Re.
  have [e0 over] : 0 <= e j /\ `|z j| - 1 <= e j.
    have real_z : `|z j| - 1 \is Num.real by rewrite realB ?normr_real ?real1.
    by rewrite /e; case: (real_leP real_z (real0 C)) => [|/ltW].
  have := ler_add (ler_wpmul2r (normr_ge0 (h j)) over) (ler_wpmul2l e0 (top l j lS out)).
  by rewrite normrN normrM /m => /le_from; apply; algebra.
have gain : (2%:R * (t - #|S|)%:R + \sum_(j in ~: S) e j) * m < \sum_(j in S) u j * `|h j|.
  move: m0; rewrite le0r => /orP[/eqP zero|pos].
    have kS : k \in S by apply: contraR hk => /(top l k lS); rewrite -/m zero normr_le0.
    rewrite zero mulr0 (bigD1 k) //= ltr_paddr ?mulr_gt0 ?normr_gt0 ?u0 //.
    by apply: sumr_ge0 => j /andP[/u0/ltW ? _]; rewrite mulr_ge0.
  apply: (@lt_le_trans _ _ ((\sum_(j in S) u j) * m)); first by rewrite ltr_pmul2r // -ltr_subr_addr.
  by rewrite mulr_suml; apply: ler_sum => j jS; rewrite ler_wpmul2l ?least // ltW ?u0.
have few : m * #|T|%:R <= m * t%:R by rewrite ler_wpmul2l // ler_nat.
have twice := ler_add heavy few; rewrite natrB // in gain; rewrite (norm1_split S).
apply: lt_from (ltr_le_add gain (ler_add (ler_add twice twice) (ler_add total (ler_add on_S off_S)))) _.
by algebra.
Qed.

Lemma covered_light S flip : (t <= #|J|)%N -> covered A t S flip ->
  forall h, null A h -> real_vector h -> nonzero h -> leads S flip h -> mass T h *+ 2 < norm1 h.
Proof.
move=> tJ; elim=> {S flip} [S flip size closed h | S flip other b _ IH alike | S flip short _ IH].
- exact: closed_light.
- move=> h h0 real [k hk] [top signs]; pose g j := (-1) ^+ b * h j.
  have same j : `|g j| = `|h j| by rewrite normrMsign.
  rewrite /mass /norm1 -!(eq_bigr _ (fun j _ => same j)); apply: IH.
  + by move=> i; rewrite -(mulr0 ((-1) ^+ b)) -(h0 i) mulr_sumr; apply: eq_bigr => j _; rewrite mulrCA.
  + by move=> j; rewrite rpredMsign.
  + by exists k; rewrite -normr_eq0 same normr_eq0.
  split=> [j l|j jS]; rewrite !same; first exact: top.
  by rewrite -signs // alike // signr_addb mulrCA mulrA.
move=> h h0 real nz [top signs].
have /card_gt0P[j0 out0] : (0 < #|~: S|)%N by rewrite cardsCs setCK subn_gt0 (leq_trans short).
have [l out most] : exists2 l, l \in ~: S & forall j, j \in ~: S -> `|h j| <= `|h l|.
  by case: (@real_arg_maxP _ _ j0 (mem (~: S)) (fun j => `|h j|) out0) => [j _|l]; [apply: normr_real | exists l].
rewrite in_setC in out; apply: (IH l (h l < 0) out) => //; split=> [j k|j]; rewrite !in_setU1.
  by rewrite negb_or => /orP[/eqP->|jS] /andP[_ kS]; [apply: most; rewrite in_setC | apply: top].
by case: eqP => [-> _|_ /signs //]; rewrite -real_normrEsign.
Qed.
End SupportTree.

Theorem recovery_by_tree (C : numClosedFieldType) (I J : finType) (A : I -> J -> C) t :
  (forall i, real_vector (A i)) -> (t <= #|J|)%N -> covered A t set0 (fun=> false) -> recovers A t.
Proof.
move=> realA tJ tree; apply: recovery_by_real_null_vectors => // h T h0 real nz Tt.
by apply: (covered_light Tt tJ tree) => //; split=> [j k|j]; rewrite inE.
Qed.
