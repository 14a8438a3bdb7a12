//! The command as its users meet it.

mod contract;
mod exports;
mod faults;
mod manual;
mod papers;
mod support;
mod watch;
