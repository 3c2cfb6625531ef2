(* src/paper/linear.rs: Equations 1 to 10. *)
From SFedV Require Export lemmas.Rounding tie.Cgen source.LinearSource.
Local Open Scope nat_scope.

Lemma sum_listed (R : ringType) (g : nat -> R) n : (\sum_(a <- mkseq g n) a = \sum_(k < n) g k)%R.
Proof. exact: big_mkseq. Qed.

Lemma sum_of (g : nat -> int) (c : bool) f n : 0 < n ->
  (forall k, k < n -> f k = if c then Ok (g k) else Err ShapeError) ->
  (each (items (Range 0 n)) f >>= fun v => Ok (exact_sum_ v))
  = if c then Ok (\sum_(k < n) g k)%R else Err ShapeError.
Proof.
by move=> any step; rewrite itemsE (each_if c g ShapeError) //; case: ifP; rewrite //= sum_listed.
Qed.

Theorem rust_scaled a v : scaled' a v = Ok (scale a v).
Proof. exact: each_pure. Qed.

(* One value for each column, in layout order. *)
Definition by_column T sh (g : nat -> nat -> T) :=
  mkseq (fun q => g (client_at sh q) (column_at sh q)) (columns sh).

Section Tie.
Context {machine : target}.
Variables (b : batch int) (ws : seq int).
Hypothesis valid : accepted b.
Local Notation S := (samples b).
Local Notation N := (clients b).
Local Notation M := (dimension b).
Local Notation batch := (rust_batch b).
Local Notation w := (nth 0%R ws).
Local Notation weights_fit := (size ws == columns b).
Local Notation "v 'provided' c" :=
  (if c then Ok v else Err ShapeError) (at level 60, c at level 200).

Theorem rust_prediction_error :
  prediction_error' batch ws = (mkseq (error b w) S provided weights_fit).
Proof.
rewrite /prediction_error'; cbv zeta; rewrite rust_prediction // rust_labels //; case: ifP => //= _.
by rewrite each_pure /= zip_mkseq minnn map_mkseq.
Qed.

Section Column.
Variables i p : nat.
Local Notation column := (Column_ i p).
Local Notation is_column := (p < width b i).

Theorem rust_product :
  product' batch ws column = (product b w i p provided weights_fit && is_column).
Proof.
rewrite /product'; cbv zeta; rewrite rust_prediction_error rust_column //.
by do 2!case: ifP => //= _; rewrite dot_ok.
Qed.

Theorem rust_cross_term j : cross_term' batch ws j column =
  (cross_term b w j i p provided weights_fit && (j < N) && is_column).
Proof.
rewrite /cross_term'; cbv zeta; rewrite rust_partial_prediction // rust_column //.
by do 2!case: ifP => //= _; rewrite dot_ok.
Qed.

Theorem rust_label_term : label_term' batch column = (label_term b i p provided is_column).
Proof.
by rewrite /label_term'; cbv zeta; rewrite rust_labels // rust_column //; case: ifP;
  rewrite //= dot_ok.
Qed.

Theorem rust_sum_of_cross_terms : sum_of_cross_terms' batch ws column =
  ((\sum_(j < N) cross_term b w j i p)%R provided weights_fit && is_column).
Proof.
apply: (sum_of (g := fun j => cross_term b w j i p)) (some_clients valid) _ => j lt_j /=.
by rewrite rust_cross_term lt_j andbT.
Qed.

Theorem rust_product_by_terms :
  product_by_terms' batch ws column = (eq6 b w i p provided weights_fit && is_column).
Proof.
rewrite /product_by_terms'; cbv zeta; rewrite rust_label_term rust_sum_of_cross_terms.
by case: weights_fit is_column => [] [].
Qed.

Theorem rust_product_by_function_vector : product_by_function_vector' batch ws column =
  if is_column then if M * M <= two_to 20 then eq5 b w i p provided weights_fit else Err LimitError
  else Err ShapeError.
Proof.
rewrite /product_by_function_vector' /= rust_cgen // rust_kronecker size_x.
case: ifP => //= lt_p; case: ifP => //= _; case: ifP => //= _.
rewrite rust_dot size_kronecker size_x {1}dense_is_sparse // (@size_blocks _ _ M) ?eqxx // => a.
exact: size_mkseq.
Qed.

Theorem rust_sample_cross_term j s : sample_cross_term' batch ws j column s =
  (eq10_left b w j i p s provided (s < S) && (weights_fit && (j < N) && is_column)).
Proof.
rewrite /sample_cross_term' /= rust_check_sample rust_column // (rust_client_weights valid 0%R).
case: ifP => //= lt_s; rewrite [_ && is_column]andbC; case: ifP => //= _; rewrite index_mkseq //=.
case: ifP => //= _; rewrite enumerate_mkseq.
rewrite (each_ok (fun f => w (column_number b j f) * D b j f s * D b i p s)%R) /= ?sum_listed //.
by move=> f lt_f; rewrite rust_column // lt_f /= index_mkseq.
Qed.

Theorem rust_sample_cross_term_by_block j s : sample_cross_term_by_block' batch ws j column s =
  (eq10_right b w j i p s provided (s < S) && (weights_fit && (j < N) && is_column)).
Proof.
rewrite /sample_cross_term_by_block' /= rust_block // rust_column // rust_client //.
case lt_s: (s < S); case: weights_fit (j < N) is_column => [] [] [] //=; rewrite index_mkseq //=.
rewrite rust_scaled /= rust_dot size_map !(@size_blocks _ _ S) ?eqxx // => f; exact: size_mkseq.
Qed.

Theorem rust_cross_term_by_sums j : cross_term_by_sums' batch ws j column =
  (eq7 b w j i p provided weights_fit && (j < N) && is_column).
Proof.
apply: sum_of (some_samples valid) _ => s lt_s /=.
by rewrite rust_sample_cross_term lt_s.
Qed.

Theorem rust_cross_term_by_blocks j : cross_term_by_blocks' batch ws j column =
  (eq8 b w j i p provided weights_fit && (j < N) && is_column).
Proof.
apply: sum_of (some_samples valid) _ => s lt_s /=.
by rewrite rust_sample_cross_term_by_block lt_s.
Qed.

Theorem rust_label_term_by_blocks :
  label_term_by_blocks' batch column = (eq9 b i p provided is_column).
Proof.
rewrite /label_term_by_blocks'; cbv zeta; rewrite rust_column // rust_labels //; case: ifP => //= _.
rewrite enumerate_mkseq (each_ok (fun s => ⟨label_block b s, scale (D b i p s) (labels b)⟩)) /=.
  by rewrite sum_listed.
move=> s lt_s; rewrite rust_label_block // lt_s /= rust_scaled /= rust_dot.
by rewrite size_mkseq size_map size_mkseq eqxx.
Qed.

End Column.

(* The gradients are rationals, and so are the model's batch and weights here. *)
Local Notation b' := (batch_in [ringType of rat] b).
Local Notation w' := (fun f => (w f)%:~R : rat).

Theorem rust_per_sample total : per_sample' batch total = Ok (total / S%:R)%R.
Proof. by rewrite /per_sample' /= /divided ratzE intr_eq0 eqz_nat -lt0n some_samples. Qed.

Lemma each_column T (g : nat -> nat -> T) (c : bool) f :
  (forall i p, p < width b i -> f (Column_ i p) = (g i p provided c)) ->
  (Shape'columns (rust_shape b) >>= fun all => each all f) = (by_column b g provided c).
Proof.
by move=> step; rewrite rust_columns //; apply: each_if (some_columns valid) _ => q /column_atP/step.
Qed.

Theorem rust_squared_loss : squared_loss' batch ws = (squared_loss b' w' provided weights_fit).
Proof.
rewrite /squared_loss'; cbv zeta; rewrite rust_prediction_error; case: ifP => //= _.
rewrite dot_ok /= rust_per_sample /= ratzE rmorph_sum; congr (Ok (_ / _)%R).
by apply: eq_bigr => s _; rewrite error_in rmorphM.
Qed.

Lemma twice_negated i p :
  (ratz (- Posz 2 * product b w i p) / S%:R)%R = eq3 b' w' i p.
Proof. by rewrite /eq3 product_in ratzE intrM mulrAC -mulNr. Qed.

Theorem rust_gradient_expanded :
  gradient_expanded' batch ws = (by_column b (eq2 b' w') provided weights_fit).
Proof.
apply: each_column => i p lt_p; cbv zeta; rewrite rust_product_by_terms lt_p andbT.
by case: ifP => //= _; rewrite rust_per_sample /= -eq6_holds twice_negated eq2_is_eq3.
Qed.

Theorem rust_gradient_by_error :
  gradient_by_error' batch ws = (by_column b (eq3 b' w') provided weights_fit).
Proof.
rewrite /gradient_by_error'; cbv zeta; rewrite rust_prediction_error; case: ifP => // _.
apply: (@each_column _ _ true) => i p lt_p.
by rewrite rust_column // lt_p /= dot_ok /= rust_per_sample /= twice_negated.
Qed.

End Tie.
