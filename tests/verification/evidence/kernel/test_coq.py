"""Both assumption checks, the ledger's and `make proofs`', on a tiny project that is spoilt in turn."""

import shutil
import subprocess

import pytest

from dpsubmod_verify.evidence.kernel.coq import SOURCES, Proofs

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="needs Coq")

SOUND = """
Definition claim : Prop := forall P : Prop, P -> P \\/ ~ P.
Theorem claim_holds : claim. Proof. now left. Qed.
Example claim_example : True. Proof. easy. Qed.
Definition claim_twin := forall P : Prop, P.
Theorem claim_twin_refuted : ~ claim_twin. Proof. intro twin. apply twin. Qed.
"""
PROOF = "Theorem claim_holds : claim. Proof. now left. Qed."
UNGUARDED = "Unset Guard Checking. Fixpoint loop (n : nat) : claim := loop n. Set Guard Checking."

# What is replaced, by what, and a word that the refusal must hold.
SPOILT = {
    "admitted proof": ("Proof. now left. Qed.", "Admitted.", "claim_holds"),
    "added axiom": (PROOF, "Axiom wish : claim. Definition claim_holds := wish.", "wish"),
    "axiom with an allowed short name": (
        PROOF,
        "Axiom classic : claim. Definition claim_holds := classic.",
        "Tiny.classic",
    ),
    "admitted example": ("Proof. easy. Qed.", "Admitted.", "claim_example"),
    "admitted refutation": ("Proof. intro twin. apply twin. Qed.", "Admitted.", "claim_twin_refuted"),
    "endless recursion": (PROOF, f"{UNGUARDED} Definition claim_holds := loop 0.", "loop"),
    "proof of something else": (PROOF, "Definition claim_holds := I.", "claim_holds"),
    "twin that is true": ("forall P : Prop, P.", "True.", "Unable to unify"),
    "no example": ("Example claim_example", "Example other", "claim_example"),
}


def project(folder, text):
    for name in ("check.sh", "allowed-axioms.txt"):
        shutil.copy(SOURCES / name, folder)
    (folder / "_CoqProject").write_text("-Q . DPSubmod\nTiny.v\n")
    (folder / "Tiny.v").write_text(text)
    return folder


def check_sh(folder, **options):
    command = [shutil.which("sh"), folder / "check.sh"]
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)


@needs_coq
def test_a_sound_project_is_accepted_and_left_as_it_was(tmp_path):
    classical = SOUND.replace("now left.", "intros P _. apply classic.")
    folder = project(tmp_path, "Require Import Classical_Prop." + classical)
    before = set(folder.iterdir())
    assert Proofs(folder).audit() == (["claim"], ["Classical_Prop.classic"], None)
    done = check_sh(folder)
    assert done.returncode == 0
    assert "proved    claim" in done.stdout
    assert set(folder.iterdir()) == before


@needs_coq
@pytest.mark.parametrize(("old", "new", "named"), SPOILT.values(), ids=SPOILT)
def test_a_spoilt_project_is_rejected(tmp_path, old, new, named):
    assert old in SOUND
    folder = project(tmp_path, SOUND.replace(old, new))
    audit = Proofs(folder).audit()
    assert not audit.statements
    assert named in audit.problem
    done = check_sh(folder)
    assert done.returncode == 1
    assert named in done.stdout
    assert "proved    claim" not in done.stdout


@needs_coq
def test_a_later_file_cannot_replace_a_statement(tmp_path):
    folder = project(tmp_path, SOUND.replace(PROOF, ""))
    (folder / "Later.v").write_text("Definition claim := True. Definition claim_holds : claim := I.\n")
    (folder / "_CoqProject").write_text("Tiny.v\nLater.v\n")
    assert "Tiny.claim" in Proofs(folder).audit().problem
    done = check_sh(folder)
    assert done.returncode == 1
    assert "Tiny.claim" in done.stdout


@needs_coq
def test_make_rejects_an_admitted_lemma_that_nothing_uses(tmp_path):
    done = check_sh(project(tmp_path, SOUND + "Lemma spare : False. Admitted.\n"))
    assert done.returncode == 1
    assert "spare" in done.stdout


@needs_coq
def test_both_checks_find_rocq_where_there_is_no_coqc(tmp_path, monkeypatch):
    """The `rocq` here is a stand-in, which hands `rocq compile` on to the installed coqc."""
    (tools := tmp_path / "bin").mkdir()
    for name in ("sh", "cp", "dirname", "grep", "mktemp", "rm", "sed"):
        (tools / name).symlink_to(shutil.which(name))
    (tools / "rocq").write_text(f'#!/bin/sh\n[ "$1" = compile ] && shift && {shutil.which("coqc")} "$@"\n')
    (tools / "rocq").chmod(0o755)
    folder = project(tmp_path, SOUND)
    monkeypatch.setenv("PATH", str(tools))
    assert Proofs(folder).audit().statements == ["claim"]
    assert check_sh(folder).stdout.splitlines() == ["rocq compile Tiny.v", "proved    claim"]


def test_make_fails_without_coq(tmp_path):
    done = check_sh(project(tmp_path, SOUND), env={"PATH": str(tmp_path)})
    assert done.returncode == 1
    assert done.stdout.startswith("error: neither coqc nor rocq is on the PATH")


def test_the_project_file_lists_every_source():
    listed = {word for word in (SOURCES / "_CoqProject").read_text().split() if word.endswith(".v")}
    assert listed == {path.name for path in SOURCES.glob("*.v")}
