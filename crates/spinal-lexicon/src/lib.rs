//! Tree families, anchoring and feature structures, for spinal.
