(* src/paper/logistic.rs: Equations 13 to 15. Equations 11 and 12 are in floating point. *)
From SFedV Require Export tie.Linear source.LogisticSource.
Local Open Scope ring_scope.

Theorem rust_ratio (m : int) (n : nat) : ratio' m n.+1 = Ok (m%:~R / n.+1%:R).
Proof. by rewrite /ratio' /divided !ratzE intr_eq0. Qed.

Theorem rust_taylor_series t : taylor_series' t = Ok (taylor_series t).
Proof.
rewrite /taylor_series' /taylor_series !rust_ratio; cbn [bind].
by rewrite mulrN1z mulr1z !mul1r mulN1r mulrN mulNr.
Qed.

Section Tie.
Context {machine : target}.
Variables (b : batch int) (ws : seq int).
Hypothesis valid : accepted b.
Local Notation batch := (rust_batch b).
Local Notation b' := (batch_in [ringType of rat] b).
Local Notation w' := (fun f => (ws`_f)%:~R : rat).

Theorem rust_taylor_loss :
  taylor_loss' batch ws = if size ws == columns b then Ok (taylor_loss b' w') else Err ShapeError.
Proof.
rewrite /taylor_loss' !rust_ratio; cbv zeta; rewrite rust_prediction // rust_labels //.
case: ifP => // _; cbn [bind]; rewrite each_pure; cbn [bind].
rewrite rust_per_sample // zip_mkseq minnn big_map big_mkseq; congr (Ok (_ / _)).
by apply: eq_bigr => s _; rewrite !ratzE score_in rmorphX mulr1z [_ / 8%:R * _]mulrC mulrA mulr1.
Qed.

Theorem rust_logistic_gradient : logistic_gradient' batch ws =
  if size ws == columns b then Ok (by_column b (eq14 b' w')) else Err ShapeError.
Proof.
rewrite /logistic_gradient' !rust_ratio; cbv zeta; rewrite rust_prediction // rust_labels //.
case: ifP => // _; cbn [bind]; rewrite each_pure zip_mkseq minnn map_mkseq.
cbn [bind Batch'shape Batch_shape rust_batch].
apply: (each_column valid (c := true)) => i p lt_p; rewrite rust_column // lt_p; cbn [bind].
rewrite each_pure; cbn [bind]; rewrite rust_per_sample // zip_mkseq minnn big_map big_mkseq.
rewrite /eq14 [X in _ = Ok (X * _)]mul1r [X in _ = Ok X]mulrC; congr (Ok (_ / _)).
by apply: eq_bigr => s _; rewrite !ratzE score_in mulr1z [_ / 4%:R * _]mulrC mulrA mulr1.
Qed.

Lemma eq15_by_integers (R : numFieldType) (w : nat -> int) i p :
  eq15 (batch_in R b) (fun f => (w f)%:~R) i p =
  (1 / 2%:R * (\sum_(s < samples b) D b i p s)%:~R - (label_term b i p)%:~R
   + 1 / 4%:R * (\sum_(j < clients b) cross_term b w j i p)%:~R) / (samples b)%:R.
Proof.
rewrite /eq15 [X in X * _ = _]mul1r mulrC; congr ((_ + _ * _) / _).
  rewrite !rmorph_sum mulr_sumr -sumrB -sumrN; apply: eq_bigr => s _.
  by rewrite rmorphM /= mulrBl opprB.
by rewrite rmorph_sum; apply: eq_bigr => j _; apply/times_X_in/partial_score_in.
Qed.

Theorem rust_logistic_gradient_expanded : logistic_gradient_expanded' batch ws =
  if size ws == columns b then Ok (by_column b (eq15 b' w')) else Err ShapeError.
Proof.
apply: each_column => // i p lt_p; cbv zeta.
rewrite !rust_ratio rust_column // rust_label_term // rust_sum_of_cross_terms // lt_p andbT.
by case: ifP => // _; cbn [bind]; rewrite rust_per_sample // !ratzE sum_listed eq15_by_integers.
Qed.

End Tie.
