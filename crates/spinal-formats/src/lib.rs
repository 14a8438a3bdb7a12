//! Readers and writers of grammar and sentence files, for spinal.
