//! `.lig` and `.cfg` files.

use fastrand::Rng;
use spinal_formats::{Diagnostic, Source, read_lig, write_lig};
use spinal_grammar::lig::{Lig, ProductionId};
use spinal_grammar::{DenseId, Names};
use spinal_testkit::{Derivations, LigShape, brute_force, corpora, random_lig};

fn read(text: &str) -> Lig {
    let read = read_lig(&Source::from_text("g.lig", text), None);
    read.unwrap_or_else(|errors| panic!("{errors}")).value
}

fn productions(grammar: &Lig) -> Vec<String> {
    (0..grammar.productions.len())
        .map(|id| grammar.show_production(ProductionId::new(id)))
        .collect()
}

fn diagnostics(text: &str) -> Vec<String> {
    let read = read_lig(&Source::from_text("g.lig", text), None);
    let brief = |one: &Diagnostic| {
        format!("{}:{} {}", one.line().unwrap_or(0), one.column().unwrap_or(0), one.message())
    };
    read.map_or_else(|errors| errors, |loaded| loaded.warnings).iter().map(brief).collect()
}

#[test]
fn every_spelling_gives_the_same_grammar() {
    let plain = read("S[..] -> \"a\" S[..p q] | N'[..]\nN'[] -> ε");
    for text in [
        "S[∘∘] → 'a' S[∘∘ p q]\nS[°°]->N'[…]\nN' -> \"\"",
        "% start S\nS[ .. ] -> “a” \\ \n S[...p q] # note\n\n  | N’[..]\nN′ ->",
        "S[..]\t-->\t‘a’ ε S[..p q]|N'[..]\nN'[ε] -> ϵ # end\\",
        "S[..] -> „a“ S[..\\u{70} q] | N\\'[..]\nN' -> ''\\",
    ] {
        assert_eq!(read(text), plain, "{text}");
    }
}

#[test]
fn quotes_and_backslashes() {
    let grammar = read(r##"S -> "'s" '"' "\"" '1\/2' "a\\b" "#" "ε" “o’clock” "“" S\NP"##);
    let words: Vec<&str> = grammar.vocabulary.terminals.iter().map(|(_, word)| word).collect();
    assert_eq!(words, ["'s", "\"", r"1\/2", r"a\b", "#", "ε", "o'clock", "“"]);
    assert!(grammar.vocabulary.nonterminals.get(r"S\NP").is_some());
}

#[test]
fn bare_names_are_terminals_only_where_none_is_quoted() {
    assert_eq!(productions(&read("S -> a S B[] | \"\"")), ["S -> \"a\" S B", "S -> ε"]);
    assert_eq!(productions(&read("S -> a S 'b'")), ["S -> a S \"b\""]);
}

#[test]
fn the_start_symbol_can_be_chosen() {
    let source = Source::from_text("g.lig", "Noun -> a\n%start Verb\nVerb -> b");
    let start = |chosen| {
        let grammar = read_lig(&source, chosen).map_err(|errors| errors.to_string())?.value;
        Ok::<_, String>(grammar.vocabulary.nonterminals.name(grammar.start).to_owned())
    };
    assert_eq!((start(None), start(Some("Noun"))), (Ok("Verb".into()), Ok("Noun".into())));
    assert!(start(Some("Nuon")).unwrap_err().contains("did you mean `Noun`?"));
}

#[test]
fn each_mistake_has_its_place_and_cause() {
    for (text, expected) in [
        ("# nothing", "0:0 the file has no productions"),
        ("S a", "1:3 expected `->` after the left side"),
        ("'a' -> S", "1:1 a production starts with a nonterminal"),
        ("| a", "1:1 `|` has no production to continue"),
        ("S -> 'a", "1:6 this quote is not closed on its line"),
        ("S -> 'o'clock'", "1:9 expected a space after the closing quote"),
        ("S -> A[p", "1:7 this `[` is not closed"),
        ("S -> A]", "1:7 this `]` closes nothing"),
        ("S -> A [p]", "1:8 a stack must follow a nonterminal, without a space"),
        ("S -> A B [-0.5]", "1:11 the weight `-0.5` is negative"),
        ("S -> NP[NUM=?n]", "1:12 brackets hold a stack of indices, not features"),
        ("S -> A[p,q]", "1:9 indices are separated by spaces, not commas"),
        ("S[p..] -> A[..]", "1:4 `..` must come first in a stack"),
        ("S[..] -> a", "1:1 the left side has `..`, but no child inherits it"),
        ("S -> A[..]", "1:6 the left side has no `..` to inherit"),
        ("S[..] -> A[..] B[..]", "1:16 a second child inherits the stack"),
        ("S -> A -> b", "1:8 a second arrow in one production"),
        ("%token a", "1:1 unknown directive `%token`"),
        ("%start", "1:7 expected a nonterminal after `%start`"),
        ("%start S[p]", "1:8 the start symbol's stack must be empty"),
        ("%start S\n%start T", "2:8 line 1 names another start symbol"),
        ("S -> a\nS -> b | a", "2:10 this production is already on line 1, and counts once"),
        ("S ->\n | a", "1:5 this blank alternative is ε; write `ε` if that is meant"),
        ("S -> 'a b'", "1:6 no word can match a terminal with white space"),
        ("S -> 'a' B B | 'a'", "1:10 the nonterminal `B` has no production"),
        (
            &format!("S -> A[{}]", "p ".repeat(1001)),
            "1:7 a stack is written with more than 1000 indices",
        ),
    ] {
        assert_eq!(diagnostics(text), [expected], "{text}");
    }
}

#[test]
fn a_guessed_code_page_gets_a_warning_where_it_matters() {
    let warnings = |bytes: &[u8]| {
        let loaded = read_lig(&Source::from_bytes("g.lig", bytes).unwrap(), None).unwrap();
        loaded.warnings.iter().map(|one| (one.line(), one.column())).collect::<Vec<_>>()
    };
    assert_eq!(warnings(b"# caf\xE9\nS -> a S | \xE5"), [(Some(2), Some(12))]);
    assert_eq!(warnings(b"# caf\xE9\nS -> a"), []);
}

#[test]
fn errors_come_several_at_a_time_and_one_for_each_rule() {
    let found = diagnostics("S a \\\n b\n | c\nS -> d\nS -> ]");
    assert_eq!(found, ["1:3 expected `->` after the left side", "5:6 this `]` closes nothing"]);
}

#[test]
fn written_grammars_read_back_whatever_their_names() {
    const PIECES: [&str; 30] = [
        "a", "u{", "}", " ", "\n", "\r", "\0", "\\", "\"", "'", "’", "“", "[", "]", "|", "#", "%",
        "-", ">", "→", ".", "…", ",", "=", "ε", "e\u{301}", "\u{338}", "\u{A0}", "\u{200B}", "°",
    ];
    fn renamed<Id: DenseId>(names: &Names<Id>, shortest: usize, rng: &mut Rng) -> Names<Id> {
        let mut odd = Names::default();
        for _ in 0..names.len() {
            let pieces = (0..rng.usize(shortest..4)).map(|_| PIECES[rng.usize(..PIECES.len())]);
            odd.fresh(&pieces.collect::<String>());
        }
        odd
    }
    fn by_name(grammar: &Lig) -> Vec<String> {
        // With an index in the vocabulary, used or not, all brackets are shown.
        let mut grammar = grammar.clone();
        grammar.vocabulary.indices.fresh("p");
        let start = grammar.vocabulary.nonterminals.name(grammar.start);
        [vec![start.to_owned()], productions(&grammar)].concat()
    }
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let shape = [LigShape::General, LigShape::ContextFree][seed as usize % 2];
        let mut grammar = random_lig(rng, shape);
        let names = &mut grammar.vocabulary;
        names.nonterminals = renamed(&names.nonterminals, 0, rng);
        names.terminals = renamed(&names.terminals, 1, rng);
        names.indices = renamed(&names.indices, 0, rng);
        let text = write_lig(&grammar);
        let back = read(&text);
        assert_eq!(write_lig(&back), text);
        assert_eq!(by_name(&back), by_name(&grammar), "{text}");
    }
}

#[test]
fn a_repeated_production_keeps_its_derivations_when_written() {
    let mut grammar = read("S -> ε");
    grammar.productions = vec![grammar.productions[0].clone(); 3];
    let back = read(&write_lig(&grammar));
    assert_eq!(brute_force(&back, &Default::default()).count(), Some(Derivations::Finite(3)));
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn nltk_grammars_load() {
    let load = |name| read_lig(&Source::read(corpora().join(name)).unwrap(), None).unwrap();
    let atis = load("nltk/atis.cfg");
    assert_eq!((atis.value.productions.len(), atis.warnings.len()), (5517, 0));
    let talk = load("nltk/commandtalk.cfg");
    assert_eq!((talk.value.productions.len(), talk.warnings.len()), (28_851, 1));
    assert!(talk.warnings.to_string().contains("24 nonterminals have no production"));
}
