(* The scheme `gram`, from its expanded coins. Spec: §18.1 to §18.3, §19.6.

   A table x has n columns, and [x g s] is row s of column g. Who owns a column decides who knows
   its coins, and changes no formula. *)
From SFedV Require Export model.Words.

(* r_g[s], a_f[s] and z_{f,g} *)
Record gram_coins T :=
  GramCoins { pads : nat -> nat -> T; row_masks : nat -> nat -> T; tag_words : nat -> nat -> T }.

(* (every e_g, and for each g every t_{f,g}), and (every p_f, the triangle of k) *)
Definition gram_ciphertext T := (seq (seq T) * seq (seq T))%type.
Definition gram_key T := (seq (seq T) * seq T)%type.

Definition triangle n := [seq (f, g) | f <- iota 0 n, g <- iota f (n - f)].
Definition on_triangle T n (A : nat -> nat -> T) := [seq A fg.1 fg.2 | fg <- triangle n].

Section Scheme.
Variables (R : ringType) (n rows : nat).
Implicit Types (x N : nat -> nat -> R) (c : gram_coins R).

Definition col x g := mkseq (x g) rows.

(* G_{f,g} *)
Definition gram x f g := \sum_(s < rows) x f s * x g s.

Definition e_of c x g := plus (col x g) (col (pads c) g).
Definition t_of c x f g := ⟨col (row_masks c) f, e_of c x g⟩ + tag_words c f g.
Definition p_of c f := plus (col (pads c) f) (col (row_masks c) f).
Definition k_of c N f g :=
  ⟨col (pads c) f, col (pads c) g⟩ - tag_words c f g - tag_words c g f + N f g.

Definition V_of (e_f e_g p_f p_g : seq R) t_fg t_gf k :=
  ⟨e_f, e_g⟩ - ⟨p_f, e_g⟩ - ⟨e_f, p_g⟩ + t_fg + t_gf + k.

Definition gram_enc c x : gram_ciphertext R :=
  (mkseq (e_of c x) n, mkseq (fun g => mkseq (fun f => t_of c x f g) n) n).

Definition gram_keygen c N : gram_key R := (mkseq (p_of c) n, on_triangle n (k_of c N)).

(* Dec, before its result is read as integers and checked. *)
Definition gram_dec (ct : gram_ciphertext R) (key : gram_key R) :=
  let e := nth [::] ct.1 in
  let t f g := (nth [::] ct.2 g)`_f in
  let p := nth [::] key.1 in
  map (fun '(f, g, k) => V_of (e f) (e g) (p f) (p g) (t f g) (t g f) k) (zip (triangle n) key.2).

(* §18.6. The roles cut the rows into blocks of these lengths, and sum over one at a time. *)
Definition by_blocks (blocks : seq nat) (u v : nat -> R) :=
  \sum_(b < size blocks) ⟨part blocks b u, part blocks b v⟩.

Definition t_by_blocks blocks c x f g :=
  by_blocks blocks (nth 0 (e_of c x g)) (row_masks c f) + tag_words c f g.

Definition k_by_blocks blocks c N f g :=
  N f g + by_blocks blocks (pads c f) (pads c g) - (tag_words c f g + tag_words c g f).

(* Dec as gram/aggregator.rs rearranges it: ⟨e_f − p_f, e_g − p_g⟩ + t_{f,g} + t_{g,f} + k_{f,g} −
   ⟨p_f, p_g⟩. *)
Definition V_by_blocks blocks (e_f e_g p_f p_g : seq R) t_fg t_gf k :=
  by_blocks blocks (fun s => e_f`_s - p_f`_s) (fun s => e_g`_s - p_g`_s) + t_fg + t_gf + k
  - by_blocks blocks (nth 0 p_f) (nth 0 p_g).

End Scheme.

(* n, R, a, the intercept's column, and in a private run the margin 32σ. *)
Record plan := Plan { table_width : nat; table_rows : nat; fraction_bits : nat; intercept : nat;
                      noise_margin : option nat }.

Section Checks.
Variable pl : plan.
Local Notation n := (table_width pl).
Local Notation rows := (table_rows pl).
Local Notation unit := (2 ^ fraction_bits pl)%N.

(* B, and 32σ or else 0. *)
Definition column_bound : int := (rows * (unit + 1) ^ 2)%N.
Definition margin : int := odflt 0%N (noise_margin pl).

(* Steps 2 and 3 of the clients' check. *)
Definition table_passes (x : nat -> nat -> int) :=
  all (fun g => gram rows x g g <= column_bound) (iota 0 n) &&
  all (fun s => x (intercept pl) s == unit) (iota 0 rows).

(* Dec's check. *)
Definition result_passes (V : nat -> nat -> int) :=
  (V (intercept pl) (intercept pl) == (rows * unit ^ 2)%N) &&
  all (fun '(f, g) =>
         if f == g then - margin <= V f f <= column_bound + margin
         else if noise_margin pl then `|V f g| <= column_bound + margin
         else V f g ^+ 2 <= V f f * V g g) (triangle n).

(* [None] is the error `decryption`. *)
Definition checked (V : seq int) :=
  if result_passes (fun f g => V`_(index (f, g) (triangle n))) then Some V else None.

End Checks.

Definition embed_table bits (x : nat -> nat -> int) g s := embed bits (x g s).

(* Enc, KeyGen and Dec, with the result read as signed. The scheme has bits = 64. *)
Definition gram_run bits n rows (c : gram_coins (word bits)) x N :=
  let ct := gram_enc n rows c (embed_table bits x) in
  map (@signed bits) (gram_dec n ct (gram_keygen n rows c (embed_table bits N))).
