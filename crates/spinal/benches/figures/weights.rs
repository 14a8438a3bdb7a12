//! Sums and best trees in the worst case.

use crate::measure::{at_most, best_of, spinal};
use crate::targets::ascent;

pub(crate) fn dense() {
    let (unit, sentence) = (ascent(40).seconds, "a".repeat(40));
    let parse = |flags: &[&str]| {
        let call =
            ["parse", "workloads/dense-weighted.tag", &sentence, "-s", "auto", "--jobs", "1"];
        best_of(5, spinal(&call).args(flags))
    };
    let (sum, both) = (parse(&["--no-count"]), parse(&[]));
    assert!(sum.json()[0]["log_weight"].is_f64());
    assert_eq!(sum.json()[0]["log_weight"], both.json()[0]["log_weight"]);
    let (best, thousand) = (parse(&["--best"]), parse(&["--best", "--trees", "1000"]));
    assert_eq!(thousand.json()[0]["trees"].as_array().map(Vec::len), Some(1000));
    println!("a^40: sum {sum}; with the count {both}; best {best}; 1,000 best {thousand}");
    at_most("sum, units", sum.seconds / unit, 0.5);
    at_most("1,000 best, times the best", thousand.seconds / best.seconds, 1.5);
}
