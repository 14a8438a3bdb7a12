//! Head grammars, against enumeration from their definition.

mod definition;

use fastrand::Rng;
use spinal_lab::{Grammar, LabelledTree, LoadOptions, NodeRole, Options, Parser, Strategy};

use self::definition::Rules;
use crate::categorial::{count, parser};

fn read(text: &str) -> Result<Grammar, spinal_lab::Error> {
    Grammar::from_text_with("g.hg", text, &LoadOptions::new())
}

/// The split string that a derivation tree stands for, by the definition.
fn split_string(tree: &LabelledTree, place: usize) -> [String; 2] {
    let node = &tree.nodes()[place];
    let parts: Vec<_> = node.children.iter().map(|&child| split_string(tree, child)).collect();
    let is_head = |&child: &usize| tree.nodes()[child].label.ends_with(['*', '^']);
    match (node.role, node.label.trim_end_matches('*'), &parts[..]) {
        (NodeRole::Empty, ..) | (_, "^", _) => Default::default(),
        (NodeRole::Word, word, _) => [word.into(), String::new()],
        (_, "wrap", [[u, v], [x, y]]) => [format!("{u}{x}"), format!("{y}{v}")],
        _ => {
            let (halves, head) =
                (parts.concat(), node.children.iter().position(is_head).unwrap_or(0));
            [halves[..=2 * head].concat(), halves[2 * head + 1..].concat()]
        }
    }
}

#[test]
fn counts_are_those_of_the_definition_under_every_strategy() {
    const LONGEST: usize = 5;
    let (mut random, all) = (Rng::with_seed(1984), Strategy::named("all").unwrap());
    let (mut finite, mut infinite, mut wrapped) = (0, 0, 0);
    for round in 0..150 {
        let rules = Rules::random(&mut random);
        let text = rules.to_string();
        let grammar = read(&text).unwrap();
        // A rule that is written twice counts once.
        if grammar.warnings().iter().any(|warning| warning.contains("already")) {
            continue;
        }
        let expected = rules.counts(LONGEST);
        for strategy in [all[round % all.len()].name(), "auto"] {
            let parser = Parser::new(
                &grammar,
                &Strategy::named(strategy).unwrap()[0],
                &Options::new().trees(3),
            )
            .unwrap();
            for words in crate::categorial::strings(0..=LONGEST) {
                let (parse, letters) = (parser.parse(&words.join(" ")).unwrap(), words.concat());
                let count = expected.get(&letters).copied().unwrap_or(Some(0));
                assert_eq!(
                    parse.derivations().to_u64(),
                    count,
                    "{letters:?} under {strategy} with\n{text}"
                );
                for tree in parse.trees() {
                    assert_eq!(
                        split_string(tree.derivation_tree().unwrap(), 0).concat(),
                        letters,
                        "{text}"
                    );
                    let leaves = tree
                        .derived_tree()
                        .nodes()
                        .iter()
                        .filter(|node| node.role == NodeRole::Word);
                    assert!(leaves.map(|node| &node.label).eq(&words));
                    wrapped += usize::from(tree.derivation().unwrap().contains("wrap"));
                }
                finite += usize::from(count > Some(0));
                infinite += usize::from(count.is_none());
            }
        }
    }
    assert!(finite > 300 && infinite > 30 && wrapped > 300, "{finite}, {infinite}, {wrapped}");
}

#[test]
fn both_trees_are_in_the_users_terms() {
    let grammar = Grammar::from_text("S -> 'a' T* 'd' [0.5] | ε\nT -> wrap(S, 'b' ^ 'c')").unwrap();
    let parse = parser(&grammar, "auto").parse("a a b b c c d d").unwrap();
    let tree = parse.all_trees().next().unwrap().unwrap();
    assert_eq!(tree.derived(), "(S a (T (S a (T (S b b c c)) d)) d)");
    let inner = "(S a (T* (wrap (S ^) (concat b ^ c))) d)";
    assert_eq!(tree.derivation().unwrap(), format!("(S a (T* (wrap {inner} (concat b ^ c))) d)"));
    assert_eq!(
        (parse.weight().unwrap().to_f64(), parse.expected_counts().unwrap().unwrap()),
        (0.25, vec![2.0, 1.0, 2.0])
    );
    assert_eq!(grammar.rule_names()[2], r#"T -> wrap(S, "b" ^ "c")"#);
    let lig = Grammar::from_text(&grammar.to_lig_text(false, &Options::new()).unwrap()).unwrap();
    assert_eq!([count(&lig, "a a b b c c d d"), count(&lig, "a b c d a b c d")], ["1", "0"]);
}

#[test]
fn a_split_is_marked_only_where_it_matters() {
    let grammar =
        read("S -> N wrap(V, N)\nV -> 'picks'* 'up'\nN -> 'the' 'cat'\n  | 'it'").unwrap();
    assert_eq!(
        [count(&grammar, "it picks the cat up"), count(&grammar, "it picks up it")],
        ["1", "0"]
    );
    let summary = read("S -> 'a' S 'b' | ε").unwrap().summary(&Options::new()).unwrap();
    assert!(summary.lig.unwrap().context_free);
}

#[test]
fn each_fault_is_named_with_its_line() {
    let deep = format!("A -> {}", "wrap(".repeat(100_000));
    for (line, said) in [
        ("A -> 'a' 'b'", "none is marked"),
        ("A -> 'a' ^ S*", "more than one split"),
        ("A -> b", "if it is a word, write \"b\""),
        ("A -> wrap(S)", "expected `,`"),
        ("A -> wrap(S, S, S)", "expected `)`"),
        ("A -> 'a", "not closed"),
        ("A -> 'a' |", "expected a word, a nonterminal"),
        ("A -> S[..]", "is no number"),
        ("A 'a'", "expected `->`"),
        ("A -> 'a' [2] | 'a'", "with another weight"),
        (&deep, "nested over 32 deep"),
    ] {
        let error = read(&format!("S -> wrap(A, 'c')\n{line}")).unwrap_err().to_string();
        assert!(error.contains(said) && error.contains(":2:"), "{error}");
    }
}
