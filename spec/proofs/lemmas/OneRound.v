(* The gradients are linear in G, and one row moves G by little. *)
From SFedV Require Export model.OneRound lemmas.Equations.
Import Order.Theory Num.Theory.

Section Gradients.
Variables (R : numFieldType) (b : batch R) (x : nat -> nat -> R) (unit : R) (l : nat).
Variables (w : nat -> R) (i p : nat).
Hypotheses (unit_neq0 : unit != 0) (features : holds_features b x unit l).
Hypothesis lt_p : (p < width b i)%N.
Local Notation S := (samples b).
Local Notation q := (column_number b i p).

Lemma momentE g y : holds_labels b x unit g y ->
  moment b x unit (bump l q) g = times_X b y i p / S%:R.
Proof.
move=> holds; rewrite /moment invfM [S%:R^-1 * _]mulrC mulrA mulr_suml; congr (_ / _).
by apply: eq_bigr => s _; rewrite features // holds //; by_field.
Qed.

Lemma A_timesE : A_times b x unit l w q = times_X b (score b w) i p / S%:R.
Proof.
rewrite /A_times -(big_parts _ _ (fun f => moment b x unit (bump l q) (bump l f) * w f)).
rewrite -cross_terms mulr_suml; apply: eq_bigr => j _.
rewrite eq7_holds /eq7 exchange_big mulr_suml; apply: eq_bigr => f _ /=.
rewrite (@momentE _ (D b j f)) => [|s]; last exact: features.
by rewrite mulrAC mulr_suml; congr (_ / _); apply: eq_bigr => s _; by_ring.
Qed.

Lemma linear_from_gram : holds_labels b x unit l (label b) ->
  eq3 b w i p = 2%:R * (A_times b x unit l w q - c_entry b x unit l q).
Proof.
move=> /momentE labels; rewrite A_timesE /c_entry labels -eq2_is_eq3 /eq2 cross_terms /label_term.
by move: (S%:R^-1) => inverse; by_ring.
Qed.

Lemma logistic_from_gram : holds_labels b x unit l (fun s => 2%:R * label b s - 1) ->
  eq14 b w i p = (A_times b x unit l w q - 2%:R * c_entry b x unit l q) / 4%:R.
Proof.
move=> /momentE labels; rewrite A_timesE /c_entry labels /eq14 /times_X.
move: (S%:R^-1) => inverse; rewrite !mulr_suml !mulr_sumr -sumrB mulr_suml.
by apply: eq_bigr => s _; by_field.
Qed.

End Gradients.

Section Sensitivity.
Variables (R : realDomainType) (rows : nat) (owned : seq nat) (share : nat -> R).
Local Notation n := (sumn owned).
Local Notation K := (\sum_(i < size owned) share i).

Lemma row_bounded x s : rows_pass rows owned share x -> (s < rows)%N ->
  (\sum_(g < n) x g s ^+ 2) ^+ 2 <= K ^+ 2.
Proof.
move=> pass lt_s; have ge0 : 0 <= \sum_(g < n) x g s ^+ 2 by apply: sumr_ge0 => g _; apply: sqr_ge0.
suff le_K : \sum_(g < n) x g s ^+ 2 <= K by rewrite !expr2 ler_pmul.
by rewrite -(big_parts _ _ (fun g => x g s ^+ 2)); apply: ler_sum => i _; apply: pass.
Qed.

Lemma change_bounded x x' :
  neighbours rows x x' -> rows_pass rows owned share x -> rows_pass rows owned share x' ->
  \sum_(f < n) \sum_(g < n) change rows x x' f g ^+ 2 <= 2%:R * K ^+ 2.
Proof.
case=> s lt_s same pass pass'.
have changeE f g : change rows x x' f g = x f s * x g s - x' f s * x' g s.
  rewrite /change -sumrB (bigD1 (Ordinal lt_s)) //= big1 ?addr0 // => s' other.
  by rewrite !(same _ s') ?subrr.
(* ‖Δ‖² = ‖x‖⁴ + ‖x′‖⁴ − 2·⟨x, x′⟩² *)
have -> : \sum_(f < n) \sum_(g < n) change rows x x' f g ^+ 2
  = (\sum_(g < n) x g s ^+ 2) ^+ 2 + (\sum_(g < n) x' g s ^+ 2) ^+ 2
    - (\sum_(g < n) x g s * x' g s) ^+ 2 *+ 2.
  rewrite mulr2n ![(\sum_(g < n) _) ^+ 2]expr2 !big_distrlr -!big_split -sumrB.
  apply: eq_bigr => f _.
  by rewrite /= -!big_split -sumrB; apply: eq_bigr => g _; rewrite changeE /=; by_ring.
rewrite ler_subl_addr ler_paddr ?mulrn_wge0 ?sqr_ge0 // mulr_natl mulr2n.
by rewrite ler_add ?row_bounded.
Qed.

End Sensitivity.

(* In a symmetric matrix, each entry off the diagonal counts twice. *)
Lemma sum_symmetric (R : comRingType) n (A : nat -> nat -> R) : (forall f g, A f g = A g f) ->
  \sum_(f < n) \sum_(g < n) A f g
  = \sum_(fg <- triangle n) (if fg.1 == fg.2 then 1 else 2%:R) * A fg.1 fg.2.
Proof.
move=> symmetric; rewrite big_allpairs_dep -[n in iota 0 n]subn0 big_mkord /=.
pose above f g := if (f < g)%N then A f g else 0.
pose on (f g : nat) := if f == g then A f g else 0.
transitivity (\sum_(f < n) \sum_(g < n) (on f g + above f g) + \sum_(f < n) \sum_(g < n) above g f).
  rewrite -big_split; apply: eq_bigr => f _; rewrite -big_split; apply: eq_bigr => g _ /=.
  by rewrite /on /above (symmetric g); case: ltngtP => _; by_ring.
rewrite [X in _ + X]exchange_big -big_split; apply: eq_bigr => f _ /=.
rewrite -big_split -/(index_iota f n) big_geq_mkord [RHS]big_mkcond; apply: eq_bigr => g _ /=.
by rewrite /on /above; case: ltngtP => _; by_ring.
Qed.

Lemma scales_suffice (R : realFieldType) rows n (x x' : nat -> nat -> R) (K rho sigma sigma' : R) :
  0 < K -> \sum_(f < n) \sum_(g < n) change rows x x' f g ^+ 2 <= 2%:R * K ^+ 2 ->
  K ^+ 2 <= 2%:R * rho * sigma ^+ 2 -> K ^+ 2 <= rho * sigma' ^+ 2 ->
  \sum_(fg <- triangle n)
     change rows x x' fg.1 fg.2 ^+ 2
     / (2%:R * (if fg.1 == fg.2 then sigma' else sigma) ^+ 2) <= rho.
Proof.
move=> K_gt0 + off on.
rewrite (@sum_symmetric _ _ (fun f g => change rows x x' f g ^+ 2)); last first.
  by move=> f g; congr ((_ - _) ^+ 2); apply: eq_bigr => s _; apply: mulrC.
have K2_gt0 : 0 < K ^+ 2 by apply: exprn_gt0.
have rho_gt0 : 0 < rho.
  rewrite ltNge; apply: contraTN on => le0.
  by rewrite -ltNge (le_lt_trans _ K2_gt0) ?mulr_le0_ge0 ?sqr_ge0.
have entry (d s weight : R) : K ^+ 2 <= weight * rho * s ^+ 2 ->
    d ^+ 2 / (2%:R * s ^+ 2) * (2%:R * K ^+ 2) <= rho * (weight * d ^+ 2).
  have [-> | s_neq0 le_K] := eqVneq s 0; first by rewrite expr0n mulr0 leNgt K2_gt0.
  have -> : rho * (weight * d ^+ 2) = d ^+ 2 / (2%:R * s ^+ 2) * (2%:R * (weight * rho * s ^+ 2)).
    by by_field.
  apply: ler_wpmul2l; last by rewrite ler_pmul2l ?ltr0n.
  by rewrite divr_ge0 ?sqr_ge0 // mulr_ge0 ?sqr_ge0 ?ler0n.
rewrite -(ler_pmul2l rho_gt0) => total.
rewrite -(@ler_pmul2r _ (2%:R * K ^+ 2)); last by rewrite mulr_gt0 ?ltr0n.
apply: le_trans total; rewrite mulr_suml mulr_sumr; apply: ler_sum => fg _.
by apply: entry; case: eqP; rewrite ?mul1r.
Qed.

Lemma change_weighted (R : numDomainType) rows l (t : R) x x' f g :
  change rows (weighted l t x) (weighted l t x') f g
  = column_weight l t f * column_weight l t g * change rows x x' f g.
Proof.
by rewrite /change -!sumrB mulr_sumr; apply: eq_bigr => s _; rewrite /weighted; by_ring.
Qed.

Lemma weighted_change_bounded (R : realDomainType) rows owned share l (t : R) x x' :
  neighbours rows x x' ->
  rows_pass rows owned share (weighted l t x) -> rows_pass rows owned share (weighted l t x') ->
  \sum_(f < sumn owned) \sum_(g < sumn owned)
     (column_weight l t f * column_weight l t g * change rows x x' f g) ^+ 2
  <= 2%:R * (\sum_(i < size owned) share i) ^+ 2.
Proof.
case=> s lt_s same pass pass'; under eq_bigr do under eq_bigr do rewrite -change_weighted.
by apply: change_bounded pass pass'; exists s => // g s' other; rewrite /weighted same.
Qed.

Lemma smaller_scale (R : realFieldType) (d weight s sigma : R) : 0 < sigma <= weight * s ->
  d ^+ 2 / (2%:R * s ^+ 2) <= (weight * d) ^+ 2 / (2%:R * sigma ^+ 2).
Proof.
case/andP=> sigma_gt0 le_sigma; have ws_gt0 := lt_le_trans sigma_gt0 le_sigma.
have /norP[w_neq0 s_neq0] : ~~ ((weight == 0) || (s == 0)) by rewrite -mulf_eq0 gt_eqF.
have -> : d ^+ 2 / (2%:R * s ^+ 2) = (weight * d) ^+ 2 / (2%:R * (weight * s) ^+ 2).
  by by_field; rewrite w_neq0 s_neq0.
rewrite ler_wpmul2l ?sqr_ge0 // lef_pinv ?posrE ?(mulr_gt0 (ltr0Sn _ 1)) ?exprn_gt0 //.
by rewrite ler_pmul2l ?ltr0n // !expr2 ler_pmul // ltW.
Qed.

Lemma budget_is_met (R : realFieldType) rows n (x x' : nat -> nat -> R) (K rho sigma sigma' : R)
    l t (s : nat -> nat -> R) i :
  col rows x i = col rows x' i -> 0 < K ->
  \sum_(f < n) \sum_(g < n)
     (column_weight l t f * column_weight l t g * change rows x x' f g) ^+ 2 <= 2%:R * K ^+ 2 ->
  K ^+ 2 <= 2%:R * rho * sigma ^+ 2 -> K ^+ 2 <= rho * sigma' ^+ 2 ->
  (forall f g, 0 < (if f == g then sigma' else sigma)
                 <= column_weight l t f * column_weight l t g * s f g) ->
  change rows x x' i i = 0 /\
  \sum_(fg <- triangle n | fg != (i, i))
     change rows x x' fg.1 fg.2 ^+ 2 / (2%:R * s fg.1 fg.2 ^+ 2) <= rho.
Proof.
move=> same K_gt0 bounded off on scales.
have still : change rows x x' i i = 0.
  rewrite /change -sumrB big1 // => row _.
  by move/(congr1 (fun v => v`_row)): same; rewrite !nth_mkseq // => ->; rewrite subrr.
split=> //; rewrite big_rmcond => [|fg /negPn/eqP->]; last by rewrite still expr0n mul0r.
apply: le_trans (@scales_suffice _ rows n (weighted l t x) (weighted l t x') _ _ _ _ K_gt0 _ off on).
  by apply: ler_sum => fg _; rewrite change_weighted smaller_scale.
by under eq_bigr do under eq_bigr do rewrite change_weighted.
Qed.
