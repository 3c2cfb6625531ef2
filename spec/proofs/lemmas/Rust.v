(* How the vocabulary of tie/Rust.v acts on lists that are written with [mkseq]. *)
From Coq Require ZArith.
From SFedV Require Export tie.Rust lemmas.Vectors.
From mathcomp Require Export zify.
Local Open Scope nat_scope.

Lemma two_toE n : two_to n = 2 ^ n.
Proof. by rewrite /two_to -lock. Qed.

Lemma word_bitsE : word_bits = 128.
Proof. by rewrite /word_bits -lock. Qed.

Notation two_to_Z := (BinInt.Z.pow (BinNums.Zpos (BinNums.xO BinNums.xH))).

Lemma two_to_in_Z n : BinInt.Z.of_nat (two_to n) = two_to_Z (BinInt.Z.of_nat n).
Proof. by rewrite two_toE; lia. Qed.

#[global] Instance two_to_for_lia : ZifyClasses.UnOp two_to :=
  ZifyClasses.mkuop _ _ _ _ two_to _ _ two_to_Z two_to_in_Z.
Add Zify UnOp two_to_for_lia.

Lemma in_type_ok max n : n <= max -> in_type max n = Ok n.
Proof. by rewrite /in_type => ->. Qed.

Lemma below_usize {machine : target} n : n <= two_to 25 -> n < usize_max.
Proof. by have := @usize_range machine; lia. Qed.

Lemma usize_ok {machine : target} n : n <= two_to 25 -> in_type usize_max n = Ok n.
Proof. by move/below_usize/ltnW/in_type_ok. Qed.

Lemma saturating_sum max (v : seq nat) :
  loop v 0 (fun sum n => Ok (saturating max (n + sum))) = Ok (minn (sumn v) max).
Proof.
rewrite -[sumn v]add0n -{1}(min0n max); elim: v 0 => [|n v IH] sum /=; first by rewrite addn0.
by rewrite addnA -IH /saturating; congr loop; lia.
Qed.

Section Lists.
Variables (T U : Type) (g : nat -> T).

Lemma itemsE n : items (Range 0 n) = mkseq id n.
Proof. by rewrite /items /mkseq subn0 map_id. Qed.

Lemma nseq_mkseq n (a : T) : nseq n a = mkseq (fun=> a) n.
Proof. by rewrite /mkseq; elim: n 0 => //= n IH k; rewrite -IH. Qed.

Lemma take_mkseq k n : take k (mkseq g n) = mkseq g (minn k n).
Proof. by rewrite -map_take take_iota. Qed.

Lemma drop_mkseq k n : drop k (mkseq g n) = mkseq (fun j => g (k + j)) (n - k).
Proof. by rewrite -map_drop drop_iota add0n -[k in iota k]addn0 iotaDl -map_comp. Qed.

Lemma zip_mkseq (h : nat -> U) n m :
  zip (mkseq g n) (mkseq h m) = mkseq (fun k => (g k, h k)) (minn n m).
Proof. by rewrite /mkseq; elim: n m 0 => [|n IH] [|m] k //; rewrite minnSS /= IH. Qed.

Lemma getE (d : T) v k : get v k = if k < size v then Some (nth d v k) else None.
Proof. by rewrite /get; case: ltnP => [/(drop_nth d) | /drop_oversize] ->. Qed.

Lemma index_ok (d : T) v k : k < size v -> at_index v k = Ok (nth d v k).
Proof. by rewrite /at_index (getE d) => ->. Qed.

Lemma index_mkseq n k : k < n -> at_index (mkseq g n) k = Ok (g k).
Proof. by move=> lt_k; rewrite (index_ok (g 0)) ?size_mkseq ?nth_mkseq. Qed.

Lemma store_mkseq n k a : k < n ->
  store (mkseq g n) k a = Ok (mkseq (fun j => if j == k then a else g j) n).
Proof.
move=> lt_k; rewrite /store size_mkseq lt_k -[set_nth _ _ _ _](mkseq_nth a) size_set_nth.
rewrite size_mkseq (maxn_idPr lt_k); congr Ok; apply: eq_mkseq_lt => j lt_j.
by rewrite nth_set_nth /= nth_mkseq.
Qed.

Lemma slice_mkseq n a b : a <= b <= n ->
  slice (mkseq g n) (Range a b) = Ok (mkseq (fun k => g (a + k)) (b - a)).
Proof.
move=> inside; rewrite /slice size_mkseq inside take_mkseq drop_mkseq /=.
by case/andP: inside => _ /minn_idPl->.
Qed.

Lemma each_pure (v : seq T) (f : T -> U) : each v (fun a => Ok (f a)) = Ok (map f v).
Proof. by elim: v => //= a v ->. Qed.

Lemma each_ok (h : nat -> U) f n :
  (forall k, k < n -> f (g k) = Ok (h k)) -> each (mkseq g n) f = Ok (mkseq h n).
Proof.
move=> step; have : all (gtn n) (iota 0 n) by apply/allP=> k; rewrite mem_iota.
by rewrite /mkseq; elim: (iota 0 n) => //= k v IH /andP[/step-> /IH->].
Qed.

Lemma each_if (c : bool) (h : nat -> U) f n class : 0 < n ->
  (forall k, k < n -> f (g k) = if c then Ok (h k) else Err class) ->
  each (mkseq g n) f = if c then Ok (mkseq h n) else Err class.
Proof. by case: c => [_ /each_ok // |]; case: n => //= n _ ->. Qed.

(* [state k] is the state after k turns. *)
Lemma loop_if (P : pred nat) (state : nat -> U) class first f n : first = state 0 ->
  (forall k, k < n -> f (state k) (g k) = if P k then Ok (state k.+1) else Err class) ->
  loop (mkseq g n) first f = if all P (iota 0 n) then Ok (state n) else Err class.
Proof.
move=> -> step; suff rest left from : from + left = n -> loop (map g (iota from left)) (state from) f
    = if all P (iota from left) then Ok (state n) else Err class by apply: rest.
elim: left from => [|left IH] from /=; first by rewrite addn0 => ->.
rewrite -addSnnS => total; rewrite step; last by rewrite -total leq_addr.
by case: (P from) => //=; apply: IH.
Qed.

Lemma loop_ok (state : nat -> U) first f n : first = state 0 ->
  (forall k, k < n -> f (state k) (g k) = Ok (state k.+1)) ->
  loop (mkseq g n) first f = Ok (state n).
Proof. by move=> starts step; rewrite (@loop_if predT state ShapeError) // all_predT. Qed.

End Lists.
Arguments each_ok {T U g} h {f n}.
Arguments each_if {T U g} c h {f n} class.
Arguments loop_if {T U g} P state class {first f n}.
Arguments loop_ok {T U g} state {first f n}.

Lemma loop_cat T U (g : nat -> T) (h : nat -> seq U) first f n :
  (forall so_far k, k < n -> f so_far (g k) = Ok (so_far ++ h k)) ->
  loop (mkseq g n) first f = Ok (first ++ \cat_(k < n) h k).
Proof.
move=> step; apply: (loop_ok (fun n => first ++ \cat_(k < n) h k)) => [|k lt_k].
  by rewrite big_ord0 cats0.
by rewrite step // big_ord_recr catA.
Qed.
Arguments loop_cat {T U g} h {first f n}.

Lemma each_writing_ok T U S (g : nat -> T) (h : nat -> U) (state : nat -> S) first f n :
  first = state 0 -> (forall k, k < n -> f (state k) (g k) = Ok (h k, state k.+1)) ->
  each_writing (mkseq g n) first f = Ok (mkseq h n, state n).
Proof.
move=> -> step; apply: (loop_ok (fun k => (mkseq h k, state k))) => // k lt_k.
by rewrite step // mkseqS.
Qed.
Arguments each_writing_ok {T U S g} h state {first f n}.

Lemma enumerate_mkseq T (g : nat -> T) n : enumerate (mkseq g n) = mkseq (fun k => (k, g k)) n.
Proof. by rewrite /enumerate size_mkseq -[iota 0 n]map_id zip_mkseq minnn. Qed.

Lemma enumerateE T (d : T) v : enumerate v = mkseq (fun k => (k, nth d v k)) (size v).
Proof. by rewrite -enumerate_mkseq mkseq_nth. Qed.

Lemma chunks_mkseq T (g : nat -> T) n S : 0 < S ->
  chunks (mkseq g (n * S)) S = Ok (mkseq (fun f => mkseq (fun s => g (f * S + s)) S) n).
Proof.
move=> some; rewrite /chunks /quotient some size_mkseq block_div ?prednK //=; congr Ok.
by apply: eq_mkseq_lt => f lt_f; rewrite drop_mkseq take_mkseq; congr mkseq; nia.
Qed.

(* The first n items of an iterator are [g 0], …, [g (n − 1)]. *)
Definition yields T (u : source T) (g : nat -> T) n := u n = Ok (mkseq g n).

Lemma finite_yields T (d : T) v n : n <= size v -> yields (finite v) (nth d v) n.
Proof. by move=> le_n; rewrite /yields /finite -{1}(mkseq_nth d v) take_mkseq (minn_idPl le_n). Qed.

Lemma update_each_ok T U (g : nat -> T) (u : source U) (h : nat -> U) f (new : T -> U -> T) n :
  yields u h n -> (forall a b, f a b = Ok (new a b)) ->
  update_each (mkseq g n) u f = Ok (mkseq (fun k => new (g k) (h k)) n).
Proof.
move=> first step; rewrite /update_each size_mkseq first /= zip_mkseq minnn.
by rewrite (each_ok (fun k => new (g k) (h k))) //= drop_oversize ?cats0 ?size_mkseq.
Qed.
