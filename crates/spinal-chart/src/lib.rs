//! Rule systems, item tables and forests, for spinal.
