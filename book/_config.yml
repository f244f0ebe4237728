title: Private Submodular Maximization
author: the dpsubmod contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, _checks, _ext, "**.ipynb_checkpoints"]

# The repository's address, such as https://github.com/OWNER/NAME. With it, the header links to the repository,
# {repository}`path` links to a file, and the command that installs the package needs no clone.
repository:
  url: ""
  branch: main
  path_to_book: book

execute:
  # Inline execution has no cache to go stale, and lets the text quote a cell's values with {eval}.
  execute_notebooks: inline
  # An empty working folder is all that a downloaded notebook has.
  run_in_temp: true
  timeout: 900
  stderr_output: warn

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

bibtex_bibfiles: [references.bib]

latex:
  use_jupyterbook_latex: false

sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx_proof, sphinx-mathjax-offline]
  local_extensions:
    textbook: _ext
  recursive_update: true
  config:
    language: en
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    myst_heading_anchors: 3
    nb_eval_name_regex: ".+"
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    copybutton_exclude: .linenos, .not-copied
    autodoc_member_order: bysource
    maximum_signature_line_length: 80
    napoleon_use_ivar: true
    # Annotations name types that have no page here. A reference to a public class must still resolve.
    nitpick_ignore_regex:
      - ["py:class", '(?!dpsubmod\.[A-Z]).*']
      - ["py:(data|obj)", '(typing|collections\.abc)\..*']
    html_context:
      default_mode: auto
    html_favicon: _static/favicon.svg
    # One counter, so that Lemma 3.2 lies between Definition 3.1 and Theorem 3.3.
    prf_realtyp_to_countertyp:
      corollary: theorem
      definition: theorem
      example: theorem
      lemma: theorem
      proposition: theorem
      remark: theorem
    html_theme_options:
      navbar_persistent: []
      use_fullscreen_button: false
