(** Norms, inner products and the Cauchy-Schwarz inequality. *)
From mathcomp Require Export all_ssreflect ssralg ssrnum ring zify.
From ExactCS Require Export Notions.
Export Order.TTheory GRing.Theory Num.Theory.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

(** [ring], after each atom has become a variable, since equal atoms may differ in their hidden arguments. *)
Ltac name_an_atom e :=
  lazymatch e with
  | ?a + ?b => name_an_atom a || name_an_atom b
  | ?a * ?b => name_an_atom a || name_an_atom b
  | - ?a => name_an_atom a
  | ?a ^+ _ => name_an_atom a
  | ?a *+ _ => name_an_atom a
  | 0 => fail
  | 1 => fail
  | _ => tryif is_var e then fail else move: (e) => ?
  end.
Ltac algebra := repeat lazymatch goal with |- ?a = ?b => name_an_atom a || name_an_atom b end; ring.

#[export] Hint Extern 0 (is_true (0 < 1)) => exact: ltr01 : core.
#[export] Hint Extern 0 (is_true (0 <= 1)) => exact: ler01 : core.

Section Numbers.
Variable C : numClosedFieldType.
Implicit Types a b x y : C.

(** An inequality follows from another with the same difference, which [ring] can then confirm. *)
Lemma le_from x y a b : x <= y -> b - a = y - x -> a <= b.
Proof. by move=> le e; rewrite -subr_ge0 e subr_ge0. Qed.

Lemma lt_from x y a b : x < y -> b - a = y - x -> a < b.
Proof. by move=> lt e; rewrite -subr_gt0 e subr_gt0. Qed.

Lemma le_of_squares a b : 0 <= a -> 0 <= b -> a ^+ 2 <= b ^+ 2 -> a <= b.
Proof. by move=> a0 b0; rewrite ler_sqr. Qed.

Lemma le_squares a b : 0 <= a -> a <= b -> a ^+ 2 <= b ^+ 2.
Proof. by move=> a0 ab; rewrite !expr2 ler_pmul. Qed.

Lemma Re_le x : 'Re x <= `|x|.
Proof. by rewrite (leif_Re_Creal x). Qed.

Lemma Re_sum (J : finType) (P : pred J) (F : J -> C) : 'Re (\sum_(j | P j) F j) = \sum_(j | P j) 'Re (F j).
Proof. exact: raddf_sum. Qed.

Lemma ReD x y : 'Re (x + y) = 'Re x + 'Re y.
Proof. exact: raddfD. Qed.

Lemma ReB x y : 'Re (x - y) = 'Re x - 'Re y.
Proof. exact: raddfB. Qed.

Lemma Re_id x : 0 <= x -> 'Re x = x.
Proof. by move/ger0_real/Creal_ReP. Qed.

Lemma norm_sqrD x y : `|x + y| ^+ 2 = `|x| ^+ 2 + 2%:R * 'Re (x^* * y) + `|y| ^+ 2.
Proof.
rewrite ReE [2%:R * _]mulrC divfK ?pnatr_eq0 // !normCK rmorphD rmorphM /= conjCK; algebra.
Qed.
End Numbers.

Section Vectors.
Variables (C : numClosedFieldType) (J : finType).
Implicit Types (u v : J -> C) (S : {set J}).

Lemma squares_ge0 (P : pred J) u : 0 <= \sum_(j | P j) `|u j| ^+ 2.
Proof. by apply: sumr_ge0 => j _; rewrite exprn_ge0. Qed.

Lemma norm2_ge0 u : 0 <= norm2 u.
Proof. by rewrite sqrtC_ge0 squares_ge0. Qed.

Lemma norm1_ge0 u : 0 <= norm1 u.
Proof. exact: sumr_ge0. Qed.

Lemma mass_ge0 S u : 0 <= mass S u.
Proof. exact: sumr_ge0. Qed.

Lemma norm2_sqr u : norm2 u ^+ 2 = \sum_j `|u j| ^+ 2.
Proof. exact: sqrtCK. Qed.

Lemma dot_self u : dot u u = norm2 u ^+ 2.
Proof. by rewrite norm2_sqr; apply: eq_bigr => j _; rewrite normCKC. Qed.

Lemma dot_conj u v : (dot u v)^* = dot v u.
Proof. by rewrite rmorph_sum; apply: eq_bigr => j _; rewrite rmorphM /= conjCK mulrC. Qed.

Lemma eq_norm2 u v : (forall j, `|u j| = `|v j|) -> norm2 u = norm2 v.
Proof. by move=> e; congr sqrtC; apply: eq_bigr => j _; rewrite e. Qed.

Lemma le_sum (F : J -> C) j : (forall k, 0 <= F k) -> F j <= \sum_k F k.
Proof. by move=> F0; rewrite (bigD1 j) //= ler_addl sumr_ge0. Qed.

Lemma entry_le_norm2 u j : `|u j| <= norm2 u.
Proof.
apply: le_of_squares; rewrite ?norm2_ge0 // norm2_sqr.
by apply: (le_sum (F := fun j => `|u j| ^+ 2)) => k; rewrite exprn_ge0.
Qed.

Lemma norm1_gt0 u : nonzero u -> 0 < norm1 u.
Proof. by case=> j; rewrite -normr_gt0 => /lt_le_trans; apply; apply: (le_sum (F := fun j => `|u j|)). Qed.

Lemma norm1_split S u : norm1 u = mass S u + mass (~: S) u.
Proof. by rewrite /norm1 (bigID (mem S)) /=; congr (_ + _); apply: eq_bigl => j; rewrite inE. Qed.

Lemma off_supp u j : j \notin supp u -> u j = 0.
Proof. by rewrite inE negbK => /eqP. Qed.

Lemma mass_off_supp u : mass (~: supp u) u = 0.
Proof. by apply: big1 => j; rewrite inE => /off_supp ->; rewrite normr0. Qed.

Lemma mass_supp u : mass (supp u) u = norm1 u.
Proof. by rewrite (norm1_split (supp u)) mass_off_supp addr0. Qed.

Lemma sum_le_card S (F : J -> C) t c :
  0 <= c -> (#|S| <= t)%N -> (forall j, j \in S -> F j <= c) -> \sum_(j in S) F j <= t%:R * c.
Proof.
move=> c0 St Fc; apply: le_trans (ler_sum _ Fc) _.
by rewrite sumr_const -[c *+ _]mulr_natl ler_wpmul2r // ler_nat.
Qed.

Lemma cauchy_schwarz_moduli u v : \sum_j `|u j| * `|v j| <= norm2 u * norm2 v.
Proof.
apply: le_of_squares; rewrite ?mulr_ge0 ?norm2_ge0 //; first by apply: sumr_ge0 => j _; rewrite mulr_ge0.
rewrite exprMn !norm2_sqr expr2 !big_distrlr /= -(@ler_pmuln2r _ 2) // !mulr2n.
rewrite [X in _ <= _ + X]exchange_big -!big_split /=; apply: ler_sum => j _.
rewrite -!big_split /=; apply: ler_sum => k _.
have real_gap : `|u j| * `|v k| - `|u k| * `|v j| \is Num.real by rewrite rpredB ?rpredM ?normr_real.
by move: real_gap; rewrite realEsqr => /le_from; apply; ring.
Qed.

Lemma cauchy_schwarz u v : `|dot u v| <= norm2 u * norm2 v.
Proof.
apply: le_trans (ler_norm_sum _ _ _) (le_trans _ (cauchy_schwarz_moduli u v)).
by apply: ler_sum => j _; rewrite normrM norm_conjC.
Qed.

Lemma triangle u v w : (forall j, `|w j| <= `|u j| + `|v j|) -> norm2 w <= norm2 u + norm2 v.
Proof.
move=> le; apply: le_of_squares; rewrite ?addr_ge0 ?norm2_ge0 // sqrrD !norm2_sqr.
apply: le_trans (ler_sum _ (fun j _ => le_squares (normr_ge0 _) (le j))) _.
under eq_bigr do rewrite sqrrD.
by rewrite big_split big_split /= sumrMnl ler_add2r ler_add2l ler_muln2r cauchy_schwarz_moduli orbT.
Qed.

Lemma sparse_norm1 k u : sparse k u -> norm1 u ^+ 2 <= k%:R * norm2 u ^+ 2.
Proof.
move=> uk; pose e j : C := (j \in supp u)%:R.
have -> : norm1 u = \sum_j `|e j| * `|u j|.
  by apply: eq_bigr => j _; rewrite /e inE; case: eqP => [->|_]; rewrite ?normr0 ?mulr0 // normr1 mul1r.
apply: le_trans (le_squares _ (cauchy_schwarz_moduli e u)) _.
  by apply: sumr_ge0 => j _; rewrite mulr_ge0.
rewrite exprMn ler_wpmul2r ?exprn_ge0 ?norm2_ge0 // norm2_sqr.
apply: le_trans (_ : #|supp u|%:R <= _); last by rewrite ler_nat.
rewrite -sum1_card natr_sum [X in _ <= X]big_mkcond; apply: ler_sum => j _ /=.
by rewrite /e; case: (_ \in _); rewrite ?normr1 ?normr0 ?expr1n ?expr0n.
Qed.
End Vectors.
#[export] Hint Extern 0 (is_true (_ <= norm2 _)) => exact: norm2_ge0 : core.
#[export] Hint Extern 0 (is_true (_ <= length _ _)) => exact: norm2_ge0 : core.
#[export] Hint Extern 0 (is_true (_ <= norm1 _)) => exact: norm1_ge0 : core.
#[export] Hint Extern 0 (is_true (_ <= mass _ _)) => exact: mass_ge0 : core.

Section Matrices.
Variables (C : numClosedFieldType) (I J : finType) (A : I -> J -> C).

Lemma times_minus x z i : times A (minus z x) i = times A z i - times A x i.
Proof. by rewrite /times -sumrB; apply: eq_bigr => j _; rewrite mulrBr. Qed.

Lemma dot_times y h : dot y (times A h) = \sum_j dot y (column A j) * h j.
Proof.
rewrite /dot /times; under eq_bigr do rewrite mulr_sumr.
by rewrite exchange_big; apply: eq_bigr => j _; rewrite mulr_suml; apply: eq_bigr => i _; rewrite mulrA.
Qed.

Lemma dot_null y h : null A h -> dot y (times A h) = 0.
Proof. by move=> h0; apply: big1 => i _; rewrite h0 mulr0. Qed.

Lemma overlap_ge0 j k : 0 <= overlap A j k.
Proof. by rewrite divr_ge0 ?mulr_ge0. Qed.

Lemma dot_overlap j k : `|dot (column A j) (column A k)| = overlap A j k * (length A j * length A k).
Proof.
rewrite /overlap; have [e|?] := eqVneq (length A j * length A k) 0; last by rewrite divfK.
by rewrite e mulr0; apply/le_anti; rewrite normr_ge0 andbT -e cauchy_schwarz.
Qed.

Lemma dot_le mu j k : coherence_at_most A mu -> j != k ->
  `|dot (column A j) (column A k)| <= mu * (length A j * length A k).
Proof. by case=> _ le jk; rewrite dot_overlap ler_wpmul2r ?mulr_ge0 ?le. Qed.

(** What the checker uses where the coherence is undefined. *)
Theorem coherence_at_most_one : coherence_at_most A 1.
Proof.
split=> [|j k _]; rewrite ?ler01 // /overlap.
have [->|?] := eqVneq (length A j * length A k) 0; first by rewrite invr0 mulr0 ler01.
by rewrite ler_pdivr_mulr ?mul1r ?cauchy_schwarz // lt0r mulr_ge0 ?andbT.
Qed.
End Matrices.
