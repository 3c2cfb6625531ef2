# The stages of `check`, which runs this file in a copy under target/ and sets SFEDV and TRANSLATE.
SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DELETE_ON_ERROR:
.PHONY: all table theorems tie assumptions vectors vectors-32 vectors-64

# MathComp redeclares notations and coercions, and warns of each.
COQC := coqc -q -Q . SFedV -w -notation-overridden,-ambiguous-paths \
  -w -redundant-canonical-projection,-projection-no-head-constant
WRITTEN := $(wildcard *.v model/*.v lemmas/*.v tie/*.v)
SOURCES := $(WRITTEN) $(wildcard source/*.v)
ADAPTER := $(addprefix adapter/,request.ml coins.ml bridge.ml batches.ml one_time.ml \
  gram.ml frames.ml roles.ml source.ml main.ml)

all: table theorems tie vectors vectors-32 vectors-64 assumptions

table:
	diff functions.md source/functions.md >&2 || \
	  { echo "functions.md is out of date; run spec/proofs/check --table" >&2; exit 1; }

theorems: Examples.vo

tie: $(patsubst %.v,%.vo,$(wildcard tie/*.v))

assumptions: $(SOURCES:.v=.vo)
	./assumptions "$(COQC)"

vectors: adapter/adapter
	./vectors "$(SFEDV)" adapter/adapter

vectors-32 vectors-64: vectors-%: adapter/adapter
	./vectors "$(SFEDV)" adapter/adapter $*

%.vo: %.v
	$(COQC) $<

adapter/adapter: tie/Extract.vo $(ADAPTER)
	ocamlfind ocamlopt -package zarith -w -a -c model.mli model.ml
	ocamlfind ocamlopt -package zarith,yojson -linkpkg -I adapter \
	  -w +a-4-9-40-41-42-44-45-70 -warn-error +a model.cmx $(ADAPTER) -o $@

# make reads this file again once it is made, and then finds source/.
dependencies: $(WRITTEN) $(shell find src -name '*.rs')
	"$(TRANSLATE)"
	coqdep -Q . SFedV $(WRITTEN) source/*.v >$@

include dependencies
