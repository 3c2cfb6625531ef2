(* The translated Rust as a program of §14, which tests the translator and tie/Rust.v. Every refusal
   of a size or a bound is the translated code's own. [machine] is the largest usize. *)
open Request
open Bridge

let ok = function
  | Model.Ok value -> value
  | Panic -> refuse "panic"
  | Err ShapeError -> refuse "shape"
  | Err LimitError -> refuse "limit"
  | Err RangeError -> refuse "range"
  | Err SlotError -> refuse "slot"
  | Err ReuseError -> refuse "reuse"
  | Err DecryptionError -> refuse "decryption"

let seeds =
  let derive seed label k = Obj.repr (Coins.derive (Obj.obj seed) label (Z.to_int k)) in
  let stream seed label k =
    let key = Obj.obj (derive seed label k) in
    fun n ->
      let n = Z.to_int n in
      Z.of_bits (String.sub (Coins.chacha_block key (n / 4)) (n mod 4 * 16) 16)
  in
  Model.{ derive; stream }

let usize machine json = Z.min machine (nat (count json))
let big json = int (Request.integer json)
let i64 json = int (signed 64 json)
let show_int n = show (of_int n)

let shape machine request =
  let features = list (usize machine) (member "features" request) in
  ok (Model.shape'new machine (usize machine (member "samples" request)) features)

let batch machine element request =
  let x = list (list (list element)) (member "x" request) in
  ok (Model.batch'new machine x (list element (member "y" request)))

let column machine request =
  let stated name = usize machine (member name request) in
  Model.{ column_client = stated "client"; column_index = stated "column" }

let flatten machine request =
  let b = batch machine big request in
  [ ("slot_lengths", show_list show_count (ok (Model.shape'slot_lengths machine b.batch_shape)));
    ("x", show_list show_int b.batch_x) ]

let kronecker _ request =
  let side name = list big (member name request) in
  [ ("product", show_list show_int (ok (Model.kronecker' (side "left") (side "right")))) ]

let layout machine request =
  let shape = shape machine request and k = Request.integer (member "index" request) in
  let k = if Z.sign k < 0 || Z.numbits k > 64 then Z.pred (power 64) else k in
  let left, right = ok (Model.shape'factors machine shape k) in
  ensure (Z.equal k (ok (Model.shape'product_index machine shape left right))) "no inverse";
  let show_entry entry =
    let slot, column, sample =
      match entry with
      | Model.Entry_Feature (c, s) -> (c.column_client, c.column_index, s)
      | Entry_Label s -> (ok (Model.shape'clients shape), Z.zero, s)
    in
    Batches.show_place { slot; column; sample }
  in
  [ ("left", show_entry left); ("right", show_entry right) ]

let weights element request = list element (member "weights" request)

let subcgen machine request =
  let d = ok (Model.subcgen' machine (shape machine request) (weights big request)) in
  Batches.nonzero_entries (List.map Obj.repr d)

let function_vector machine request =
  let shape = shape machine request and w = weights big request in
  let terms = ok (Model.sparse_cgen' machine (fun _ -> true) shape w (column machine request)) in
  let term (t : _ Model.term') = (t.term_left, t.term_right, of_int t.term_coefficient) in
  Batches.nonzero_terms (ok (Model.shape'dimension machine shape)) (List.map term terms)

let of_batch machine number request =
  let b = batch machine big request and w = weights big request in
  let gradient formula =
    [ ("gradient", show_list (fun g -> show_rational (Obj.repr g)) (ok (formula machine b w))) ]
  in
  let at_column name formula = (name, show_int (ok (formula (column machine request)))) in
  let other () = usize machine (member "other" request) in
  ok (Model.shape'check_weights machine b.batch_shape w);
  match number with
  | 1 -> [ ("u", show_list show_int (ok (Model.prediction_error' machine b w))) ]
  | 2 -> gradient Model.gradient_expanded'
  | 3 -> gradient Model.gradient_by_error'
  | 4 ->
      [ at_column "z" (Model.product' machine b w);
        at_column "cross" (Model.cross_term' machine b w (other ()));
        at_column "label" (Model.label_term' machine b) ]
  | 5 -> [ at_column "z" (Model.product_by_function_vector' machine b w) ]
  | 6 -> [ at_column "z" (Model.product_by_terms' machine b w) ]
  | 7 -> [ at_column "cross" (Model.cross_term_by_sums' machine b w (other ())) ]
  | 8 -> [ at_column "cross" (Model.cross_term_by_blocks' machine b w (other ())) ]
  | 9 -> [ at_column "label" (Model.label_term_by_blocks' machine b) ]
  | 10 ->
      let j = other () and s = usize machine (member "sample" request) in
      [ ("block", show_list show_int (ok (Model.subcgen_block' machine b.batch_shape w s j)));
        at_column "left" (fun c -> Model.sample_cross_term' machine b w j c s);
        at_column "right" (fun c -> Model.sample_cross_term_by_block' machine b w j c s) ]
  | 14 -> gradient Model.logistic_gradient'
  | _ -> gradient Model.logistic_gradient_expanded'

let equation machine request =
  match count (member "number" request) with
  | 11 | 12 -> refuse "unsupported"
  | 13 -> Batches.series (fun t -> Obj.repr (ok (Model.taylor_series' t))) request
  | number when 1 <= number && number <= 15 -> of_batch machine number request
  | _ -> refuse "parameter"

let setting machine shape holder largest =
  let bounds_data = largest "data" and bounds_label = largest "label" in
  let bounds = Model.{ bounds_data; bounds_label; bounds_weight = largest "weight" } in
  ok (Model.setting'new machine shape holder bounds)

let result_bound machine request =
  let stated name = unsigned 64 (member name (member "bounds" request)) in
  let holder = usize machine (member "label_holder" request) in
  let setting = setting machine (shape machine request) holder stated in
  [ ("bound", show (ok (Model.setting'check_weights machine setting (weights i64 request)))) ]

(* Setup and Enc, and then KeyGen and Dec for each function. *)
let run machine scheme coins inputs functions bound =
  let keys, master = ok (Model.oneTime'setup machine seeds scheme (Obj.repr coins)) in
  let encrypt key x = ok (Model.oneTime'encrypt seeds scheme key x (Obj.repr coins)) in
  let ciphertexts = List.map2 encrypt keys inputs in
  let combined = ok (Model.oneTime'combine machine scheme ciphertexts) in
  let next master f =
    let key, master = ok (Model.oneTime'keygen machine seeds scheme master f) in
    (master, (key, show_int (ok (Model.oneTime'decrypt machine scheme combined key f bound))))
  in
  (List.combine keys ciphertexts, List.split (snd (List.fold_left_map next master functions)))

let one_time machine request =
  let inputs = list (list i64) (member "inputs" request) in
  let lengths = List.map (fun x -> nat (List.length x)) inputs in
  let scheme = ok (Model.oneTime'new machine lengths (usize machine (member "keys" request))) in
  let term = function
    | `List [ a; b; c ] ->
        Model.{ term_left = usize machine a; term_right = usize machine b; term_coefficient = i64 c }
    | _ -> refuse "request"
  in
  let dimension = ok (Model.oneTime'dimension machine scheme) in
  let quadratic json = ok (Model.quadratic'new dimension (list term json)) in
  let functions = list quadratic (member "functions" request) in
  let bound = unsigned 128 (member "bound" request) and coins = seed (member "seed" request) in
  let slots, (keys, results) = run machine scheme coins inputs functions bound in
  let show_slot ((key : Model.encryptionKey'), (ct : Model.ciphertext')) =
    let ek = key.encryptionKey_seed in
    let first source = show_list show (ok (source (nat (List.length ct.ciphertext_e)))) in
    let masks = List.mapi (fun q _ -> ok (Model.masks' seeds ek (nat q))) ct.ciphertext_tags in
    `Assoc
      [ ("ek", show_bytes (Obj.obj ek));
        ("r", first (ok (Model.pad' seeds ek)));
        ("z", show_list (fun (z, _) -> show z) masks);
        ("s", show_list (fun (_, s) -> first s) masks);
        ("e", show_list show ct.ciphertext_e);
        ("t", show_list show ct.ciphertext_tags) ]
  in
  let show_key (key : Model.functionKey') =
    let words = List.rev key.functionKey_words in
    `Assoc [ ("k", show_list show (List.rev (List.tl words))); ("kappa", show (List.hd words)) ]
  in
  [ ("slots", show_list show_slot slots);
    ("keys", show_list show_key keys);
    ("results", `List results) ]

let products machine request =
  ensure (text (member "scheme" request) = "one-time") "unsupported";
  let b = batch machine i64 request and w = weights i64 request in
  let shape = b.batch_shape and y = ok (Model.batch'labels b) in
  let x = List.mapi (fun i _ -> ok (Model.batch'client machine b (nat i))) shape.shape_features in
  let largest name =
    let values = List.assoc name [ ("data", List.concat x); ("label", y); ("weight", w) ] in
    List.fold_left (fun most v -> Z.max most (Z.abs (of_int v))) Z.zero values
  in
  let setting = setting machine shape Z.zero largest in
  let bound = ok (Model.setting'check_weights machine setting w) in
  let of_column column = ok (Model.setting'function machine setting w column) in
  let functions = List.map of_column (ok (Model.shape'columns shape)) in
  let scheme = ok (Model.oneTime'for_shape machine shape) in
  let _, (_, z) = run machine scheme (String.make 32 '\000') (x @ [ y ]) functions bound in
  [ ("z", `List z) ]

(* The literal routine, on the coins that the adapter expands. *)
let gram _ request =
  let trace x (c : _ Model.gram_coins) noise =
    let n = List.length x and rows = List.length (List.hd x) in
    let lists length at = List.init n (fun g -> List.init length (fun s -> at (nat g) (nat s))) in
    let coins_r = lists rows c.pads and coins_z = lists n (Fun.flip c.tag_words) in
    let coins = Model.{ coins_r; coins_a = lists rows c.row_masks; coins_z } in
    let ring = Model.commutative_words (nat Gram.bits) and embed v = word Gram.bits (of_int v) in
    let t = ok (Model.run' ring embed x coins (Model.on_triangle (nat n) noise)) in
    let signed v = Model.signed (nat Gram.bits) (Obj.obj v) in
    ((t.trace_e, t.trace_t), (t.trace_p, t.trace_k), List.map signed t.trace_result)
  in
  Gram.bare trace request
