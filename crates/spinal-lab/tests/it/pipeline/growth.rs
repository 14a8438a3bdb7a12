//! Patterns, and the exponents fitted to them.

use spinal_lab::{Cause, Growth, GrowthPattern};

use super::{load, parser};

#[test]
fn patterns_expand_or_are_refused() {
    let expand = |pattern: &str| {
        pattern
            .parse::<GrowthPattern>()
            .and_then(|pattern| pattern.sentence(2))
            .map(|sentence| sentence.to_string())
    };
    assert_eq!(expand("a^n (b c)^2n d e^(n+1) f^3").unwrap(), "a a b c b c b c b c d e e e f f f");
    for faulty in ["a b", "(a b^n", "a^m", "(a^n b)^n", "a^99999n", "a^99999999999999999999n"] {
        assert!(matches!(expand(faulty).unwrap_err().details(), Cause::Pattern { .. }), "{faulty}");
    }
}

#[test]
fn the_fitted_exponents_are_the_known_degrees() {
    let fitted = |grammar, strategy, pattern: &str, sizes: &[usize]| {
        Growth::measure(&parser(&load(grammar), strategy), &pattern.parse().unwrap(), sizes)
            .unwrap()
            .exponents
    };
    let counting =
        fitted("grammars/anbncndn.lig", "u-earley-earley", "a^n b^n c^n d^n", &[50, 100, 200]);
    assert!((counting.items.unwrap() - 1.0).abs() < 0.02);
    let catalan = fitted("grammars/catalan.cfg", "u-earley-earley", "a^n", &[20, 40, 80]);
    assert!((catalan.items.unwrap() - 2.0).abs() < 0.15);
    let work =
        fitted("grammars/dense-wrap.tag", "single-wrap", "a^n", &[8, 12, 16, 20]).steps.unwrap();
    assert!((4.0..=5.0).contains(&work), "{work}");
}
