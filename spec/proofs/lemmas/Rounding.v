(* Rounding the batch and the weights moves z by little. *)
From SFedV Require Export model.Rounding lemmas.Equations.
Import Order.Theory Num.Theory.

Section Integers.
Variables (R : comRingType) (b : batch int) (w : nat -> int).
Local Notation w' := (fun f => (w f)%:~R : R).

Lemma partial_score_in j s : partial_score (batch_in R b) w' j s = (partial_score b w j s)%:~R.
Proof. by rewrite rmorph_sum; apply: eq_bigr => f _; rewrite rmorphM. Qed.

Lemma score_in s : score (batch_in R b) w' s = (score b w s)%:~R.
Proof. by rewrite rmorph_sum; apply: eq_bigr => j _; apply: partial_score_in. Qed.

Lemma error_in s : error (batch_in R b) w' s = (error b w s)%:~R.
Proof. by rewrite /error score_in rmorphB. Qed.

Lemma times_X_in (u : nat -> int) (u' : nat -> R) i p : (forall s, u' s = (u s)%:~R) ->
  times_X (batch_in R b) u' i p = (times_X b u i p)%:~R.
Proof. by move=> same; rewrite rmorph_sum; apply: eq_bigr => s _; rewrite same rmorphM. Qed.

Lemma product_in i p : product (batch_in R b) w' i p = (product b w i p)%:~R.
Proof. exact: times_X_in error_in. Qed.

End Integers.

Section Distance.
Variables (R : realFieldType) (α β : nat) (b : batch R) (w : nat -> R).
Variables (X : nat -> nat -> nat -> int) (y v : nat -> int) (Bx Bu W : R).
Hypotheses (encoded : encodes α β b w X y v) (bounded : magnitudes b w Bx Bu W).
Local Notation S := (samples b).
Local Notation e := (Batch b X y).
Local Notation δ := (half_unit R).
Local Notation back bits n := (n%:~R / 2%:R ^+ bits : R).

Lemma product_near (u u' x x' U B du dx : R) :
  `|u| <= U -> `|x| <= B -> `|u' - u| <= du -> `|x' - x| <= dx ->
  `|u' * x' - u * x| <= U * dx + du * (B + dx).
Proof.
move=> le_u le_x near_u near_x.
have -> : u' * x' - u * x = u * (x' - x) + (u' - u) * (x + (x' - x)) by by_ring.
apply: le_trans (ler_norm_add _ _) _; rewrite !normrM ler_add ?ler_pmul //.
exact: le_trans (ler_norm_add _ _) (ler_add _ _).
Qed.

Lemma back_product k l (m n : int) : back (k + l) (m * n) = back k m * back l n.
Proof. by rewrite intrM exprD invfM mulrACA. Qed.

Lemma score_near s : (s < S)%N ->
  `|back (α + β) (score e v s) - score b w s|
  <= δ α * W + (columns b)%:R * ((Bx + δ α) * δ β).
Proof.
have [[near_x _ near_w] [le_x _ le_W]] := (encoded, bounded); move=> lt_s.
apply: (@le_trans _ _ (\sum_(f < columns b) (`|w f| * δ α + δ β * (Bx + δ α)))); last first.
  rewrite big_split /= -mulr_suml sumr_const card_ord mulr_natl [δ β * _]mulrC ler_add2r mulrC.
  by rewrite ler_wpmul2l // invr_ge0 exprn_ge0 ?ler0n.
rewrite -(big_parts _ _ (fun f => `|w f| * δ α + δ β * (Bx + δ α))) rmorph_sum mulr_suml -sumrB.
apply: le_trans (ler_norm_sum _ _ _) _; apply: ler_sum => j _; rewrite rmorph_sum mulr_suml -sumrB.
apply: le_trans (ler_norm_sum _ _ _) _; apply: ler_sum => f _.
rewrite /= back_product mulrC [D b j f s * _]mulrC.
by apply: product_near; [| apply: le_x | apply/near_w/number_lt | apply: near_x].
Qed.

Lemma z_near i p : (0 < S)%N -> (p < width b i)%N ->
  `|scaled_back α β b (product e v i p) - product b w i p / S%:R| <= rounding_distance α β b Bx Bu W.
Proof.
have [[near_x near_y _] [le_x le_u _]] := (encoded, bounded); move=> some lt_p.
rewrite -mulrBl normrM normfV normr_nat ler_pdivr_mulr ?ltr0n // mulr_natr.
rewrite -[in leRHS](card_ord S) -sumr_const rmorph_sum mulr_suml -sumrB.
apply: le_trans (ler_norm_sum _ _ _) _; apply: ler_sum => s _; rewrite /= back_product.
apply: product_near; [exact: le_u | exact: le_x | | exact: near_x].
have regroup (a c a' c' : R) : a' - c' - (a - c) = (a' - a) - (c' - c) by by_ring.
rewrite /error rmorphB mulrBl regroup -[leRHS]addrA; apply: le_trans (ler_norm_sub _ _) _.
by apply: ler_add; [apply: near_y | apply: score_near].
Qed.

Lemma linear_near i p : (0 < S)%N -> (p < width b i)%N ->
  `|- 2%:R * scaled_back α β b (product e v i p) - eq3 b w i p|
  <= 2%:R * rounding_distance α β b Bx Bu W.
Proof.
move=> some lt_p; rewrite /eq3 -[- (_ / _)]mulNr -[_ / _ * _]mulrA -mulrBr normrM normrN normr_nat.
by rewrite ler_pmul2l ?ltr0n // [_^-1 * _]mulrC z_near.
Qed.

End Distance.

Lemma logistic_near (R : realFieldType) α β (b : batch R) w X y v Bx Bu W i p :
  encodes α β (centred b) (fun f => w f / 4%:R) X y v ->
  magnitudes (centred b) (fun f => w f / 4%:R) Bx Bu W -> (0 < samples b)%N -> (p < width b i)%N ->
  `|- scaled_back α β b (product (Batch b X y) v i p) - eq14 b w i p|
  <= rounding_distance α β b Bx Bu W.
Proof.
move=> encoded bounded some lt_p; rewrite logistic_by_product mulNr -opprD normrN.
exact: (z_near encoded bounded).
Qed.
