project:
  output-dir: site

website:
  title: "fsvff"
  site-url: "/"
  description: "Fixed-state Variational Fast Forwarding: one short circuit that reaches any time"
  repo-branch: main
  repo-url: ""

format-links:
  - html
  - format: commonmark
    text: Markdown
