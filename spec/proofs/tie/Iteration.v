(* The translated functions, called in the order of one iteration. The roles of src/protocol/ call
   them so, but they are not translated. *)
From SFedV Require Export lemmas.Bounds tie.OneTime tie.Linear.
Local Open Scope nat_scope.

Section Iteration.
Context {machine : target} {randomness : seeds}.

(* [inputs] has one list for each slot. *)
Definition rust_iteration S features holder bounds inputs ws coins : outcome (seq int) :=
  Shape'new S features >>= fun shape =>
  Setting'new shape holder bounds >>= fun setting =>
  Setting'check_weights setting ws >>= fun bound =>
  OneTime'for_shape shape >>= fun scheme =>
  OneTime'setup scheme coins >>= fun '(keys, master) =>
  each (zip keys inputs) (fun '(key, x) => OneTime'encrypt scheme key x coins) >>= fun cts =>
  OneTime'combine scheme cts >>= fun combined =>
  Shape'columns shape >>= fun all =>
  each_writing all master (fun master column =>
    Setting'function setting ws column >>= fun function =>
    OneTime'keygen scheme master function >>= fun '(key, master) =>
    OneTime'decrypt scheme combined key function bound >>= fun z => Ok (z, master))
  >>= fun '(z, _) => Ok z.

Variables (b : batch int) (holder Bx By Bw : nat) (ws : seq int) (coins : Seed).
Hypotheses (valid : accepted b) (is_client : holder < clients b) (safe : cannot_wrap b Bx By Bw).
Hypotheses (inputs : within b Bx By) (sized : size ws = columns b).
Hypothesis small : all (fun a => `|a| <= Bw) ws.
Local Notation lengths := (slot_lengths b).
Local Notation F := (columns b).
Local Notation ek := (slot_seed coins).
Local Notation c := (expanded lengths ek).
Local Notation w := (nth 0%R ws).
Local Notation ct i := (enc lengths F c i (map (embed word_bits) (nth [::] (slots b) i))).

Lemma model_decrypts i p : p < width b i ->
  read (products_bound (samples b) Bx By (sumn (map absz ws)))
    (dec (mkseq (fun i => ct i) (size lengths)) (column_number b i p)
       (keygen lengths c (column_number b i p) (embed_terms word_bits (sparse_cgen b w i p)))
       (embed_terms word_bits (sparse_cgen b w i p)))
  = Some (product b w i p).
Proof.
move=> lt_p; rewrite -(@decrypts_exactly b w Bx By i p inputs lt_p word_bits c Bw); first last.
- by rewrite word_bitsE -two_toE; case/andP: safe.
- by move=> f; rewrite -sized => /(all_nthP 0%R small).
- by rewrite word_bitsE.
have -> : Posz (products_bound (samples b) Bx By (sumn (map absz ws))) =
  bound b Bx By (weight_sum b w).
  rewrite products_boundE /weight_sum -sized -[ws in LHS](mkseq_nth 0%R) sumnE big_map big_mkseq.
  by rewrite (big_morph Posz PoszD (erefl (Posz 0))).
have -> : mkseq (fun i => ct i) (size lengths) =
  enc_all lengths F c (embed_inputs word_bits (slots b)).
  apply: eq_mkseq_lt => j lt_j; rewrite (nth_map [::]) //.
  by rewrite -(size_map size) size_slots.
by rewrite /decrypted /run size_slots.
Qed.

Lemma iteration_is_exact :
  rust_iteration (samples b) (widths b) holder (Bounds_ Bx By Bw) (slots b) ws coins
  = Ok (by_column b (product b w)).
Proof.
have fits := shape_fits_scheme valid; have /andP[some limits] := valid.
have slot_size i : nth 0 lengths i = size (nth [::] (slots b) i) by rewrite -size_slots nth_shape.
rewrite /rust_iteration rust_shape_new some limits; cbn [bind].
rewrite rust_setting_new // is_client safe; cbn [bind].
rewrite rust_setting_check_weights //; last first.
  by apply: sub_all small => a; case/andP: safe => + _; rewrite /is_i64; lia.
rewrite sized eqxx small rust_for_shape //; cbn [bind]; rewrite rust_setup //; cbn [bind].
rewrite -[X in zip _ X](mkseq_nth [::]) -(size_map size (slots b)) size_slots zip_mkseq minnn.
rewrite (each_ok (fun i => rust_ciphertext i (ct i))) => [|i lt_i]; last first.
  by rewrite rust_encrypt lt_i slot_size eqxx.
have all_fit i : fits_slot lengths F (rust_ciphertext i (ct i)).
  by rewrite /fits_slot !size_mkseq size_map slot_size.
cbn [bind]; rewrite rust_combine // !map_mkseq [X in X == _]map_id eqxx all_map.
rewrite (eq_all (a2 := predT)) ?all_predT // rust_columns //; cbn [bind].
set e := flatten _; have size_e : size e = dimension b.
  rewrite /e flatten_mkseq size_bigcat -sumn_slot_lengths -[in RHS](mkseq_nth 0 lengths) sumnE
    big_mkseq.
  by apply: eq_bigr => i _; rewrite size_plus size_map slot_size.
rewrite (each_writing_ok (fun q => product b w (client_at b q) (column_at b q))
           (rust_master lengths F ek)) // => q lt_q.
have lt_p := column_atP lt_q; rewrite rust_setting_function // sized eqxx lt_p; cbn [bind andb].
rewrite rust_keygen ?sparse_within // sumn_slot_lengths eqxx lt_q; cbn [bind].
rewrite rust_decrypt ?size_e ?dimension_small ?sparse_within // !size_mkseq sumn_slot_lengths eqxx
  lt_q.
have := model_decrypts lt_p; rewrite column_atK /dec map_mkseq nth_mkseq // !big_mkseq.
by move->.
Qed.

End Iteration.
