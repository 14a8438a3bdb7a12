//! Parsers put together, and experiments on them, for spinal.
