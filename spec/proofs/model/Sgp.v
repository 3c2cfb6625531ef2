(* The scheme `sgp` in the exponent: a point stands as its logarithm, so a pairing is a product. *)
From SFedV Require Export model.Vectors.

(* γ, the matrix W by rows, and s_j and t_j for a position j in x. *)
Record sgp_coins T := SgpCoins {
  gamma : T; W00 : T; W01 : T; W10 : T; W11 : T; left_mask : nat -> T; right_mask : nat -> T }.

Section Scheme.
Variables (R : fieldType) (c : sgp_coins R).
Local Notation γ := (gamma c).
Local Notation s := (left_mask c).
Local Notation t := (right_mask c).

Definition determinant := W00 c * W11 c - W01 c * W10 c.

(* a_j = W⁻ᵀ·(x_j, γ·s_j) and b_j = W·(x_j, −t_j). Each needs only its own entry of x. *)
Definition a_of j x_j :=
  ((W11 c * x_j - W10 c * (γ * s j)) / determinant, (W00 c * (γ * s j) - W01 c * x_j) / determinant).
Definition b_of j x_j := (W00 c * x_j - W01 c * t j, W10 c * x_j - W11 c * t j).

(* sᵀCt *)
Definition sgp_key (C : seq (term R)) := \sum_(u <- C) coefficient u * s (first u) * t (second u).

Definition pairing (a b : R * R) := a.1 * b.1 + a.2 * b.2.

(* e(Γ, K) + Σ C_{jk}·e(A_j, B_k) *)
Definition sgp_dec (a b : nat -> R * R) key (C : seq (term R)) :=
  γ * key + \sum_(u <- C) coefficient u * pairing (a (first u)) (b (second u)).

(* The same with the terms grouped by their left factor: e(Γ, K) + Σ_j e(A_j, Σ_k C_{jk}·B_k). *)
Definition sgp_dec_grouped M (a b : nat -> R * R) key (C : seq (term R)) :=
  let row j half := \sum_(u <- C | first u == j) coefficient u * half (b (second u)) in
  γ * key + \sum_(j < M) pairing (a j) (row j fst, row j snd).

End Scheme.
