use spinal_chart::single_wrap::parse;
use spinal_chart::{Chart, MarkedForest, RuleSystem};
use spinal_deduce::Budget;
use spinal_forest::{Count, Hypergraph, count};
use spinal_formats::{Grammar, LoadOptions, Source, load};
use spinal_grammar::tag::Event;
use spinal_lexicon::{Selection, Word};
use spinal_testkit::corpora;

use super::{General, classify, default_schema};

/// The number of derivations in a forest, without features and with them.
fn counts<G: Hypergraph<Label = Option<Event>>>(
    selection: &Selection,
    forest: Option<(G, G::Node)>,
) -> [Count; 2] {
    let budget = Budget::default();
    let Some((forest, root)) = forest else { return [Count::ZERO; 2] };
    let unified = selection.unify(&forest, root, &budget).unwrap();
    let kept = unified.map_or(Count::ZERO, |kept| count(&kept, kept.root(), &budget).unwrap());
    [count(&forest, root, &budget).unwrap(), kept]
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn selections_in_the_class_have_the_general_parsers_counts() {
    let folder = corpora().join("xtag-english");
    let Grammar::Tag(grammar) = load(&folder, &LoadOptions::default()).unwrap().value else {
        panic!("XTAG is a TAG");
    };
    let sentences = Source::read(folder.join("sentences/enumsentences.cleaned.tagged")).unwrap();
    let (schema, mut unified) = (default_schema(), 0);
    for (_, line) in sentences.lines() {
        let budget = Budget::default();
        let words: Vec<_> = line
            .split_whitespace()
            .map(|token| token.rsplit_once('/').unwrap_or((token, "")))
            .map(|(text, tag)| Word { text, tag: Some(tag) })
            .collect();
        let selection = grammar.select(&words, &budget).unwrap();
        let (tag, input) = (selection.tag(), selection.input());
        if !classify(tag).in_class() {
            continue;
        }
        let general = General::new(tag, &schema);
        let chart = Chart::parse(&general.automaton, input, RuleSystem::Packed, &budget).unwrap();
        let expected = counts(&selection, MarkedForest::new(&chart, |mark| general.event(mark)));
        let chart = parse(tag, input, true, &budget).unwrap().chart.unwrap();
        assert_eq!(chart.count(&budget).unwrap(), expected[0], "{line}");
        assert_eq!(counts(&selection, chart.root().map(|root| (&chart, root))), expected, "{line}");
        unified += usize::from(expected[1] != Count::ZERO);
    }
    assert!(unified > 100, "only {unified} sentences were compared with features");
}
