# For projects that use imexlab through pre-commit; see docs/ci.md.
- id: imexlab
  name: imexlab
  description: Check the order conditions of every Runge-Kutta tableau in the repository.
  # The folder is searched, since a file that is named must hold a tableau.
  entry: imexlab check . --all --allow-empty
  language: system
  pass_filenames: false
  types: [text]
