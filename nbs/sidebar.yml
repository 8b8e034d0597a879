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
          - docs/contributing.md
      - section: API reference
        contents: reference/*.md
      - section: The rest of the source
        contents:
          - section: Problem
            contents: problem/*.ipynb
          - section: File formats
            contents: problem/formats/*.ipynb
          - section: Circuits
            contents: circuits/*.ipynb
          - section: Engine
            contents: engine/*.ipynb
          - section: Devices
            contents: devices/*.ipynb
          - section: Measuring
            contents: measuring/*.ipynb
          - section: Checks
            contents: checks/*.ipynb
          - section: Training
            contents: training/*.ipynb
          - section: Dense
            contents: dense/*.ipynb
          - section: Growth
            contents: growth/*.ipynb
          - section: Observables
            contents: observables/*.ipynb
          - section: Counts
            contents: counts/*.ipynb
          - section: Fitted
            contents: fitted/*.ipynb
          - section: Regimes
            contents: regimes/*.ipynb
          - section: Paper
            contents: paper/*.ipynb
          - section: Runs
            contents: runs/*.ipynb
          - section: Ensembles
            contents: ensembles/*.ipynb
          - section: Legacy
            contents: legacy/*.ipynb
          - section: Ways in and out
            contents: [02_style.ipynb, 03_api.ipynb, 04_cli.ipynb, 05_package.ipynb]
          - section: Tests
            contents: tests/*.ipynb
