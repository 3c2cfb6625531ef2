(* A whole run of Algorithm 1 under `one-time`, and who sees what of it. Spec: §8, §9, §11.2. *)
From SFedV Require Export model.OneTimeView model.Equations.

Section Run.
Variables (R : ringType) (sh : batch_shape).
Local Notation F := (columns sh).
Local Notation lengths := (slot_lengths sh).

(* The function vector of the column with the number q. *)
Definition function_of (w : nat -> R) q := sparse_cgen sh w (client_at sh q) (column_at sh q).

(* [X t] and [y t] are the batch of iteration t. [rule] is any way to choose the weights from all
   earlier results, such as the update of §9.3. [own] are the slots of the clients in question. *)
Variables (X : nat -> nat -> nat -> nat -> R) (y : nat -> nat -> R).
Variables (rule : seq (seq R) -> nat -> R) (own : pred nat).
Local Notation batch_at t := (Batch sh (X t) (y t)).

(* The z of the first T iterations, with no encryption. *)
Fixpoint results T :=
  if T is t.+1 then
    let w := rule (results t) in
    rcons (results t) (mkseq (fun q => product (batch_at t) w (client_at sh q) (column_at sh q)) F)
  else [::].

Record iteration := Iteration {
  weights_used : seq R;
  ciphertexts : seq (ciphertext R);
  function_keys : seq (function_key R);
  z_decrypted : seq R;
  (* x_i, r_i, s_{i,q} and z_{i,q} of each own slot *)
  own_secrets : seq (seq R * seq R * seq (seq R * R)) }.

Definition iterate t w c :=
  let: (cts, keys, secrets) := view lengths F (function_of w) own (slots (batch_at t)) c in
  let z := mkseq (fun q => dec cts q (nth ([::], 0) keys q) (function_of w q)) F in
  Iteration (mkseq w F) cts keys z secrets.

(* Iteration t has the coins [c t], and takes its weights from what was decrypted before. *)
Fixpoint training (c : nat -> coins R) T :=
  if T is t.+1 then
    let past := training c t in rcons past (iterate t (rule (map z_decrypted past)) (c t))
  else [::].

Definition aggregator_sees :=
  map (fun it => (weights_used it, ciphertexts it, function_keys it, z_decrypted it)).

(* More than §8 sends them: also the ciphertexts of all other clients. *)
Definition clients_see := map (fun it => (own_secrets it, ciphertexts it)).

(* One choice of the coins of T instances. *)
Definition fresh_coins T (all : {ffun 'I_T -> draws R lengths F}) t :=
  coins_of lengths F (if insub t is Some k then all k else ([ffun=> 0], [ffun=> 0], [ffun=> 0])).

End Run.
Arguments fresh_coins {R} sh T all t.

Definition binary (R : ringType) (y : nat -> R) := forall s, y s = 0 \/ y s = 1.

(* The labels that are 1 at sample s, and 0 elsewhere. *)
Definition only_label (R : ringType) (s k : nat) : R := (k == s)%:R.
