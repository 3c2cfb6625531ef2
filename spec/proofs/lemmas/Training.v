(* Privacy over a whole run, and what the labels' key gives away. *)
From SFedV Require Export model.Training lemmas.OneTimePrivacy lemmas.Equations.

Section Run.
Variables (R : comRingType) (sh : batch_shape).
Variables (X : nat -> nat -> nat -> nat -> R) (y : nat -> nat -> R).
Variables (rule : seq (seq R) -> nat -> R) (own : pred nat).
Local Notation results := (results sh X y rule).
Local Notation iterate := (iterate sh X y own).

Definition outputs t w :=
  mkseq (fun q => quadratic (function_of sh w q) (x_of (Batch sh (X t) (y t)))) (columns sh).

Lemma resultsE T : results T = mkseq (fun t => outputs t (rule (results t))) T.
Proof.
elim: T => // T IH; rewrite mkseqS -IH /=; congr rcons; apply: eq_mkseq_lt => q /column_atP lt_p.
by rewrite (@quadratic_sparse _ (Batch sh (X T) (y T))).
Qed.

Lemma iterate_decrypts t w c : z_decrypted (iterate t w c) = outputs t w.
Proof.
by apply: eq_mkseq_lt => q lt_q; rewrite nth_mkseq // dec_correct // size_slots.
Qed.

(* Dec is right for all coins, so the weights do not depend on them. *)
Lemma trainingE c T :
  training sh X y rule own c T = mkseq (fun t => iterate t (rule (results t)) (c t)) T.
Proof.
elim: T => // T IH; rewrite mkseqS [LHS]/= IH map_mkseq [in RHS]resultsE.
by congr (rcons _ (iterate _ (rule _) _)); apply: eq_mkseq => t; apply: iterate_decrypts.
Qed.

Lemma training_decrypts c T : map (@z_decrypted R) (training sh X y rule own c T) = results T.
Proof. by rewrite trainingE map_mkseq resultsE; apply: eq_mkseq => t; apply: iterate_decrypts. Qed.

Lemma results_prefix t T : (t <= T)%N -> results t = take t (results T).
Proof. by move=> le; rewrite resultsE [results T]resultsE -map_take take_iota (minn_idPl le). Qed.

End Run.

Section Privacy.
Variables (R : finComRingType) (sh : batch_shape) (T : nat).
Variables (X X' : nat -> nat -> nat -> nat -> R) (y y' : nat -> nat -> R).
Local Notation lengths := (slot_lengths sh).
Local Notation F := (columns sh).
Local Notation xs t := (slots (Batch sh (X t) (y t))).
Local Notation xs' t := (slots (Batch sh (X' t) (y' t))).

(* The instances are independent, so each one's coins can be moved on their own. *)
Lemma by_instance View (f g : nat -> coins R -> View) (C : nat -> nat -> seq (term R)) seen seen' :
  (forall all, seen all = mkseq (fun t => f t (fresh_coins sh T all t)) T) ->
  (forall all, seen' all = mkseq (fun t => g t (fresh_coins sh T all t)) T) ->
  (forall t draw, (t < T)%N ->
     g t (coins_of lengths F (moved (C t) (xs t) (xs' t) draw)) = f t (coins_of lengths F draw)) ->
  same_distribution seen seen'.
Proof.
move=> seenE seenE' same.
apply: (by_injection (move_coins := fun all : {ffun 'I_T -> draws R lengths F} =>
  [ffun t : 'I_T => moved (C t) (xs t) (xs' t) (all t)])) => [all all' /ffunP equal | all].
  by apply/ffunP=> t; have := equal t; rewrite !ffunE => /moved_inj.
rewrite seenE seenE'; apply: eq_mkseq_lt => t lt_t.
by rewrite /fresh_coins insubT ffunE same.
Qed.

Lemma aggregator_learns_results rule : results sh X y rule T = results sh X' y' rule T ->
  same_distribution
    (fun all => aggregator_sees (training sh X y rule pred0 (fresh_coins sh T all) T))
    (fun all => aggregator_sees (training sh X' y' rule pred0 (fresh_coins sh T all) T)).
Proof.
move=> same; pose w t := rule (results sh X y rule t).
have same_past t : (t < T)%N -> results sh X' y' rule t = results sh X y rule t.
  by move/ltnW=> le; rewrite !(results_prefix _ _ _ _ le) same.
pose seen X y t c := let it := iterate sh X y pred0 t (w t) c in
  (weights_used it, ciphertexts it, function_keys it, z_decrypted it).
apply: (@by_instance _ (seen X y) (seen X' y') (fun t => function_of sh (w t))).
- by move=> all; rewrite trainingE /aggregator_sees map_mkseq.
- move=> all; rewrite trainingE /aggregator_sees map_mkseq.
  by apply: eq_mkseq_lt => t /same_past->.
move=> t draw lt_t; rewrite /seen /iterate moved_view ?size_slots //.
rewrite /leakage /corrupt_slots filter_pred0; congr (_, _).
by move: same; rewrite [LHS]resultsE [RHS]resultsE => /mkseq_inj/(_ lt_t); rewrite same_past.
Qed.

Lemma clients_learn_nothing rule rule' (own : pred nat) :
  (forall t i, (t < T)%N -> own i -> nth [::] (xs t) i = nth [::] (xs' t) i) ->
  same_distribution
    (fun all => clients_see (training sh X y rule own (fresh_coins sh T all) T))
    (fun all => clients_see (training sh X' y' rule' own (fresh_coins sh T all) T)).
Proof.
move=> same; pose none (q : nat) : seq (term R) := [::].
pose seen inputs c := let v := view lengths F none own inputs c in (v.2, v.1.1).
apply: (@by_instance _ (fun t => seen (xs t)) (fun t => seen (xs' t)) (fun=> none)).
- by move=> all; rewrite trainingE /clients_see map_mkseq.
- by move=> all; rewrite trainingE /clients_see map_mkseq.
move=> t draw lt_t; rewrite /seen moved_view ?size_slots //; congr (_, _).
  by apply: eq_mkseq => q; rewrite /quadratic !big_nil.
apply/eq_in_map => i; rewrite mem_filter => /andP[/(same t i lt_t)-> _]; congr (_, _).
by apply: eq_mkseq => q; apply: eq_part => a _; rewrite /derivative !big_nil.
Qed.

End Privacy.

Section Labels.
Variables (R : comRingType) (sh : batch_shape) (w : nat -> R).
Local Notation output X y i p := (quadratic (sparse_cgen sh w i p) (x_of (Batch sh X y))).

Lemma only_label_binary s : binary (only_label R s).
Proof. by move=> k; rewrite /only_label; case: eqP; [right | left]. Qed.

Lemma zeros_binary : binary (fun=> 0 : R).
Proof. by left. Qed.

Hint Resolve only_label_binary zeros_binary : core.

Lemma two_labels X i p s : (p < width sh i)%N -> (s < samples sh)%N ->
  output X (only_label R s) i p - output X (fun=> 0) i p = X i p s.
Proof.
move=> lt_p lt_s; rewrite !(@quadratic_sparse _ (Batch sh X _)) // -sumrB.
rewrite -(sum_only (X i p) lt_s); apply: eq_bigr => k _.
have cancel (y t x : R) : (y - t) * x - (0 - t) * x = y * x by by_ring.
by rewrite [LHS]cancel /only_label /=; case: eqP; rewrite ?mul1r ?mul0r.
Qed.

Lemma labels_key_reads (Ciphertext : Type) (enc : seq R -> Ciphertext) dec X :
  (forall y i p, binary y -> (p < width sh i)%N -> dec (enc (mkseq y (samples sh))) i p = output X y i p) ->
  forall i p s, (p < width sh i)%N -> (s < samples sh)%N ->
  dec (enc (mkseq (only_label R s) (samples sh))) i p - dec (enc (mkseq (fun=> 0) (samples sh))) i p
  = X i p s.
Proof. by move=> correct i p s lt_p lt_s; rewrite !correct // two_labels. Qed.

Lemma admissible_is_equal X X' :
  (forall y i p, binary y -> (p < width sh i)%N -> output X y i p = output X' y i p) ->
  forall i p s, (p < width sh i)%N -> (s < samples sh)%N -> X i p s = X' i p s.
Proof. by move=> same i p s lt_p lt_s; rewrite -two_labels // !same // two_labels. Qed.

End Labels.
