(* src/one_round/gram/arithmetic.rs and literal.rs, in every commutative ring. Training runs neither:
   they are the reference that tests hold its roles to. *)
From SFedV Require Import lemmas.Gram tie.Arithmetic.
From SFedV Require Export source.GramSource source.LiteralSource.
Local Open Scope ring_scope.

Section Tie.
Variables (R : comRingType) (embed : int -> R).
Hypothesis embed0 : embed 0 = 0.

Theorem rust_key_vector (r a : seq R) : size r = size a -> key_vector' embed r a = Ok (plus r a).
Proof.
move=> same; rewrite /key_vector' /= each_pure -[in LHS](mkseq_nth 0 r) -[in LHS](mkseq_nth 0 a).
by rewrite zip_mkseq -same minnn map_mkseq.
Qed.

Theorem rust_key_scalar (r_f r_g : seq R) z_fg z_gf noise : size r_f = size r_g ->
  key_scalar' embed r_f r_g z_fg z_gf noise = Ok (⟨r_f, r_g⟩ - z_fg - z_gf + noise).
Proof. by move=> same; rewrite /key_scalar'; cbv zeta; rewrite tag_ok //; congr Ok; by_ring. Qed.

Theorem rust_gram_open (e_f e_g p_f p_g : seq R) t_fg t_gf k :
  size e_f = size e_g -> size p_f = size e_g -> size e_f = size p_g ->
  GramSource.open' embed e_f e_g p_f p_g t_fg t_gf k = Ok (V_of e_f e_g p_f p_g t_fg t_gf k).
Proof.
move=> *; rewrite /open' /V_of; cbv zeta; do 3!rewrite tag_ok //=.
by rewrite embed0; congr Ok; by_ring.
Qed.

Variables (n rows : nat) (c : gram_coins R) (x N : nat -> nat -> int).

Definition as_lists T length (A : nat -> nat -> T) := mkseq (fun g => mkseq (A g) length) n.
Definition table_in_ring (A : nat -> nat -> int) g s := embed (A g s).

Lemma triangle_listed :
  each (mkseq id n) (fun f => each (items (Range f n)) (fun g => Ok (f, g)))
  = Ok [seq [seq (f, g) | g <- iota f (n - f)] | f <- iota 0 n].
Proof. by apply: each_ok => f _; rewrite each_pure. Qed.

Lemma each_triangle T U (A : nat -> nat -> T) (B : nat -> nat -> U) step :
  (forall f g, (f < n)%N -> (g < n)%N -> step ((f, g), A f g) = Ok (B f g)) ->
  each (zip (triangle n) (on_triangle n A)) step = Ok (on_triangle n B).
Proof.
move=> right; rewrite zip_on_triangle /on_triangle.
have : all (fun fg => (fg.1 < n) && (fg.2 < n))%N (triangle n).
  by apply/allP=> -[f g]; rewrite mem_triangle /=; lia.
by elim: (triangle n) => //= -[f g] rest IH /andP[/andP[lt_f lt_g] /IH->]; rewrite right.
Qed.

Theorem rust_run :
  let ct := gram_enc n rows c (table_in_ring x) in
  let key := gram_keygen n rows c (table_in_ring N) in
  run' embed (as_lists rows x)
       (Coins_ (as_lists rows (pads c)) (as_lists rows (row_masks c))
               (as_lists n (fun g f => tag_words c f g)))
       (on_triangle n N)
  = Ok (Trace_ ct.1 ct.2 key.1 key.2 (gram_dec n ct key)).
Proof.
cbv zeta; rewrite gram_decE /run' /= size_mkseq itemsE triangle_listed.
set y := table_in_ring x; rewrite (each_ok (e_of rows c y)) /= => [|g lt_g]; last first.
  rewrite !index_mkseq //= (rust_mask _ (finite_yields 0 _)) !size_mkseq // map_mkseq.
  by congr (Ok (plus _ _)); apply: eq_mkseq_lt => s; apply: nth_mkseq.
rewrite (each_ok (fun g => mkseq (fun f => t_of rows c y f g) n)) /= => [|g lt_g]; last first.
  apply: each_ok => f lt_f; rewrite !index_mkseq //= index_mkseq //= tag_ok ?size_mkseq //.
  rewrite /t_of /e_of plus_mkseq !dot_mkseq; congr (Ok (_ + _)).
  by apply: eq_bigr => s _; apply: mulrC.
rewrite (each_ok (p_of rows c)) /= => [|f lt_f]; last first.
  by rewrite !index_mkseq //= rust_key_vector ?size_mkseq.
rewrite (each_triangle (B := k_of rows c (table_in_ring N))) /= => [|f g lt_f lt_g]; last first.
  by do 3?rewrite !index_mkseq //=; rewrite rust_key_scalar ?size_mkseq.
set V := (X in Trace_ _ _ _ _ (on_triangle n X));
  rewrite (each_triangle (B := V)) // => f g lt_f lt_g.
by rewrite /=; do 3?rewrite !index_mkseq //=; rewrite rust_gram_open ?size_mkseq.
Qed.

End Tie.
