(* `gram` is correct over any commutative ring. *)
From SFedV Require Export model.GramView lemmas.Vectors.

Lemma mem_triangle n f g : ((f, g) \in triangle n) = (f <= g < n)%N.
Proof.
apply/allpairsPdep/idP=> [[f' [g' [+ + [-> ->]]]] | /andP[le_fg lt_gn]].
  by rewrite !mem_iota => /andP[_ /ltnW/subnKC ->].
have lt_fn := leq_ltn_trans le_fg lt_gn.
by exists f, g; rewrite !mem_iota subnKC ?le_fg // ltnW.
Qed.

Lemma map_triangle T n (A B : nat * nat -> T) :
  (forall f g, (f <= g)%N -> (f < n)%N -> (g < n)%N -> A (f, g) = B (f, g)) ->
  map A (triangle n) = map B (triangle n).
Proof.
move=> same; apply/eq_in_map => -[f g]; rewrite mem_triangle => /andP[le_fg lt_gn].
exact: same (leq_ltn_trans le_fg lt_gn) lt_gn.
Qed.

Lemma zip_on_triangle T n (A : nat -> nat -> T) :
  zip (triangle n) (on_triangle n A) = [seq (fg, A fg.1 fg.2) | fg <- triangle n].
Proof. by rewrite -{1}[triangle n]map_id zip_map. Qed.

Section Correctness.
Variables (R : comRingType) (n rows : nat) (c : gram_coins R) (x N : nat -> nat -> R).
Local Notation e := (e_of rows c x).
Local Notation t := (t_of rows c x).
Local Notation p := (p_of rows c).
Local Notation k := (k_of rows c N).

Lemma gram_cancels f g :
  V_of (e f) (e g) (p f) (p g) (t f g) (t g f) (k f g) = gram rows x f g + N f g.
Proof.
pose by_rows := ⟨e f, e g⟩ - ⟨p f, e g⟩ - ⟨e f, p g⟩ + ⟨col rows (row_masks c) f, e g⟩
  + ⟨col rows (row_masks c) g, e f⟩ + ⟨col rows (pads c) f, col rows (pads c) g⟩.
have -> : gram rows x f g = by_rows; last by rewrite /by_rows /V_of /t_of /k_of; by_ring.
rewrite /by_rows /e_of /p_of !plus_mkseq !dot_mkseq -!sumrB -!big_split.
by apply: eq_bigr => s _ /=; by_ring.
Qed.

Lemma gram_decE : gram_dec n (gram_enc n rows c x) (gram_keygen n rows c N)
  = on_triangle n (fun f g => V_of (e f) (e g) (p f) (p g) (t f g) (t g f) (k f g)).
Proof.
rewrite /gram_dec zip_on_triangle -map_comp.
by apply: map_triangle => f g _ lt_f lt_g; rewrite /= !nth_mkseq.
Qed.

Lemma gram_correct :
  gram_dec n (gram_enc n rows c x) (gram_keygen n rows c N) = released n rows x N.
Proof. by rewrite gram_decE; apply: eq_map => fg; apply: gram_cancels. Qed.

Section Blocks.
Variable blocks : seq nat.
Hypothesis all_rows : sumn blocks = rows.

Lemma by_blocksE (u v : nat -> R) : by_blocks blocks u v = \sum_(s < rows) u s * v s.
Proof.
rewrite -all_rows -(big_parts _ _ (fun s => u s * v s)).
by apply: eq_bigr => b _; rewrite dot_mkseq.
Qed.

Lemma blocks_agree f g :
  [/\ t_by_blocks rows blocks c x f g = t f g, k_by_blocks blocks c N f g = k f g
    & V_by_blocks blocks (e f) (e g) (p f) (p g) (t f g) (t g f) (k f g) = gram rows x f g + N f g].
Proof.
split.
- rewrite /t_by_blocks by_blocksE /t_of dot_mkseql; congr (_ + _).
  by apply: eq_bigr => s _; apply: mulrC.
- by rewrite /k_by_blocks by_blocksE /k_of dot_mkseq; by_ring.
rewrite -gram_cancels /V_by_blocks /V_of !by_blocksE.
set differences := \sum_(s < rows) _; set keys := \sum_(s < rows) _.
have -> : ⟨e f, e g⟩ - ⟨p f, e g⟩ - ⟨e f, p g⟩ = differences - keys; last by_ring.
by rewrite /dot !size_plus !size_mkseq -!sumrB; apply: eq_bigr => s _; by_ring.
Qed.

Lemma blocks_correct f g (t' := t_by_blocks rows blocks c x) (k' := k_by_blocks blocks c N) :
  [/\ t' f g = t f g, k' f g = k f g
    & V_by_blocks blocks (e f) (e g) (p f) (p g) (t' f g) (t' g f) (k' f g) =
      gram rows x f g + N f g].
Proof. by rewrite /t' /k'; have [-> -> ?] := blocks_agree f g; have [-> _ _] :=
  blocks_agree g f. Qed.

End Blocks.

Lemma collusion_reads f s : (s < rows)%N -> (e f)`_s - (p f)`_s + row_masks c f s = x f s.
Proof. by move=> lt_s; rewrite /e_of /p_of !plus_mkseq !nth_mkseq //; by_ring. Qed.

End Correctness.
