(* The scheme `one-time`, from its expanded coins. Spec: §4.3, §5.2 to §5.4. *)
From SFedV Require Export model.FunctionVectors model.Words.

(* r[a] and s_q[a] for a position a in x, and z_{i,q}. *)
Record coins T := Coins { pad : nat -> T; masks : nat -> nat -> T; scalars : nat -> nat -> T }.

(* (e_i, every t_{i,q}), and (k, κ) *)
Definition ciphertext T := (seq T * seq T)%type.
Definition function_key T := (seq T * T)%type.

Section Formulas.
Variable R : ringType.
Implicit Types (e k r s : seq R) (C : seq (term R)).

Definition tag_of e s z := ⟨e, s⟩ + z.

Definition key_of C r s z_sum : function_key R :=
  (mkseq (fun a => s`_a - derivative C r a) (size s), quadratic C r + z_sum).

Definition opened C e k kappa tag_sum := quadratic C e + ⟨e, k⟩ + kappa - tag_sum.

End Formulas.

Section Scheme.
Variables (R : ringType) (lengths : seq nat) (Q : nat) (c : coins R).
Local Notation M := (sumn lengths).

Definition enc i x_i : ciphertext R :=
  let e := plus x_i (part lengths i (pad c)) in
  (e, mkseq (fun q => tag_of e (part lengths i (masks c q)) (scalars c i q)) Q).

Definition enc_all xs := mkseq (fun i => enc i (nth [::] xs i)) (size lengths).

Definition keygen q C :=
  key_of C (mkseq (pad c) M) (mkseq (masks c q) M) (\sum_(i < size lengths) scalars c i q).

(* Dec, before its result is read as an integer. *)
Definition dec (cts : seq (ciphertext R)) q (sk : function_key R) C :=
  opened C (flatten (map fst cts)) sk.1 sk.2 (\sum_(ct <- cts) ct.2`_q).

End Scheme.

Section Integers.
Variable bits : nat.

Definition embed_inputs := map (map (embed bits)).
Definition embed_terms := map (fun t => Term (first t) (second t) (embed bits (coefficient t))).

(* [None] is the error `decryption`. *)
Definition read (bound : int) (v : word bits) :=
  if `|signed v| <= bound then Some (signed v) else None.

(* Enc in every slot, then KeyGen and Dec for function q. *)
Definition run Q c xs q C bound :=
  let lengths := map size xs in
  let cts := enc_all lengths Q c (embed_inputs xs) in
  read bound (dec cts q (keygen lengths c q (embed_terms C)) (embed_terms C)).

End Integers.

(* §4.3: bound(W), and Σ_f |w[f]|. *)
Definition bound (sh : batch_shape) (Bx By W : int) := (samples sh)%:Z * Bx * (By + Bx * W).
Definition weight_sum (sh : batch_shape) (w : nat -> int) := \sum_(f < columns sh) `|w f|.

Definition within (b : batch int) (Bx By : int) :=
  forall s, (s < samples b)%N ->
    `|label b s| <= By /\ forall i p, (p < width b i)%N -> `|D b i p s| <= Bx.

(* What the aggregator decrypts for column p of client i, under the result bound. *)
Definition decrypted bits c (b : batch int) w Bx By i p :=
  @run bits (columns b) c (slots b) (column_number b i p) (sparse_cgen b w i p)
    (bound b Bx By (weight_sum b w)).
