(* Reads the members of a request, and refuses what §14.1 refuses. *)

(* An error class of §7.1. *)
exception Refused of string

let refuse error = raise (Refused error)
let ensure holds error = if not holds then refuse error
let power bits = Z.shift_left Z.one bits

let optional name (request : Yojson.Safe.t) =
  match request with `Assoc members -> List.assoc_opt name members | _ -> refuse "request"

let member name request =
  match optional name request with Some json -> json | None -> refuse "request"

let list item = function `List items -> List.map item items | _ -> refuse "request"
let text = function `String text -> text | _ -> refuse "request"
let count = function `Int n when 0 <= n && n <= 1 lsl 53 -> n | _ -> refuse "request"

let integer json =
  ensure (String.length (text json) <= 1000) "request";
  match Z.of_string (text json) with
  | n when Z.to_string n = text json -> n
  | _ | (exception Invalid_argument _) -> refuse "request"

let rational json =
  match List.map (fun part -> integer (`String part)) (String.split_on_char '/' (text json)) with
  | [ whole ] -> (whole, Z.one)
  | [ above; below ] when Z.sign below > 0 -> (above, below)
  | _ -> refuse "request"

let between low high json =
  let n = integer json in
  ensure (Z.leq low n && Z.lt n high) "range";
  n

let signed bits = between (Z.neg (power (bits - 1))) (power (bits - 1))
let unsigned bits = between Z.zero (power bits)

let bytes json =
  let hex = text json in
  let is_digit c = String.contains "0123456789abcdefABCDEF" c in
  ensure (String.length hex mod 2 = 0 && String.for_all is_digit hex) "request";
  let byte k = Char.chr (int_of_string ("0x" ^ String.sub hex (2 * k) 2)) in
  String.init (String.length hex / 2) byte

let seed json = if String.length (bytes json) = 32 then bytes json else refuse "request"

(* A count that picks one of [size] things. *)
let index name size request =
  let k = count (member name request) in
  ensure (k < size) "shape";
  k

let sum = List.fold_left ( + ) 0
