//! CCG lexicons under every strategy.

mod files;
mod naive;
mod random;
mod seam;

use spinal_lab::{Combinator, Grammar, LabelledTree, LoadOptions, Options, Parser, Strategy};
use spinal_testkit::{conformance, corpora};

pub(crate) use self::seam::strings;

fn read_with(text: &str, options: LoadOptions) -> Grammar {
    Grammar::from_text_with("g.ccg", text, &options).unwrap()
}

pub(crate) fn parser(grammar: &Grammar, strategy: &str) -> Parser {
    Parser::new(grammar, &Strategy::named(strategy).unwrap()[0], &Options::new()).unwrap()
}

fn proofs(parser: &Parser, sentence: &str) -> Vec<LabelledTree> {
    parser
        .parse(sentence)
        .unwrap()
        .all_trees()
        .map(|tree| tree.unwrap().derived_tree().clone())
        .collect()
}

/// The count, on which `auto` and the paper's usual strategy must agree.
pub(crate) fn count(grammar: &Grammar, sentence: &str) -> String {
    let [auto, named] = ["auto", "u-earley-earley"].map(|strategy| {
        parser(grammar, strategy).parse(sentence).unwrap().derivations().to_string()
    });
    assert_eq!(auto, named, "{sentence}");
    auto
}

#[test]
fn the_conformance_cases_hold_under_all_fifteen_strategies_and_auto() {
    let (cases, all) = (conformance("ccg/cases.jsonl"), Strategy::named("all").unwrap());
    assert_eq!((cases.len(), all.len()), (180, 15));
    for case in &cases {
        let combinators = case.fields["combinators"].as_str().unwrap().split(',');
        let options = LoadOptions::new()
            .combinators(combinators.map(|name| name.parse().unwrap()))
            .degree(case.fields["degree"].as_u64().unwrap() as usize);
        let grammar = Grammar::load_with(&case.grammar, &options).unwrap();
        for strategy in all.iter().map(Strategy::name).chain(["auto"]) {
            let parse = parser(&grammar, strategy).parse(&case.words.join(" ")).unwrap();
            assert_eq!(
                parse.derivations().to_string(),
                case.fields["derivations"],
                "{} under {strategy}",
                case.fields
            );
        }
    }
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn nltks_lexicons_give_its_counts_by_application_and_its_verdicts_by_default() {
    let folder = corpora().join("nltk/ccg");
    let table = std::fs::read_to_string(folder.join("counts.tsv")).unwrap();
    assert_eq!(table.lines().count(), 17);
    for line in table.lines().skip(1) {
        let [name, sentence, applied, .., default] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        let load = |options| {
            Grammar::load_with(folder.join(name).with_extension("ccg"), &options).unwrap()
        };
        assert_eq!(
            count(&load(LoadOptions::new().combinators([Combinator::Application])), sentence),
            applied,
            "{line}"
        );
        for eisner in [false, true] {
            assert_eq!(
                count(&load(LoadOptions::new().eisner(eisner)), sentence) == "0",
                default == "0",
                "{line}"
            );
        }
    }
}
