title: Chlamydia testing and screening
author: the chlamydia-book maintainers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, .venv, lib, tests, data, runs, README.md, "**.ipynb_checkpoints"]
execute:
  # `chlamydia-book build` executes the chapters side by side before it renders them.
  execute_notebooks: "off"
  stderr_output: error
bibtex_bibfiles: [book/references.bib]
sphinx:
  extra_extensions: [sphinx-mathjax-offline, chlamydia_book.running.extension]
  config:
    bibtex_reference_style: author_year
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_theme_options:
      # With the default, the theme wires up a hidden menu button and phones get no menu.
      navbar_persistent: []
      home_page_in_toc: true
    smartquotes_action: q # dashes and dots stay as typed, as in --where
    myst_dmath_allow_digits: false
    myst_heading_anchors: 3
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
