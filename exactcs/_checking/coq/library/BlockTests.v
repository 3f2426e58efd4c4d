(** The figures of a design frame, through the theorems on all designs. Only blocks and tables are computed with. *)
From ExactCS Require Export Claims.
From mathcomp Require Import poly.
From ExactCS Require Import Frames Blocks.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope nat_scope.

(** A term (e, c) is c times zeta^e. A sum of terms is 0 if the product of it and of 1 - zeta^(m/p), for each
    prime p in m, has no term left once exponents are taken modulo m. *)
Notation terms := (seq (nat * Z)).
Definition shift d (t : terms) := t ++ [seq (e.1 + d, Z.opp e.2) | e <- t].
Definition total (s : seq Z) := foldr Z.add Z0 s.
Definition vanishes m (t : terms) :=
  let s := [seq (bin_of_nat (e.1 %% m), e.2) | e <- foldr (fun p => shift (m %/ p)) t (primes m)] in
  all (fun r => let k := bin_of_nat r in Z.eqb (total [seq e.2 | e <- s & BinNat.N.eqb e.1 k]) Z0) (iota 0 m).
Definition are_orthogonal m (u v : seq natural) :=
  vanishes m [seq (m - nat_of_bin p.1 %% m + nat_of_bin p.2, Zpos 1) | p <- zip u v].

Section Tests.
Variables (m n N : nat) (row_scales column_scales : seq Q).
Variables (blocks : seq (seq natural)) (tables : seq (seq (seq natural))) (points : seq natural).
Variable columns : seq (natural * natural * natural).
Local Notation v := (size points).
Local Notation blocks_at := (blocks_at n blocks).
Local Notation table_at := (table_at tables points).
Local Notation col j := (nth (N0, N0, N0) columns j).

Definition holds (x : natural) (block : seq natural) := has (BinNat.N.eqb x) block.
(** A point with its blocks. Two meet in their common blocks, and one meets itself in its spare rows. *)
Definition star x := (x, [seq nth [::] blocks b | b <- blocks_at x]).
Definition stars := mkseq (fun x => star (bin_of_nat x)) v.
Definition meeting (p p' : natural * seq (seq natural)) :=
  if BinNat.N.eqb p.1 p'.1 then size (table_at p.1) - size p.2 else count (holds p'.1) p.2.
Definition squared_overlap p p' :=
  let s := of_nat (meeting p p') in (s * s / (of_nat (size p.2) * of_nat (size p'.2)))%Q.
(** Bounds for columns at two points, and at one. Two columns at one point are not both its column 0. *)
Definition within_apart low high := let s := stars in
  allrel (fun p p' => BinNat.N.eqb p.1 p'.1 || between low high (squared_overlap p p')) s s.
Definition within_together low high := let s := stars in
  all (fun c => (c.1.2 == N0) || let p := nth (star N0) s (nat_of_bin c.1.1) in between low high (squared_overlap p p))
    columns.
Definition keys := let k := bin_of_nat v in [seq BinNat.N.add (BinNat.N.mul p.2 k) p.1 | p <- map fst columns].

Definition is_design := let s := stars in
  [&& all (pairwise (are_orthogonal m)) tables, all (fun p => 0 < size p.2) s, allrel (fun p p' => meeting p p' <= 1) s s
    & sorted BinNat.N.ltb (sort BinNat.N.leb keys)].
Definition row_scale := nth (0 # 1) row_scales 0.
Definition squared_lengths :=
  [seq (p.1 * row_scale * of_nat (size (blocks_at p.2.1.1)))%Q | p <- zip column_scales columns].
Definition row_norms := let w := zip (weights column_scales) columns in let d := common column_scales in
  mkseq (fun b => let block := nth [::] blocks b in
    (nth (0 # 1) row_scales b * (total [seq p.1 | p <- w & holds p.2.1.1 block] # d))%Q) n.
Definition point_scales := let owners := [seq c.1.1 | c <- columns] in
  mkseq (fun x => nth (0 # 1) column_scales (index (bin_of_nat x) owners)) v.

Local Open Scope ring_scope.
Variables (C : numClosedFieldType) (zeta : C).
Hypothesis primitive : m.-primitive_root zeta.
Local Notation z := (@integer C).
Local Notation q := (@rational C).
Local Notation A := (matrix C zeta n N row_scales column_scales blocks tables points columns).

Definition value (t : terms) := \sum_(e <- t) z e.2 * zeta ^+ e.1.
Let m0 : (0 < m)%N := prim_order_gt0 primitive.

Lemma totalE s : z (total s) = \sum_(a <- s) z a.
Proof. by elim: s => [|a s IH]; rewrite ?big_nil // big_cons -IH -zD. Qed.

Lemma binE (a b : natural) : BinNat.N.eqb a b = (a == b).
Proof. by []. Qed.

Lemma holdsE x block : holds x block = (x \in block).
Proof. by rewrite -has_pred1; apply: eq_has => y; rewrite binE eq_sym. Qed.

Lemma unimodular_zeta e : `|zeta ^+ e| = 1.
Proof.
suff one : `|zeta| = 1 by rewrite normrX one expr1n.
by apply/eqP; rewrite -(pexpr_eq1 m0) // -normrX (prim_expr_order primitive) normr1.
Qed.

Lemma zeta_neq0 e : zeta ^+ e != 0.
Proof. by rewrite -normr_eq0 unimodular_zeta oner_eq0. Qed.

Lemma conj_zeta e : (zeta ^+ e)^* = zeta ^+ (m - e %% m).
Proof.
apply: (mulIf (zeta_neq0 e)); rewrite -normCKC unimodular_zeta expr1n -(prim_expr_mod primitive e).
by rewrite -exprD subnK ?(prim_expr_order primitive) // ltnW // ltn_mod.
Qed.

Lemma vanishesP t : vanishes m t -> value t = 0.
Proof.
rewrite /vanishes; set s := foldr _ t _ => /allP each; have : value s = 0.
  rewrite /value (partition_big (fun e : nat * Z => Ordinal (ltn_pmod e.1 m0)) xpredT) //=; apply: big1 => r _.
  have := each r; rewrite mem_iota /= ltn_ord -(z_eq C) totalE big_map big_filter big_map => /(_ isT)/eqP sum.
  rewrite -[RHS](mul0r (zeta ^+ r)) -[X in X * _]sum mulr_suml; apply: eq_big => [e|e /eqP<-] /=.
    by rewrite binE (can_eq bin_of_natK).
  by rewrite (prim_expr_mod primitive).
have : all (fun p => prime p && (p %| m)%N) (primes m) by apply/allP => p; rewrite mem_primes => /and3P[-> _].
rewrite /s; elim: (primes m) => //= p ps IH /andP[/andP[pr pm] /IH{}IH]; move: (foldr _ t ps) IH => w IH.
have -> : value (shift (m %/ p) w) = value w * (1 - zeta ^+ (m %/ p)).
  rewrite /value big_cat big_map -big_split mulr_suml; apply: eq_bigr => e _ /=.
  by rewrite zN exprD mulrBr mulr1 mulNr mulrA.
move/eqP; rewrite mulf_eq0 subr_eq0 [1 == _]eq_sym -(prim_order_dvd primitive) gtnNdvd ?orbF => [/eqP//||].
  by rewrite divn_gt0 ?prime_gt0 // dvdn_leq.
by rewrite ltn_Pdiv ?prime_gt1.
Qed.

Hypothesis formed : well_formed n N row_scales column_scales blocks tables points columns.
Let rows_fit : are_scales n row_scales. Proof. by case/and5P: formed => /andP[]. Qed.
Let columns_fit : are_scales N column_scales. Proof. by case/and5P: formed => /andP[]. Qed.
Let sized : size columns = N. Proof. by case/and5P: formed => _ _ _ _ /andP[/eqP]. Qed.
Let scaled : size column_scales = N. Proof. by case/andP: columns_fit => /eqP. Qed.
Let inside (j : 'I_N) : ((col j).1.1 < v)%N /\ ((col j).1.2 < size (table_at (col j).1.1))%N.
Proof.
case/and5P: formed => _ _ _ _ /andP[_ /(all_nthP (N0, N0, N0))/(_ j)]; rewrite sized ltn_ord.
by case: (col j) => -[x l] s /(_ isT)/andP.
Qed.

Lemma entryE b j : entry C zeta n blocks tables points columns b j =
  if (col j).1.1 \in nth [::] blocks b
  then (-1) ^+ (col j).2 * zeta ^+ exponent n blocks tables points (col j).1.1 b (col j).1.2 else 0.
Proof. by rewrite /entry; case: (col j) => -[]. Qed.

Lemma row_normsP : has_row_norms A row_norms.
Proof.
split=> [|b]; rewrite ?size_mkseq // nth_mkseq // qM {2}/rational /= totalE big_map big_filter.
rewrite (big_nth (Z0, (N0, N0, N0))) size_zip size_map scaled sized minnn big_mkord big_mkcond mulr_suml mulr_sumr.
apply: eq_bigr => j _; rewrite nth_zip ?size_map ?sized //= -normCKC /matrix entryE holdsE.
case: ifP => _; last by rewrite mulr0 !mul0r normr0 expr0n mulr0.
rewrite -q_weight !normrM normr_sign unimodular_zeta !mulr1 !gtr0_norm ?scale_gt0 //.
by rewrite exprMn !sqrtCK.
Qed.

(** The list has columns, and their values as terms. One value is a single term, so it is not 0. *)
Lemma null_test (listed : seq (natural * seq (natural * Z))) s :
  let u := [seq (nat_of_bin e.1, [seq (nat_of_bin t.1, t.2) | t <- e.2]) | e <- listed] in
  let in_row b (e : nat * terms) := let c := col e.1 in
    if holds c.1.1 (nth [::] blocks b) then let k := exponent n blocks tables points c.1.1 b c.1.2 in
      [seq ((k + t.1)%N, if odd c.2 then Z.opp t.2 else t.2) | t <- e.2] else [::] in
  [&& uniq (map fst u), all (fun e => e.1 < N)%N u, (size u <= s)%N,
    has (fun e => if e.2 is [:: t] then ~~ Z.eqb t.2 Z0 else false) u &
    all (fun b => vanishes m (flatten (map (in_row b) u))) (iota 0 n)] ->
  spark_at_most A s.
Proof.
move=> u in_row /and5P[distinct within few some /allP sums].
apply: (@spark_of_null _ _ _ _ _ value (entry C zeta n blocks tables points columns)
  (scale_at row_scales) (scale_at column_scales) u) => // [j||b].
- by rewrite gt_eqF ?scale_gt0.
- by apply: sub_has some => -[j [|t []]] //=; rewrite -(z_eq C) /value big_seq1 => ?; rewrite mulf_neq0 ?zeta_neq0.
have := sums b; rewrite mem_iota /= ltn_ord => /(_ isT)/vanishesP e; rewrite -[RHS]e [RHS]big_flatten [RHS]big_map.
apply: eq_bigr => f _; rewrite entryE /in_row holdsE; case: ifP => _; last by rewrite big_nil mul0r.
rewrite big_map mulr_sumr; apply: eq_bigr => t _ /=; rewrite exprD -signr_odd.
by case: odd; rewrite ?zN ?expr1 ?expr0; move: (zeta ^+ _) (zeta ^+ t.1) => ? ?; algebra.
Qed.

Hypothesis designed : is_design.
Local Notation label x := (bin_of_nat (nat_of_ord x)).

Definition D : design C :=
  @Design C [finType of 'I_v] [finType of 'I_n] (fun x => [set b : 'I_n | label x \in nth [::] blocks b])
    (fun x => (size (table_at (label x))).-1.+1)
    (fun x i l => zeta ^+ nth N0 (nth [::] (table_at (label x)) i) l)
    (fun x b => inord (index (b : nat) (blocks_at (label x)))).

Lemma card_rows (P : pred nat) : #|[set b : 'I_n | P b]| = count P (iota 0 n).
Proof. by rewrite -sum1dep_card -(big_mkord P (fun=> 1%N)) sum1_count /index_iota subn0. Qed.

Lemma replicationE (x : point D) : replication x = size (star (label x)).2.
Proof. by rewrite size_map size_filter -card_rows. Qed.

Lemma star_in (x : 'I_v) : star (label x) \in stars.
Proof. by apply/mapP; exists (x : nat); rewrite // mem_iota /=. Qed.

Lemma few_blocks (x : point D) : (0 < replication x <= size (table_at (label x)))%N.
Proof.
case/and4P: designed => _ /allP/(_ _ (star_in x)) + _ _; rewrite replicationE => ->.
by case/and5P: formed => _ _ _ /allP/(_ x) + _; rewrite size_map mem_iota /= ltn_ord; apply.
Qed.

Lemma orderE (x : point D) : order_at x = size (table_at (label x)).
Proof. by case/andP: (few_blocks x) => pos /(leq_trans pos)/prednK. Qed.

Lemma meetingE (x y : point D) : meeting (star (label x)) (star (label y)) =
  if x == y then (order_at x - replication x)%N else #|through x :&: through y|.
Proof.
rewrite /meeting binE (can_eq bin_of_natK) val_eqE orderE replicationE; case: ifP => // _.
by rewrite count_map count_filter -card_rows; apply: eq_card => b; rewrite !inE /= holdsE andbC.
Qed.

Lemma meets_once (x y : point D) : (meeting (star (label x)) (star (label y)) <= 1)%N.
Proof. by case/and4P: designed => _ _ /allrelP each _; apply: each; apply: star_in. Qed.

Lemma packed : packing D.
Proof. by move=> x y /negPf xy; have := meets_once x y; rewrite meetingE xy. Qed.

Lemma listed (x : point D) b : b \in through x -> (b : nat) \in blocks_at (label x).
Proof. by rewrite inE mem_filter mem_iota /= ltn_ord andbT. Qed.

Lemma row_atE (x : point D) b : b \in through x -> row_at x b = index (b : nat) (blocks_at (label x)) :> nat.
Proof.
move/listed; rewrite -index_mem => lt; apply/inordK/(leq_trans lt); rewrite [X in (_ <= X)%N]orderE.
by case/andP: (few_blocks x) => _; rewrite replicationE size_map.
Qed.

Lemma hadamard_at (x : point D) : hadamard (matrix_at x).
Proof.
split=> [i l|i i']; first exact: unimodular_zeta.
rewrite eq_sym; move: i' i; apply: orthogonal_in_order => i i' lt; set t := table_at (label x).
have sizeE : order_at x = size t := orderE x.
have tin : t \in tables.
  by apply: mem_nth; rewrite ltnNge; apply/negP => /(nth_default [::]) e; move: sizeE; rewrite /t /Blocks.table_at e.
have small (k : 'I_(order_at x)) : (k < size t)%N by rewrite -sizeE.
have wide (k : 'I_(order_at x)) : size (nth [::] t k) = order_at x.
  by case/and5P: formed => _ _ /allP/(_ _ tin)/(all_nthP [::])/(_ _ (small k))/eqP->.
case/and4P: designed => /allP/(_ _ tin)/(pairwiseP [::])/(_ i i' (small i) (small i') lt)/vanishesP e _ _ _.
rewrite -[RHS]e /value big_map (big_nth (N0, N0)) size_zip !wide minnn big_mkord; apply: eq_bigr => l _.
by rewrite nth_zip ?wide //= z1 mul1r exprD conj_zeta.
Qed.

Lemma placed : well_placed D.
Proof.
move=> x; split; [by case/andP: (few_blocks x) | exact: hadamard_at | move=> b c xb xc |].
  move/(congr1 (fun k : 'I__ => nth 0%N (blocks_at (label x)) k)).
  by rewrite !row_atE // !nth_index ?listed // => /val_inj.
by have := meets_once x x; rewrite meetingE eqxx leq_subLR.
Qed.

Definition owner (j : 'I_N) : point D := Ordinal (inside j).1.
Definition kept (j : 'I_N) : frame_column D :=
  Tagged (fun x : point D => 'I_(order_at x)) (inord (col j).1.2 : 'I_(order_at (owner j))).

Lemma ownerE j : label (owner j) = (col j).1.1.
Proof. exact: nat_of_binK. Qed.

Lemma keptE j : tagged (kept j) = (col j).1.2 :> nat.
Proof. by apply: inordK; rewrite [X in (_ < X)%N](orderE (owner j)) ownerE; case: (inside j). Qed.

Lemma kept_injective : injective kept.
Proof.
have : uniq keys.
  case/and4P: designed => _ _ _ /sorted_uniq; rewrite sort_uniq; apply=> [? ? ?|?]; lia.
move/map_uniq/(uniqP (N0, N0)) => distinct j k e; apply/val_inj/distinct; rewrite ?inE ?size_map ?sized //=.
rewrite !(nth_map (N0, N0, N0)) ?sized // [LHS]surjective_pairing [RHS]surjective_pairing -!ownerE.
congr (_, _); first by rewrite -[owner j]/(tag (kept j)) e.
by apply: (can_inj nat_of_binK); rewrite -!keptE e.
Qed.

Local Notation sign j := ((-1) ^+ (col j).2 : C).

Lemma frameE scale b j : scale (owner j) * entry C zeta n blocks tables points columns (b : block D) j =
  sign j * frame scale b (kept j).
Proof.
rewrite entryE /frame; have := @row_atE (owner j) b; rewrite -[tag _]/(owner j) inE ownerE.
case: ifP => [_ /(_ isT) e|]; last by rewrite !mulr0.
by rewrite mulrCA /exponent -e -keptE -ownerE.
Qed.

Lemma orthogonal_test :
  (N == sumn (mkseq (fun x => size (table_at (bin_of_nat x))) v)) &&
  (let scales := point_scales in
   all (fun p => Qeq_bool p.1 (nth (0 # 1) scales (nat_of_bin p.2.1.1))) (zip column_scales columns)) ->
  has_orthogonal_rows A.
Proof.
case/andP=> /eqP full /(all_nthP (0 # 1, (N0, N0, N0))); rewrite size_zip scaled sized minnn => shared b b' /negPf bb'.
pose scale (x : point D) : C := scale_at point_scales x.
have AE i j : A i j = scale_at row_scales i * (sign j * frame scale i (kept j)).
  rewrite -frameE /matrix -mulrA [scale _ * _]mulrC; congr (_ * (_ * sqrtC _)); apply/eqP.
  by rewrite -q_eq; have := shared j (ltn_ord j); rewrite nth_zip ?sized.
have onto : bijective kept.
  apply: inj_card_bij kept_injective _; rewrite card_columns card_ord full sumnE big_map.
  by rewrite -[v in iota _ v]subn0 big_mkord; apply: leq_sum => x _; rewrite orderE.
have := dot_rows scale placed b b'; rewrite bb' mulr0 /dot (reindex _ (onW_bij _ onto)) => sum.
rewrite -[RHS](mulr0 ((scale_at row_scales b')^* * scale_at row_scales b)) -[X in _ = _ * X]sum mulr_sumr.
apply: eq_bigr => j _; rewrite !AE rmorphM mulrACA; congr (_ * _).
by rewrite rmorphM rmorph_sign mulrACA -expr2 sqrr_sign mul1r.
Qed.

Section EvenRows.
Hypothesis even : all (Qeq_bool row_scale) row_scales.
Local Notation F := (frame (fun _ : point D => 1)).
Let factor (j : 'I_N) := sqrtC (q row_scale) * scale_at column_scales j * sign j.

Let row_scaleE (b : 'I_n) : scale_at row_scales b = sqrtC (q row_scale).
Proof.
by congr sqrtC; apply/esym/eqP; rewrite -q_eq (all_nthP _ even) //; case/andP: rows_fit => /eqP->.
Qed.

Let AE b j : A b j = factor j * F b (kept j).
Proof. by rewrite /factor -[RHS]mulrA -frameE mul1r /matrix row_scaleE mulrAC. Qed.

Let root_row_scale (j : 'I_N) : 0 < sqrtC (q row_scale).
Proof.
by case/andP: (few_blocks (owner j)) => /card_gt0P[b _] _; rewrite -(row_scaleE b) scale_gt0.
Qed.

Let factorE j : `|factor j| = sqrtC (q row_scale) * scale_at column_scales j.
Proof. by rewrite normrM normr_sign mulr1 gtr0_norm // mulr_gt0 ?(root_row_scale j) ?scale_gt0. Qed.

Let dotE j k : dot (column A j) (column A k) = (factor j)^* * factor k * dot (column F (kept j)) (column F (kept k)).
Proof. by rewrite mulr_sumr; apply: eq_bigr => b _; rewrite /column !AE rmorphM mulrACA. Qed.

Let lengthE j : length A j = `|factor j| * length F (kept j).
Proof.
by apply/eqP; rewrite -(@eqr_expn2 _ 2) ?mulr_ge0 // exprMn -!dot_self dotE normCKC.
Qed.

Lemma lengths_test least greatest : are_extremes N squared_lengths least greatest -> has_lengths A least greatest.
Proof.
apply: lengths_of => j; rewrite (nth_map (0 # 1, (N0, N0, N0))) ?size_zip ?sized ?scaled ?minnn // nth_zip ?sized //.
rewrite lengthE (frame_length _ placed) normr1 mul1r factorE !exprMn !sqrtCK !qM q_nat replicationE size_map ownerE.
by rewrite [q row_scale * _]mulrC.
Qed.

Lemma overlapE j k : j != k -> overlap A j k = sqrtC (q (squared_overlap (star (col j).1.1) (star (col k).1.1))).
Proof.
move=> jk; have -> : overlap A j k = overlap F (kept j) (kept k).
  rewrite /overlap dotE !lengthE 2!normrM norm_conjC [X in _ / X = _]mulrACA -mulf_div divff ?mul1r //.
  by rewrite !factorE gt_eqF // !mulr_gt0 ?(root_row_scale j) ?scale_gt0.
rewrite -[LHS]sqrCK ?overlap_ge0 //; congr sqrtC.
rewrite (frame_overlap placed (fun=> oner_neq0 C) packed) ?(inj_eq kept_injective) // -meetingE.
by rewrite expr_div_n exprMn !sqrtCK !replicationE !ownerE qM qV !qM !q_nat.
Qed.

(** The pairs of columns that attain the bounds are given. *)
Lemma overlaps_test (lowest highest : natural * natural) low high :
  let attains (p : natural * natural) x :=
    [&& p.1 < N, p.2 < N, p.1 != p.2 :> nat & Qeq_bool x (squared_overlap (star (col p.1).1.1) (star (col p.2).1.1))]%N in
  [&& Qle_bool 0 low, within_apart low high, within_together low high, attains lowest low & attains highest high] ->
  has_overlaps A low high.
Proof.
move=> attains /and5P[+ /allrelP apart /(all_nthP (N0, N0, N0)) together]; rewrite (q_le C) q0 => low0.
have met p x : attains p x -> attained A x.
  case/and4P=> jN kN jk; rewrite (q_eq C) => /eqP e.
  by exists (Ordinal jN), (Ordinal kN); rewrite overlapE // e.
move=> /met ? /met ?; split=> // j k jk; rewrite overlapE // root_between //.
have := apart _ _ (star_in (owner j)) (star_in (owner k)); rewrite !ownerE binE => /orP[/eqP /= same|//].
have alone (l : 'I_N) : ((col l).1.2 == N0) || between low high (squared_overlap (star (col l).1.1) (star (col l).1.1)).
  by have := together l; rewrite sized ltn_ord nth_mkseq ?nat_of_binK; [apply | case: (inside l)].
move: (alone j) (alone k); rewrite same => /orP[/eqP j0|//] /orP[/eqP k0|//].
case/eqP: jk; apply: kept_injective; rewrite /kept j0 k0.
by have -> : owner j = owner k by apply: val_inj; rewrite /= same.
Qed.
End EvenRows.
End Tests.
