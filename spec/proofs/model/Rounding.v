(* Fixed point, and how far it can move a gradient. Spec: §4.1, §4.5. *)
From SFedV Require Export model.Equations.

(* The integers of a batch, as numbers of another ring. *)
Definition batch_in (R : ringType) (b : batch int) : batch R :=
  Batch b (fun i p s => (D b i p s)%:~R) (fun s => (label b s)%:~R).

Section Rounding.
(* Features have α fraction bits and weights β, which §4.1 calls a and b. *)
Variables (R : realFieldType) (α β : nat).

(* Half a unit in the last place, and that n stands for v to within it, whichever way ties go. *)
Definition half_unit bits : R := (2%:R ^+ bits.+1)^-1.
Definition rounds bits (v : R) (n : int) := `|n%:~R / 2%:R ^+ bits - v| <= half_unit bits.

Variables (b : batch R) (w : nat -> R).

(* X, y and v are b's features, b's labels and w in fixed point. *)
Definition encodes (X : nat -> nat -> nat -> int) (y v : nat -> int) :=
  [/\ forall i p s, (p < width b i)%N -> (s < samples b)%N -> rounds α (D b i p s) (X i p s),
      forall s, (s < samples b)%N -> rounds (α + β) (label b s) (y s)
    & forall f, (f < columns b)%N -> rounds β (w f) (v f)].

(* Bounds on the unrounded features, on the errors u, and on Σ|w[f]|. *)
Definition magnitudes (Bx Bu W : R) :=
  [/\ forall i p s, (p < width b i)%N -> (s < samples b)%N -> `|D b i p s| <= Bx,
      forall s, (s < samples b)%N -> `|error b w s| <= Bu
    & \sum_(f < columns b) `|w f| <= W].

(* z/(S·2^(2α+β)) *)
Definition scaled_back (z : int) : R := z%:~R / 2%:R ^+ (α + β + α) / (samples b)%:R.

Definition rounding_distance (Bx Bu W : R) :=
  let δx := half_unit α in
  let δu := half_unit (α + β) + δx * W + (columns b)%:R * ((Bx + δx) * half_unit β) in
  Bu * δx + δu * (Bx + δx).

End Rounding.
