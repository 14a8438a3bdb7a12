//! NLTK's own grammars.

use spinal_lab::{Grammar, Options};
use spinal_testkit::corpora;

use super::{both, count};

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn nltks_feature_grammars_load_and_give_its_counts() {
    let folder = corpora().join("nltk/features");
    let paths = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let grammars = paths.filter(|path| path.extension().unwrap() == "fcfg");
    assert_eq!(grammars.map(Grammar::load).collect::<Result<Vec<_>, _>>().unwrap().len(), 25);
    for line in std::fs::read_to_string(folder.join("counts.tsv")).unwrap().lines().skip(1) {
        let [name, sentence, trees] = line.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let grammar = Grammar::load(folder.join(name).with_extension("fcfg")).unwrap();
        assert_eq!(count(&grammar, sentence), trees, "{line}");
    }
}

/// Three published counts are not those of the file; `docs/feature-grammars.md` has the evidence.
#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn alveys_published_counts_hold_but_for_three() {
    let grammar = Grammar::load(corpora().join("nltk/alvey.fcfg")).unwrap();
    let file = corpora().join("nltk/alvey_sentences.txt");
    let sentences = grammar.sentences(file, &Options::new().expectations(true)).unwrap();
    let sentences: Vec<_> = sentences.map(Result::unwrap).collect();
    assert_eq!(sentences.len(), 229);
    for parser in both(&grammar) {
        let runs = sentences.iter().map(|sentence| parser.run(sentence).unwrap());
        let others = runs.filter(|run| !run.passed());
        let others: Vec<_> = others
            .map(|run| format!("{}: {}", run.line.unwrap(), run.derivations.unwrap()))
            .collect();
        assert_eq!(others, ["229: 375", "241: 360", "245: 62"]);
    }
}
