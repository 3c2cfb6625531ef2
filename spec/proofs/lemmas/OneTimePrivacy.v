(* The view of `one-time` depends on the allowed leakage, and on nothing else. *)
From SFedV Require Export model.OneTimeView lemmas.OneTime lemmas.Chance.

Section Privacy.
Variables (R : comRingType) (lengths : seq nat) (Q : nat).
Variables (C : nat -> seq (term R)) (corrupt : pred nat) (xs xs' : seq (seq R)).
Hypotheses (fits : map size xs = lengths) (fits' : map size xs' = lengths).
Local Notation N := (size lengths).
Local Notation M := (sumn lengths).
Local Notation x := (flatten xs).
Local Notation x' := (flatten xs').
Local Notation view := (view lengths Q C corrupt).
Local Notation leakage := (leakage lengths Q C corrupt).
Local Notation "'at' i a" := (offset lengths i + a)%N (at level 10, i at level 9, a at level 9).

(* k = s − (C + Cᵀ)e + (C + Cᵀ)x, step 3 of the simulator. *)
Lemma keygen_k (c : coins R) ys q : map size ys = lengths ->
  (keygen lengths c q (C q)).1 = mkseq (fun a =>
     masks c q a - derivative (C q) (mkseq (padded c ys) M) a + derivative (C q) (flatten ys) a) M.
Proof.
move=> fits_ys; rewrite /= size_mkseq; apply: eq_mkseq_lt => a lt_a.
by rewrite nth_mkseq // paddedE // derivative_plus ?size_mkseq ?(size_inputs fits_ys) //; by_ring.
Qed.

(* To pass from x to x′, move r by x − x′, s_q by its derivative, and z to keep each tag. *)
Definition pad_shift a := x`_a - x'`_a.
Definition mask_shift q a := derivative (C q) x a - derivative (C q) x' a.
Definition scalar_shift (r : nat -> R) i q :=
  - \sum_(a < nth 0%N lengths i) (x`_(at i a) + r (at i a)) * mask_shift q (at i a).

Section Shifted.
Variables c c' : coins R.
Hypothesis same_leakage : leakage xs = leakage xs'.
Hypothesis pad' : forall a, (a < M)%N -> pad c' a = pad c a + pad_shift a.
Hypothesis masks' : forall q a, (q < Q)%N -> (a < M)%N ->
  masks c' q a = masks c q a + mask_shift q a.
Hypothesis scalars' : forall i q, (i < N)%N -> (q < Q)%N ->
  scalars c' i q = scalars c i q + scalar_shift (pad c) i q.

Lemma same_padded a : (a < M)%N -> padded c' xs' a = padded c xs a.
Proof. by move=> lt_a; rewrite /padded pad' // /pad_shift; by_ring. Qed.

Lemma same_ciphertexts : enc_all lengths Q c' xs' = enc_all lengths Q c xs.
Proof.
apply: eq_mkseq_lt => i lt_i; rewrite !encE //.
have -> : part lengths i (padded c' xs') = part lengths i (padded c xs).
  by apply: eq_part => a /offset_lt /same_padded.
congr (_, _); apply: eq_mkseq_lt => q lt_q.
rewrite scalars' // !dot_mkseq addrCA addrC -sumrB; congr (_ + _).
by apply: eq_bigr => a _; rewrite masks' ?offset_lt // /padded; by_ring.
Qed.

Lemma same_key q : (q < Q)%N -> keygen lengths c' q (C q) = keygen lengths c q (C q).
Proof.
move=> lt_q; have same_k : (keygen lengths c' q (C q)).1 = (keygen lengths c q (C q)).1.
  rewrite (keygen_k _ _ fits') (keygen_k _ _ fits) (eq_mkseq_lt same_padded).
  by apply: eq_mkseq_lt => a lt_a; rewrite masks' // /mask_shift; by_ring.
apply: injective_projections => //.
(* κ is fixed by the output, since everything else in Dec is now the same. *)
have := mkseq_inj (congr1 fst same_leakage) lt_q.
rewrite -(dec_correct c fits _ lt_q) -(dec_correct c' fits' _ lt_q) same_ciphertexts.
by rewrite /dec same_k => /addIr/addrI.
Qed.

Lemma same_view : view xs' c' = view xs c.
Proof.
congr (_, _, _); [exact: same_ciphertexts | exact: eq_mkseq_lt same_key |].
apply/eq_in_map => i is_corrupt.
have /eq_in_map/(_ i is_corrupt) [same_input same_derivative] := congr1 snd same_leakage.
have lt_i : (i < N)%N by move: is_corrupt; rewrite mem_filter mem_iota => /andP[].
have no_shift q a : (q < Q)%N -> (a < nth 0 lengths i)%N -> mask_shift q (at i a) = 0.
  move=> /(mkseq_inj same_derivative)/mkseq_inj same /same.
  by rewrite /mask_shift => ->; apply: subrr.
congr (_, _, _) => //.
  apply: eq_part => a lt_a; rewrite pad' ?offset_lt // /pad_shift.
  move: same_input; rewrite (slot_is_part 0 i fits) (slot_is_part 0 i fits').
  by move/mkseq_inj/(_ lt_a) ->; rewrite subrr addr0.
apply: eq_mkseq_lt => q lt_q; congr (_, _).
  by apply: eq_part => a lt_a; rewrite masks' ?offset_lt // no_shift ?addr0.
by rewrite scalars' // /scalar_shift big1 ?subr0 // => a _; rewrite no_shift ?mulr0.
Qed.

End Shifted.

Lemma view_gives_leakage c c' : view xs c = view xs' c' -> leakage xs = leakage xs'.
Proof.
case=> same_cts /mkseq_inj same_keys /eq_in_map same_coins; congr (_, _).
  apply: eq_mkseq_lt => q lt_q.
  by rewrite -(dec_correct c fits _ lt_q) -(dec_correct c' fits' _ lt_q) same_cts same_keys.
apply/eq_in_map => i /same_coins[-> _ /mkseq_inj same_masks]; congr (_, _).
apply: eq_mkseq_lt => q lt_q; apply: eq_part => a lt_a.
have [/mkseq_inj/(_ lt_a) same_mask _] := same_masks q lt_q.
have := congr1 fst (same_keys q lt_q); rewrite (keygen_k _ _ fits) (keygen_k _ _ fits').
move/mkseq_inj/(_ (offset_lt lt_a)).
by rewrite same_mask -(all_padded Q c fits) -(all_padded Q c' fits') same_cts => /addrI.
Qed.

(* Add first nothing and then a unit vector, and subtract. *)
Lemma admissible_leakage : admissible lengths Q C corrupt xs xs' -> leakage xs = leakage xs'.
Proof.
case=> same_inputs same_outputs.
have expand q ys d : map size ys = lengths -> quadratic (C q) (plus (flatten ys) (mkseq d M)) =
    quadratic (C q) (flatten ys) + \sum_(a < M) derivative (C q) (flatten ys) a * d a
    + quadratic (C q) (mkseq d M).
  move=> /size_inputs size_ys; rewrite quadratic_plus size_mkseq //.
  by congr (_ + _ + _); apply: eq_bigr => a _; rewrite nth_mkseq.
have same_output q : (q < Q)%N -> quadratic (C q) x = quadratic (C q) x'.
  move=> /(same_outputs q (fun=> 0))/(_ (fun _ _ _ _ => erefl)).
  by rewrite !expand // -!mulr_suml !mulr0 => /addIr/addIr.
congr (_, _); first exact: eq_mkseq_lt same_output.
apply/eq_in_map => i; rewrite mem_filter => /andP[is_corrupt _]; rewrite same_inputs //.
congr (_, _); apply: eq_mkseq_lt => q lt_q; apply: eq_part => a lt_a.
pose unit k : R := if k == at i a then 1 else 0.
have pick g : \sum_(k < M) g (k : nat) * unit k = g (at i a).
  rewrite -(sum_only g (offset_lt lt_a)); apply: eq_bigr => k _.
  by rewrite /unit; case: ifP; rewrite ?mulr1 ?mulr0.
have honest j b : ~~ corrupt j -> (b < nth 0 lengths j)%N -> unit (at j b) = 0.
  by move=> + lt_b; rewrite /unit offset_eq //; case: eqP => // ->; rewrite is_corrupt.
by have := same_outputs q unit lt_q honest; rewrite !expand // !pick same_output // => /addIr/addrI.
Qed.

End Privacy.

Section Draws.
Variables (R : finComRingType) (lengths : seq nat) (Q : nat) (C : nat -> seq (term R)).
Variables xs xs' : seq (seq R).

Definition moved (draw : draws R lengths Q) : draws R lengths Q :=
  let: (r, s, z) := draw in
  (shifted r (fun=> pad_shift xs xs'), shifted s (mask_shift C xs xs'),
   shifted z (scalar_shift lengths C xs xs' (lookup r 0))).

Lemma moved_inj : injective moved.
Proof. by move=> [[r s] z] [[r' s'] z'] [/shifted_inj <- /shifted_inj <- /shifted_inj <-]. Qed.

Variable corrupt : pred nat.
Hypotheses (fits : map size xs = lengths) (fits' : map size xs' = lengths).
Hypothesis same_leakage : leakage lengths Q C corrupt xs = leakage lengths Q C corrupt xs'.
Local Notation view_of xs draw := (view lengths Q C corrupt xs (coins_of lengths Q draw)).

Lemma moved_view draw : view_of xs' (moved draw) = view_of xs draw.
Proof. by case: draw => [[r s] z]; apply: same_view => //= *; rewrite lookup_shifted. Qed.

Lemma perfectly_private :
  same_distribution (fun draw => view_of xs draw) (fun draw => view_of xs' draw).
Proof. exact: by_injection moved_inj moved_view. Qed.

End Draws.
