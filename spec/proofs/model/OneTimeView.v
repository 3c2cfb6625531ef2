(* What an adversary sees of `one-time`, and what it is allowed to learn. Spec: §5.4. *)
From SFedV Require Export model.OneTime model.Chance.

Section View.
Variables (R : ringType) (lengths : seq nat) (Q : nat).
Variables (C : nat -> seq (term R)) (corrupt : pred nat).
Local Notation N := (size lengths).
Local Notation M := (sumn lengths).

Definition corrupt_slots := [seq i <- iota 0 N | corrupt i].

(* Every ciphertext, every function key, and each corrupt slot's x_i, r_i, s_{i,q} and z_{i,q}. *)
Definition view xs (c : coins R) :=
  (enc_all lengths Q c xs,
   mkseq (fun q => keygen lengths c q (C q)) Q,
   [seq (nth [::] xs i, part lengths i (pad c),
         mkseq (fun q => (part lengths i (masks c q), scalars c i q)) Q) | i <- corrupt_slots]).

(* Every output, and each corrupt slot's x_i and its part of every (C_q + C_qᵀ)x. *)
Definition leakage xs :=
  let x := flatten xs in
  (mkseq (fun q => quadratic (C q) x) Q,
   [seq (nth [::] xs i, mkseq (fun q => part lengths i (derivative (C q) x)) Q)
   | i <- corrupt_slots]).

(* The two inputs agree in the corrupt slots, and give equal outputs whatever d is added there. *)
Definition admissible xs xs' :=
  (forall i, corrupt i -> nth [::] xs i = nth [::] xs' i) /\
  forall q (d : nat -> R), (q < Q)%N ->
    (forall i a, ~~ corrupt i -> (a < nth 0 lengths i)%N -> d (offset lengths i + a)%N = 0) ->
    quadratic (C q) (plus (flatten xs) (mkseq d M))
    = quadratic (C q) (plus (flatten xs') (mkseq d M)).

(* One choice of all of r, s and z. *)
Definition draws := (table R 1 M * table R Q M * table R N Q)%type.
Definition coins_of (draw : draws) :=
  Coins (lookup draw.1.1 0) (lookup draw.1.2) (lookup draw.2).

End View.
Arguments coins_of {R} lengths Q draw.
