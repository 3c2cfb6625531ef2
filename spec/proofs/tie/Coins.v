(* src/qmife/one_time/coins.rs: which word of which stream goes where. Spec: §5.2. *)
From SFedV Require Export model.OneTime lemmas.Rust source.CoinsSource.
Local Open Scope nat_scope.

(* r[a], s_q[a] and z_{i,q} *)
Variant coin := Pad of nat | Mask of nat & nat | Scalar of nat & nat.

(* The slot whose seed gives a coin, the stream's label and index, and the word's number in it. *)
Definition address lengths coin :=
  match coin with
  | Pad a => (reshape_index lengths a, "one-time/pad"%string, 0, reshape_offset lengths a)
  | Mask q a => (reshape_index lengths a, "one-time/mask"%string, q, (reshape_offset lengths a).+1)
  | Scalar i q => (i, "one-time/mask"%string, q, 0)
  end.

Lemma address_inj lengths : injective (address lengths).
Proof.
have same a b : reshape_index lengths a = reshape_index lengths b ->
    reshape_offset lengths a = reshape_offset lengths b -> a = b.
  by move=> slot inside; rewrite -(reshape_indexK lengths a) slot inside reshape_indexK.
by move=> [a|q a|i q] [b|r b|j r] //= [] => [/same/[apply]-> | /same equal -> /equal-> | -> ->].
Qed.

Section Tie.
Context {randomness : seeds}.

Definition slot_seed coins i := derive coins "one-time/slot"%string i.
Definition drawn seed label index k : Word := embed word_bits (stream seed label index k).

(* The model's coins, when slot i has the seed [ek i]. *)
Definition expanded lengths (ek : nat -> Seed) :=
  let word coin := let: (i, label, index, k) := address lengths coin in drawn (ek i) label index k in
  Coins (fun a => word (Pad a)) (fun q a => word (Mask q a)) (fun i q => word (Scalar i q)).

Definition endless seed label index from : source Word :=
  repeat_with (stream seed label index, from)
    (fun now => Ok (embed word_bits (now.1 now.2), (now.1, now.2.+1))).

Lemma endless_yields seed label index from n :
  yields (endless seed label index from) (fun k => drawn seed label index (from + k)) n.
Proof.
rewrite /yields -[mkseq _ _](map_mkseq (drawn seed label index)) /mkseq -iotaDl addn0 /endless.
by elim: n from => // n IH from; cbn [repeat_with bind fst snd]; rewrite IH.
Qed.

Theorem rust_slot_seed coins i : slot_seed' coins i = Ok (slot_seed coins i).
Proof. by []. Qed.

Theorem rust_pad seed : pad' seed = Ok (endless seed "one-time/pad"%string 0 0).
Proof. by []. Qed.

Theorem rust_masks seed q :
  masks' seed q =
    Ok (drawn seed "one-time/mask"%string q 0, endless seed "one-time/mask"%string q 1).
Proof. by []. Qed.

Variables (lengths : seq nat) (ek : nat -> Seed).
Local Notation c := (expanded lengths ek).

Lemma pad_yields i : yields (endless (ek i) "one-time/pad"%string 0 0)
  (fun a => pad c (offset lengths i + a)) (nth 0 lengths i).
Proof.
rewrite /yields endless_yields; congr Ok; apply: eq_mkseq_lt => a lt_a.
by rewrite /= flatten_indexKl ?flatten_indexKr.
Qed.

Lemma masks_yield i q : yields (endless (ek i) "one-time/mask"%string q 1)
  (fun a => masks c q (offset lengths i + a)) (nth 0 lengths i).
Proof.
rewrite /yields endless_yields; congr Ok; apply: eq_mkseq_lt => a lt_a.
by rewrite /= flatten_indexKl ?flatten_indexKr.
Qed.

End Tie.
