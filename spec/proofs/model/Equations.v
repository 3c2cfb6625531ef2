(* The paper's equations, entry by entry. Spec: §3. *)
From SFedV Require Export model.FunctionVectors.

Section Products.
Variables (R : ringType) (b : batch R) (w : nat -> R).
Local Notation S := (samples b).
Local Notation N := (clients b).
Local Notation y := (label b).

(* (X_j·w_j)[s], and t[s] = (X·w)[s] *)
Definition partial_score j s := \sum_(f < width b j) D b j f s * w (column_number b j f).
Definition score s := \sum_(j < N) partial_score j s.

(* (vᵀX_i)[p] *)
Definition times_X (v : nat -> R) i p := \sum_(s < S) v s * D b i p s.

(* Eq. 1: u[s] *)
Definition error s := y s - score s.

(* Eq. 4: z_i[p], b_j^i[p] and b_y^i[p] *)
Definition product := times_X error.
Definition cross_term j := times_X (partial_score j).
Definition label_term := times_X y.

(* The left and right sides of Eq. 10. *)
Definition eq10_left j i p s :=
  \sum_(f < width b j) w (column_number b j f) * D b j f s * D b i p s.
Definition eq10_right j i p s := ⟨block b w s j, scale (D b i p s) (vec b j)⟩.

(* The right sides of Eq. 5 to 9. *)
Definition eq5 i p := ⟨cgen b (subcgen b w) i p, x_of b ⊗ x_of b⟩.
Definition eq6 i p := label_term i p - \sum_(j < N) cross_term j i p.
Definition eq7 j i p := \sum_(s < S) eq10_left j i p s.
Definition eq8 j i p := \sum_(s < S) eq10_right j i p s.
Definition eq9 i p := \sum_(s < S) ⟨label_block b s, scale (D b i p s) (labels b)⟩.

End Products.

Section Gradients.
Variables (R : fieldType) (b : batch R) (w : nat -> R).
Local Notation S := (samples b).
Local Notation N := (clients b).
Local Notation y := (label b).
Local Notation t := (score b w).

(* n%:R is the number n in R. *)
Definition squared_loss := (\sum_(s < S) error b w s ^+ 2) / S%:R.

(* Eq. 13, less its constant log 2. *)
Definition taylor_series (z : R) := - z / 2%:R + z ^+ 2 / 8%:R - z ^+ 4 / 192%:R.

(* Without its constant log 2, which has no slope. *)
Definition taylor_loss := (\sum_(s < S) ((1 / 2%:R - y s) * t s + t s ^+ 2 / 8%:R)) / S%:R.

(* Entry p of g_i, by each of the four equations. *)
Definition eq2 i p := - (2%:R / S%:R) * (label_term b i p - \sum_(j < N) cross_term b w j i p).
Definition eq3 i p := - (2%:R / S%:R) * product b w i p.
Definition eq14 i p := 1 / S%:R * times_X b (fun s => t s / 4%:R - y s + 1 / 2%:R) i p.
Definition eq15 i p :=
  1 / S%:R * (- times_X b (fun s => y s - 1 / 2%:R) i p
              + 1 / 4%:R * \sum_(j < N) cross_term b w j i p).

(* The batch with the labels y − 1/2. *)
Definition centred := Batch b (D b) (fun s => y s - 1 / 2%:R).

(* Along any line through w, the loss is a polynomial in the step h with linear coefficient
   ⟨g, v⟩. Over the reals, that makes g its gradient at w. *)
Definition is_slope (g : nat -> nat -> R) (loss : (nat -> R) -> R) :=
  forall v, exists curvature, forall h,
    loss (fun f => w f + h * v f) =
    loss w + h * (\sum_(i < N) \sum_(p < width b i) g i p * v (column_number b i p))
    + h ^+ 2 * curvature.

End Gradients.
