.PHONY: check compiled recheck clean

# Coq is called Rocq from version 9, and its tools have new names.
ifneq ($(shell command -v coqc),)
MAKE_MAKEFILE := coq_makefile
CHECKER := coqchk
else
MAKE_MAKEFILE := rocq makefile
CHECKER := rocq check
endif

# Compile everything and audit each statement's assumptions. Leaves no file behind.
check:
	@sh check.sh

# Compile in place, for stepping through a proof in an editor.
compiled:
	$(MAKE_MAKEFILE) -f _CoqProject -o CoqMakefile
	$(MAKE) -f CoqMakefile

# Replay the compiled proofs, and the library under them, in Coq's stand-alone checker.
recheck: compiled
	$(CHECKER) -silent -o -Q . DPSubmod *.vo

clean:
	rm -f *.vo *.vok *.vos *.glob .*.aux .*.cache CoqMakefile CoqMakefile.conf .CoqMakefile.d
