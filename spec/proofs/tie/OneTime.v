(* src/qmife/one_time/mod.rs: Setup, Enc, KeyGen and Dec. From wire.rs, the fit to a batch. *)
From SFedV Require Export lemmas.OneTime tie.Arithmetic tie.Coins tie.Bounds.
From SFedV Require Export source.OneTimeSource source.WireSource.
Local Open Scope nat_scope.

Definition some_of_each lengths Q := (0 < sumn lengths) && (0 < Q).
Definition not_too_many lengths Q :=
  [&& size lengths <= (two_to 8).+1, sumn lengths <= two_to 24 & Q <= two_to 12].

Definition rust_ciphertext i (ct : ciphertext Word) := Ciphertext_ i ct.1 ct.2.
Definition rust_function_key q (key : function_key Word) := FunctionKey_ q (rcons key.1 key.2).

Lemma offsetS lengths i : offset lengths i.+1 = offset lengths i + nth 0 lengths i.
Proof. by rewrite /offset; elim: lengths i => [|m v IH] [|i] //=;
  rewrite ?take0 ?addn0 // IH addnA. Qed.

Lemma offset_le lengths i : offset lengths i <= sumn lengths.
Proof. by rewrite -[in leqRHS](cat_take_drop i lengths) sumn_cat leq_addr. Qed.

Lemma mkseqD T (g : nat -> T) m n : mkseq g (m + n) = mkseq g m ++ mkseq (fun k => g (m + k)) n.
Proof.
by rewrite -[LHS](cat_take_drop m) take_mkseq drop_mkseq addKn (minn_idPl (leq_addr _ _)).
Qed.

Lemma signedE (v : Word) : as_i128 v = signed v.
Proof. by rewrite /as_i128 /signed; move: (nat_of_ord v) => n; rewrite !two_toE word_bitsE. Qed.

Section Tie.
Context {machine : target} {randomness : seeds}.
Variables (lengths : seq nat) (Q : nat).
Local Notation N := (size lengths).
Local Notation M := (sumn lengths).
Local Notation scheme := (OneTime_ lengths Q).

Theorem rust_one_time_new : OneTime'new lengths Q =
  if some_of_each lengths Q then if not_too_many lengths Q then Ok scheme else Err LimitError
  else Err ShapeError.
Proof.
rewrite /OneTime'new max_clients max_columns /= saturating_sum /= /some_of_each /not_too_many.
have room := @below_usize machine (two_to 24).
rewrite leq_min (_ : 0 < usize_max) ?andbT ?usize_ok /= ?addn1; try lia.
rewrite (_ : (minn _ _ <= _) = (M <= two_to 24)); last by lia.
by case: (0 < M) (0 < Q) (N <= _) (M <= _) (Q <= _) => [] [] [] [] [].
Qed.

Theorem rust_slots_and_keys : OneTime'slots scheme = Ok N /\ OneTime'keys scheme = Ok Q.
Proof. by []. Qed.

Hypothesis valid : not_too_many lengths Q.

Lemma in_scheme n : n <= maxn M Q + 1 -> in_type usize_max n = Ok n.
Proof. by case/and3P: valid => _ entries keys le_n; apply: usize_ok; lia. Qed.

Theorem rust_one_time_dimension : OneTime'dimension scheme = Ok M.
Proof. by apply: in_scheme => /=; lia. Qed.

(* Source i gives slot i's part of v, and the words past the slots stay. *)
Theorem rust_concatenate (old v : nat -> Word) more sources (each_slot : nat -> source Word) :
  sources N.+1 = Ok (mkseq each_slot N) ->
  (forall i, yields (each_slot i) (fun a => v (offset lengths i + a)) (nth 0 lengths i)) ->
  OneTime'concatenate scheme (mkseq old (M + more)) sources
  = Ok (mkseq v M ++ mkseq (fun k => old (M + k)) more).
Proof.
move=> all_slots parts; rewrite /OneTime'concatenate; cbv zeta; rewrite all_slots /= size_mkseq.
rewrite -[X in zip _ X](mkseq_nth 0) zip_mkseq minnn.
pose words n := mkseq (fun a => if a < n then v a else old a) (M + more).
rewrite (loop_ok (fun i => (Range (offset lengths i) (M + more), words (offset lengths i)))) /=.
- rewrite /offset take_size /words mkseqD; congr (Ok (_ ++ _)); apply: eq_mkseq_lt => a.
    by move->.
  by rewrite [_ < M]ltnNge leq_addr.
- by rewrite /offset take0.
move=> i _; have := leq_trans (offset_le lengths i.+1) (leq_addr more _); rewrite offsetS => inside.
rewrite /split_at /= inside /= slice_mkseq ?leq_addr //= addKn.
rewrite (update_each_ok _ (new := fun _ drawn => drawn) (parts i)) //= /splice /=; congr (Ok (_, _)).
rewrite /words -[in RHS](subnKC inside) take_mkseq drop_mkseq (minn_idPl _); last by lia.
rewrite !mkseqD catA; congr ((_ ++ _) ++ _); apply: eq_mkseq_lt => a lt_a.
- by rewrite lt_a ltn_addr.
- by rewrite ltn_add2l lt_a.
by rewrite !ifF //; lia.
Qed.

(* The master key for the slots' seeds [ek], once q keys are issued. *)
Definition rust_master ek q :=
  MasterKey_ scheme (mkseq ek N) (mkseq (pad (expanded lengths ek)) M) q.

Theorem rust_setup coins (ek := slot_seed coins) :
  OneTime'setup scheme coins = Ok (mkseq (fun i => EncryptionKey_ i (ek i)) N, rust_master ek 0).
Proof.
rewrite /OneTime'setup rust_one_time_dimension; cbv zeta; rewrite itemsE.
rewrite (each_ok (fun i => EncryptionKey_ i (ek i))) // (each_ok ek) //; cbn [bind].
rewrite (each_ok (fun i => endless (ek i) "one-time/pad"%string 0 0)) //; cbn [bind].
rewrite nseq_mkseq -[M in mkseq _ M]addn0 (rust_concatenate _ _ _ (pad_yields lengths ek)).
  by rewrite /= cats0.
by rewrite /finite take_oversize ?size_mkseq.
Qed.

Variable ek : nat -> Seed.
Local Notation c := (expanded lengths ek).

Theorem rust_encrypt i x unused : OneTime'encrypt scheme (EncryptionKey_ i (ek i)) x unused =
  if (i < N) && (nth 0 lengths i == size x)
  then Ok (rust_ciphertext i (enc lengths Q c i (map (embed word_bits) x))) else Err ShapeError.
Proof.
rewrite /OneTime'encrypt; cbv zeta; rewrite (getE 0) rust_pad.
cbn [OneTime_lengths OneTime_keys EncryptionKey_slot EncryptionKey_seed].
case: (i < N) => //; rewrite (inj_eq Some_inj); case: eqP => // fits; cbn [bind andb].
have := pad_yields lengths ek i; rewrite fits => /rust_mask->; rewrite -fits; cbn [bind].
rewrite itemsE /rust_ciphertext /enc; cbn [fst snd]; set tag := (X in Ciphertext_ _ _ (mkseq X Q)).
rewrite (each_ok tag) // => q _; rewrite rust_masks; cbn [bind fst snd].
have := masks_yield lengths ek i q; set e := plus _ _.
have sized : nth 0 lengths i = size e by rewrite size_plus size_map.
by rewrite sized => /rust_tag->; rewrite -sized.
Qed.

(* An error leaves the master key as it was: the translator refuses an error after a write. *)
Theorem rust_keygen q n C : terms_within n C ->
  OneTime'keygen scheme (rust_master ek q) (rust_function n C) =
  if n == M then
    if q < Q
    then Ok (rust_function_key q (keygen lengths c q (embed_terms word_bits C)), rust_master ek q.+1)
    else Err ReuseError
  else Err ShapeError.
Proof.
move=> inside; rewrite /OneTime'keygen rust_one_time_dimension /rust_master.
cbn [MasterKey_parameters MasterKey_issued MasterKey_seeds MasterKey_pad OneTime_keys bind fst snd].
rewrite !eqxx rust_terms; case: eqP inside => // -> inside; case: ifP => // lt_q; cbn [bind andb].
rewrite !in_scheme; [cbn [bind] | lia..].
rewrite (each_writing_ok (fun i => endless (ek i) "one-time/mask"%string q 1)
           (fun n => \sum_(i < n) scalars c i q)%R); first last.
- by move=> i _; rewrite big_ord_recr.
- by rewrite big_ord0.
cbn [bind]; rewrite nseq_mkseq (rust_concatenate _ _ _ (masks_yield lengths ek ^~ q)); last first.
  by rewrite /drained size_mkseq ltnSn.
cbn [bind]; rewrite /slice /splice; cbn [start stop]; rewrite size_cat !size_mkseq leq_addr.
rewrite take_size_cat ?drop_size_cat ?size_mkseq // take0 drop0; cbn [bind andb leq0n].
rewrite [(0 <= M) && _]/=; cbn [bind]; rewrite rust_key ?size_mkseq //; cbn [bind cat].
rewrite -/(keygen lengths c q _) /rust_function_key -[in_ring _ C]/(embed_terms word_bits C).
have : size (keygen lengths c q (embed_terms word_bits C)).1 = M by rewrite !size_mkseq.
case: (keygen _ _ _ _) => k kappa; cbn [fst snd] => <-.
rewrite /store size_cat size_mkseq !addn1 ltnSn; cbn [bind]; congr (Ok (FunctionKey_ _ _, _)).
by elim: k => //= a k ->.
Qed.

Theorem rust_keygen_foreign master function : MasterKey_parameters master <> scheme ->
  OneTime'keygen scheme master function = Err ShapeError.
Proof.
rewrite /OneTime'keygen; cbv zeta; case: (MasterKey_parameters master) => lengths' Q' other.
by case: andP => //= -[/eqP same /eqP same']; case: other; rewrite same same'.
Qed.

Definition fits_slot ct :=
  (size (Ciphertext_e ct), size (Ciphertext_tags ct)) == (nth 0 lengths (Ciphertext_slot ct), Q).

Theorem rust_combine cts : OneTime'combine scheme cts =
  if map Ciphertext_slot cts == iota 0 N then
    if all fits_slot cts
    then Ok (Combined_ (flatten (map Ciphertext_e cts))
                       (mkseq (fun q => \sum_(ct <- cts) (Ciphertext_tags ct)`_q)%R Q))
    else Err ShapeError
  else Err SlotError.
Proof.
rewrite /OneTime'combine rust_one_time_dimension; cbv zeta; rewrite each_pure /items subn0.
cbn [bind start stop OneTime_lengths OneTime_keys]; case: eqP => // slots; cbn [bind].
have {slots} : all (gtn N) (map Ciphertext_slot cts) by rewrite slots; apply/allP=> i;
  rewrite mem_iota.
set step := (X in loop _ _ X); rewrite nseq_mkseq => inside.
suff -> : forall e (sums : nat -> Word), loop cts (e, mkseq sums Q) step =
    if all fits_slot cts then Ok (e ++ flatten (map Ciphertext_e cts),
                                  mkseq (fun q =>
                                    sums q + \sum_(ct <- cts) (Ciphertext_tags ct)`_q)%R Q)
    else Err ShapeError.
  by case: all => //; congr (Ok (Combined_ _ _)); apply: eq_mkseq => q; rewrite add0r.
elim: cts inside => [_ | ct cts IH /andP[lt_i /IH rest]] e sums.
  by rewrite cats0; congr (Ok (_, _)); apply: eq_mkseq => q; rewrite big_nil addr0.
cbn [loop all]; rewrite {1}/step (index_ok 0) //; cbn [bind]; rewrite -/(fits_slot ct).
case fits: (fits_slot ct) => //; cbn [bind andb]; case/eqP: fits => _ tags.
rewrite (update_each_ok _ (new := +%R) (finite_yields 0%R _)) ?tags //; cbn [bind].
rewrite rest; case: all => //; rewrite -catA; congr (Ok (_, _)).
by apply: eq_mkseq => q; rewrite big_cons addrA.
Qed.

(* The Combined may be that of other parameters, and the key may hold any words. *)
Theorem rust_decrypt e sums q (key : function_key Word) n C (bound : nat) :
  size e <= two_to 24 -> terms_within n C ->
  OneTime'decrypt scheme (Combined_ e sums) (rust_function_key q key) (rust_function n C) bound =
  if [&& n == size e, size key.1 == size e & q < size sums] then
    if read bound (opened (embed_terms word_bits C) e key.1 key.2 (sums`_q)%R) is Some v then Ok v
    else Err DecryptionError
  else Err ShapeError.
Proof.
move=> small inside; rewrite /OneTime'decrypt; cbv zeta; rewrite rust_terms.
cbn [Combined_e Combined_tag_sums FunctionKey_q FunctionKey_words rust_function_key].
case: eqP inside => // -> inside; rewrite usize_ok; last by lia.
cbn [bind andb]; rewrite size_rcons addn1 eqSS; case: eqP => // sized; cbn [bind andb].
case: ifP => // lt_q; rewrite /slice; cbn [bind start stop].
rewrite !(index_ok 0%R) ?size_rcons -?sized // leqnSn nth_rcons ltnn eqxx -cats1 take_size_cat //.
rewrite drop0 [(0 <= _) && _]/=; cbn [bind]; rewrite rust_open //; cbn [bind].
by rewrite signedE /read -abszE lez_nat; case: ifP.
Qed.

End Tie.

Lemma sumn_slot_lengths sh : sumn (slot_lengths sh) = dimension sh.
Proof.
by rewrite /dimension -sumn_slot_widths /slot_lengths; elim: (slot_widths sh) => //= w v ->;
  rewrite mulnDl.
Qed.

Lemma shape_fits_scheme sh : accepted sh -> not_too_many (slot_lengths sh) (columns sh).
Proof.
case/andP=> _ /and3P[few narrow small].
by rewrite /not_too_many sumn_slot_lengths size_map size_rcons ltnS few narrow small.
Qed.

Theorem rust_for_shape {machine : target} sh : accepted sh ->
  OneTime'for_shape (rust_shape sh) = Ok (OneTime_ (slot_lengths sh) (columns sh)).
Proof.
move=> valid; rewrite /OneTime'for_shape; cbv zeta; rewrite rust_slot_lengths // rust_width //=.
rewrite rust_one_time_new shape_fits_scheme // /some_of_each sumn_slot_lengths muln_gt0.
by rewrite some_samples ?some_columns.
Qed.
