(* What the translator takes Rust's operators and library methods to mean. This file is trusted.

   Unsigned integers are [nat], signed ones and BigInt are [int], and BigRational is [rat]. Slices,
   vectors and iterators are lists, and memory never runs out. [Panic] stands for a panic, for an
   overflow, and for any case that has no meaning here. So only [Ok] and [Err] say what Rust does.

   Comparisons, `|` on a Choice, and `+`, `-` and `*` in a ring are MathComp's. What keeps a value
   changes nothing here: `&`, `*`, `clone`, `iter`, `collect`, `from`, `into`, a widening cast and
   `declassify`. translate/src/ picks among the names below by the types of the operands. *)
From Coq Require String.
From mathcomp Require Export rat.
From SFedV Require Export model.Words.
Export String.StringSyntax.
Delimit Scope string_scope with string.

Inductive class := ShapeError | LimitError | RangeError | SlotError | ReuseError | DecryptionError.
Inductive outcome T := Ok of T | Err of class | Panic.
Arguments Err {T}.
Arguments Panic {T}.

Definition bind T U (a : outcome T) (f : T -> outcome U) :=
  match a with Ok v => f v | Err class => Err class | Panic => Panic end.
Notation "a >>= f" := (bind a f) (at level 49, f at level 200, right associativity).

(* 2^n, and the ring of Wrapping<u128>. The locks keep Coq from counting that far. *)
Definition two_to := locked (expn 2).
Definition word_bits := locked 128%N.
Notation Word := (word word_bits).

(* The two things that are left open. [stream seed label index k] is word k of that stream. *)
Class target := { usize_max : nat; usize_range : (two_to 32 - 1 <= usize_max <= two_to 64 - 1)%N }.
Class seeds := { Seed : Type;
                 derive : Seed -> String.string -> nat -> Seed;
                 stream : Seed -> String.string -> nat -> nat -> nat }.

(** Unsigned integers, in a type whose largest value is [max]. *)
Section Unsigned.
Local Open Scope nat_scope.
Definition in_type (max n : nat) := if n <= max then Ok n else Panic.
Definition saturating (max n : nat) := minn n max.
Definition truncated (max n : nat) := n %% max.+1.
Definition quotient m n := if 0 < n then Ok (m %/ n) else Panic.
Definition remainder m n := if 0 < n then Ok (m %% n) else Panic.
Definition difference m n := if n <= m then Ok (m - n) else Panic.
End Unsigned.

(** Signed integers and fractions. *)
Definition is_i64 (n : int) := - (two_to 63)%:Z <= n < two_to 63.
Definition negated (fits : pred int) (n : int) := if fits (- n) then Ok (- n) else Panic.
Definition as_unsigned bits (n : int) := if n < 0 then (two_to bits - `|n|)%N else `|n|%N.
Definition as_i128 (n : nat) : int := if (n < two_to 127)%N then n%:Z else n%:Z - (two_to 128)%:Z.
Definition shift_63 (n : int) : int := if n < 0 then -1 else 0.
Definition xor (m n : int) := if n == 0 then Ok m else if n == -1 then Ok (- m - 1) else Panic.
Definition wrapping_i64 (n : int) :=
  if is_i64 n then n else if n < 0 then n + (two_to 64)%:Z else n - (two_to 64)%:Z.
Definition divided (a b : rat) := if b != 0 then Ok (a / b) else Panic.

(** Ranges and slices. A mutable slice is a range of the list that it borrows from. *)
Record range := Range { start : nat; stop : nat }.
Definition items r := iota (start r) (stop r - start r).

Section Lists.
Variables T U : Type.
Implicit Types (v : seq T) (r : range).
Definition get v k := ohead (drop k v). (* also `nth` *)
Definition at_index v k := if get v k is Some a then Ok a else Panic.
Definition store v k a := if (k < size v)%N then Ok (set_nth a v k a) else Panic.
Definition slice v r :=
  if (start r <= stop r <= size v)%N then Ok (drop (start r) (take (stop r) v)) else Panic.
Definition splice v r new := take (start r) v ++ new ++ drop (stop r) v.
Definition split_at r k := let middle := (start r + k)%N in
  if (middle <= stop r)%N then Ok (Range (start r) middle, Range middle (stop r)) else Panic.
Definition chunks v n :=
  quotient (size v + n.-1) n >>= fun count => Ok (mkseq (fun k => take n (drop (k * n) v)) count).
Definition enumerate v := zip (iota 0 (size v)) v.

(** `map`, and `for` or `fold`. A closure runs on every item at once, which can only add panics. *)
Fixpoint each v (f : T -> outcome U) :=
  if v is a :: v then f a >>= fun b => each v f >>= fun rest => Ok (b :: rest) else Ok [::].
Fixpoint loop v (state : U) (f : U -> T -> outcome U) :=
  if v is a :: v then f state a >>= fun state => loop v state f else Ok state.

(* An iterator that is passed on may have no end, so it is asked for its first n items. One whose
   closure writes to a variable has a meaning only if it is asked for more than it has. *)
Definition source := nat -> outcome (seq T).
Definition finite v : source := fun n => Ok (take n v).
Definition drained v : source := fun n => if (size v < n)%N then Ok v else Panic.
Fixpoint repeat_with (state : U) (f : U -> outcome (T * U)) n :=
  if n is n.+1 then f state >>= fun next => repeat_with next.2 f n >>= fun v => Ok (next.1 :: v)
  else Ok [::].
End Lists.

(* `map` with a closure that writes, and `v.iter_mut().zip(u).for_each(f)`. *)
Definition each_writing T U S (v : seq T) (state : S) (f : S -> T -> outcome (U * S)) :=
  loop v ([::], state) (fun done a => f done.2 a >>= fun next => Ok (rcons done.1 next.1, next.2)).
Definition update_each T U (v : seq T) (u : source U) (f : T -> U -> outcome T) :=
  u (size v) >>= fun u => each (zip v u) (fun ab => f ab.1 ab.2) >>= fun new =>
  Ok (new ++ drop (size u) v).

(** The other methods, by their names in Rust. *)
Notation add_ max a b := (in_type max (a + b)) (only parsing).
Notation mul_ max a b := (in_type max (a * b)) (only parsing).
Notation pow_ max a n := (in_type max (a ^ n)) (only parsing).
Notation sum_ max v := (in_type max (sumn v)) (only parsing).
Notation saturating_add_ max a b := (saturating max (a + b)) (only parsing).
Notation saturating_mul_ max a b := (saturating max (a * b)) (only parsing).
Notation max_ := maxn (only parsing).
Notation ct_gt_ a b := (b < a)%N (only parsing).
Notation unwrap_u8_ := nat_of_bool (only parsing).
Notation i64_max_ := (Posz (two_to 63 - 1)) (only parsing).
Notation i128_max_ := (Posz (two_to 127 - 1)) (only parsing).
Notation wrapping_sub_ a b := (wrapping_i64 (a - b)) (only parsing).
Notation unsigned_abs_ := absz (only parsing).
Notation exact_pow_ a n := (a ^+ n) (only parsing).
Notation exact_sum_ v := (\sum_(a <- v) a) (only parsing).
Notation ratio_new_ m n := (divided (ratz m) (ratz n)) (only parsing).
Notation wrapping_ n := (embed word_bits (Posz n)) (only parsing).

Notation vec_ a n := (nseq n a) (only parsing).
Notation secret_zeros_ n := (nseq n (0 : Word)) (only parsing).
Notation len_ := size (only parsing).
Notation range_len_ r := (stop r - start r)%N (only parsing).
Notation first_ v := (get v 0) (only parsing).
Notation chain_ := cat (only parsing). (* also `extend` and `push` *)
Notation map_or_ o default f := (if o is Some a then f a else Ok default) (only parsing).
Notation flat_map_ v f := (each v f >>= fun parts => Ok (flatten parts)) (only parsing).
Notation all_ v f := (each v f >>= fun verdicts => Ok (all id verdicts)) (only parsing).

(* Rust may ask the left side of `zip` for one item more than the right side has. *)
Notation zip_ u v := (Ok (zip u v)) (only parsing).
Notation zip_source_ u v := (v (size u) >>= fun taken => Ok (zip u taken)) (only parsing).
Notation source_zip_ u v := (u (size v).+1 >>= fun taken => Ok (zip taken v)) (only parsing).

(* A Stream is its words, and how many of them were drawn. *)
Notation stream_ seed label index := (stream seed label index, 0%N) (only parsing).
Notation next_u128_ s := (s.1 s.2) (only parsing).
Notation advanced_ s := (s.1, s.2.+1) (only parsing).
