(* src/paper/layout.rs. Primed names come from the translator; it says [Ok] only where Rust returns
   that value with no panic and no overflow. *)
From SFedV Require Export lemmas.Layout lemmas.Rust source.LayoutSource.
Local Open Scope nat_scope.

Definition rust_shape sh := Shape_ (samples sh) (widths sh).

Definition not_empty sh := (0 < samples sh) && (0 < columns sh).
Definition within_limits sh :=
  [&& clients sh <= two_to 8, columns sh <= two_to 12 & dimension sh <= two_to 24].
Definition accepted sh := not_empty sh && within_limits sh.

Lemma max_clients : Shape'MAX_CLIENTS = Ok (two_to 8).
Proof. by rewrite two_toE. Qed.

Lemma max_columns : Shape'MAX_COLUMNS = Ok (two_to 12).
Proof. by rewrite two_toE. Qed.

Section Tie.
Context {machine : target}.
Variable sh : batch_shape.
Local Notation S := (samples sh).
Local Notation N := (clients sh).
Local Notation F := (columns sh).
Local Notation M := (dimension sh).
Local Notation shape := (rust_shape sh).

(* The fields are private, so every Shape is [rust_shape] of an accepted one. *)
Theorem rust_shape_new : Shape'new S (widths sh) =
  if not_empty sh then if within_limits sh then Ok shape else Err LimitError else Err ShapeError.
Proof.
rewrite /Shape'new max_clients max_columns /= saturating_sum /= -/F -/N /not_empty /within_limits.
have room := @below_usize machine (two_to 12).
rewrite leq_min (_ : 0 < usize_max) ?andbT; last by lia.
case: (0 < S) (0 < F) (N <= _) => [] [] [] //=.
rewrite (_ : (minn _ _ <= _) = (F <= two_to 12)); last by lia.
case: leqP => //= few; rewrite (minn_idPl _) ?usize_ok /= ?addn1 /=; try lia.
by rewrite leq_divRL // mulnC; case: ifP.
Qed.

Theorem rust_shape_fields :
  [/\ Shape'samples shape = Ok S, Shape'features shape = Ok (widths sh) & Shape'clients shape =
    Ok N].
Proof. by []. Qed.

Theorem rust_check_sample s : Shape'check_sample shape s = if s < S then Ok tt else Err ShapeError.
Proof. by rewrite /Shape'check_sample /=; case: ifP. Qed.

Lemma client_inside i : offset (widths sh) i + width sh i <= F.
Proof.
rewrite /offset /width /columns; elim: (widths sh) i => [|w ws IH] [|i] //=; first exact: leq_addr.
by rewrite -addnA leq_add2l.
Qed.

Hypothesis valid : accepted sh.

Lemma some_samples : 0 < S. Proof. by case/andP: valid => /andP[]. Qed.
Lemma some_columns : 0 < F. Proof. by case/andP: valid => /andP[]. Qed.
Lemma some_clients : 0 < N. Proof. by have :=
  some_columns; rewrite /columns /clients; case: widths. Qed.
Lemma dimension_small : M <= two_to 24. Proof. by case/andP: valid => _ /and3P[]. Qed.

Lemma in_x n : n <= M -> in_type usize_max n = Ok n.
Proof. by have := dimension_small => small le_n; apply: usize_ok; lia. Qed.

Lemma in_row n : n <= F.+1 -> in_type usize_max n = Ok n.
Proof. by move=> le_n; rewrite in_x // (leq_trans le_n) // leq_pmulr ?some_samples. Qed.

Lemma column_start f : f <= F.+1 -> in_type usize_max (f * S) = Ok (f * S).
Proof. by move=> le_f; rewrite in_x // leq_mul. Qed.

Lemma column_entry f s : f <= F -> s < S -> in_type usize_max (f * S + s) = Ok (f * S + s).
Proof. by move=> le_f lt_s; rewrite in_x // ltnW // block_lt. Qed.

Lemma in_square n : n <= M * M -> in_type (two_to 64 - 1) n = Ok n.
Proof.
move=> le_n; rewrite in_type_ok // (leq_trans le_n) //.
by apply: leq_trans (leq_mul dimension_small dimension_small) _; lia.
Qed.

Theorem rust_width : Shape'width shape = Ok F.
Proof. exact: in_row. Qed.

Theorem rust_dimension : Shape'dimension shape = Ok M.
Proof. by rewrite /Shape'dimension rust_width /= addn1 in_row //= mulnC in_x. Qed.

Theorem rust_square_dimension : Shape'square_dimension shape = Ok (M * M).
Proof. by rewrite /Shape'square_dimension rust_dimension /= -mulnn in_square. Qed.

Theorem rust_slot_lengths : Shape'slot_lengths shape = Ok (slot_lengths sh).
Proof.
rewrite /Shape'slot_lengths /slot_lengths /= cats1 -/(slot_widths sh).
rewrite -(mkseq_nth 0 (slot_widths sh)) map_mkseq; apply: each_ok => i _; apply: column_start.
by rewrite nth_rcons -/(width sh i); have := client_inside i; do 2?case: ifP; lia.
Qed.

Theorem rust_columns :
  Shape'columns shape = Ok (mkseq (fun q => Column_ (client_at sh q) (column_at sh q)) F).
Proof.
rewrite /Shape'columns /= (enumerateE 0) (each_ok (fun i => mkseq (Column_ i) (width sh i))) /=.
  rewrite flatten_mkseq -cat_parts; congr Ok; apply: eq_bigr => i _; apply: eq_mkseq_lt => p lt_p.
  by rewrite /client_at /column_at flatten_indexKl ?flatten_indexKr.
by move=> i _; rewrite itemsE; apply: each_ok.
Qed.

Theorem rust_column_numbers i : Shape'column_numbers shape i =
  if i < N then Ok (Range (offset (widths sh) i) (offset (widths sh) i + width sh i))
  else Err ShapeError.
Proof.
rewrite /Shape'column_numbers /= -/N; case: ifP => //= lt_i; have inside := client_inside i.
rewrite /slice /= (ltnW lt_i) /= drop0 -/(offset _ i) in_row /=; last by lia.
by rewrite (index_ok 0) //= in_row // ltnW.
Qed.

Theorem rust_column_number i p : Shape'column_number shape (Column_ i p) =
  if p < width sh i then Ok (column_number sh i p) else Err ShapeError.
Proof.
rewrite /Shape'column_number; cbv zeta; rewrite rust_column_numbers /=.
case: ltnP => [_ | past] /=; last by rewrite /width nth_default.
by rewrite addKn; case: ifP => //= /number_lt/ltnW/leqW/in_row.
Qed.

Theorem rust_check_weights T (ws : seq T) :
  Shape'check_weights shape ws = if size ws == F then Ok tt else Err ShapeError.
Proof. by rewrite /Shape'check_weights rust_width /=; case: ifP. Qed.

Theorem rust_client_weights T (d : T) ws j : Shape'client_weights shape ws j =
  if (size ws == F) && (j < N) then Ok
    (mkseq (fun f => nth d ws (column_number sh j f)) (width sh j))
  else Err ShapeError.
Proof.
rewrite /Shape'client_weights; cbv zeta; rewrite rust_check_weights rust_column_numbers.
case: eqP ifP => //= fits _; case: ifP => //= _.
by rewrite -{1}(mkseq_nth d ws) slice_mkseq ?addKn // leq_addr fits client_inside.
Qed.

Definition place_of e :=
  match e with Entry_Feature (Column_ i p) s => Place i p s | Entry_Label s => Place N 0 s end.
Definition is_entry e :=
  match e with Entry_Feature (Column_ i p) s => (p < width sh i) && (s < S) | Entry_Label s =>
    s < S end.
Definition entry_of e :=
  if slot e == N then Entry_Label (sample e)
    else Entry_Feature (Column_ (slot e) (column e)) (sample e).

Theorem rust_position e :
  Shape'position shape e = if is_entry e then Ok (position sh (place_of e)) else Err ShapeError.
Proof.
rewrite /Shape'position; case: e => [[i p] s | s]; cbv zeta;
  rewrite ?rust_column_number ?rust_width /=.
  case: ifP => //= /number_lt/ltnW le_q; rewrite rust_check_sample; case: ifP => //= lt_s.
  by rewrite column_start ?leqW //= column_entry.
rewrite rust_check_sample; case: ifP => //= lt_s.
by rewrite column_start //= column_entry // /position number_labels.
Qed.

Theorem rust_entry a :
  Shape'entry shape a = if a < M then Ok (entry_of (place_at sh a)) else Err ShapeError.
Proof.
rewrite /Shape'entry rust_dimension rust_columns /= /remainder /quotient some_samples.
case: ifP => //= lt_a; rewrite (getE (Column_ 0 0)) size_mkseq [in RHS](divn_eq a S).
have lt_s := ltn_pmod a some_samples; case: ltnP => [lt_q | past].
  have lt_p := column_atP lt_q; rewrite nth_mkseq // -[X in X * S](column_atK sh).
  by rewrite (positionK (feature_place lt_p lt_s)) /entry_of /= ltn_eqF ?(part_exists lt_p).
have -> : a %/ S = F by apply/eqP; rewrite eqn_leq past -ltnS ltn_divLR ?some_samples ?lt_a.
by rewrite -number_labels (positionK (label_place lt_s)) /entry_of eqxx.
Qed.

Lemma entry_place e : is_entry e -> is_place sh (place_of e).
Proof. by case: e => [[i p] s /andP[] | s]; [apply: feature_place | apply: label_place]. Qed.

Theorem rust_product_index e e' : Shape'product_index shape e e' =
  if is_entry e && is_entry e' then Ok (product_index sh (place_of e) (place_of e'))
  else Err ShapeError.
Proof.
rewrite /Shape'product_index; cbv zeta; rewrite !rust_position rust_dimension.
case: ifP => //= /entry_place/position_lt lt_a; case: ifP => //= /entry_place/position_lt lt_b.
by rewrite in_square /= ?in_square ?leq_mul ?(ltnW lt_a) // ltnW // block_lt.
Qed.

Theorem rust_factors k : Shape'factors shape k =
  if k < M * M then Ok (entry_of (factors sh k).1, entry_of (factors sh k).2) else Err ShapeError.
Proof.
rewrite /Shape'factors rust_dimension rust_square_dimension /=; case: leqP => //= lt_k.
have some : 0 < M by rewrite muln_gt0 some_samples.
have whole a : a < M -> truncated usize_max a = a.
  by move=> /ltnW/in_x; rewrite /in_type; case: ifP => // le_a _; apply: modn_small.
have [lt_a lt_b] : k %/ M < M /\ k %% M < M by rewrite ltn_divLR ?ltn_pmod.
by rewrite /quotient /remainder some /= !whole // !rust_entry lt_a lt_b.
Qed.

End Tie.
