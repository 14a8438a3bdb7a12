//! Tables of Alonso et al. (2000). Each snapshot was compared with the paper row by row.

use crate::support::Scratch;

#[test]
fn table_vii() {
    let ran = Scratch::new().run("trace anbncndn.lig abcd");
    assert_eq!(ran.out.lines().count(), 1 + 38);
    insta::assert_snapshot!(ran.out);
}

/// The paper misprints rows 5 and 37, and writes 24, 25, 33 and 34 as call items.
#[test]
fn table_viii() {
    let scratch = Scratch::new();
    assert_eq!(scratch.run("table anbncndn.lig abcd --useful --format json").json().len(), 38);
    insta::assert_snapshot!(scratch.run("table anbncndn.lig abcd --useful").out);
}
