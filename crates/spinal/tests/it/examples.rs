//! Each program in `examples/` runs to its end, and so passes its own assertions.

#[path = "../../examples/compare.rs"]
mod compare;
#[path = "../../examples/cyk.rs"]
mod cyk;
#[path = "../../examples/diff.rs"]
mod diff;
#[path = "../../examples/prefix.rs"]
mod prefix;

#[test]
fn each_example_runs() {
    for main in [compare::main, cyk::main, diff::main, prefix::main] {
        main().unwrap();
    }
}
