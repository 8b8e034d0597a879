website:
  sidebar:
    contents:
      - index.ipynb
      - text: Install and overview
        href: about.md
      - 00_tutorial.ipynb
      - 01_how_fit_works.ipynb
      - section: The method
        contents: method/*.ipynb
      - section: Worked examples
        contents: examples/*.ipynb
      - section: The figures
        contents: figures/*.ipynb
      - section: Manual
        contents:
          - docs/usage.md
          - docs/forms.md
          - docs/formats.md
          - docs/devices.md
          - docs/chips.md
          - docs/ensembles.md
          - docs/spectra.md
          - docs/cycles.md
          - docs/records.md
          - docs/limits.md
          - docs/claims.md
          - docs/errata.md
          - docs/benchmarks.md
          - docs/glossary.md
      - section: Reference
        contents:
          - reference/fit.md
          - reference/measure.md
          - reference/spectrum.md
          - reference/result.md
          - reference/ensembles.md
          - reference/models.md
      - section: For developers
        contents:
          - docs/contributing.md
          - source.md
          - section: Components
            contents: reference/components/*.md
