# `make` checks Certificate.v if there is one, and otherwise the whole library. It needs only Coq.
COQC ?= $(if $(shell command -v coqc),coqc,rocq compile)
COQDEP ?= $(if $(shell command -v coqdep),coqdep,rocq dep)
FLAGS := -Q . Dagrta
LIBRARY := $(filter-out Certificate.v,$(wildcard *.v))

.PHONY: all library clean Certificate.vo
.DELETE_ON_ERROR:
all: $(if $(wildcard Certificate.v),Certificate.vo,library)
library: $(LIBRARY:.v=.vo)

# Long lists need a deep stack.
COMPILE = ulimit -s "$$(ulimit -H -s)"; $(COQC) -q -w -deprecated -noglob $(FLAGS)

# Coq accepts a proof that rests on an axiom, and only says so in its last line.
Certificate.vo:
	@printed=$$($(COMPILE) Certificate.v) && printf '%s\n' "$$printed" && \
	if [ "$$(printf '%s\n' "$$printed" | tail -n 1)" != "Closed under the global context" ]; then \
		rm -f $@; echo "error: the certificate rests on an axiom, and proves nothing" >&2; exit 1; \
	fi

%.vo: %.v
	@echo "checking $<"
	@$(COMPILE) $<

.depend: $(wildcard *.v)
	@$(COQDEP) $(FLAGS) $^ > $@

clean:
	rm -f *.vo *.vok *.vos .*.aux .depend .lia.cache .nia.cache

include .depend
