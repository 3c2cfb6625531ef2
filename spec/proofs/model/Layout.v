(* The layout of x and x⊗x. Spec: §2. *)
From SFedV Require Export model.Vectors.

(* S, and the list F_0, …, F_{N−1}. *)
Record batch_shape := Shape { samples : nat; widths : seq nat }.

(* A sample of a column of a slot. The labels are column 0 of slot N. *)
Record place := Place { slot : nat; column : nat; sample : nat }.

Section Shape.
Variable sh : batch_shape.
Local Open Scope nat_scope.

Definition clients := size (widths sh).           (* N *)
Definition width i := nth 0 (widths sh) i.        (* F_i *)
Definition columns := sumn (widths sh).           (* F *)
Definition dimension := columns.+1 * samples sh.  (* M *)
Definition slot_widths := rcons (widths sh) 1.

Definition slot_lengths := [seq w * samples sh | w <- slot_widths].

Definition column_number i p := offset (widths sh) i + p.

Definition is_place e := (column e < nth 0 slot_widths (slot e)) && (sample e < samples sh).

Definition position e := column_number (slot e) (column e) * samples sh + sample e.

(* [reshape_index] and [reshape_offset] find the part that holds an index, and the index in it. *)
Definition place_at a :=
  let q := a %/ samples sh in
  Place (reshape_index slot_widths q) (reshape_offset slot_widths q) (a %% samples sh).

(* The client i and the column p that have the number q. *)
Definition client_at q := reshape_index (widths sh) q.
Definition column_at q := reshape_offset (widths sh) q.

Definition product_index e e' := position e * dimension + position e'.

Definition factors k := (place_at (k %/ dimension), place_at (k %% dimension)).

End Shape.

(* [D b i p s] is D_i^p[s], and [label b s] is y[s]. Values outside the shape are never read. *)
Record batch T := Batch { shape_of :> batch_shape; D : nat -> nat -> nat -> T; label : nat -> T }.

Section Batch.
Variables (T : Type) (b : batch T).

Definition vec i := \cat_(p < width b i) mkseq (D b i p) (samples b).
Definition labels := mkseq (label b) (samples b).
Definition slots := rcons (mkseq vec (clients b)) labels.
Definition x_of := flatten slots.

Definition value e :=
  if slot e == clients b then label b (sample e) else D b (slot e) (column e) (sample e).

End Batch.
