//! The `.tag` syntax, read and written.

use fastrand::Rng;
use spinal_deduce::Budget;
use spinal_formats::{Diagnostics, Grammar, LoadOptions, Source, load_source, read_tag, write_tag};
use spinal_grammar::tag::{Constraint, NodeKind, NodeSpec, Tag, TagBuilder};
use spinal_lexicon::{TagGrammar, Word};
use spinal_testkit::{TagOptions, random_tag};

fn read(text: &str) -> Result<TagGrammar, Diagnostics> {
    read_tag(&Source::from_text("test.tag", text), None).map(|loaded| loaded.value)
}

/// The first error, after its line and column.
pub(crate) fn first(errors: &Diagnostics) -> String {
    let error = errors.iter().next().unwrap();
    format!("{}:{} {}", error.line().unwrap_or(0), error.column().unwrap_or(0), error.message())
}

/// All that a parser sees of a grammar, by name.
fn meaning(tag: &Tag) -> Vec<String> {
    let nodes = tag.nodes().map(|(id, node)| {
        let name = match node.kind {
            NodeKind::Word(word) => tag.terminals().name(word),
            kind => kind.label().map_or("", |label| tag.labels().name(label)),
        };
        let (kind, tree) = (std::mem::discriminant(&node.kind), &tag.tree(node.tree).name);
        format!(
            "{:?}",
            (tree, kind, name, node.parent, tag.adjoinable(id), node.adjunction.optional)
        )
    });
    nodes.chain([tag.labels().name(tag.start()).to_owned()]).collect()
}

#[test]
fn every_mark_is_read() {
    let text = "# a comment\nalpha=(N' ε \"\" 'x' PRP$! NP↓) # another\n\
                beta = (N'@OA\n  (X@NA “a”) (N'@SA{beta} N'*@OA{ beta , gamma }))\ngamma = (N' N'* \"b\")";
    assert_eq!(
        write_tag(read(text).unwrap().templates()),
        "%start N'\nalpha = (N' ε ε \"x\" PRP$! NP!)\n\
         beta = (N'@OA (X@NA \"a\") (N'@SA{beta} N'*@OA{beta,gamma}))\ngamma = (N' N'* \"b\")\n"
    );
}

#[test]
fn a_part_of_speech_is_never_a_fixed_word() {
    let grammar = read("t = (S V<> \"<V>\" V{second}◇)").unwrap();
    assert!(grammar.is_lexicalised());
    assert_eq!(
        write_tag(grammar.templates()),
        "%start S\nt = (S (V \"<V>'\") \"<V>\" (V \"<V>'\"))\n"
    );
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, expected) in [
        ("t = (S \"a\" })", "1:12 expected a node or `)`, but found `}`"),
        ("t = (S \"a\"))", "1:12 expected the name of a tree, or a directive, but found `)`"),
        ("t = (S (X \"a\")\nu = (S \"b\")", "1:5 this parenthesis is never closed"),
        ("t = (S \"a)", "1:8 this quote is not closed on its line"),
        ("t = (S S* S*)", "1:11 the tree t has two feet"),
        ("t = (S \"a\" NP*)", "1:12 the foot of t is labelled NP, but its root S"),
        ("t = (S a)", "1:8 the leaf a has no mark"),
        ("t = (S (X))", "1:9 X in t has no children"),
        ("t = (S (X! \"a\"))", "1:9 X in t is marked as a leaf, but has children"),
        ("t = \"a\"", "1:5 the root of t must be an inner node or an anchor"),
        ("t = (S@XA \"a\")", "1:8 @XA is not a constraint"),
        ("t = (S X!@NA)", "1:10 nothing adjoins at a substitution site"),
        ("t = (S@SA{u} \"a\")", "1:11 the tree u is not declared"),
        ("t = (S ε)\nt = (S ε)", "2:1 the tree t is declared twice"),
        ("t = (S{x} X{x}!)", "1:11 two nodes of t are named x"),
        ("t = (S[f=a, f=b] ε)", "1:1 the features of t clash: f cannot be both a and b"),
        ("t = (S[f] ε)", "1:9 expected `=` after the feature, but found `]`"),
        ("t = V<>\n%word \"a\" = F", "2:13 the tree or family F is not declared"),
        ("t = V<>\n%family F = t\n%family F = t", "3:9 the family F is declared twice"),
        ("t = (S ε)\n%word \"a\" = t", "2:13 for this entry, t must have exactly one anchor"),
        ("t = V<>\n%word \"a\" = t {x} [f=a]", "2:16 no tree of this entry has a node named x"),
        (
            "t = V<>\n%lemma \"a\" = t\n%form \"b\" = \"a\"/N",
            "3:13 the lemma \"a\"/N is not declared",
        ),
        ("%start S\n%start S", "2:1 %start is given twice"),
        ("%begin S", "1:1 %begin is not a directive"),
        ("t = (S S*)", "0:0 the grammar has no initial tree"),
    ] {
        assert_eq!(first(&read(text).unwrap_err()), expected, "{text}");
    }
}

#[test]
fn useless_parts_are_warned_of() {
    let source = Source::from_text("test.tag", "%start X\nt = (S@SA{t} NP!)");
    let warnings = read_tag(&source, None).unwrap().warnings;
    assert_eq!(
        warnings.iter().map(|warning| warning.message()).collect::<Vec<_>>(),
        [
            "t cannot adjoin here: it is no auxiliary tree for S",
            "no initial tree has the root X, so there is no sentence",
            "no initial tree has the root NP, so nothing can fill NP! in t",
        ]
    );
    let warnings = read_tag(&source, Some("S")).unwrap().warnings;
    assert_eq!(
        warnings.iter().map(|warning| warning.message()).skip(1).collect::<Vec<_>>(),
        [
            "no initial tree has the root NP, so nothing can fill NP! in t",
            "the language is empty: no tree with the root S can be completed",
        ]
    );
    assert!(read_tag(&source, Some("Y")).is_err());
}

#[test]
fn nesting_stops_at_a_thousand_levels() {
    let tree = |depth| format!("t = {}ε{}", "(S ".repeat(depth), ")".repeat(depth));
    let features = |depth| format!("t = (S{}a{} ε)", "[f=".repeat(depth), "]".repeat(depth));
    for text in [&tree as &dyn Fn(usize) -> String, &features] {
        assert!(read(&text(1000)).is_ok());
        assert!(first(&read(&text(1001)).unwrap_err()).contains("1,000 levels"));
    }
}

#[test]
fn what_is_written_reads_back_whatever_its_names() {
    const PIECES: [&str; 26] = [
        "a", " ", "\"", "'", "’", "\\", "(", ")", "[", "]", "{", "}", "=", ",", "#", "%", "@", "*",
        "!", "<>", "↓", "ε", "\n", "\u{301}", "->", "tree",
    ];
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let plain = random_tag(rng, &TagOptions::default());
        let mut name =
            || (0..rng.usize(1..4)).map(|_| rng.choice(PIECES).unwrap()).collect::<String>();
        let mut builder = TagBuilder::default();
        plain.labels().iter().for_each(|_| _ = builder.labels.fresh(&name()));
        plain.terminals().iter().for_each(|_| _ = builder.terminals.fresh(&name()));
        for (id, tree) in plain.trees() {
            let nodes = tree.nodes().map(|node| plain.node(node)).map(|node| {
                let is_free_foot = matches!(node.kind, NodeKind::Foot(_)) && seed % 5 == 0;
                let constraint =
                    if is_free_foot { Constraint::FREE } else { node.constraint.clone() };
                NodeSpec { kind: node.kind, constraint, arity: node.children.len() }
            });
            builder.add_tree(&format!("{}{id:?}", name()), nodes);
        }
        let tag = builder.finish(plain.start());
        let text = write_tag(&tag);
        let unnamed = load_source(&Source::from_text("-", &text), &LoadOptions::default());
        assert!(matches!(unnamed.unwrap().value, Grammar::Tag(_)), "{text}");
        let back = read(&text).unwrap_or_else(|errors| panic!("{errors}\n{text}"));
        assert_eq!(meaning(back.templates()), meaning(&tag), "{text}");
    }
}

#[test]
fn entries_that_share_a_large_family_each_select_all_their_trees() {
    let trees: String = (0..150).map(|n| format!("t{n} = (S V<> (X{{x{n}}} ε))\n")).collect();
    let family: Vec<_> = (0..148).map(|n| format!("t{n}")).collect();
    let entries = "%word 'a' = All, t148 {x148} [f=a] %word 'b' = t0, All, t148, t149 {x7} [f=a]";
    let text = format!("{trees}%family All = {}\n{entries}", family.join(","));
    let (grammar, budget) = (read(&text).unwrap(), Budget::default());
    let selected =
        |word| grammar.select(&[Word::plain(word)], &budget).unwrap().tag().trees().len();
    assert_eq!([selected("a"), selected("b")], [149, 150]);
    let errors = read(&format!("{text} %word 'c' = All, t148 {{x149}} [f=a]")).unwrap_err();
    assert!(first(&errors).ends_with("no tree of this entry has a node named x149"));
}
