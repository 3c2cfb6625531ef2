(* What G stands for, and how far one row can move it. Spec: §18.7, §19.1, §19.3. *)
From SFedV Require Export model.Equations model.Gram.

Section Gradients.
(* x is on the scale [unit], which is 2^a, and has the label in column l. The weights are the
   other columns: [bump l q] is the column of weight q. *)
Variables (R : fieldType) (b : batch R) (x : nat -> nat -> R) (unit : R) (l : nat).

Definition holds_features := forall i p s, (p < width b i)%N -> (s < samples b)%N ->
  x (bump l (column_number b i p)) s = unit * D b i p s.

Definition holds_labels (y : nat -> R) := forall s, (s < samples b)%N -> x l s = unit * y s.

(* G/(R·2^(2a)), and from it entry q of A·w and of c. *)
Definition moment f g := gram (samples b) x f g / ((samples b)%:R * unit ^+ 2).
Definition A_times (w : nat -> R) q := \sum_(f < columns b) moment (bump l q) (bump l f) * w f.
Definition c_entry q := moment (bump l q) l.

End Gradients.

Section Neighbours.
Variables (R : numDomainType) (rows : nat).
Implicit Types x : nat -> nat -> R.

Definition neighbours x x' :=
  exists2 changed, (changed < rows)%N & forall g s, s != changed -> x g s = x' g s.

(* Each client's check of each row. Client i owns [owned`_i] columns, and [share i] is its
   c·2^(2a); the shares sum to C·2^(2a). *)
Definition rows_pass (owned : seq nat) (share : nat -> R) x :=
  forall i s, (i < size owned)%N -> (s < rows)%N ->
    \sum_(p < nth 0%N owned i) x (offset owned i + p)%N s ^+ 2 <= share i.

(* The weight of column g: t for the label's column l, and 1 for any other. *)
Definition column_weight (l : nat) (t : R) g := if g == l then t else 1.
Definition weighted l t x g s := column_weight l t g * x g s.

(* Δ_{f,g} *)
Definition change x x' f g := gram rows x f g - gram rows x' f g.

End Neighbours.
