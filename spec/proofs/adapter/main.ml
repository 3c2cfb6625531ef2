(* The extracted model as a program of §14. The adapter parses, sizes, frames and expands coins.
   All arithmetic on data is the model's. With the argument 32 or 64 it runs the translated Rust
   instead, with a usize of that many bits. *)

let of_model = function
  | "flatten" -> Batches.flatten
  | "kronecker" -> Batches.kronecker
  | "layout" -> Batches.layout
  | "subcgen" -> Batches.subcgen
  | "function_vector" -> Batches.function_vector
  | "equation" -> Batches.equation
  | "result_bound" -> Batches.result_bound
  | "one_time" -> One_time.one_time
  | "products" -> One_time.products
  | "gram" -> Gram.(bare by_model)
  | "gram_plan" -> Gram.show_plan
  | "gram_decode" -> Roles.decode
  | "gram_encrypt" -> Roles.encrypt
  | "gram_decrypt" -> Roles.decrypt
  | "gram_run" -> Roles.run
  | _ -> Request.refuse "unsupported"

let of_source = function
  | "flatten" -> Source.flatten
  | "kronecker" -> Source.kronecker
  | "layout" -> Source.layout
  | "subcgen" -> Source.subcgen
  | "function_vector" -> Source.function_vector
  | "equation" -> Source.equation
  | "result_bound" -> Source.result_bound
  | "one_time" -> Source.one_time
  | "products" -> Source.products
  | "gram" -> Source.gram
  | _ -> Request.refuse "unsupported"

let operation name =
  match Sys.argv with
  | [| _; bits |] -> of_source name (Z.pred (Request.power (int_of_string bits)))
  | _ -> of_model name

let answer line =
  try
    let request = Yojson.Safe.from_string line in
    operation Request.(text (member "op" request)) request
  with
  | Request.Refused error -> [ ("error", `String error) ]
  | Yojson.Json_error _ -> [ ("error", `String "request") ]

let () =
  try
    while true do
      print_endline (Yojson.Safe.to_string (`Assoc (answer (read_line ()))))
    done
  with End_of_file -> ()
