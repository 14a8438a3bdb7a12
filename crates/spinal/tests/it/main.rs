//! The command as its users meet it.

mod contract;
mod dependencies;
mod examples;
mod exports;
mod faults;
mod first_release;
mod formalisms;
mod lattices;
mod limits;
mod manual;
mod papers;
mod reading;
mod rejections;
mod serve;
mod support;
mod surprisal;
mod train;
mod watch;
mod weights;
mod xtag;
