(* `sgp` is correct over any field. *)
From SFedV Require Export model.Sgp lemmas.Vectors.

Section Correctness.
Variables (R : fieldType) (c : sgp_coins R) (x : seq R) (C : seq (term R)).
Hypothesis invertible : determinant c != 0.

Lemma pairingE j k x_j x_k :
  pairing (a_of c j x_j) (b_of c k x_k) = x_j * x_k - gamma c * left_mask c j * right_mask c k.
Proof.
rewrite /pairing /= ![_ / _ * _]mulrAC -mulrDl; apply: canLR (mulfK invertible) _.
by rewrite /determinant; by_ring.
Qed.

Lemma grouping M a b key : terms_within M C -> sgp_dec_grouped c M a b key C = sgp_dec c a b key C.
Proof.
move=> inside; congr (_ + _); elim: C inside => [_|u D IH /andP[/andP[lt_u _] /IH]].
  by rewrite big_nil big1 // => j _; rewrite /pairing !big_nil /= !mulr0 addr0.
rewrite big_cons => <-.
rewrite -(sum_only (fun j => coefficient u * pairing (a j) (b (second u))) lt_u) -big_split.
by apply: eq_bigr => j _; rewrite /pairing !big_cons /= eq_sym; case: ifP => _; by_ring.
Qed.

Lemma sgp_correct (a := fun j => a_of c j x`_j) (b := fun j => b_of c j x`_j) :
  sgp_dec c a b (sgp_key c C) C = quadratic C x /\
  (terms_within (size x) C -> sgp_dec_grouped c (size x) a b (sgp_key c C) C = quadratic C x).
Proof.
suff plain : sgp_dec c a b (sgp_key c C) C = quadratic C x by split=> // /grouping->.
by rewrite /sgp_dec mulr_sumr -big_split; apply: eq_bigr => u _; rewrite pairingE /=; by_ring.
Qed.

End Correctness.
