//! The command as its users meet it.

mod contract;
mod exports;
mod faults;
mod manual;
mod papers;
mod reading;
mod support;
mod watch;
mod xtag;
