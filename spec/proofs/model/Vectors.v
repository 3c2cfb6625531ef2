(* Vectors and quadratic functions. Spec: §1.1, §2.2.

   A vector is a list, and v`_k is its entry k. [mkseq f n] lists f 0, …, f (n − 1). *)
From mathcomp Require Export all_ssreflect ssralg ssrnum ssrint.
#[export] Set Implicit Arguments.
#[export] Unset Strict Implicit.
Open Scope ring_scope.

(* v_0 ‖ … ‖ v_{n−1} *)
Notation "\cat_ ( i < n ) v" := (\big[cat/[::]]_(i < n) v)
  (at level 41, v at level 41, i, n at level 50).

(* Where part i starts, when parts of these lengths are concatenated. *)
Definition offset (lengths : seq nat) i := sumn (take i lengths).

(* The entries of v that lie in part i. *)
Definition part T lengths i (v : nat -> T) :=
  mkseq (fun a => v (offset lengths i + a)%N) (nth 0%N lengths i).

(* coefficient · x[first] · x[second]. A function C is a list of terms. *)
Record term T := Term { first : nat; second : nat; coefficient : T }.

Definition terms_within T M (C : seq (term T)) :=
  all (fun t => (first t < M) && (second t < M))%N C.

Section Ring.
Variable R : ringType.
Implicit Types (u v x : seq R) (C : seq (term R)).

Definition zeros n : seq R := nseq n 0.
Definition scale a v := [seq a * b | b <- v].
Definition plus u v := mkseq (fun k => u`_k + v`_k) (size u).
Definition dot u v := \sum_(k < size u) u`_k * v`_k.
Definition kronecker u v := \cat_(k < size u) scale u`_k v.

(* C[α][β]: terms at the same place add up. *)
Definition entry C a b := \sum_(t <- C | (first t == a) && (second t == b)) coefficient t.

(* The M² entries of the function vector. *)
Definition dense M C := \cat_(a < M) mkseq (entry C a) M.

(* xᵀCx *)
Definition quadratic C x := \sum_(t <- C) coefficient t * x`_(first t) * x`_(second t).

(* Entry a of (C + Cᵀ)x. *)
Definition derivative C x a :=
  \sum_(t <- C | first t == a) coefficient t * x`_(second t) +
  \sum_(t <- C | second t == a) coefficient t * x`_(first t).

End Ring.
Arguments zeros {R}.

Notation "⟨ u , v ⟩" := (dot u v) (format "⟨ u ,  v ⟩").
Infix "⊗" := kronecker (at level 40).
