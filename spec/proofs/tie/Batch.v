(* src/paper/batch.rs *)
From SFedV Require Export model.Equations tie.Layout source.BatchSource.
Local Open Scope nat_scope.

Definition rust_batch (b : batch int) := Batch_ (rust_shape b) (x_of b).

Theorem rust_check_dense n : check_dense' n = if n <= two_to 20 then Ok tt else Err LimitError.
Proof. by rewrite /check_dense' /=; case: ifP. Qed.

Theorem rust_dot (u v : seq int) : dot' u v = if size u == size v then Ok ⟨u, v⟩ else Err ShapeError.
Proof.
rewrite /dot' /=; case: eqP => //= same; rewrite each_pure /=.
by rewrite -[in LHS](mkseq_nth 0%R u) -[in LHS](mkseq_nth 0%R v) zip_mkseq -same minnn big_map
  big_mkseq.
Qed.

Lemma dot_ok (g h : nat -> int) n : dot' (mkseq g n) (mkseq h n) = Ok (\sum_(k < n) g k * h k)%R.
Proof. by rewrite rust_dot !size_mkseq eqxx dot_mkseq. Qed.

Theorem rust_kronecker (u v : seq int) :
  kronecker' u v = if size u * size v <= two_to 20 then Ok (u ⊗ v) else Err LimitError.
Proof.
rewrite /kronecker'; cbv zeta;
  rewrite rust_check_dense /saturating geq_min (_ : _ - 1 <= _ = false) ?orbF.
  case: ifP => //= _; rewrite -[in LHS](mkseq_nth 0%R u) (each_ok (fun k => scale u`_k v)%R) /=.
    by rewrite flatten_mkseq.
  by move=> k _; rewrite each_pure.
by lia.
Qed.

Definition row_length T (rows : seq (seq T)) := size (head [::] rows).
Definition is_matrix T (rows : seq (seq T)) := all (fun row => size row == row_length rows) rows.

Lemma first_length T (rows : seq (seq T)) :
  (if get rows 0 is Some row then Ok (size row) else Ok 0) = Ok (row_length rows).
Proof. by case: rows. Qed.

Theorem rust_vec T (d : T) rows : vec' rows =
  if is_matrix rows
  then Ok (\cat_(f < row_length rows) mkseq (fun s => nth d (nth [::] rows s) f) (size rows))
  else Err ShapeError.
Proof.
rewrite /vec'; cbv zeta; rewrite first_length /= each_pure /= all_map -/(is_matrix rows).
case: ifP => //= /(all_nthP [::]) even.
rewrite itemsE (each_ok (fun f => mkseq (fun s => nth d (nth [::] rows s) f) (size rows))) /=.
  by rewrite flatten_mkseq.
move=> f lt_f; rewrite -{1}(mkseq_nth [::] rows); apply: each_ok => s /even/eqP fits.
by rewrite (index_ok d) ?fits.
Qed.

Section Constructors.
Context {machine : target}.

Definition batch_of_x sh (x : seq int) :=
  Batch sh (fun i p s => x`_(position sh (Place i p s)))%R
           (fun s => x`_(columns sh * samples sh + s))%R.

(* By these two, every Batch is [rust_batch] of one whose shape is accepted. *)
Theorem rust_from_x sh x : accepted sh -> Batch'from_x (rust_shape sh) x =
  if size x == dimension sh then Ok (rust_batch (batch_of_x sh x)) else Err ShapeError.
Proof.
move=> valid; rewrite /Batch'from_x; cbv zeta; rewrite rust_dimension //=; case: eqP => //= fits.
rewrite /rust_batch x_ofE -[x in LHS](mkseq_nth 0%R) fits; congr (Ok (Batch_ _ _)).
apply: eq_mkseq_lt => a lt_a;
  rewrite -{1}(place_atK lt_a) -[place_at (batch_of_x sh x) a]/(place_at sh a).
case: (place_at sh a) (place_atP lt_a) => i p s /andP[/= + _]; rewrite /value /=.
by case: eqP => // ->; rewrite nth_rcons ltnn eqxx; case: p => // _; rewrite /position number_labels.
Qed.

Definition batch_of_rows (matrices : seq (seq (seq int))) (y : seq int) :=
  Batch (Shape (size y) (map (@row_length _) matrices))
        (fun i p s => (nth [::] (nth [::] matrices i) s)`_p)%R (nth 0%R y).

Theorem rust_batch_new matrices y (b := batch_of_rows matrices y) : Batch'new matrices y =
  if all (fun rows => (size rows == size y) && is_matrix rows) matrices && not_empty b
  then if within_limits b then Ok (rust_batch b) else Err LimitError
  else Err ShapeError.
Proof.
rewrite /Batch'new /= (enumerateE [::]); set fits := fun rows => _ && _.
rewrite (loop_if (fits \o nth [::] matrices)
           (fun n => (mkseq (width b) n, \cat_(i < n) vec b i)) ShapeError); first last.
- move=> i lt_i; have widthE : width b i = row_length (nth [::] matrices i) by apply: nth_map.
  rewrite /= first_length (rust_vec 0%R) /fits; case: eqP => //= ->; case: ifP => //= _.
  by rewrite mkseqS big_ord_recr cats1 /= /vec widthE.
- by rewrite big_ord0.
rewrite -all_map -/(mkseq _ _) mkseq_nth; case: all => //=.
rewrite -(size_map (@row_length _) matrices) mkseq_nth (rust_shape_new b).
case some: not_empty => //; case small: within_limits => //=.
have -> : \cat_(i < clients b) vec b i ++ y = x_of b.
  by rewrite /x_of flatten_rcons flatten_mkseq /labels mkseq_nth.
by rewrite /Batch'from_x; cbv zeta; rewrite (@rust_dimension _ b) /accepted ?some //= size_x eqxx.
Qed.

End Constructors.

Section Tie.
Context {machine : target}.
Variable b : batch int.
Hypothesis valid : accepted b.
Local Notation S := (samples b).
Local Notation N := (clients b).
Local Notation F := (columns b).
Local Notation batch := (rust_batch b).

Theorem rust_batch_fields : Batch'shape batch = Ok (rust_shape b) /\ Batch'x batch = Ok (x_of b).
Proof. by []. Qed.

Lemma x_listed : x_of b = mkseq (nth 0%R (x_of b)) (F.+1 * S).
Proof. by rewrite -[_ * _](size_x b) mkseq_nth. Qed.

Lemma vec_listed j :
  vec b j = mkseq (fun k => (x_of b)`_(offset (widths b) j * S + k))%R (width b j * S).
Proof.
rewrite -cat_blocks; apply: eq_bigr => p _; apply: eq_mkseq_lt => s lt_s.
by rewrite addnA -mulnDl x_feature.
Qed.

Theorem rust_client j : Batch'client batch j = if j < N then Ok (vec b j) else Err ShapeError.
Proof.
rewrite /Batch'client; cbv zeta; rewrite rust_column_numbers //; case: ifP => //= _.
have inside := client_inside b j; rewrite column_start //= ?column_start //=; try lia.
by rewrite x_listed slice_mkseq -?mulnBl ?addKn -?vec_listed // !leq_mul ?leq_addr // leqW.
Qed.

Theorem rust_column i p : Batch'column batch (Column_ i p) =
  if p < width b i then Ok (mkseq (D b i p) S) else Err ShapeError.
Proof.
rewrite /Batch'column; cbv zeta; rewrite rust_column_number //; case: ifP => //= lt_p.
have lt_q := number_lt lt_p; rewrite column_start //=; last by lia.
rewrite x_listed size_mkseq slice_mkseq /= ?slice_mkseq ?subn0; try nia.
by congr Ok; apply: eq_mkseq_lt => s lt_s; rewrite x_feature.
Qed.

Theorem rust_labels : Batch'labels batch = Ok (mkseq (label b) S).
Proof.
rewrite /Batch'labels /= /difference size_x /dimension {1 2}mulSnr leq_addl addnK /=.
rewrite x_listed slice_mkseq mulSnr ?addKn ?leq_addr ?leqnn //.
by congr Ok; apply: eq_mkseq_lt => s lt_s; rewrite x_label.
Qed.

Theorem rust_combine_columns (v w : nat -> int) n m : m <= n ->
  Batch'combine_columns batch (mkseq v (n * S)) (mkseq w m)
  = Ok (mkseq (fun s => \sum_(f < m) v (f * S + s)%N * w f)%R S).
Proof.
move=> le_m; rewrite /Batch'combine_columns /= itemsE; apply: each_ok => s lt_s.
rewrite chunks_mkseq ?some_samples //= (each_ok (fun f => v (f * S + s))) /=.
  by rewrite each_pure /= zip_mkseq (minn_idPr le_m) big_map big_mkseq.
by move=> f _; rewrite index_mkseq.
Qed.

Variable ws : seq int.
Local Notation w := (nth 0%R ws).

Theorem rust_partial_prediction j : Batch'partial_prediction batch ws j =
  if (size ws == F) && (j < N) then Ok (mkseq (partial_score b w j) S) else Err ShapeError.
Proof.
rewrite /Batch'partial_prediction; cbv zeta; rewrite (rust_client_weights valid 0%R) rust_client.
case: (_ == _) (j < N) => [] [] //=; rewrite vec_listed rust_combine_columns //; congr Ok.
by apply: eq_mkseq_lt => s lt_s; apply: eq_bigr => f _; rewrite addnA -mulnDl x_feature.
Qed.

Theorem rust_prediction :
  Batch'prediction batch ws = if size ws == F then Ok (mkseq (score b w) S) else Err ShapeError.
Proof.
rewrite /Batch'prediction; cbv zeta; rewrite rust_check_weights //; case: eqP => //= fits.
rewrite x_listed -[ws in LHS](mkseq_nth 0%R) fits rust_combine_columns //; congr Ok.
apply: eq_mkseq_lt => s lt_s; rewrite -(big_parts _ _ (fun f => (x_of b)`_(f * S + s) * w f)%R).
by apply: eq_bigr => j _; apply: eq_bigr => f _; rewrite x_feature.
Qed.

End Tie.
