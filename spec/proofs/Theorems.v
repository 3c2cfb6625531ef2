(* What is proved, for all sizes. The words are defined in model/, the proofs are in lemmas/, and
   Examples.v applies each theorem to numbers.

   Parts 1 to 7 are about a model. Part 8 is about the Rust, and tie/ has a theorem of that kind for
   each function that functions.md lists as proved.

   In MathComp, v`_k is entry k of a list, n%:R is the number n in a ring, and `|a| a magnitude. *)
From SFedV Require Export tie.Iteration.
From SFedV Require Export model.Training model.Rounding model.Sgp model.GramView model.OneRound.
From SFedV Require Import lemmas.Bounds lemmas.Training lemmas.Sgp.
From SFedV Require Import lemmas.GramPrivacy lemmas.GramBounds lemmas.OneRound.
Open Scope ring_scope.

(** * 1. The layout and the function vectors *)

Section Layout.
Variable sh : batch_shape.
Local Notation M := (dimension sh).
Local Open Scope nat_scope.

(* §2.1. Each sample of each column has its own position below M, and each position is taken,
   whatever the clients' widths. *)
Theorem layout_of_x :
  (forall e, is_place sh e -> position sh e < M /\ place_at sh (position sh e) = e) /\
  (forall a, a < M -> is_place sh (place_at sh a) /\ position sh (place_at sh a) = a).
Proof. exact: layout_bijection. Qed.

(* Figure 1, §2.2. The same holds of pairs of them, and the M² indices of x⊗x. *)
Theorem layout_of_products :
  (forall e e', is_place sh e -> is_place sh e' ->
     product_index sh e e' < M * M /\ factors sh (product_index sh e e') = (e, e')) /\
  (forall k, k < M * M -> let: (e, e') := factors sh k in
     [/\ is_place sh e, is_place sh e' & product_index sh e e' = k]).
Proof. exact: product_bijection. Qed.

End Layout.

Section Products.
Variables (R : comRingType) (b : batch R) (w : nat -> R).
Local Notation S := (samples b).
Local Notation N := (clients b).
Local Notation M := (dimension b).
Local Notation x := (x_of b).
Local Notation y := (label b).

(* §2.1, §2.2. x and x⊗x have these lengths, and hold there the value and the product meant. *)
Theorem layout_holds_values :
  size x = M /\ size (x ⊗ x) = (M * M)%N /\
  forall e e', is_place b e -> is_place b e' ->
    x`_(position b e) = value b e /\ (x ⊗ x)`_(product_index b e e') = value b e * value b e'.
Proof. exact: layout_values. Qed.

(* Algorithms 2 and 3, §3.5, §3.6, with errata E1 and E2. The dense function vector is the sparse
   one, entry by entry, and no sparse term lies outside it. *)
Theorem dense_equals_sparse i p : (p < width b i)%N ->
  cgen b (subcgen b w) i p = dense M (sparse_cgen b w i p) /\ terms_within M (sparse_cgen b w i p).
Proof. by split; [apply: dense_is_sparse | apply: sparse_within]. Qed.

(** * 2. The equations

   Eq. 1 and 4 are definitions: u is [error], and z_i[p], b_j^i[p] and b_y^i[p] are [product],
   [cross_term] and [label_term]. *)

(* Eq. 6, §3.3. z is the labels' part less every client's part. *)
Theorem equation_6 i p :
  product b w i p = label_term b i p - \sum_(j < N) cross_term b w j i p.
Proof. exact: eq6_holds. Qed.

(* Eq. 7, §3.4, with erratum E3. A client's part is a sum over samples and its columns. *)
Theorem equation_7 j i p :
  cross_term b w j i p
  = \sum_(s < S) \sum_(f < width b j) w (column_number b j f) * D b j f s * D b i p s.
Proof. exact: eq7_holds. Qed.

(* Eq. 8, §3.4. The blocks d_{s,j} give that part. *)
Theorem equation_8 j i p :
  cross_term b w j i p = \sum_(s < S) ⟨block b w s j, scale (D b i p s) (vec b j)⟩.
Proof. exact: eq8_holds. Qed.

(* Eq. 9, §3.4. The blocks d_{s,N} give the labels' part. *)
Theorem equation_9 i p :
  label_term b i p = \sum_(s < S) ⟨label_block b s, scale (D b i p s) (labels b)⟩.
Proof. exact: eq9_holds. Qed.

(* Eq. 10, §3.4. Each block gives its own sample's share. *)
Theorem equation_10 j i p s : (s < S)%N ->
  \sum_(f < width b j) w (column_number b j f) * D b j f s * D b i p s
  = ⟨block b w s j, scale (D b i p s) (vec b j)⟩.
Proof. exact: eq10_holds. Qed.

(* Eq. 5, §3.3. The central identity: ⟨c_{i,p}, x⊗x⟩ = (uᵀX_i)[p], with u = y − X·w. *)
Theorem equation_5 i p : (p < width b i)%N ->
  ⟨cgen b (subcgen b w) i p, x ⊗ x⟩ = \sum_(s < S) (y s - score b w s) * D b i p s.
Proof. exact: eq5_holds. Qed.

(* Erratum E1, §10. Algorithm 3 as printed gives ((y + X·w)ᵀX_i)[p] instead. *)
Theorem erratum_1 i p : (p < width b i)%N ->
  ⟨cgen b (subcgen_as_printed b w) i p, x ⊗ x⟩ = \sum_(s < S) (y s + score b w s) * D b i p s.
Proof. exact: printed_adds. Qed.

End Products.

(* The rationals, the reals, or any other field of numbers. *)
Section Gradients.
Variables (R : numFieldType) (b : batch R) (w : nat -> R).

(* Eq. 2 and 3, §3.1. The two forms agree, and are the gradient of ‖u‖²/S. *)
Theorem linear_gradient :
  (forall i p, eq2 b w i p = eq3 b w i p) /\ is_slope b w (eq3 b w) (squared_loss b).
Proof. by split; [apply: eq2_is_eq3 | apply: eq3_is_slope]. Qed.

(* Eq. 14 and 15, §3.7. The two forms agree, and are the gradient of the Taylor loss. *)
Theorem logistic_gradient :
  (forall i p, eq15 b w i p = eq14 b w i p) /\ is_slope b w (eq14 b w) (taylor_loss b).
Proof. by split; [apply: eq15_is_eq14 | apply: eq14_is_slope]. Qed.

(* Erratum E5, §3.7. That gradient is −z/S, for the labels y − 1/2 and the weights w/4. *)
Theorem erratum_5 i p :
  eq14 b w i p = - product (centred b) (fun f => w f / 4%:R) i p / (samples b)%:R.
Proof. exact: logistic_by_product. Qed.

End Gradients.

(** * 3. No result wraps, and rounding moves it by little *)

Section Bounds.
Variables (b : batch int) (w : nat -> int) (Bx By : int) (i p : nat).
Hypotheses (inputs : within b Bx By) (is_column : (p < width b i)%N).

(* §4.3. When Σ|w[f]| ≤ W, no result has a magnitude above S·B_x·(B_y + B_x·W). *)
Theorem result_is_bounded W : weight_sum b w <= W -> `|product b w i p| <= bound b Bx By W.
Proof. exact: product_bounded. Qed.

(* §4.3, §5.3. If bound(F·B_w) is below half the modulus, then for all coins `one-time` decrypts
   the integer z_i[p] itself, and does not fail. The scheme has bits = 128. *)
Theorem decryption_is_exact bits (c : coins (word bits)) Bw : (0 < bits)%N ->
  (forall f, (f < columns b)%N -> `|w f| <= Bw) ->
  bound b Bx By ((columns b)%:Z * Bw) < (2 ^ bits.-1)%N%:Z ->
  decrypted c b w Bx By i p = Some (product b w i p).
Proof. exact: decrypts_exactly. Qed.

End Bounds.

(* The unrounded batch is b, with the weights w. In fixed point they are X, y and v. If those are
   within the bounds, [decryption_is_exact] says that [product (Batch b X y) v] is decrypted. *)
Section Rounding.
Variables (R : realFieldType) (α β : nat) (b : batch R) (w : nat -> R) (Bx Bu W : R).
Variables (X : nat -> nat -> nat -> int) (y v : nat -> int) (i p : nat).
Hypotheses (some_samples : (0 < samples b)%N) (is_column : (p < width b i)%N).
Local Notation z := (scaled_back α β b (product (Batch b X y) v i p)).
Local Notation distance := (rounding_distance α β b Bx Bu W).

(* §4.5, §9.3. −2z/(S·2^(2a+b)) is within twice the distance of the gradient of Eq. 3. *)
Theorem linear_gradient_is_near : encodes α β b w X y v -> magnitudes b w Bx Bu W ->
  `|- 2%:R * z - eq3 b w i p| <= 2%:R * distance.
Proof. by move=> encoded bounded; apply: linear_near. Qed.

(* §4.5, §9.3. With the labels y − 1/2 and the weights w/4, −z/(S·2^(2a+b)) is within the distance
   of the gradient of Eq. 14. That is the Taylor loss's gradient, and not that of Eq. 12. *)
Theorem logistic_gradient_is_near (quarter := fun f => w f / 4%:R) :
  encodes α β (centred b) quarter X y v -> magnitudes (centred b) quarter Bx Bu W ->
  `|- z - eq14 b w i p| <= distance.
Proof. by move=> encoded bounded; apply: logistic_near. Qed.

End Rounding.

(** * 4. The scheme `one-time` *)

(* Definition 1, §5.3. In any commutative ring and for all coins, Dec gives xᵀCx. *)
Theorem one_time_is_correct (R : comRingType) lengths Q (c : coins R) xs q C :
  map size xs = lengths -> (q < Q)%N ->
  dec (enc_all lengths Q c xs) q (keygen lengths c q C) C = quadratic C (flatten xs).
Proof. by move=> fits; apply: dec_correct. Qed.

Section OneTime.
Variables (R : finComRingType) (lengths : seq nat) (Q : nat).
Variables (C : nat -> seq (term R)) (corrupt : pred nat) (xs xs' : seq (seq R)).
Hypotheses (fits : map size xs = lengths) (fits' : map size xs' = lengths).
Local Notation view := (view lengths Q C corrupt).
Local Notation leakage := (leakage lengths Q C corrupt).
Local Notation view_of xs := (fun draw => view xs (coins_of lengths Q draw)).

(* §5.4. Under uniform coins, the distribution of the view depends on the allowed leakage alone,
   whichever slots are corrupt. *)
Theorem one_time_is_private :
  leakage xs = leakage xs' -> same_distribution (view_of xs) (view_of xs').
Proof. exact: perfectly_private. Qed.

(* §5.4. No less leakage would do: the view determines all of it. *)
Theorem one_time_leaks_no_less c c' : view xs c = view xs' c' -> leakage xs = leakage xs'.
Proof. exact: view_gives_leakage. Qed.

(* Definition 2, as §5.4 restricts it. An admissible adversary, with inputs and functions chosen
   in advance, has advantage 0. *)
Theorem one_time_has_no_advantage :
  admissible lengths Q C corrupt xs xs' -> same_distribution (view_of xs) (view_of xs').
Proof. by move/(admissible_leakage fits fits'); apply: perfectly_private. Qed.

End OneTime.

(** * 5. The paper's Theorem IV.1, in the form that is true

   Every party follows the protocol, each iteration has an instance with fresh uniform coins, and
   the batches and their number T do not depend on those coins. *)

Section Training.
Variables (R : finComRingType) (sh : batch_shape) (T : nat).
Variables (X X' : nat -> nat -> nat -> nat -> R) (y y' : nat -> nat -> R).
Local Notation run X y rule own all := (training sh X y rule own (fresh_coins sh T all) T).

(* §5.5, with erratum E10. Let the weights of each iteration follow from the earlier results by any
   rule. Then the aggregator decrypts the true z, in the ring, and the distribution of all that it
   sees depends on them alone. This does not say that z hides X; often it does not (§11.3). *)
Theorem aggregator_learns_only_z rule :
  (forall all, map (@z_decrypted R) (run X y rule pred0 all) = results sh X y rule T) /\
  (results sh X y rule T = results sh X' y' rule T ->
   same_distribution (fun all => aggregator_sees (run X y rule pred0 all))
                     (fun all => aggregator_sees (run X' y' rule pred0 all))).
Proof. by split=> [all|]; [apply: training_decrypts | apply: aggregator_learns_results]. Qed.

(* §5.5. The distribution of what the holders of any slots see, even with every ciphertext, depends
   on their own data alone: not on the others' data, and not on the weights. They see no function
   key, so the aggregator is not among them. *)
Theorem clients_learn_only_their_own rule rule' (own : pred nat) :
  (forall t i, (t < T)%N -> own i ->
     nth [::] (slots (Batch sh (X t) (y t))) i = nth [::] (slots (Batch sh (X' t) (y' t))) i) ->
  same_distribution (fun all => clients_see (run X y rule own all))
                    (fun all => clients_see (run X' y' rule' own all)).
Proof. exact: clients_learn_nothing. Qed.

End Training.

Section Labels.
Variables (R : comRingType) (sh : batch_shape) (w : nat -> R) (X : nat -> nat -> nat -> R).
Local Notation S := (samples sh).
Local Notation output X y i p := (quadratic (sparse_cgen sh w i p) (x_of (Batch sh X y))).

(* §5.5, §11.3. Take any scheme that is correct for labels that are 0 or 1. [enc] is Enc under the
   labels' key, and [dec ct i p] is Dec of ct and the clients' ciphertexts of X, under the key of
   c_{i,p}. Two calls give any feature. *)
Theorem labels_key_reveals_X (Ciphertext : Type) (enc : seq R -> Ciphertext) dec :
  (forall y i p, binary y -> (p < width sh i)%N -> dec (enc (mkseq y S)) i p = output X y i p) ->
  forall i p s, (p < width sh i)%N -> (s < S)%N ->
  dec (enc (mkseq (only_label R s) S)) i p - dec (enc (mkseq (fun=> 0) S)) i p = X i p s.
Proof. exact: (@labels_key_reads R sh w _ enc dec X). Qed.

(* Definition 2, §5.5. An adversary with the labels' key and the F function keys is admissible only
   if its two challenges give equal outputs for all labels of 0 and 1. Then they have the same X, so
   the definition promises nothing about X to begin with. *)
Theorem definition_2_hides_no_feature X' :
  (forall y i p, binary y -> (p < width sh i)%N -> output X y i p = output X' y i p) ->
  forall i p s, (p < width sh i)%N -> (s < S)%N -> X i p s = X' i p s.
Proof. exact: admissible_is_equal. Qed.

End Labels.

(** * 6. The scheme `sgp` *)

(* §22.3, §22.4. In the exponent, over any field and for all coins with an invertible W, Dec gives
   xᵀCx, also with its terms grouped by their left factor. Nothing is proved of the groups, of the
   logarithm, or of this scheme's security. *)
Theorem sgp_is_correct (R : fieldType) (c : sgp_coins R) (x : seq R) C : determinant c != 0 ->
  let a j := a_of c j x`_j in
  let b j := b_of c j x`_j in
  sgp_dec c a b (sgp_key c C) C = quadratic C x /\
  (terms_within (size x) C -> sgp_dec_grouped c (size x) a b (sgp_key c C) C = quadratic C x).
Proof. exact: sgp_correct. Qed.

(** * 7. The scheme `gram`, and one round *)

(* The model writes N for the noise Ξ of §18, and a for its masks m. *)

(* §18.4. In any commutative ring and for all coins, Dec gives the triangle of G + N. *)
Theorem gram_is_correct (R : comRingType) n rows (c : gram_coins R) x N :
  gram_dec n (gram_enc n rows c x) (gram_keygen n rows c N) = released n rows x N.
Proof. exact: gram_correct. Qed.

(* §18.6. However the rows are cut into blocks, the sums of the clients and of the TTP are t and k,
   and the formula of gram/aggregator.rs gives G + N. The roles' Rust is not translated. *)
Theorem gram_by_blocks (R : comRingType) rows blocks (c : gram_coins R) x N f g :
  sumn blocks = rows ->
  let: (e, p) := (e_of rows c x, p_of rows c) in
  let: (t, k) := (t_by_blocks rows blocks c x, k_by_blocks blocks c N) in
  [/\ t f g = t_of rows c x f g, k f g = k_of rows c N f g
    & V_by_blocks blocks (e f) (e g) (p f) (p g) (t f g) (t g f) (k f g) = gram rows x f g + N f g].
Proof. by move/blocks_correct; apply. Qed.

Section Gram.
Variables (R : finComRingType) (n rows : nat) (x x' : nat -> nat -> R).
Local Notation uniform view := (fun draw => view (gram_coins_of n rows draw)).

(* §18.4, Theorem 1. The distribution of the aggregator's view depends on G + N alone. *)
Theorem gram_hides_from_aggregator N N' : released n rows x N = released n rows x' N' ->
  same_distribution (uniform (aggregator_view n rows x N)) (uniform (aggregator_view n rows x' N')).
Proof. exact: aggregator_private. Qed.

(* §18.4, Theorem 2. The distribution of what any set of clients sees, with every ciphertext,
   depends on their own columns alone. *)
Theorem gram_hides_from_clients (own : pred nat) :
  (forall g, own g -> col rows x g = col rows x' g) ->
  same_distribution (uniform (clients_view n rows own x)) (uniform (clients_view n rows own x')).
Proof. exact: clients_private. Qed.

(* §18.4. The aggregator with a client's masks reads every column. *)
Theorem gram_falls_to_collusion c f s : (s < rows)%N ->
  (e_of rows c x f)`_s - (p_of rows c f)`_s + row_masks c f s = x f s.
Proof. exact: collusion_reads. Qed.

End Gram.

(* The scheme has bits = 64. *)
Section Plan.
Variables (bits : nat) (pl : plan) (c : gram_coins (word bits)) (x N : nat -> nat -> int).
Local Notation n := (table_width pl).
Local Notation rows := (table_rows pl).
Local Notation B := (column_bound pl).
Local Notation two_to k := (2 ^ k)%N%:Z.

(* §18.1, §19.4. If R·2^(2a) + 32σ ≤ 2^62, then B + 32σ < 2^63. The limit on R meets the rest. *)
Theorem plan_leaves_room : (1 < bits)%N -> (9 * rows < 2 ^ (bits - 2))%N ->
  (rows * (2 ^ fraction_bits pl) ^ 2)%N%:Z + margin pl <= two_to (bits - 2) ->
  B + margin pl < two_to bits.-1.
Proof. exact: plan_has_room. Qed.

(* §18.4. If the table passed its check and B + |N| < 2^63, then V is the integers G + N. *)
Theorem gram_does_not_wrap : (0 < bits)%N -> table_passes pl x ->
  (forall f g, (f <= g < n)%N -> B + `|N f g| < two_to bits.-1) ->
  gram_run n rows c x N = released n rows x N.
Proof. exact: gram_exact. Qed.

(* §18.3, §19.6. If the noise also stays within 32σ and spares the intercept's entry, or there is
   none, then Dec's check accepts. *)
Theorem gram_passes_its_check : (0 < bits)%N -> table_passes pl x ->
  (intercept pl < n)%N -> N (intercept pl) (intercept pl) = 0 ->
  (forall f g, (f <= g < n)%N -> `|N f g| <= margin pl) -> B + margin pl < two_to bits.-1 ->
  checked pl (gram_run n rows c x N) = Some (released n rows x N).
Proof. exact: gram_accepted. Qed.

End Plan.

Section OneRound.
Variables (R : numFieldType) (b : batch R) (x : nat -> nat -> R) (unit : R) (l : nat).
Variables (w : nat -> R) (i p : nat).
Hypotheses (scaled : unit != 0) (features : holds_features b x unit l).
Hypothesis is_column : (p < width b i)%N.
Local Notation Aw := (A_times b x unit l w (column_number b i p)).
Local Notation c := (c_entry b x unit l (column_number b i p)).

(* Eq. 3, §18.7. The linear gradient is 2·(A·w − c), a linear function of G. *)
Theorem linear_gradient_from_gram : holds_labels b x unit l (label b) ->
  eq3 b w i p = 2%:R * (Aw - c).
Proof. exact: linear_from_gram. Qed.

(* Eq. 14, §18.7. With the labels coded as 2y − 1, the logistic one is (A·w − 2c)/4. *)
Theorem logistic_gradient_from_gram : holds_labels b x unit l (fun s => 2%:R * label b s - 1) ->
  eq14 b w i p = (Aw - 2%:R * c) / 4%:R.
Proof. exact: logistic_from_gram. Qed.

End OneRound.

(* The integers, or any other ordered domain. The label is column l, and has the weight t. *)
Section Sensitivity.
Variables (R : realDomainType) (rows : nat) (owned : seq nat) (share : nat -> R) (l : nat) (t : R).
Local Notation n := (sumn owned).
Local Notation K := (\sum_(i < size owned) share i). (* C·2^(2a) *)
Local Notation ω := (column_weight l t).
Local Notation passes x := (rows_pass rows owned share (weighted l t x)).

(* §19.3. If each client's share of each row passed its check, with the label counted t times, then
   one row moves G by at most √2·K, where an entry counts t times for each label factor in it. *)
Theorem sensitivity x x' : neighbours rows x x' -> passes x -> passes x' ->
  \sum_(f < n) \sum_(g < n) (ω f * ω g * change rows x x' f g) ^+ 2 <= 2%:R * K ^+ 2.
Proof. exact: weighted_change_bounded. Qed.

End Sensitivity.

Section Budget.
Variables (R : realFieldType) (rows n : nat) (x x' : nat -> nat -> R) (K ρ σ σ' : R).
Variables (l : nat) (t : R) (s : nat -> nat -> R).
Local Notation Δ := (change rows x x').
Local Notation ω := (column_weight l t).

(* §19.4, §19.5. Let the scale s of each entry be at least σ, or σ′ on the diagonal, divided by t for
   each label factor in it. Under the bound above, these scales meet the premise of the cited
   theorem on ρ-zCDP. The intercept's column i is the same in both tables, so its entry on the
   diagonal, which gets no noise, does not change; the sum is over all other entries. *)
Theorem scales_meet_the_budget i : col rows x i = col rows x' i ->
  0 < K -> \sum_(f < n) \sum_(g < n) (ω f * ω g * Δ f g) ^+ 2 <= 2%:R * K ^+ 2 ->
  K ^+ 2 <= 2%:R * ρ * σ ^+ 2 -> K ^+ 2 <= ρ * σ' ^+ 2 ->
  (forall f g, 0 < (if f == g then σ' else σ) <= ω f * ω g * s f g) ->
  Δ i i = 0 /\
  \sum_(fg <- triangle n | fg != (i, i)) Δ fg.1 fg.2 ^+ 2 / (2%:R * s fg.1 fg.2 ^+ 2) <= ρ.
Proof. exact: budget_is_met. Qed.

End Budget.

(** * 8. The Rust

   A primed name is a function of src/, translated. [Ok v] means that it returns v, with no panic
   and no overflow. The target has a usize of 32 to 64 bits, and the streams may be any. *)

Section Rust.
Context {machine : target} {randomness : seeds}.
Variables (b : batch int) (ws : seq int).
Hypotheses (valid : accepted b) (one_weight_per_column : size ws = columns b).
Local Notation w := (nth 0 ws).

(* Eq. 5, §3.3. `product_by_function_vector` returns (uᵀX_i)[p], up to its limit on dense vectors. *)
Theorem equation_5_in_rust i p : (p < width b i)%N ->
  product_by_function_vector' (rust_batch b) ws (Column_ i p) =
  if (dimension b * dimension b <= two_to 20)%N
  then Ok (\sum_(s < samples b) (label b s - score b w s) * D b i p s) else Err LimitError.
Proof.
by move=> lt_p; rewrite rust_product_by_function_vector // lt_p one_weight_per_column eqxx eq5_holds.
Qed.

(* §4.3, §5.2, §8. Within the bounds, Setup, Enc in every slot, and KeyGen and Dec for each column
   return z. [rust_iteration] calls them in that order. *)
Theorem one_time_in_rust (holder Bx By Bw : nat) coins :
  (holder < clients b)%N -> cannot_wrap b Bx By Bw -> within b Bx By ->
  all (fun a => `|a| <= Bw)%N ws ->
  rust_iteration (samples b) (widths b) holder (Bounds_ Bx By Bw) (slots b) ws coins
  = Ok (by_column b (product b w)).
Proof. by move=> *; apply: iteration_is_exact. Qed.

End Rust.

(* §5.2. The Rust's Setup, Enc and KeyGen are the model's on the coins [expanded] (tie/OneTime.v),
   which reads each coin at its [address]. No two coins of an instance have the same one. *)
Theorem no_word_serves_twice lengths : injective (address lengths).
Proof. exact: address_inj. Qed.
