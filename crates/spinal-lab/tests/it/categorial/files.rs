//! What a lexicon's lines mean, and what is said of those that are wrong.

use spinal_lab::{Combinator, Grammar, LoadOptions, Options};

use super::{count, read_with};

fn applying(text: &str) -> Grammar {
    read_with(text, LoadOptions::new().combinators([Combinator::Application]))
}

#[test]
fn a_slash_inside_an_argument_keeps_its_direction() {
    let grammar = applying(":- S, A\nf => S/(S/A)\nforward => S/A\nbackward => S\\A");
    assert_eq!([count(&grammar, "f forward"), count(&grammar, "f backward")], ["1", "0"]);
}

#[test]
fn var_takes_the_features_of_its_first_filler() {
    let grammar = applying(
        ":- S, N\nand => var\\.,var/.,var\nit => N[sg]\nsome => N\nis => S\\N[sg]\ngo => S\\N",
    );
    let counts =
        ["it and it go", "it and it is", "it and some go", "it and some is", "some and it go"];
    assert_eq!(counts.map(|sentence| count(&grammar, sentence)), ["1", "1", "1", "0", "0"]);
}

#[test]
fn var_need_not_be_a_conjunction() {
    let grammar =
        read_with(":- S, N\nonly => var/var\nwe => N\ngo => S\\N", LoadOptions::new().eisner(true));
    assert_eq!(["only we go", "we only go"].map(|sentence| count(&grammar, sentence)), ["2", "2"]);
}

#[test]
fn an_underscore_takes_the_restrictions_of_its_filler() {
    let grammar = applying(
        ":- S, N\noften => (S\\_N)/(S\\_N)\nwe => N\ngo => S\\,N\nrun => S\\_N\nto => S/(S\\N)",
    );
    let counts = ["we often go", "we often run", "to often go", "to often run"];
    assert_eq!(counts.map(|sentence| count(&grammar, sentence)), ["1", "1", "0", "1"]);
}

#[test]
fn raising_keeps_agreement() {
    let text = ":- S, N\nit => N[sg]\nwe => N\nsee => S\\N[pl]/N\nsaw => S\\N/N\nwhat => S/(S/N)";
    let grammar = read_with(text, LoadOptions::new());
    let counts = ["what it saw", "what it see", "what we see"];
    assert_eq!(counts.map(|sentence| count(&grammar, sentence)), ["1", "0", "1"]);
}

#[test]
fn any_category_may_be_the_start_and_options_take_the_place_of_directives() {
    let text = "%combinators application\n:- S, N\nsee => S\\N/N\nthe => N/N\nus => N";
    assert_eq!(count(&read_with(text, LoadOptions::new().start("S\\N")), "see the us"), "1");
    let options = LoadOptions::new().start("S\\N").combinators(Combinator::ALL[..2].to_vec());
    assert_eq!(count(&read_with(text, options), "see the us"), "2");
}

#[test]
fn spellings_that_nltk_takes_and_semantics_with_one_warning() {
    let text = ":- S # the start\n:- N,\nV::S\\N\nwe-->N {we}\n- => N {\\x.f(x)}\n=> => N\ngo => V {go1}\ngo => V {go2}\nça → ( S \\ N )";
    let grammar = Grammar::from_text(text).unwrap();
    assert_eq!(grammar.words(), ["we", "-", "=>", "go", "ça"]);
    assert_eq!(grammar.warnings(), ["warning: the semantics in the grammar are passed over"]);
    assert_eq!([count(&grammar, "- go"), count(&grammar, "we ça")], ["1", "1"]);
}

#[test]
fn each_fault_is_named_with_its_line() {
    let doubling: String = (0..60).map(|n| format!("F{} :: F{n}/F{n}\n", n + 1)).collect();
    let deep = format!("a => {}S", "(".repeat(100_000));
    for (lines, said) in [
        ("a => S/np", "did you mean `NP`?"),
        ("a => S/", "expected a category, but found the end of the line"),
        ("a => (S/NP", "expected a slash or `)`"),
        ("a => S NP", "expected a slash or the end of the line, but found `N`"),
        ("a => S | NP", "a line for each"),
        ("a => NP[sg", "this `[` is not closed"),
        ("a => NP [sg]", "no space between"),
        ("a => NP[0.5]", "after a space"),
        ("a => NP [-1]", "is negative"),
        ("a => NP {x", "this `{` is not closed"),
        ("a => var[sg]", "`var` takes no features"),
        ("New York => NP", "one word must stand before"),
        ("a = NP", "has no `=>` or `::`"),
        ("F :: NP [0.5]", "a family has no weight"),
        (":- VP PP", "with commas between"),
        ("%degree 0", "a whole number from 1"),
        ("%combinators lifting", "the combinators are application,"),
        ("b => S [0.5]", "already on line 2, with another weight"),
        (&deep, "over 100 atoms or open parentheses"),
    ] {
        let error =
            Grammar::from_text(&format!(":- S, NP\nb => S\n{lines}")).unwrap_err().to_string();
        assert!(error.contains(said) && error.contains(":3:"), "{error}");
    }
    let error = Grammar::from_text(&format!(":- F0\n{doubling}")).unwrap_err().to_string();
    assert!(error.contains("over 100 atoms"), "{error}");
    let error =
        Grammar::from_text_with("g.cfg", "S -> 'a'", &LoadOptions::new().degree(2)).unwrap_err();
    assert!(error.to_string().contains("go with a CCG lexicon"), "{error}");
}

#[test]
fn doubtful_lines_get_a_warning() {
    for (lines, said) in [
        ("a => S\na => S", "already on line 2, and it counts once"),
        ("'a' => S", "the quotes are part of this word"),
        ("F :: S\na => F[sg]", "features on a family are passed over"),
        ("a => S[dcl]", "leads to S, so there is no sentence; S[dcl] is another"),
    ] {
        let warnings = Grammar::from_text(&format!(":- S\n{lines}")).unwrap().warnings();
        assert!(warnings.len() == 1 && warnings[0].contains(said), "{warnings:?}");
    }
}

#[test]
fn a_huge_degree_suits_a_short_sentence_and_ends_a_long_one_at_a_limit() {
    let text =
        "%combinators application crossed\n:- S, A, B\na => S\\A/S\na => S\\B/S\nb => S\nc => A";
    let (grammar, options) = (
        read_with(text, LoadOptions::new().degree(1_000_000)),
        Options::new().max_memory(20 << 20),
    );
    let parser =
        spinal_lab::Parser::new(&grammar, &spinal_lab::Strategy::default(), &options).unwrap();
    assert!(parser.parse(&"a ".repeat(40)).unwrap_err().is_limit());
    assert_eq!(parser.parse("c c a a b").unwrap().derivations().to_u64(), Some(2));
}
