#!/bin/sh
# Compile the files of _CoqProject, in its order and in a temporary folder, then audit each statement.
#
# A statement is a line `Definition NAME : Prop :=`. It passes when NAME_holds proves it, NAME_example
# exists, NAME_twin_refuted refutes NAME_twin, and Print Assumptions shows that the three rest on nothing
# outside allowed-axioms.txt. Those four axioms are the ones the standard library's real numbers use.
set -eu

fail() {
    echo "error: $1" >&2
    exit 1
}

statements_in() {
    sed -n 's/^Definition \([A-Za-z0-9_]*\) : Prop :=.*/\1/p' "$@"
}

# Coq is called Rocq from version 9, and may then come without coqc.
if command -v coqc > /dev/null; then
    compiler=coqc
elif command -v rocq > /dev/null; then
    compiler="rocq compile"
else
    fail "neither coqc nor rocq is on the PATH; install Coq (on Debian, apt install coq)"
fi
source=$(cd "$(dirname "$0")" && pwd)
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
trap 'exit 130' INT TERM
cd "$build"

files=$(grep '\.v$' "$source/_CoqProject")
for file in $files; do
    echo "$compiler $file"
    cp "$source/$file" .
    $compiler -q -Q . DPSubmod "$file"
done

statements=$(statements_in $files)
[ -n "$statements" ] || fail "no statement was found"
modules=$(echo "$files" | sed 's/\.v$//')
{
    # The imports end with the section, so that axioms are printed with their modules' names.
    echo "From DPSubmod Require $modules. Section Audit. Import $modules."
    for module in $modules; do
        # A statement is named with its module, so that no later file can put another in its place.
        for name in $(statements_in "$module.v"); do
            echo "Definition ${name}_audited :="
            echo "  (${name}_holds : DPSubmod.$module.$name, ${name}_example,"
            echo "   ${name}_twin_refuted : ~ ${name}_twin)."
        done
    done
    # Print Assumptions is slow, so one call covers all.
    echo "Definition audited := ($(printf '%s_audited, ' $statements) tt)."
    echo 'End Audit. Redirect "assumptions" Print Assumptions audited.'
} > Audit.v
$compiler -q -Q . DPSubmod Audit.v

[ -s assumptions.out ] || fail "Print Assumptions wrote nothing"
# Each assumption starts a line with its name; a long type goes on in indented lines.
foreign=$(sed -e '/^Axioms:$/d' -e '/^Closed under the global context$/d' -e 's/ .*//' -e '/^$/d' assumptions.out |
    grep -vxFf "$source/allowed-axioms.txt" || true)
[ -z "$foreign" ] || fail "the proofs rest on what is not in allowed-axioms.txt: $(echo $foreign)"
# Print Assumptions cannot see what no statement uses.
if grep -nwE 'Admitted|Axioms?|Parameters?|Conjectures?' $files; then
    fail "the lines above leave something unproved"
fi
printf 'proved    %s\n' $statements
