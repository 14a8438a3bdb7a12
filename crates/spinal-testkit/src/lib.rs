//! Random grammars and brute-force references for spinal's tests.
