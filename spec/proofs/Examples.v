(* Each theorem applied to numbers, so none has hypotheses that cannot be met. *)
From mathcomp Require Import rat.
From SFedV Require Import Theorems lemmas.Chance.
From mathcomp Require Import zify.

(* MathComp's sums are sealed, so they are written out before the rest is computed. *)
Ltac write_out := repeat rewrite !(big_ord_recl, big_ord0, big_cons, big_nil) /=.

(* The batch of §15.1: S = 2, and clients of two columns and of one. *)
Definition sh := Shape 2 [:: 2; 1]%N.
Definition X : seq (seq (seq int)) := [:: [:: [:: 1; 4]; [:: 2; -5]]; [:: [:: -3; 7]]].
Definition b : batch int :=
  Batch sh (fun i p => nth 0 (nth [::] (nth [::] X i) p)) (nth 0 [:: 11; -13]).
Definition w : nat -> int := nth 0 [:: 2; 3; -1].

Example a_place : place_at sh 5 = Place 1 0 1.
Proof. by have [/(_ (Place 1 0 1) isT)[]] := layout_of_x sh. Qed.

Example a_pair : factors sh 22 = (Place 0 1 0, Place 2 0 0).
Proof. by have [/(_ (Place 0 1 0) (Place 2 0 0) isT isT)[]] := layout_of_products sh. Qed.

Example a_product : (x_of b ⊗ x_of b)`_22 = 2 * 11.
Proof. by have [_ [_ /(_ (Place 0 1 0) (Place 2 0 0) isT isT)[]]] := layout_holds_values b. Qed.

Example a_coefficient : (cgen b (subcgen b w) 0 1)`_18 = -3.
Proof.
have [-> _] := @dense_equals_sparse _ b w 0 1 isT.
by rewrite /dense /entry /sparse_cgen; write_out.
Qed.

Example z_by_parts : product b w 0 1 = -5.
Proof. by rewrite equation_6 equation_9; write_out; rewrite !equation_7 /dot; write_out. Qed.

Example a_cross_term : cross_term b w 1 0 1 = 41.
Proof. by rewrite equation_8 !big_ord_recl -!equation_10 //; write_out. Qed.

Example z_by_function_vector : ⟨cgen b (subcgen b w) 0 1, x_of b ⊗ x_of b⟩ = -5.
Proof. by rewrite equation_5 // -z_by_parts. Qed.

Example z_as_printed : ⟨cgen b (subcgen_as_printed b w) 0 1, x_of b ⊗ x_of b⟩ = 179.
Proof. by rewrite erratum_1 // /score /partial_score; write_out. Qed.

(* Two samples, with the features 2 and 3 and the labels 1 and 0. *)
Definition two : batch rat :=
  Batch (Shape 2 [:: 1%N]) (fun _ _ => nth 0 [:: 2%:R; 3%:R]) (nth 0 [:: 1; 0]).

Example a_linear_gradient : eq2 two (fun=> 1) 0 0 = 11%:R.
Proof.
have [-> _] := linear_gradient two (fun=> 1).
by rewrite /eq3 /product /times_X /error /score /partial_score; write_out; apply/eqP.
Qed.

Example a_logistic_gradient : eq15 two (fun=> 0) 0 0 = 1 / 4%:R.
Proof.
have [-> _] := logistic_gradient two (fun=> 0).
by rewrite erratum_5 /product /times_X /error /score /partial_score; write_out; apply/eqP.
Qed.

(* One sample, with the feature 1/3, the label 1 and the weight 2/3. With a = b = 2 they round to
   1/4, 1 and 3/4, and z = 13. For the logistic model 1/2 and 1/6 round to 1/2 and 1/4, and z =
   7. *)
Definition third : batch rat := Batch (Shape 1 [:: 1%N]) (fun _ _ _ => 3%:R^-1) (fun=> 1).
Definition two_thirds (f : nat) : rat := 2%:R / 3%:R.
Notation z_of y v :=
  (scaled_back 2 2 third (product (Batch third (fun _ _ _ => 1) (fun=> y)) (fun=> v) 0 0)).

Example a_rounded_linear_gradient :
  `|- 2%:R * z_of 16 3 - eq3 third two_thirds 0 0| <= 2%:R * rounding_distance 2 2 third 3%:R^-1 1 1.
Proof.
apply: linear_gradient_is_near => //; split=> // [s _|]; last by write_out.
by rewrite /error /score /partial_score; write_out.
Qed.

Example a_rounded_logistic_gradient :
  `|- z_of 8 1 - eq14 third two_thirds 0 0| <= rounding_distance 2 2 third 3%:R^-1 1 1.
Proof.
apply: logistic_gradient_is_near => //; split=> // [s _|]; last by write_out.
by rewrite /error /score /partial_score; write_out.
Qed.

Lemma b_within : within b 7 13.
Proof. by case=> [|[|]] // _; split=> // -[|[|[|i]]] [|[|p]]. Qed.

Example a_bound : `|product b w 0 1| <= 770.
Proof.
by apply: (@result_is_bounded b w 7 13 0 1 b_within isT 6); rewrite /weight_sum; write_out.
Qed.

Example a_decryption (c : coins (word 128)) : decrypted c b w 7 13 0 1 = Some (-5).
Proof.
rewrite -z_by_parts; apply: (@decryption_is_exact b w 7 13 0 1 b_within isT 128 c 3 isT).
  by case=> [|[|[|]]].
by rewrite (_ : bound _ _ _ _ = 1064) -?[128.-1]/127%N; [lia | reflexivity].
Qed.

(* Modulo 5, the function x[0]·(x[1] + x[2]) on slots of one entry and of two, the first corrupt. *)
Definition ring := [finComRingType of 'Z_5].
Definition lengths := [:: 1; 2]%N.
Definition C (q : nat) : seq (term ring) := [:: Term 0 1 1; Term 0 2 1].
Definition xs : seq (seq ring) := [:: [:: 1]; [:: 1; 0]].
Definition xs' : seq (seq ring) := [:: [:: 1]; [:: 0; 1]].
Definition first_slot := pred1 0%N.
Notation view_of xs := (fun draw => view lengths 1 C first_slot xs (coins_of lengths 1 draw)).

Example an_output c : dec (enc_all lengths 1 c xs) 0 (keygen lengths c 0 (C 0)) (C 0) = 1.
Proof. by rewrite one_time_is_correct // /quadratic; write_out; apply/eqP. Qed.

Example two_inputs_look_alike : same_distribution (view_of xs) (view_of xs').
Proof.
apply: one_time_is_private => //.
by rewrite /leakage /part /quadratic /derivative /mkseq /=; write_out; apply/eqP.
Qed.

Example two_inputs_are_admissible : same_distribution (view_of xs) (view_of xs').
Proof.
apply: one_time_has_no_advantage => //; split=> [i /eqP-> // | q d _ honest].
rewrite /quadratic; write_out.
by rewrite (honest 1%N 0%N) // (honest 1%N 1%N) //; by_ring.
Qed.

(* The pad moves by xs − xs', so the two views are equal. *)
Definition with_pad (r : seq ring) := Coins (nth 0 r) (fun _ a => a.+1%:R) (fun i _ => i.+2%:R).

Example equal_views_leak_alike :
  leakage lengths 1 C first_slot xs = leakage lengths 1 C first_slot xs'.
Proof.
apply: (@one_time_leaks_no_less _ lengths 1 C first_slot xs xs' erefl erefl
          (with_pad [:: 1; 2%:R; 3%:R]) (with_pad [:: 1; 3%:R; 2%:R])).
rewrite /view /enc_all /enc /keygen /key_of /tag_of /dot /quadratic /derivative /mkseq /=.
by write_out; apply/eqP.
Qed.

(* With x[0] = 0 the output is 0 either way, but the corrupt slot's derivative tells them apart. *)
Example the_derivative_shows :
  ~ same_distribution (view_of [:: [:: 0]; [:: 0; 0]]) (view_of [:: [:: 0]; [:: 0; 1]]).
Proof.
apply: (@tell_apart _ _ (view_of _) _ ([ffun=> 0], [ffun=> 0], [ffun=> 0])) => draw.
move/one_time_leaks_no_less => /(_ erefl erefl)/eqP.
by rewrite /leakage /part /quadratic /derivative /mkseq /=; write_out.
Qed.

(* Modulo 5, two iterations on two samples of one column. The second takes the first z as its weight.
   Swapping the samples keeps every z. *)
Definition pair_shape := Shape 2 [:: 1%N].
Definition features (v : seq ring) (t i p : nat) := nth 0 v.
Definition targets (v : seq ring) (t : nat) := nth 0 v.
Definition last_z (past : seq (seq ring)) := nth 0 (last [::] past).
Notation two_steps x y rule own all :=
  (training pair_shape (features x) (targets y) rule own (fresh_coins pair_shape 2 all) 2).

Example sample_order_is_hidden :
  same_distribution (fun all => aggregator_sees (two_steps [:: 1; 0] [:: 1; -1] last_z pred0 all))
                    (fun all => aggregator_sees (two_steps [:: 0; 1] [:: -1; 1] last_z pred0 all)).
Proof.
apply: (proj2 (aggregator_learns_only_z _ _ _ _ _ _ _)).
by rewrite /= /mkseq /product /times_X /error /score /partial_score /=; write_out; apply/eqP.
Qed.

Example labels_and_weights_are_hidden :
  same_distribution (fun all => clients_see (two_steps [:: 1; 0] [:: 1; 1] last_z first_slot all))
                    (fun all => clients_see
                      (two_steps [:: 1; 0] [:: 0; 0] (fun _ _ => 1) first_slot all)).
Proof. by apply: clients_learn_only_their_own => t i _ /eqP->. Qed.

(* The scheme that sends the labels as they are, and computes z. *)
Example a_feature_is_read
  (z := fun y => quadratic (sparse_cgen sh w 1 0) (x_of (Batch sh (D b) y))) :
  z (nth 0 [:: 0; 1]) - z (nth 0 [:: 0; 0]) = 7.
Proof.
pose dec y i p := quadratic (sparse_cgen sh w i p) (x_of (Batch sh (D b) (nth 0 y))).
exact: (@labels_key_reveals_X _ sh w (D b) _ id dec (fun _ _ _ _ _ => erefl) 1 0 1 isT isT).
Qed.

Example another_feature_is_not_admissible :
  ~ forall y i p, binary y -> (p < width sh i)%N ->
      quadratic (sparse_cgen sh w i p) (x_of (Batch sh (D b) y))
      = quadratic (sparse_cgen sh w i p) (x_of (Batch sh (fun _ _ _ => 1) y)).
Proof. by move/definition_2_hides_no_feature/(_ 1%N 0%N 1%N isT isT). Qed.

(* γ = 2, W has the rows (1, 2) and (1, 3), and the function is 3·x[0]·x[1] − x[1]². *)
Example an_exponent (c := @SgpCoins rat 2%:R 1 2%:R 1 3%:R (fun j => j.+1%:R) (fun j => j.+3%:R))
    (x : seq rat := [:: 2%:R; -1]) (f : seq (term rat) := [:: Term 0 1 3%:R; Term 1 1 (-1)]) :
  sgp_dec_grouped c 2 (fun j => a_of c j x`_j) (fun j => b_of c j x`_j) (sgp_key c f) f = - 7%:R.
Proof.
by have [_ ->] // := @sgp_is_correct _ c x f isT; rewrite /quadratic; write_out; apply/eqP.
Qed.

(* The columns (3, −4) and (5, 6) of §14.10. *)
Definition table_of (R : ringType) (columns : seq (seq R)) g s := (nth [::] columns g)`_s.
Definition no_noise {R : ringType} (f g : nat) : R := 0.

Example a_triangle (c : gram_coins int) :
  gram_dec 2 (gram_enc 2 2 c (table_of [:: [:: 3; -4]; [:: 5; 6]])) (gram_keygen 2 2 c no_noise)
  = [:: 25; -9; 61].
Proof. by rewrite gram_is_correct /released /on_triangle /gram /=; write_out. Qed.

Example a_sum_in_two_blocks (c : gram_coins int) (x := table_of [:: [:: 3; -4; 1]; [:: 5; 6; 2]]) :
  let: (e, p, blocks) := (e_of 3 c x, p_of 3 c, [:: 2; 1]%N) in
  V_by_blocks blocks (e 0%N) (e 1%N) (p 0%N) (p 1%N) (t_by_blocks 3 blocks c x 0 1)
    (t_by_blocks 3 blocks c x 1 0) (k_by_blocks blocks c no_noise 0 1) = -7.
Proof.
have [_ _ ->] := @gram_by_blocks _ 3 [:: 2; 1]%N c x no_noise 0 1 erefl.
by rewrite /gram; write_out.
Qed.

(* Modulo 5. Swapping the rows keeps G, and changing column 1 keeps column 0. *)
Definition original := @table_of ring [:: [:: 1; 0]; [:: 1; 1]].
Definition swapped := @table_of ring [:: [:: 0; 1]; [:: 1; 1]].
Definition changed := @table_of ring [:: [:: 1; 0]; [:: 0; 0]].
Notation uniform view := (fun draw => view (gram_coins_of 2 2 draw)).

Example row_order_is_hidden :
  same_distribution (uniform (aggregator_view 2 2 original no_noise))
                    (uniform (aggregator_view 2 2 swapped no_noise)).
Proof.
by apply: gram_hides_from_aggregator; rewrite /released /on_triangle /gram /=; write_out; apply/eqP.
Qed.

Example another_column_is_hidden :
  same_distribution (uniform (clients_view 2 2 (pred1 0%N) original))
                    (uniform (clients_view 2 2 (pred1 0%N) changed)).
Proof. by apply: gram_hides_from_clients => g /eqP->. Qed.

Example a_value_is_read c : (e_of 2 c original 1)`_0 - (p_of 2 c 1)`_0 + row_masks c 1 0 = 1.
Proof. exact: gram_falls_to_collusion. Qed.

(* Two rows with a = 1: the intercept and a label, and noise within a margin of 32. *)
Definition small := Plan 2 2 1 0 (Some 32%N).
Definition encoded := @table_of [ringType of int] [:: [:: 2; 2]; [:: 2; -1]].
Definition noise := @table_of [ringType of int] [:: [:: 0; -7]; [:: 0; 3]].

Example room_in_64_bits : column_bound small + margin small < (2 ^ 64.-1)%N%:Z.
Proof. by apply: plan_leaves_room; rewrite /margin -?[(64 - 2)%N]/62%N; cbn -[expn muln]; lia. Qed.

Lemma encoded_passes : table_passes small encoded.
Proof. by rewrite /table_passes /gram /=; write_out. Qed.

Lemma noise_is_small f g : (f <= g < 2)%N -> `|noise f g| <= margin small.
Proof. by case: f g => [|[|f]] [|[|g]]; rewrite ?andbF. Qed.

Example a_noisy_triangle (c : gram_coins (word 64)) : gram_run 2 2 c encoded noise = [:: 8; -5; 8].
Proof.
rewrite (@gram_does_not_wrap 64 small c _ _ isT encoded_passes).
  by rewrite /released /on_triangle /gram /=; write_out.
by move=> f g /noise_is_small; have := room_in_64_bits; move: (2 ^ _)%N => half; lia.
Qed.

Example a_passed_check (c : gram_coins (word 64)) :
  checked small (gram_run 2 2 c encoded noise) = Some (released 2 2 encoded noise).
Proof.
exact: (@gram_passes_its_check 64 small c _ noise isT encoded_passes isT erefl
          noise_is_small room_in_64_bits).
Qed.

(* Without noise the check is tighter: it refuses 9² > 8·5, which the margin lets through. *)
Definition noiseless := Plan 2 2 1 0 None.

Example a_passed_check_without_noise (c : gram_coins (word 64)) :
  checked noiseless (gram_run 2 2 c encoded no_noise) = Some (released 2 2 encoded no_noise).
Proof.
exact: (@gram_passes_its_check 64 noiseless c _ no_noise isT encoded_passes isT erefl).
Qed.

Example the_checks_differ : checked noiseless [:: 8; 9; 5] = None /\ checked small [:: 8; 9; 5].
Proof. by []. Qed.

(* The batch [two] on the scale 2, with its labels in column 0. The label 0 has two codings. *)
Definition coded zero := @table_of [ringType of rat] [:: [:: 2%:R; zero]; [:: 4%:R; 6%:R]].

Lemma two_features zero : holds_features two (coded zero) 2%:R 0.
Proof. by case=> [|[|i]] [|p] [|[|s]] // _ _; apply/eqP. Qed.

Example linear_by_gram v (x := coded 0) :
  eq3 two v 0 0 = 2%:R * (A_times two x 2%:R 0 v 0 - c_entry two x 2%:R 0 0).
Proof.
by apply: (linear_gradient_from_gram _ _ (two_features _)) => // -[|[|s]] // _; apply/eqP.
Qed.

Example logistic_by_gram v (x := coded (- 2%:R)) :
  eq14 two v 0 0 = (A_times two x 2%:R 0 v 0 - 2%:R * c_entry two x 2%:R 0 0) / 4%:R.
Proof.
by apply: (logistic_gradient_from_gram _ _ (two_features _)) => // -[|[|s]] // _; apply/eqP.
Qed.

(* One row (u, v) with the label v and t = 2, and two clients of one column with the share 4. *)
Definition one_row (R : ringType) (u v : R) := table_of [:: [:: u]; [:: v]].

Example the_sensitivity_is_reached (ω := column_weight 1 (2 : int)) :
  let squares :=
    \sum_(f < 2) \sum_(g < 2) (ω f * ω g * change 1 (one_row 2 1) (one_row 2 (-1)) f g) ^+ 2 in
  squares <= 2%:R * (\sum_(i < 2) 4) ^+ 2 /\ squares = 128.
Proof.
split; last by rewrite /change /gram /=; write_out.
apply: (@sensitivity _ 1 [:: 1; 1]%N (fun=> 4)); first by exists 0%N => // -[|[|g]] [|s].
all: by move=> [|[|i]] [|s] // _ _; write_out.
Qed.

(* With t = 2 and K = 5, ρ = 1/2 needs σ = 5 and σ′ = 8. The label's entries get ⌈5/2⌉ and 8/4. *)
Definition scales f g : rat :=
  (if f == g then if f == 1 then 2 else 8 else if (f == 1) || (g == 1) then 3 else 5)%N%:R.

Example a_budget_of_a_half (Δ := change 1 (one_row 1 (1 : rat)) (one_row 1 0)) :
  Δ 0%N 0%N = 0 /\
  \sum_(fg <- triangle 2 | fg != (0, 0)%N) Δ fg.1 fg.2 ^+ 2 / (2%:R * scales fg.1 fg.2 ^+ 2)
  <= 1 / 2%:R.
Proof.
apply: (@scales_meet_the_budget _ 1 2 _ _ 5%:R _ 5%:R 8%:R 1 2%:R) => //.
  by rewrite /change /gram /=; write_out.
by move=> [|[|f]] [|[|g]] //; rewrite /scales; case: (f.+2 == g.+2).
Qed.

(* The batch of §15.1 again, on a target of 32 bits. *)
Lemma range_32 : (two_to 32 - 1 <= two_to 32 - 1 <= two_to 64 - 1)%N.
Proof. by lia. Qed.

#[local] Instance bits_32 : target := Build_target range_32.

Lemma b_accepted : accepted b.
Proof. by rewrite /accepted /within_limits /clients /dimension /columns /=; lia. Qed.

Example z_from_the_rust :
  product_by_function_vector' (rust_batch b) [:: 2; 3; -1] (Column_ 0 1) = Ok (-5).
Proof.
rewrite (equation_5_in_rust b_accepted) // -z_by_parts ifT //.
by rewrite /dimension /columns /=; lia.
Qed.

Example z_through_the_rust_scheme (randomness : seeds) coins :
  rust_iteration 2 [:: 2; 1]%N 0 (Bounds_ 7 13 3) (slots b) [:: 2; 3; -1] coins
  = Ok [:: product b w 0 0; -5; product b w 1 0].
Proof.
rewrite -z_by_parts; apply: (one_time_in_rust b_accepted _ _ _ _ b_within) => //.
by rewrite /cannot_wrap /products_bound /columns /=; lia.
Qed.

Example key_16_has_its_own_mask : address lengths (Mask 16 2) <> address lengths (Mask 0 2).
Proof. by move/no_word_serves_twice. Qed.
