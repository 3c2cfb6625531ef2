(* src/paper/cgen.rs: Algorithms 2 and 3, and their sparse form. *)
From SFedV Require Export lemmas.FunctionVectors tie.Batch source.CgenSource.
Local Open Scope nat_scope.

Definition rust_term T (t : term T) := Term_ (first t) (second t) (coefficient t).

Theorem rust_zeros n : zeros' n = Ok (zeros n).
Proof. by []. Qed.

Section Tie.
Context {machine : target}.
Variables (sh : batch_shape) (ws : seq int).
Hypothesis valid : accepted sh.
Local Notation S := (samples sh).
Local Notation N := (clients sh).
Local Notation F := (columns sh).
Local Notation M := (dimension sh).
Local Notation shape := (rust_shape sh).
Local Notation w := (nth 0%R ws).

Theorem rust_label_block s :
  subcgen_label_block' shape s = if s < S then Ok (label_block sh s) else Err ShapeError.
Proof.
rewrite /subcgen_label_block'; cbv zeta; rewrite rust_check_sample; case: ifP => //= lt_s.
by rewrite nseq_mkseq store_mkseq.
Qed.

Theorem rust_block s j : subcgen_block' shape ws s j =
  if [&& s < S, size ws == F & j < N] then Ok (block sh w s j) else Err ShapeError.
Proof.
rewrite /subcgen_block'; cbv zeta; rewrite rust_check_sample (rust_client_weights valid 0%R).
case lt_s: (s < S) => //=; case: ifP => //= _; have inside := client_inside sh j.
rewrite size_mkseq mulnC column_start //= ?enumerate_mkseq; last by lia.
pose filled n a := if (a %/ S < n) && (a %% S == s) then w (column_number sh j (a %/ S)) else 0%R.
rewrite (loop_ok (fun n => mkseq (filled n) (width sh j * S))) /=; first last.
- move=> f lt_f; rewrite column_start //= ?column_entry //= ?store_mkseq ?block_lt //; try lia.
  congr Ok; apply: eq_mkseq => a;
    rewrite /filled {1}(divn_eq a S) block_eq ?ltn_pmod ?some_samples //.
  by rewrite ltnS; case: ltngtP => //= ->; case: eqP.
- by rewrite nseq_mkseq.
rewrite -cat_blocks; congr Ok; apply: eq_bigr => f _; apply: eq_mkseq_lt => k lt_k.
by rewrite /filled block_div ?block_mod ?ltn_ord.
Qed.

Theorem rust_subcgen : subcgen' shape ws =
  if M * M <= two_to 20 then if size ws == F then Ok (subcgen sh w) else Err ShapeError
  else Err LimitError.
Proof.
rewrite /subcgen'; cbv zeta; rewrite rust_square_dimension //= rust_check_dense; case: ifP => //= _.
rewrite !itemsE -/N; case fits: (size ws == F); last first.
  have [some_s some_j] := (some_samples valid, some_clients valid).
  by rewrite -(prednK some_s) -(prednK some_j) /= rust_block fits some_s.
rewrite (loop_cat (fun s => \cat_(j < N) scale (-1)%R (block sh w s j) ++ label_block sh s)) //.
move=> d s lt_s; rewrite (loop_cat (fun j => scale (-1)%R (block sh w s j))) /=.
  by rewrite rust_label_block lt_s /= catA.
move=> d' j lt_j; rewrite rust_block lt_s fits lt_j /= each_pure /=; congr (Ok (_ ++ _)).
by apply: eq_map => a; rewrite mulN1r.
Qed.

Theorem rust_cgen i p : cgen' shape ws (Column_ i p) =
  if p < width sh i then
    if M * M <= two_to 20 then
      if size ws == F then Ok (cgen sh (subcgen sh w) i p) else Err ShapeError
    else Err LimitError
  else Err ShapeError.
Proof.
rewrite /cgen'; cbv zeta; rewrite rust_column_number // rust_subcgen rust_width //.
case: ifP => //= _; case: ifP => //= small; case: ifP => //= _.
have in_dense n : n <= F.+1 -> in_type usize_max (S * M * n) = Ok (S * M * n).
  move=> le_n; apply: usize_ok; rewrite mulnAC [S * n]mulnC.
  by apply: leq_trans (leq_mul (leq_mul le_n (leqnn S)) (leqnn M)) _; rewrite -/M; lia.
have -> : in_type usize_max (S ^ 2) = Ok (S * S).
  have le_S : S <= M by apply: leq_pmull.
  by rewrite -mulnn usize_ok // (leq_trans (leq_mul le_S le_S)) //; lia.
rewrite /= addn1 (in_row valid) //= -mulnA [S * F.+1]mulnC -/M -{1}[S * M]muln1 in_dense // muln1 /=.
pose piece f := if f == p then subcgen sh w else zeros (S * M).
rewrite (enumerateE 0) (loop_cat (fun n =>
  if n == i then \cat_(f < width sh n) piece f else zeros (S * M * width sh n))) // => c n _ /=.
case: eqP => _ /=; last by rewrite in_dense //; have := client_inside sh n; rewrite /width; lia.
by rewrite itemsE; apply: (loop_cat piece) => c' f _; rewrite /piece; case: ifP.
Qed.

(* [fits] are the values of the type T: all integers for BigInt, and [is_i64] for i64. *)
Theorem rust_sparse_cgen (fits : pred int) i p : all (fun a => fits (- a)%R) ws ->
  sparse_cgen' fits shape ws (Column_ i p) =
  if (size ws == F) && (p < width sh i) then Ok (map (@rust_term _) (sparse_cgen sh w i p))
  else Err ShapeError.
Proof.
move=> /(all_nthP 0%R) negates; rewrite /sparse_cgen'; cbv zeta.
rewrite rust_check_weights // rust_column_number // rust_dimension //.
case: eqP => //= sized; case: ifP => //= /number_lt/ltnW le_q.
rewrite -[ws in LHS](mkseq_nth 0%R) (each_ok (against sh w)) /= => [|f lt_f]; last first.
  by rewrite /negated negates // /against -sized lt_f.
have -> : mkseq (against sh w) (size ws) ++ [:: Posz 1] = mkseq (against sh w) F.+1.
  by rewrite mkseqS cats1 sized {3}/against ltnn.
rewrite itemsE enumerate_mkseq sparse_cgenE map_bigcat.
pose terms s := mkseq (fun f => Term (column_number sh i p * S + s) (f * S + s) (against sh w f))
  F.+1.
rewrite (loop_cat (fun s => map (@rust_term _) (terms s))) // => so_far s lt_s.
rewrite map_mkseq; set expected := (X in _ = Ok (_ ++ mkseq X _)); rewrite (each_ok expected) //.
by move=> f lt_f; do 2!rewrite /= column_start ?(leqW le_q) ?(ltnW lt_f) //= column_entry //.
Qed.

End Tie.
