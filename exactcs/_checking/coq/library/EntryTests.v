(** The figures of a matrix of Gaussian integers with scales, from tests on its lists. *)
From ExactCS Require Export Claims.
From ExactCS Require Import Entries.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Delimit Scope Z_scope with Z.

Section Pairs.
Variables (T : Type) (x0 : T) (f : T -> T -> Q) (low high : Q).

(** In one pass: f is between the bounds on every pair, and meets both. *)
Fixpoint spans s (met_low met_high : bool) :=
  if s is u :: rest then
    let values := map (f u) rest in let met x (already : bool) := if already then true else has (Qeq_bool x) values in
    if all (between low high) values then spans rest (met low met_low) (met high met_high) else false
  else met_low && met_high.

Definition meets s x := exists j k, (j < k < size s)%N /\ Qeq_bool x (f (nth x0 s j) (nth x0 s k)).

Lemma spansP s a b : spans s a b ->
  [/\ pairwise (fun u v => between low high (f u v)) s, a \/ meets s low & b \/ meets s high].
Proof.
elim: s a b => [|u s IH] a b /=; first by case/andP; split; auto.
rewrite all_map; case: ifP => // each /IH[later at_low at_high].
suff step x (c : bool) : (if c then true else has (Qeq_bool x) (map (f u) s)) \/ meets s x -> c \/ meets (u :: s) x.
  by split; [apply/andP | apply: step | apply: step].
case: c; first by left.
by rewrite has_map => -[/(has_nthP x0)[k ? ?]|[j [k [? ?]]]]; right; [exists 0%N, k.+1 | exists j.+1, k.+1].
Qed.
End Pairs.

Notation gaussian := (Z * Z)%type.
Notation triple := (Z * Z * Z)%type.
Definition zero : gaussian := (Z0, Z0).
Definition is_zero (x : gaussian) := Z.eqb x.1 0 && Z.eqb x.2 0.
Definition plus (x y : gaussian) := let: (a, b) := x in let: (c, d) := y in (a + c, b + d)%Z.
Definition conj_times (a b c d : Z) := (a * c + b * d, a * d - b * c)%Z.
Definition squared_modulus (x : gaussian) := let: (a, b) := x in (a * a + b * b)%Z.
Definition lookup (u : seq triple) i :=
  foldr (fun e sum => if Z.eqb (row_of e) i then plus (e.1.2, e.2) sum else sum) zero u.
Definition weigh (w : seq Z) (e : triple) := let c := nth Z0 w (Z.to_nat (row_of e)) in (row_of e, c * e.1.2, c * e.2)%Z.

(** The inner product of two sorted sparse lists, and the weighted one of two dense lists. *)
Fixpoint product (u : seq triple) : seq triple -> gaussian :=
  if u is (i, a, b) :: u' then
    fix with_u v := if v is (k, c, d) :: v' then
      match Z.compare i k with Lt => product u' v | Gt => with_u v' | Eq => plus (conj_times a b c d) (product u' v') end
    else zero
  else fun=> zero.

Fixpoint dense_product (w : seq Z) (u v : seq gaussian) :=
  match w, u, v with
  | s :: w, (a, b) :: u, (c, d) :: v => plus (conj_times (s * a) (s * b) c d) (dense_product w u v)
  | _, _, _ => zero
  end.

Local Open Scope ring_scope.

Section Products.
Variable C : numClosedFieldType.
Local Notation z := (@integer C).
Local Notation entry := (entry C).
Definition complex (x : gaussian) := z x.1 + 'i * z x.2.
Local Notation value e := (complex (e.1.2, e.2)).

Lemma complex0 : complex zero = 0. Proof. by rewrite /complex mulr0 addr0. Qed.
Lemma complexD x y : complex (plus x y) = complex x + complex y.
Proof. by case: x y => a b [c d]; rewrite /complex /= !zD; algebra. Qed.
Lemma complexM a b c d : complex (conj_times a b c d) = (complex (a, b))^* * complex (c, d).
Proof.
by rewrite /complex /= conjC_rect ?z_real // -mulrN mulC_rect zD zB !zM; algebra.
Qed.
Lemma complexZ s a b : complex (s * a, s * b)%Z = z s * complex (a, b).
Proof. by rewrite /complex /= !zM; algebra. Qed.
Lemma complex_modulus x : `|complex x| ^+ 2 = z (squared_modulus x).
Proof. by case: x => a b; rewrite normC2_rect ?z_real //= zD !zM. Qed.
Lemma complex_eq0 x : (complex x == 0) = is_zero x.
Proof.
by rewrite -normr_eq0 -sqrf_eq0 complex_modulus -(z0 C) z_eq /is_zero; case: x => a b /=; nia.
Qed.
Lemma complex_real c x : 0 <= c -> 0 <= c * complex x -> c * complex x = c * z x.1.
Proof. by move=> c0 /Re_id<-; rewrite ReMl ?ger0_real // Re_rect ?z_real. Qed.

Lemma lookupE u i : complex (lookup u i) = entry u i.
Proof.
rewrite /entry; elim: u => [|e u IH]; rewrite ?big_nil ?complex0 // big_cons -IH [lookup _ _]/lookup [foldr _ _ _]/foldr.
by case: ifP; rewrite ?complexD.
Qed.

Lemma entry_before v i : all (Z.ltb i) (map row_of v) -> entry v i = 0.
Proof. by rewrite all_map => /allP later; rewrite /entry big_seq_cond big1 // => e /andP[/later /=]; lia. Qed.

Let ascending : transitive Z.ltb. Proof. by move=> ? ? ?; lia. Qed.

Lemma productE u v : sorted Z.ltb (map row_of u) -> sorted Z.ltb (map row_of v) ->
  complex (product u v) = \sum_(e <- u) (value e)^* * entry v (row_of e).
Proof.
elim: u v => [|[[i a] b] u IHu] v su; first by rewrite big_nil complex0.
have {}IHu := IHu _ (path_sorted su);
have after_i : all (Z.ltb i) (map row_of u) := order_path_min ascending su.
have skip f w s : all (Z.ltb (row_of f)) (map row_of s) ->
    \sum_(e <- s) (value e)^* * entry (f :: w) (row_of e) = \sum_(e <- s) (value e)^* * entry w (row_of e).
  by rewrite all_map => /allP later; apply: eq_big_seq => e /later /= lt; rewrite /entry big_cons ifF //; lia.
elim: v => [|[[k c] d] v IHv] sv; first by rewrite complex0 big1 // => e _; rewrite /entry big_nil mulr0.
have after_k : all (Z.ltb k) (map row_of v) := order_path_min ascending sv; have sv' := path_sorted sv.
have -> : product ((i, a, b) :: u) ((k, c, d) :: v) = match Z.compare i k with
  Lt => product u ((k, c, d) :: v) | Gt => product ((i, a, b) :: u) v
  | Eq => plus (conj_times a b c d) (product u v) end by [].
case: Z.compare_spec => order.
- rewrite complexD complexM IHu // big_cons skip /row_of /= -?order //; congr (_ * _ + _).
  by rewrite /entry big_cons /row_of /= Z.eqb_refl -/(entry v i) entry_before ?addr0 // order.
- rewrite IHu // big_cons entry_before ?mulr0 ?add0r // /row_of /=; apply/andP; split; first lia.
  by apply: sub_all after_k => x; lia.
rewrite IHv // skip // /row_of /=; apply/andP; split; first lia.
by apply: sub_all after_i => x; lia.
Qed.

Lemma weighted_product n w u v : all (is_row n) (map row_of u) ->
  sorted Z.ltb (map row_of u) -> sorted Z.ltb (map row_of v) ->
  \sum_(i < n) z (nth Z0 w i) * ((entry u (Z.of_nat i))^* * entry v (Z.of_nat i)) = complex (product (map (weigh w) u) v).
Proof.
move=> inside su sv; rewrite productE -?map_comp // big_map.
under [LHS]eq_bigr do rewrite [entry u _]/Entries.entry rmorph_sum mulr_suml mulr_sumr big_mkcond.
rewrite exchange_big; apply: eq_big_seq => e eu /=.
have /andP[low high] : is_row n (row_of e) by apply/(allP inside)/map_f.
have lt : (Z.to_nat (row_of e) < n)%N by lia.
rewrite -big_mkcond (big_pred1 (Ordinal lt)) => [|[i ?]]; last by rewrite /= -val_eqE /=; lia.
by rewrite complexZ rmorphM /= z_conj mulrA Z2Nat.id //; lia.
Qed.

Lemma dense_productE N w u v : size w = N -> size u = N -> size v = N ->
  \sum_(j < N) z (nth Z0 w j) * ((complex (nth zero u j))^* * complex (nth zero v j)) = complex (dense_product w u v).
Proof.
elim: N w u v => [|N IH] [|s w] [|[a b] u] [|[c d] v] //; first by rewrite big_ord0 complex0.
move=> [sw] [su] [sv]; rewrite big_ord_recl [dense_product _ _ _]/dense_product complexD -IH //.
by rewrite complexM complexZ rmorphM /= z_conj mulrA.
Qed.
End Products.

Section Tests.
Variables (n N : nat) (row_scales column_scales : seq Q) (columns : seq (seq triple)).

(** A column with the weights of the rows, the same without, and one over its squared norm. *)
Definition prepare w u := let heavy := map (weigh w) u in (heavy, u, Qinv (inject_Z (product heavy u).1)).
Definition squared_overlap (p p' : seq triple * seq triple * Q) :=
  (inject_Z (squared_modulus (product p.1.1 p'.1.2)) * (p.2 * p'.2))%Q.
Definition squared_lengths := let w := weights row_scales in let d := common row_scales in
  [seq (p.1 * ((product (map (weigh w) p.2) p.2).1 # d))%Q | p <- zip column_scales columns].
Definition row i := let k := Z.of_nat i in [seq lookup u k | u <- columns].
Definition row_norms := let w := weights column_scales in let d := common column_scales in
  mkseq (fun i => let u := row i in (nth (0 # 1) row_scales i * ((dense_product w u u).1 # d))%Q) n.
Definition rows_are_orthogonal := let w := weights column_scales in
  pairwise (fun u v => is_zero (dense_product w u v)) (mkseq row n).

Variable C : numClosedFieldType.
Hypothesis formed : well_formed n N row_scales column_scales columns.
Local Notation A := (matrix C n N row_scales column_scales columns).
Local Notation z := (@integer C).
Local Notation q := (@rational C).
Local Notation col j := (nth [::] columns j).
Local Notation gram j k := (product (map (weigh (weights row_scales)) (col j)) (col k)).
Local Notation unit s := (z (Zpos (common s)))^-1.

Let rows_fit : are_scales n row_scales. Proof. by case/and4P: formed. Qed.
Let columns_fit : are_scales N column_scales. Proof. by case/and4P: formed. Qed.
Let sized : size columns = N. Proof. by case/and4P: formed => _ _ /eqP. Qed.
Let scaled : size column_scales = N. Proof. by case/andP: columns_fit => /eqP. Qed.
Let unit_gt0 s : 0 < unit s. Proof. by rewrite invr_gt0 z_gt0. Qed.

Lemma dot_columns (j k : 'I_N) : dot (column A j) (column A k) =
  scale_at column_scales j * scale_at column_scales k * unit row_scales * complex C (gram j k).
Proof.
case/and4P: formed => _ _ _ /(all_nthP [::]); rewrite sized => each.
case/andP: (each j (ltn_ord j)) => ? ?; case/andP: (each k (ltn_ord k)) => ? _.
rewrite -(@weighted_product _ n) // mulr_sumr; apply: eq_bigr => i _.
rewrite /column /matrix 2!rmorphM /= !scale_conj // (weight_of_scale C row_scales i).
by rewrite -[LHS](mulfK (z_pos C (common row_scales))); algebra.
Qed.

Lemma squared_length (j : 'I_N) :
  length A j ^+ 2 = scale_at column_scales j ^+ 2 * unit row_scales * z (gram j j).1.
Proof.
rewrite -dot_self dot_columns complex_real //; last by rewrite -dot_columns dot_self exprn_ge0.
by rewrite ltW // !mulr_gt0 ?scale_gt0.
Qed.

Lemma lengths_test least greatest : are_extremes N squared_lengths least greatest -> has_lengths A least greatest.
Proof.
apply: lengths_of => j; rewrite squared_length sqrtCK (nth_map (0 # 1, [::])) ?size_zip ?sized ?scaled ?minnn //.
by rewrite nth_zip ?sized // qM mulrAC -mulrA.
Qed.

Lemma overlapE (j k : 'I_N) : let p l := prepare (weights row_scales) (col l) in
  overlap A j k = sqrtC (q (squared_overlap (p j) (p k))).
Proof.
move=> p; rewrite -[LHS]sqrCK ?overlap_ge0 //; congr sqrtC.
rewrite /overlap expr_div_n exprMn !squared_length dot_columns normrM exprMn complex_modulus.
rewrite gtr0_norm ?mulr_gt0 ?scale_gt0 // /squared_overlap 2!qM !qV !qZ /= -invfM.
rewrite [X in _ / X = _]mulrACA -mulf_div.
rewrite [X in _ / X * _](_ : _ = (scale_at column_scales j * scale_at column_scales k * unit row_scales) ^+ 2).
  by rewrite divff ?mul1r // gt_eqF // exprn_gt0 ?mulr_gt0 ?scale_gt0.
by algebra.
Qed.

Lemma overlaps_test low high :
  Qle_bool 0 low && spans squared_overlap low high (map (prepare (weights row_scales)) columns) false false ->
  has_overlaps A low high.
Proof.
pose p0 := prepare [::] [::]; rewrite (q_le C) q0 => /andP[low0 /(spansP p0)[/(pairwiseP p0) each]].
have met x : false \/ meets p0 squared_overlap (map (prepare (weights row_scales)) columns) x -> attained A x.
  case=> // -[j [k []]]; rewrite size_map sized (q_eq C) => /andP[jk kN] /eqP e; have jN := ltn_trans jk kN.
  exists (Ordinal jN), (Ordinal kN); rewrite -val_eqE /= ltn_eqF // overlapE e.
  by rewrite !(nth_map [::]) ?sized.
move=> /met ? /met ?; split=> // j k; wlog jk : j k / (j < k)%N => [IH|_].
  by case: (ltngtP j k) => [/IH//|/IH|/val_inj->]; rewrite ?eqxx // eq_sym overlapC.
rewrite overlapE root_between //; have := each j k; rewrite !inE size_map !(nth_map [::]) sized //.
by apply.
Qed.

Lemma dot_rows (i i' : 'I_n) : dot (A i) (A i') = scale_at row_scales i * scale_at row_scales i' *
  unit column_scales * complex C (dense_product (weights column_scales) (row i) (row i')).
Proof.
rewrite -(@dense_productE _ N) ?size_map // mulr_sumr; apply: eq_bigr => j _.
rewrite /matrix 2!rmorphM /= !scale_conj // (weight_of_scale C column_scales j) !(nth_map [::]) ?sized // !lookupE.
by rewrite -[LHS](mulfK (z_pos C (common column_scales))); algebra.
Qed.

Lemma row_normsP : has_row_norms A row_norms.
Proof.
split=> [|i]; rewrite ?size_mkseq // nth_mkseq // dot_rows complex_real.
- by rewrite -expr2 sqrtCK qM mulrAC -mulrA.
- by rewrite ltW ?mulr_gt0 ?scale_gt0.
by rewrite -dot_rows dot_self exprn_ge0.
Qed.

Lemma orthogonalP : rows_are_orthogonal <-> has_orthogonal_rows A.
Proof.
have zeroE (i i' : 'I_n) : (dot (A i) (A i') == 0) = is_zero (dense_product (weights column_scales) (row i) (row i')).
  by rewrite dot_rows mulf_eq0 complex_eq0 gt_eqF // !mulr_gt0 ?scale_gt0.
split=> [/(pairwiseP [::]) each|apart]; last first.
  apply/(pairwiseP [::]) => i i'; rewrite !inE size_mkseq => lt lt' ii'.
  by rewrite !nth_mkseq // -(zeroE (Ordinal lt) (Ordinal lt')) apart // -val_eqE /= gtn_eqF.
apply: orthogonal_in_order => i i' lt; apply/eqP; rewrite zeroE.
by have := each i i'; rewrite !inE size_mkseq !nth_mkseq //; apply.
Qed.

Lemma orthogonal_test : rows_are_orthogonal -> has_orthogonal_rows A.
Proof. by move/orthogonalP. Qed.

Lemma not_tight_test : (if all (Qeq_bool (nth (0 # 1) row_norms 0)) row_norms then ~~ rows_are_orthogonal else true) ->
  ~ exists a, tight A a.
Proof.
case: ifPn => [_ /negP meet [a [_ e]]|/(uneven_rows_test row_normsP)//].
by apply/meet/orthogonalP => i i' /negPf ii'; rewrite e ii' mulr0.
Qed.

(** The list has columns and the conjugates of their values. *)
Lemma null_test (listed : seq (BinNums.N * gaussian)) s : let u := [seq (nat_of_bin e.1, e.2) | e <- listed] in
  [&& uniq (map fst u), all (fun e => e.1 < N)%N u, (size u <= s)%N, has (fun e => ~~ is_zero e.2) u &
    all (fun i => let k := Z.of_nat i in is_zero (foldr plus zero
      [seq let x := lookup (col e.1) k in conj_times e.2.1 e.2.2 x.1 x.2 | e <- u])) (iota 0 n)] ->
  spark_at_most A s.
Proof.
move=> u /and5P[distinct inside few some /allP sums].
apply: (@spark_of_null _ _ _ _ _ (fun x => (complex C x)^*) (fun i j => entry C (col j) (Z.of_nat i))
  (scale_at row_scales) (scale_at column_scales) u) => // [j||i].
- by rewrite gt_eqF ?scale_gt0.
- by apply: sub_has some => e; rewrite conjC_eq0 complex_eq0.
have := sums i; rewrite mem_iota /= ltn_ord -(complex_eq0 C) => /(_ isT)/eqP e; rewrite -[RHS]e.
elim: (u) => [|f v IH]; rewrite ?big_nil ?complex0 // big_cons IH [map _ (_ :: _)]map_cons.
by rewrite [RHS]complexD complexM -lookupE mulrC.
Qed.
End Tests.
