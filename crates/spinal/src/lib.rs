//! A workbench for tabular parsing of tree-adjoining languages.
