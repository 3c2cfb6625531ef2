(* src/qmife/one_time/arithmetic.rs, in every commutative ring. *)
From SFedV Require Export model.OneTime tie.Cgen source.ArithmeticSource.
Local Open Scope ring_scope.

Section Tie.
Variables (R : comRingType) (embed : int -> R).
Implicit Types (e k r s : seq R) (C : seq (term int)).

Definition in_ring C := [seq Term (first t) (second t) (embed (coefficient t)) | t <- C].

Theorem rust_mask x pad (r : nat -> R) : yields pad r (size x) ->
  mask' embed x pad = Ok (plus (map embed x) (mkseq r (size x))).
Proof.
rewrite /mask' => /= -> /=; rewrite each_pure -{1 3}(mkseq_nth 0 x) zip_mkseq minnn.
by rewrite !map_mkseq plus_mkseq.
Qed.

Theorem rust_tag e masks (s : nat -> R) z : yields masks s (size e) ->
  tag' embed e masks z = Ok (tag_of e (mkseq s (size e)) z).
Proof.
rewrite /tag' /tag_of => /= -> /=; rewrite -{1 3}(mkseq_nth 0 e) zip_mkseq minnn dot_mkseq.
apply: (loop_ok (fun n => \sum_(k < n) e`_k * s k + z)) => [|k _]; first by rewrite big_ord0 add0r.
by rewrite big_ord_recr addrAC.
Qed.

Lemma tag_ok e s z : size e = size s -> tag' embed e (finite s) z = Ok (⟨e, s⟩ + z).
Proof. by move=> same; rewrite (rust_tag _ (finite_yields 0 _)) same ?mkseq_nth. Qed.

Theorem rust_key C r s z : size r = size s -> terms_within (size s) C ->
  key' embed (map (@rust_term _) C) r s z
  = Ok ((key_of (in_ring C) r s z).2, (key_of (in_ring C) r s z).1).
Proof.
rewrite /key' /key_of /quadratic /derivative /=.
elim: C s z => [|[a b c] C IH] s z same /=.
  rewrite big_nil add0r => _; congr (Ok (_, _)); rewrite -[LHS](mkseq_nth 0).
  by apply: eq_mkseq => k; rewrite !big_nil addr0 subr0.
case/andP=> /andP[lt_a lt_b] inside; rewrite !(@index_ok _ 0 r) ?same //= (index_ok 0) //=.
rewrite -[s in store s](mkseq_nth 0) store_mkseq //= index_mkseq //= store_mkseq //=.
rewrite {}IH ?size_mkseq //; congr (Ok (_, _)); first by rewrite big_cons /=; by_ring.
apply: eq_mkseq_lt => n lt_n; rewrite !big_cons /= nth_mkseq //.
rewrite !(eq_sym n); case: (b =P n) => [->|_]; rewrite ?(eq_sym n).
all: by case: (a =P n) => [->|_]; by_ring.
Qed.

Theorem rust_open C e k kappa tag_sum : size e = size k -> terms_within (size e) C ->
  ArithmeticSource.open' embed (map (@rust_term _) C) e k kappa tag_sum
  = Ok (opened (in_ring C) e k kappa tag_sum).
Proof.
move=> same; rewrite /open' /opened /quadratic; cbv zeta; rewrite tag_ok //= -!addrA.
elim: C (⟨e, k⟩ + _) => [|t C IH] sum /=; first by rewrite big_nil add0r.
case/andP=> /andP[lt_a lt_b] /IH rest; rewrite !(index_ok 0) //= rest big_cons /=.
by congr Ok; by_ring.
Qed.

End Tie.
