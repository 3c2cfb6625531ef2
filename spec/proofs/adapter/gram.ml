(* The bare scheme `gram` and its plan: §14.10, §18.1 and §18.3. *)
open Request
open Bridge

let bits = 64
let ring = Model.words (nat bits)
let client_seed seed i = Coins.derive seed "gram/client" i
let mask_seed seed = Coins.derive seed "gram/masks" 0

(* [seeds] has the seed of each column's owner. *)
let expand seeds masks rows =
  let draw label count g seed = List.map (word bits) (Coins.words bits seed label g count) in
  let z = at2 (List.mapi (draw "gram/tag" (List.length seeds)) seeds) in
  { Model.pads = at2 (List.mapi (draw "gram/pad" rows) seeds);
    row_masks = at2 (List.mapi (fun f _ -> draw "gram/mask" rows f masks) seeds);
    tag_words = (fun f g -> z g f) }

(* One value per column, from one per client. *)
let by_owner owned value = List.concat (List.mapi (fun i n -> List.init n (fun _ -> value i)) owned)
let setup seed owned rows = expand (by_owner owned (client_seed seed)) (mask_seed seed) rows

let columns json = list (list (fun entry -> int (signed 64 entry))) json
let embed table = Obj.magic (Model.embed_table (nat bits) table)
let show_results = show_list (fun v -> show (of_int v))
let no_noise _ _ = int Z.zero

let by_model x c noise =
  let n = nat (List.length x) and rows = nat (List.length (List.hd x)) in
  ( Model.gram_enc ring n rows c (embed (at2 x)),
    Model.gram_keygen ring n rows c (embed noise),
    Model.gram_run (nat bits) n rows (Obj.magic c) (at2 x) noise )

(* [trace] gives the ciphertext, the key and the result. *)
let bare trace request =
  let inputs = list columns (member "inputs" request) and seed = seed (member "seed" request) in
  let x = List.concat inputs in
  let n = List.length x and rows = match x with [] -> 0 | column :: _ -> List.length column in
  ensure (rows > 0 && List.for_all (fun column -> List.length column = rows) x) "shape";
  let noise =
    match Option.map (list (signed 64)) (optional "noise" request) with
    | None -> no_noise
    | Some entries ->
        ensure (List.length entries = n * (n + 1) / 2) "shape";
        let entries = List.combine (Model.triangle (nat n)) entries in
        fun f g -> int (List.assoc (f, g) entries)
  in
  let c = setup seed (List.map List.length inputs) rows in
  let (e, t), (p, k), result = trace x c noise in
  let show_words = show_list (show_list show_word) in
  let show_coins length v =
    show_words (List.init n (fun g -> Model.col ring (nat length) v (nat g)))
  in
  [ ("client_seeds", `List (List.mapi (fun i _ -> show_bytes (client_seed seed i)) inputs));
    ("mask_seed", show_bytes (mask_seed seed));
    ("r", show_coins rows c.pads);
    ("a", show_coins rows c.row_masks);
    ("z", show_coins n (Fun.flip c.tag_words));
    ("e", show_words e);
    ("t", show_words t);
    ("p", show_words p);
    ("k", show_list show_word k);
    ("gram", show_results result) ]

(* [owned] has each client's number of columns, with the intercept and the label. *)
type round = { plan : Model.plan; n : int; rows : int; owned : int list; block_rows : int }

let first_column owned client = sum (List.filteri (fun i _ -> i < client) owned)

let round request =
  (* A private run needs the accounting and the sampler, which the model does not have. *)
  ensure (optional "privacy" request = None) "unsupported";
  let rows = count (member "rows" request) and features = list count (member "features" request) in
  let holder = index "label_holder" (List.length features) request in
  let owned = List.mapi (fun i width -> if i = holder then width + 2 else width) features in
  let n = sum owned in
  ensure (rows > 0) "shape";
  ensure (rows <= 1 lsl 24 && List.length owned <= 256 && n <= 4097) "limit";
  let block_rows =
    match optional "block_rows" request with
    | Some json -> count json
    | None -> max 256 (1 lsl Z.log2 (nat (65536 / n)))
  in
  ensure (block_rows > 0) "shape";
  ensure (block_rows <= (1 lsl 24) / n) "limit";
  let plan =
    { Model.table_width = nat n;
      table_rows = nat rows;
      fraction_bits = nat (Z.log2 (Z.div (power 62) (nat rows)) / 2);
      intercept = nat (first_column owned (holder + 1) - 2);
      noise_margin = None }
  in
  { plan; n; rows; owned; block_rows }

let show_plan request =
  let { plan; n; block_rows; _ } = round request in
  [ ("columns", `Int n);
    ("intercept", show_count plan.intercept);
    ("bits", show_count plan.fraction_bits);
    ("block_rows", `Int block_rows);
    ("bound", show (of_int (Model.column_bound plan))) ]
