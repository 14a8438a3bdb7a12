use spinal_lab::Options;
use spinal_testkit::corpora;

use super::{load, parser, sentence, strategies};

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn all_atis_and_commandtalk_counts_are_right() {
    for (name, lines) in [("atis", 98), ("commandtalk", 162)] {
        let grammar = load(corpora().join(format!("nltk/{name}.cfg")));
        let file = corpora().join(format!("nltk/{name}_sentences.txt"));
        let sentences = grammar.sentences(file, &Options::new().expectations(true)).unwrap();
        let sentences: Vec<_> = sentences.map(Result::unwrap).collect();
        let parser = parser(&grammar, "u-earley-earley");
        let right = sentences.iter().filter(|sentence| parser.run(sentence).unwrap().passed());
        assert_eq!((sentences.len(), right.count()), (lines, lines));
    }
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn boulliers_answers_hold_within_200_megabytes() {
    let long = std::fs::read_to_string(corpora().join("boullier/wcw-1001.txt")).unwrap();
    let long: String = long.trim().chars().flat_map(|letter| [letter, ' ']).collect();
    let options = Options::new().max_memory(200_000_000);
    let answers = [
        ("wcw", &*long, "1"),
        ("wcw-left", &long, "1"),
        ("nnf", "a b a", "1"),
        ("nocyc", "a", "1"),
        ("hard", "a", "2"),
        ("cyc2", "a", "infinite"),
    ];
    for (name, text, count) in answers {
        let grammar = load(corpora().join(format!("boullier/{name}.lig")));
        for strategy in strategies(if text.len() > 10 { "u-earley-earley" } else { "all" }) {
            let outcome = spinal_lab::Parser::new(&grammar, &strategy, &options)
                .unwrap()
                .run(&sentence(text))
                .unwrap();
            assert_eq!(outcome.derivations.unwrap().to_string(), count, "{name}");
        }
    }
}
