//! One table under many threads.

use spinal_lr::{LrAutomaton, LrInput, LrTable};

use crate::common::{lazy, tabulate, tag_file, tops, words};

/// Every item's symbols by name, in the chart's order.
fn printed(table: &LrTable, sentence: &str) -> Vec<String> {
    let words = words(table.tag(), sentence);
    tops(&mut tabulate(LrAutomaton::new(LrInput::plain(table, &words)), &words))
}

#[test]
fn what_a_parse_prints_does_not_depend_on_the_parses_beside_it() {
    let tag = tag_file("grammars/dutch.tag");
    let sentences = [
        "dat Jan zwemt",
        "dat Jan Piet Marie zag laten zwemmen",
        "dat Marie vaak boeken leest",
        "dat Jan Marie laten zwemmen",
    ];
    let shared = lazy(&tag);
    std::thread::scope(|scope| {
        for sentence in sentences {
            let (shared, tag) = (&shared, &tag);
            scope.spawn(move || {
                assert_eq!(printed(shared, sentence), printed(&lazy(tag), sentence))
            });
        }
    });
}
