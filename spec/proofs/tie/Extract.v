(* The model and the translated Rust as an OCaml module, for the adapter to call. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlNatBigInt ExtrOcamlNativeString.
From mathcomp Require Import rat.
From SFedV Require Import source.LayoutSource source.BatchSource source.CgenSource.
From SFedV Require Import source.LinearSource source.LogisticSource source.SettingSource.
From SFedV Require Import source.OneTimeSource source.WireSource source.LiteralSource.
From SFedV Require Import model.Equations model.OneTime model.Gram.

(* MathComp builds its integers, rationals and residues on unary numbers, and these three would
   count through them. *)
Extract Constant eqn => "Z.equal".
Extract Constant divn => "fun m d -> if Z.sign d = 0 then Z.zero else Z.div m d".
Extract Constant modn => "fun m d -> if Z.sign d = 0 then m else Z.rem m d".

Definition integers := [ringType of int].
Definition rationals := [fieldType of rat].
Definition words bits := [ringType of word bits].
Definition commutative_words bits := [comRingType of word bits].
Definition fraction (n : int) := fracq (n, 1).

Set Warnings "-extraction".
Extraction "model.ml"
  integers rationals words fraction numq denq
  slots x_of kronecker factors dimension subcgen sparse_cgen dense
  error product eq2 eq3 eq5 eq6 eq7 eq8 eq9 taylor_series eq14 eq15
  part enc_all keygen run decrypted
  col e_of t_of gram_enc gram_keygen gram_dec gram_run table_passes checked

  Shape'new Shape'slot_lengths Shape'factors Shape'product_index Batch'new kronecker' cgen'
  prediction_error' product' gradient_expanded' gradient_by_error' product_by_function_vector'
  cross_term_by_sums' cross_term_by_blocks' label_term_by_blocks'
  taylor_series' logistic_gradient' logistic_gradient_expanded'
  Setting'new Setting'check_weights Setting'function
  OneTime'for_shape OneTime'setup OneTime'encrypt OneTime'keygen OneTime'combine OneTime'decrypt
  commutative_words run'.
