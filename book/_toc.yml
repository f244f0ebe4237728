format: jb-book
root: intro
parts:
  - caption: Start here
    chapters:
      - file: paper
  - caption: Foundations
    numbered: 1
    chapters:
      - file: foundations/submodular
      - file: foundations/matroids
      - file: foundations/greedy
      - file: foundations/privacy
      - file: foundations/multilinear
      - file: foundations/rounding
  - caption: The algorithms
    numbered: 1
    chapters:
      - file: algorithms/continuous-greedy
      - file: algorithms/measured-greedy
      - file: algorithms/design
  - caption: Proof notebooks
    numbered: 1
    chapters:
      - file: proofs/claim-2
      - file: proofs/lemma-2
      - file: proofs/privacy-ratio
      - file: proofs/utility-monotone
      - file: proofs/utility-non-monotone
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: beyond/privacy-curve
      - file: beyond/pure-dp
      - file: beyond/whole-numbers
      - file: beyond/public-prior
      - file: beyond/breaking-greedy
      - file: beyond/errata
      - file: beyond/other-rows
      - file: beyond/kernel-proofs
  - caption: Experiments
    numbered: 1
    chapters:
      - file: experiments/reproduction
      - file: experiments/beyond-figure-1
      - file: experiments/non-monotone
      - file: experiments/choosing
  - caption: Manual
    chapters:
      - file: manual/own-data
      - file: manual/own-objectives
      - file: manual/own-variant
      - file: manual/audit
      - file: manual/leaks
      - file: manual/vectors
      - file: manual/commands
      - file: manual/formats
      - file: manual/api
      - file: manual/limits
      - file: manual/benchmarks
      - file: manual/glossary
      - file: manual/notation
      - file: manual/ledger
      - file: manual/teaching
      - file: manual/contributing
      - file: manual/references
