//! The XTAG English grammar.

use std::sync::Arc;

use spinal_automata::{BUILT_IN_SCHEMATA, Schema};
use spinal_chart::{Chart, RuleSystem};
use spinal_deduce::Budget;
use spinal_formats::{Grammar, LoadOptions, load};
use spinal_lexicon::{TagGrammar, Word};
use spinal_lr::{LrAutomaton, LrInput, LrTable, Statistics};

use crate::common::{count, full, lazy, tabulate};

fn grammar() -> Box<TagGrammar> {
    let folder = spinal_testkit::corpora().join("xtag-english");
    match load(folder, &LoadOptions::default()).unwrap().value {
        Grammar::Tag(grammar) => grammar,
        _ => panic!("XTAG is a TAG"),
    }
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn counts_are_those_of_earley_up_to_eight_words() {
    let (grammar, budget) = (grammar(), Budget::default());
    let mut schemata = BUILT_IN_SCHEMATA.iter().flat_map(|(_, text)| Schema::parse(text).unwrap());
    let earley = schemata.find(|schema| schema.name() == "u-earley-earley").unwrap();
    let table = lazy(grammar.templates());
    let folder = spinal_testkit::corpora().join("xtag-english/sentences");
    let files = ["enumsentences.cleaned", "enumsentences.ast.cleaned"];
    let texts = files.map(|file| std::fs::read_to_string(folder.join(file)).unwrap());
    let mut accepted = 0;
    for sentence in texts.iter().flat_map(|text| text.lines()) {
        let words: Vec<_> = sentence.split_whitespace().map(Word::plain).collect();
        if words.len() > 8 {
            continue;
        }
        let selection = grammar.select(&words, &budget).unwrap();
        let (tag, words) = (selection.tag(), selection.input());
        let template_of: Vec<_> = tag.trees().map(|(id, _)| selection.template_of(id)).collect();
        let input = LrInput::anchored(&table, tag, &template_of, words);
        let found = count(&tabulate(LrAutomaton::new(input), words));
        let automaton = earley
            .compile(
                &Arc::new(
                    tag.to_lig(&Budget::default())
                        .unwrap()
                        .lig
                        .normal_form(&Budget::default())
                        .unwrap(),
                ),
                &budget,
            )
            .unwrap();
        let chart = Chart::parse(&automaton, words, RuleSystem::Packed, &budget).unwrap();
        assert_eq!(found, chart.count(&budget).unwrap(), "{sentence}");
        accepted += usize::from(chart.accepted());
    }
    assert!(accepted > 100, "only {accepted} sentences were accepted");
}

/// All but what depends on how the table came about.
fn size(table: &LrTable) -> Statistics {
    let mut size = table.graph().statistics();
    (size.bytes, size.stored_gotos) = (0, 0);
    size
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn the_full_table_is_affordable_and_survives_edits() {
    let (grammar, budget) = (grammar(), Budget::default());
    let templates = grammar.templates();
    assert_eq!(grammar.sizes().trees, 1_226);
    let mut table = full(templates);
    assert!(table.stored().bytes < 200 << 20, "{:?}", table.stored());
    let whole = size(&table);
    let names: Vec<_> = templates.trees().step_by(200).map(|(_, tree)| &tree.name).collect();
    for name in &names {
        table.remove_tree(name, &budget).unwrap();
        table.expand_all(&budget).unwrap();
    }
    let fresh = full(table.tag());
    assert_eq!(size(&table), size(&fresh));
    let (edited, fresh) = (table.graph(), fresh.graph());
    for number in (0..edited.states().len()).step_by(200) {
        assert!(edited.state(number) == fresh.state(number), "state {number}");
    }
    table.collect();
    for name in &names {
        table.add_tree(templates, name, &budget).unwrap();
        table.expand_all(&budget).unwrap();
    }
    assert_eq!(size(&table), whole);
}
