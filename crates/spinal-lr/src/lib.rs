//! LR tables for tree-adjoining grammars, for spinal.
