(* The operations of §14.2 and §14.3, and `result_bound`. *)
open Request
open Bridge

let checked_shape samples widths =
  ensure (samples > 0 && sum widths > 0) "shape";
  ensure (List.length widths <= 256 && sum widths <= 4096) "limit";
  ensure (samples <= (1 lsl 24) / (sum widths + 1)) "limit";
  Model.{ samples = nat samples; widths = List.map nat widths }

let shape request =
  checked_shape (count (member "samples" request)) (list count (member "features" request))

let batch element request =
  let x = list (list (list element)) (member "x" request) in
  let y = list element (member "y" request) in
  let width rows = match rows with [] -> 0 | row :: _ -> List.length row in
  let is_even rows = List.for_all (fun row -> List.length row = width rows) rows in
  ensure (List.for_all (fun rows -> List.compare_lengths rows y = 0 && is_even rows) x) "shape";
  let shape_of = checked_shape (List.length y) (List.map width x) and x = at (List.map at2 x) in
  Model.{ shape_of; d = (fun i p s -> x i s p); label = at y }

let weights element shape request =
  let w = list element (member "weights" request) in
  ensure (List.length w = Z.to_int (Model.columns shape)) "shape";
  w

let client name shape request = nat (index name (Z.to_int (Model.clients shape)) request)

let column shape request =
  let i = client "client" shape request in
  (i, nat (index "column" (Z.to_int (Model.width shape i)) request))

(* Each client and column, in layout order. *)
let every_column shape =
  let of_client i width = List.init (Z.to_int width) (fun p -> (nat i, nat p)) in
  List.concat (List.mapi of_client shape.Model.widths)

let any_integer json = Bridge.integer (Request.integer json)
let ring = Model.integers
let check_dense entries = ensure (Z.leq entries (power 20)) "limit"
let square_dimension shape = Z.pow (Model.dimension shape) 2

let flatten request =
  let b = batch Request.integer request in
  [ ("slot_lengths", show_list (fun slot -> `Int (List.length slot)) (Model.slots b));
    ("x", show_list show (Model.x_of b)) ]

let kronecker request =
  let u = list any_integer (member "left" request)
  and v = list any_integer (member "right" request) in
  check_dense (nat (List.length u * List.length v));
  [ ("product", show_list show_integer (Model.kronecker ring u v)) ]

let show_place Model.{ slot; column; sample } =
  `Assoc [ ("slot", show_count slot); ("column", show_count column); ("sample", show_count sample) ]

let layout request =
  let shape = shape request and k = Request.integer (member "index" request) in
  ensure (Z.sign k >= 0 && Z.lt k (square_dimension shape)) "shape";
  let left, right = Model.factors shape k in
  [ ("left", show_place left); ("right", show_place right) ]

let nonzero_entries vector =
  let entry k v =
    if Z.sign (of_integer v) = 0 then [] else [ `List [ show (nat k); show_integer v ] ]
  in
  [ ("length", show (nat (List.length vector)));
    ("entries", `List (List.concat (List.mapi entry vector))) ]

(* Terms by rising index, each at a place of its own, as entries of a function vector. *)
let nonzero_terms dimension terms =
  let entry (a, b, c) =
    if Z.sign c = 0 then None else Some (`List [ show Z.((a * dimension) + b); show c ])
  in
  [ ("length", show (Z.pow dimension 2)); ("entries", `List (List.filter_map entry terms)) ]

let subcgen request =
  let shape = shape request in
  let w = at (weights any_integer shape request) in
  check_dense (square_dimension shape);
  nonzero_entries (Model.subcgen ring shape w)

(* The sparse construction, written out by [dense] where that is quick. Equation 5 runs Algorithm 2. *)
let function_vector request =
  let shape = shape request in
  let w = at (weights any_integer shape request) and i, p = column shape request in
  let terms = Model.sparse_cgen ring shape w i p and dimension = Model.dimension shape in
  let term (t : _ Model.term) = (t.first, t.second, of_integer t.coefficient) in
  if Z.leq dimension (power 7) then nonzero_entries (Model.dense ring dimension terms)
  else nonzero_terms dimension (List.map term terms)

let series formula request =
  let above, below = Request.rational (member "score" request) in
  [ ("series", show_rational (formula (Model.fracq (int above, int below)))) ]

let gradient formula request =
  let element json = rational (Request.integer json) in
  let b = batch element request in
  let w = at (weights element b.shape_of request) in
  let entry (i, p) = show_rational (formula Model.rationals b w i p) in
  [ ("gradient", show_list entry (every_column b.shape_of)) ]

let of_integers number request =
  let b = batch any_integer request in
  let shape = b.shape_of in
  let w = at (weights any_integer shape request) in
  let samples = Z.to_int shape.samples and other () = client "other" shape request in
  let at_column name formula =
    let i, p = column shape request in
    (name, show_integer (formula i p))
  in
  match number with
  | 1 ->
      [ ("u", show_list show_integer (List.init samples (fun s -> Model.error ring b w (nat s)))) ]
  | 4 ->
      [ at_column "z" (Model.product ring b w);
        at_column "cross" (Model.cross_term ring b w (other ()));
        at_column "label" (Model.label_term ring b) ]
  | 5 -> [ at_column "z" (Model.eq5 ring b w) ]
  | 6 -> [ at_column "z" (Model.eq6 ring b w) ]
  | 7 -> [ at_column "cross" (Model.eq7 ring b w (other ())) ]
  | 8 -> [ at_column "cross" (Model.eq8 ring b w (other ())) ]
  | 9 -> [ at_column "label" (Model.eq9 ring b) ]
  | _ ->
      let j = other () and s = nat (index "sample" samples request) in
      [ ("block", show_list show_integer (Model.block ring shape w s j));
        at_column "left" (fun i p -> Model.eq10_left ring b w j i p s);
        at_column "right" (fun i p -> Model.eq10_right ring b w j i p s) ]

let equation request =
  match count (member "number" request) with
  | 2 -> gradient Model.eq2 request
  | 3 -> gradient Model.eq3 request
  | 14 -> gradient Model.eq14 request
  | 15 -> gradient Model.eq15 request
  | 13 -> series (fun t -> Model.taylor_series Model.rationals (Obj.repr t)) request
  | 11 | 12 -> refuse "unsupported"
  | number when 1 <= number && number <= 10 -> of_integers number request
  | _ -> refuse "parameter"

(* §4.3 *)
let check_bounds shape bx by bw =
  let largest = Model.bound shape (int bx) (int by) (int (Z.mul (Model.columns shape) bw)) in
  ensure (List.for_all (Z.gt (power 63)) [ bx; by; bw ]) "range";
  ensure (Z.lt (of_integer largest) (power 127)) "range"

let result_bound request =
  let shape = shape request in
  ignore (client "label_holder" shape request);
  let stated name = unsigned 64 (member name (member "bounds" request)) in
  let bx = stated "data" and by = stated "label" and bw = stated "weight" in
  let w = weights (between (Z.neg bw) (Z.succ bw)) shape request in
  check_bounds shape bx by bw;
  let sum = Model.weight_sum shape (at (List.map int w)) in
  [ ("bound", show_integer (Model.bound shape (int bx) (int by) (Obj.obj sum))) ]
