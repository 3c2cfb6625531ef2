(* The layout is a bijection, and x holds each value at its position. *)
From SFedV Require Export model.Layout lemmas.Vectors.

Section Shape.
Variable sh : batch_shape.
Local Open Scope nat_scope.
Local Notation S := (samples sh).
Local Notation M := (dimension sh).

Lemma sumn_slot_widths : sumn (slot_widths sh) = (columns sh).+1.
Proof. by rewrite sumn_rcons addn1. Qed.

Lemma number_flatten i p : p < nth 0 (slot_widths sh) i ->
  column_number sh i p = flatten_index (slot_widths sh) i p.
Proof.
move/part_exists; rewrite size_rcons ltnS => le_iN.
by rewrite /flatten_index /slot_widths -cats1 takel_cat.
Qed.

Lemma position_lt e : is_place sh e -> position sh e < M.
Proof.
case/andP=> is_column is_sample; apply: block_lt is_sample.
by rewrite number_flatten // -sumn_slot_widths flatten_indexP.
Qed.

Lemma positionK e : is_place sh e -> place_at sh (position sh e) = e.
Proof.
case: e => i p s /andP[/= is_column is_sample].
by rewrite /place_at block_div ?block_mod //= number_flatten // flatten_indexKl ?flatten_indexKr.
Qed.

Lemma place_atP a : a < M -> is_place sh (place_at sh a).
Proof.
move=> lt_aM; have S_gt0 : 0 < S by move: lt_aM; rewrite /dimension; case: (S); rewrite ?muln0.
by rewrite /is_place /= ltn_pmod // reshape_offsetP // sumn_slot_widths ltn_divLR.
Qed.

Lemma place_atK a : a < M -> position sh (place_at sh a) = a.
Proof.
by case/place_atP/andP=> is_column _; rewrite /position number_flatten //= reshape_indexK -divn_eq.
Qed.

Lemma layout_bijection :
  (forall e, is_place sh e -> position sh e < M /\ place_at sh (position sh e) = e) /\
  (forall a, a < M -> is_place sh (place_at sh a) /\ position sh (place_at sh a) = a).
Proof.
by split=> [e is_e | a lt_aM]; rewrite ?position_lt ?positionK ?place_atP ?place_atK.
Qed.

Lemma product_bijection :
  (forall e e', is_place sh e -> is_place sh e' ->
     product_index sh e e' < M * M /\ factors sh (product_index sh e e') = (e, e')) /\
  (forall k, k < M * M -> let: (e, e') := factors sh k in
     [/\ is_place sh e, is_place sh e' & product_index sh e e' = k]).
Proof.
split=> [e e' is_e is_e' | k lt_k].
  by rewrite /factors block_lt ?block_div ?block_mod ?positionK ?position_lt.
have M_gt0 : 0 < M by case: (M) lt_k.
have lt_div : k %/ M < M by rewrite ltn_divLR.
by rewrite /factors /product_index !place_atP ?place_atK ?ltn_pmod // -divn_eq.
Qed.

Lemma number_lt i p : p < width sh i -> column_number sh i p < columns sh.
Proof. exact: offset_lt. Qed.

Lemma column_atP q : q < columns sh -> column_at sh q < width sh (client_at sh q).
Proof. exact: reshape_offsetP. Qed.

Lemma column_atK q : column_number sh (client_at sh q) (column_at sh q) = q.
Proof. exact: reshape_indexK. Qed.

Lemma number_labels : column_number sh (clients sh) 0 = columns sh.
Proof. by rewrite /column_number /offset take_size addn0. Qed.

Lemma feature_place i p s : p < width sh i -> s < S -> is_place sh (Place i p s).
Proof. by move=> lt_p lt_s; rewrite /is_place /= nth_rcons (part_exists lt_p) lt_p. Qed.

Lemma label_place s : s < S -> is_place sh (Place (clients sh) 0 s).
Proof. by move=> lt_s; rewrite /is_place /= nth_rcons ltnn eqxx. Qed.

End Shape.

Section Batch.
Variables (R : comRingType) (b : batch R).
Local Notation S := (samples b).

Lemma x_ofE : x_of b = mkseq (fun a => value b (place_at b a)) (dimension b).
Proof.
pose column q := mkseq (fun s => value b (place_at b (q * S + s))) S.
rewrite -cat_blocks big_ord_recr -(big_parts _ _ column) /x_of flatten_rcons flatten_mkseq /=.
congr (_ ++ _).
  apply: eq_bigr => i _; apply: eq_bigr => p _; apply: eq_mkseq_lt => s lt_s.
  by rewrite (positionK (feature_place (ltn_ord p) lt_s)) /value /= ltn_eqF.
apply: eq_mkseq_lt => s lt_s.
by rewrite -number_labels (positionK (label_place lt_s)) /value eqxx.
Qed.

Lemma size_slots : map size (slots b) = slot_lengths b.
Proof.
rewrite /slots /slot_lengths !map_rcons size_mkseq mul1n; congr rcons.
rewrite -[in RHS](mkseq_nth 0%N (widths b)) !map_mkseq; apply: eq_mkseq => i.
by apply: size_blocks => p; apply: size_mkseq.
Qed.

Lemma size_x : size (x_of b) = dimension b.
Proof. by rewrite x_ofE size_mkseq. Qed.

Lemma nth_x e : is_place b e -> (x_of b)`_(position b e) = value b e.
Proof. by move=> is_e; rewrite x_ofE nth_mkseq ?positionK ?position_lt. Qed.

Lemma x_feature i p s : (p < width b i)%N -> (s < S)%N ->
  (x_of b)`_(column_number b i p * S + s) = D b i p s.
Proof.
move=> lt_p lt_s.
by rewrite (nth_x (feature_place lt_p lt_s)) /value /= ltn_eqF ?(part_exists lt_p).
Qed.

Lemma x_label s : (s < S)%N -> (x_of b)`_(columns b * S + s) = label b s.
Proof. by move=> lt_s; rewrite -number_labels (nth_x (label_place lt_s)) /value eqxx. Qed.

Lemma layout_values :
  size (x_of b) = dimension b /\ size (x_of b ⊗ x_of b) = (dimension b * dimension b)%N /\
  forall e e', is_place b e -> is_place b e' ->
    (x_of b)`_(position b e) = value b e /\
    (x_of b ⊗ x_of b)`_(product_index b e e') = value b e * value b e'.
Proof.
rewrite size_kronecker size_x; do 2!split=> //; move=> e e' is_e is_e'.
by rewrite /product_index -size_x nth_kronecker ?size_x ?position_lt ?nth_x.
Qed.

End Batch.
