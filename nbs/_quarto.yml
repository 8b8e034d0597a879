project:
  type: website
  pre-render: ../docs/stage.py
  resources: [fsvff.tar.gz]

format:
  html:
    theme: default
    css: styles.css
    toc: true
    grid:
      body-width: 950px
    include-after-body: fit_page.html
    code-overflow: wrap
    # MathML needs no script from the network.
    html-math-method: mathml
    from: markdown+gfm_auto_identifiers+lists_without_preceding_blankline-citations-implicit_figures-subscript-superscript

filters: [formulas.lua]

website:
  page-navigation: true
  sidebar:
    search: true
    collapse-level: 1

metadata-files: [nbdev.yml, sidebar.yml]
