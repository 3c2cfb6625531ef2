(* The bounds of §4.3: src/encoding/bounds.rs, and their use in src/protocol/setting.rs. Also
   src/qmife/function.rs. *)
From SFedV Require Export model.OneTime tie.Cgen.
From SFedV Require Export source.BoundsSource source.FunctionSource source.SettingSource.
Local Open Scope nat_scope.

Definition products_bound S Bx By W := S * Bx * (By + Bx * W).

Lemma products_boundE sh Bx By W : Posz (products_bound (samples sh) Bx By W) = bound sh Bx By W.
Proof. by []. Qed.

(* The saturating steps hide no overflow. *)
Theorem rust_on_products Bx By Bw S W : Bounds'on_products (Bounds_ Bx By Bw) S W =
  if products_bound S Bx By W < two_to 127 then Ok (products_bound S Bx By W) else Err RangeError.
Proof.
have sum m a b :
  saturating m (saturating m a + b) = saturating m (a + b) by rewrite /saturating; lia.
have product m a b : saturating m (saturating m a * b) = saturating m (a * b).
  by rewrite /saturating; case: b => [|b]; rewrite ?muln0 // !mulnS; case: (leqP a m); lia.
rewrite /Bounds'on_products /= sum !product -mulnA product mulnA
  (_ : _ * Bx * S = products_bound S Bx By W).
  move: (products_bound _ _ _ _) => B; rewrite /saturating /as_unsigned /=.
  by do 2!case: ifP => //=; try lia; move=> *; congr Ok; lia.
by rewrite /products_bound; lia.
Qed.

Theorem rust_check_within values B what : all is_i64 values ->
  check_within' values B what = if all (fun v => `|v| <= B) values then Ok tt else Err RangeError.
Proof.
move=> typed; rewrite /check_within'; cbv zeta; set step := (X in loop _ _ X).
suff -> : forall outside, loop values outside step =
  Ok (outside || ~~ all (fun v => `|v| <= B) values).
  by case: all.
elim: values typed => [_ | v values IH /andP[is_v /IH rest]] outside /=; first by rewrite orbF.
suff -> : step outside v = Ok (outside || (B < `|v|)) by rewrite /= rest negb_and ltnNge orbA.
rewrite /step /shift_63; case: ifP => sign /=; congr (Ok (_ || (_ < _))).
all: by move: is_v; rewrite /as_unsigned /wrapping_i64 /is_i64; repeat case: ifP; lia.
Qed.

Definition rust_function M (C : seq (term int)) := Quadratic_ M (map (@rust_term _) C).

Theorem rust_quadratic_new M C : Quadratic'new M (map (@rust_term _) C) =
  if terms_within M C then Ok (rust_function M C) else Err ShapeError.
Proof.
rewrite /Quadratic'new /= each_pure /= !all_map.
rewrite (_ : all _ C = terms_within M C); first by case: ifP.
by apply: eq_all => t; apply: gtn_max.
Qed.

Theorem rust_terms M C n :
  Quadratic'terms (rust_function M C) n =
    if M == n then Ok (map (@rust_term _) C) else Err ShapeError.
Proof. by rewrite /Quadratic'terms /=; case: ifP. Qed.

Section Setting.
Context {machine : target}.
Variables (sh : batch_shape) (holder Bx By Bw : nat).
Hypothesis valid : accepted sh.
Local Notation F := (columns sh).
Local Notation bound W := (products_bound (samples sh) Bx By W).

Definition rust_setting := Setting_ (rust_shape sh) holder (Bounds_ Bx By Bw).
Definition cannot_wrap := (maxn (maxn Bx By) Bw < two_to 63) && (bound (F * Bw) < two_to 127).

Theorem rust_setting_new : Setting'new (rust_shape sh) holder (Bounds_ Bx By Bw) =
  if holder < clients sh then if cannot_wrap then Ok rust_setting else Err RangeError
  else Err ShapeError.
Proof.
rewrite /Setting'new /cannot_wrap; cbv zeta; rewrite rust_column_numbers // rust_width //.
case: ifP => //= _; rewrite /as_unsigned /= (_ : (_ <= _ - 1) = (maxn (maxn Bx By) Bw < two_to 63)).
  case: ifP => //= small; rewrite in_type_ok /= ?rust_on_products; first by case: ifP.
  have /andP[_ /and3P[_ few _]] := valid; have le_w : Bw <= two_to 63 by lia.
  by apply: leq_trans (leq_mul few le_w) _; lia.
by lia.
Qed.

Theorem rust_setting_fields :
  [/\ Setting'shape rust_setting = Ok (rust_shape sh), Setting'label_holder rust_setting = Ok holder
    & Setting'bounds rust_setting = Ok (Bounds_ Bx By Bw)].
Proof. by []. Qed.

Hypothesis safe : cannot_wrap.
Variable ws : seq int.
Local Notation small_weights := (all (fun a => `|a| <= Bw) ws).

Lemma sum_small : small_weights -> sumn (map absz ws) <= size ws * Bw.
Proof. by elim: ws => //= a v IH /andP[le_a /IH le_v]; rewrite mulSn leq_add. Qed.

Theorem rust_setting_check_weights : all is_i64 ws -> Setting'check_weights rust_setting ws =
  if size ws == F then if small_weights then Ok (bound (sumn (map absz ws))) else Err RangeError
  else Err ShapeError.
Proof.
move=> typed; rewrite /Setting'check_weights; cbv zeta.
rewrite rust_check_weights // rust_check_within // each_pure.
case: eqP => //= sized; case: ifP => //= /sum_small; rewrite sized => le_sum.
have /andP[small no_wrap] := safe; rewrite in_type_ok /= ?rust_on_products.
  by rewrite (leq_ltn_trans _ no_wrap) // leq_mul // leq_add2l leq_mul.
have /andP[_ /and3P[_ few _]] := valid; have le_w : Bw <= two_to 63 by lia.
by apply: leq_trans le_sum (leq_trans (leq_mul few le_w) _); lia.
Qed.

(* Weights that passed that check can be negated. *)
Theorem rust_setting_function i p : small_weights -> Setting'function rust_setting ws (Column_ i p) =
  if (size ws == F) && (p < width sh i)
  then Ok (rust_function (dimension sh) (sparse_cgen sh (nth 0%R ws) i p)) else Err ShapeError.
Proof.
move=> small; rewrite /Setting'function; cbv zeta; rewrite rust_dimension // rust_sparse_cgen //.
  by case: ifP => //= /andP[_ lt_p]; rewrite rust_quadratic_new sparse_within.
by apply: sub_all small => a; case/andP: safe => + _; rewrite /is_i64; lia.
Qed.

End Setting.
