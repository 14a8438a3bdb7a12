//! Grammars as people and other tools write them: the files of `fixtures/faults`, and their kin.
//!
//! The counts for XMG are those of TuLiPA-frames 3.0.0, and the rest were worked out from the files.

use crate::support::{Ran, Scratch};

/// A scratch folder with the files of one fault.
pub(crate) fn fault(name: &str) -> Scratch {
    let (scratch, folder) = (Scratch::new(), spinal_testkit::fixtures().join("faults").join(name));
    crate::support::copy(&folder, scratch.path());
    scratch
}

/// Checks the derivations of each sentence, and what each warning holds.
#[track_caller]
pub(crate) fn check(scratch: &Scratch, grammar: &str, counts: &[(&str, u32)], warnings: &[&str]) {
    let sentences: Vec<_> =
        counts.iter().map(|(words, _)| shlex::try_quote(words).unwrap()).collect();
    let ran = scratch.run(&format!("parse {grammar} --format json {}", sentences.join(" ")));
    let expected: serde_json::Value = counts.iter().map(|(_, count)| count.to_string()).collect();
    assert_eq!(ran.field("derivations"), expected, "{grammar}: {}", ran.err);
    let found = scratch.run(&format!("check {grammar} --format json")).field("warnings")[0].clone();
    let found = found.as_array().unwrap();
    assert_eq!(found.len(), warnings.len(), "{grammar}: {found:?}");
    for (warning, part) in found.iter().zip(warnings) {
        assert!(warning.as_str().unwrap().contains(part), "{grammar}: {warning}");
    }
}

#[track_caller]
fn check_refusal(scratch: &Scratch, grammar: &str, parts: &[&str]) {
    let Ran { code, err, .. } = scratch.run(&format!("check {grammar}"));
    assert!(code == 2 && parts.iter().all(|part| err.contains(part)), "{grammar}: {err}");
}

#[test]
fn other_marks_for_the_rest_of_the_stack_are_read_as_meant() {
    let scratch = fault("lig-stack-rest");
    let counts = [("x y", 1), ("x x y y", 1), ("x y y", 0)];
    for name in ["control", "cdots", "spaced", "ldots", "round"] {
        check(&scratch, &format!("{name}.lig"), &counts, &[]);
    }
    check(&scratch, "oo.lig", &counts, &["`oo` is read as the rest"]);
    check(&scratch, "sigma.lig", &counts, &["`σ` is read as the rest"]);
    check(&fault("lig-star-stack"), "g.lig", &[("a b c", 1), ("a b b c", 0)], &[]);
}

#[test]
fn other_marks_for_the_empty_string_are_read_or_warned_of() {
    let scratch = fault("lig-epsilon");
    for name in ["latex.cfg", "math-italic.cfg"] {
        check(&scratch, name, &[("x y", 1)], &[]);
    }
    for (name, word) in [("lambda.cfg", "λ"), ("eps.cfg", "eps"), ("ipa.cfg", "ɛ")] {
        let warning = format!("`{word}` is read as a word, not as the empty string");
        check(&scratch, name, &[("x y", 0), (&format!("x {word} y"), 1)], &[&warning]);
    }
}

#[test]
fn bare_terminals_that_look_like_slips_stay_words_and_are_named() {
    let scratch = fault("lig-bare-marks");
    check(&scratch, "weights.cfg", &[("owl (0.5) naps (1.0)", 1)], &["`(1.0)`", "`(0.5)`"]);
    check(&scratch, "lambda.cfg", &[("a λ b", 1)], &["`λ`"]);
    check(&scratch, "optional.cfg", &[("(D) owl", 1)], &["`(D)`"]);
    check(&scratch, "hash.cfg", &[("a", 1)], &["`# W` is read as a comment"]);
    let scratch = fault("lig-bare-slips");
    check(&scratch, "tight.cfg", &[("xSy", 1)], &["`xSy`"]);
    check(&scratch, "typo.cfg", &[("bees sting Np", 1)], &["`Np`"]);
    check(&scratch, "bar.cfg", &[("x y", 0)], &["`∣`", "the language is empty"]);
    check(&scratch, "latex-rows.cfg", &[("x y \\", 1)], &[r"`\\`"]);
    check(&scratch, "semicolon.cfg", &[("x ε; y;", 1)], &["`y;`", "`ε;`"]);
    check(&scratch, "comment.cfg", &[("x y // nest", 1)], &["`//`"]);
    check(&scratch, "hash.cfg", &[("x", 1)], &["`# R` is read as a comment"]);
}

#[test]
fn what_nltk_reads_is_read_alike_or_the_difference_is_named() {
    let scratch = fault("lig-nltk-differences");
    check(&scratch, "single.cfg", &[("/", 1), ("\\", 1)], &[]);
    check(&scratch, "tight.cfg", &[("x y", 1), ("z", 1)], &[]);
    check(&scratch, "tight2.cfg", &[("x y", 1)], &[]);
    check(&scratch, "parent.cfg", &[("x", 1)], &[]);
    check(&scratch, "double.cfg", &[("\\ xx", 1)], &["NLTK would keep it"]);
    check(&scratch, "flag.fcfg", &[("who hums", 1)], &[]);
}

#[test]
fn signs_in_a_feature_grammar_are_features_and_not_indices() {
    let counts = [("owls napped", 1), ("owl napped", 1), ("owls nap", 1), ("owl nap", 0)];
    check(&fault("lig-feature-grammar"), "g.fcfg", &counts, &[]);
}

#[test]
fn constraints_in_braces_are_read_and_subscripts_are_named() {
    let scratch = fault("tag-constraints");
    check(&scratch, "braces-na.tag", &[("x y", 0), ("y", 1)], &["add can adjoin nowhere"]);
    check(&scratch, "braces-oa.tag", &[("y", 0), ("x y", 1)], &[]);
    check(&scratch, "subscript.tag", &[("y", 1)], &["`S_NA`", "add can adjoin nowhere"]);
}

#[test]
fn an_error_names_its_cause_and_the_format_that_was_assumed() {
    let as_cfg = "read as the productions of a LIG or CFG, since its name ends in .cfg";
    let scratch = fault("message-wrong-format");
    check_refusal(&scratch, "bnf.cfg", &["not `::=`", "the arrow is `->`", as_cfg]);
    check_refusal(&scratch, "fat.cfg", &["not `=>`", "the arrow is `->`", as_cfg]);
    check_refusal(&scratch, "comment.lig", &["comments start with `#`", "ends in .lig"]);
    check_refusal(&scratch, "comment.tag", &["comments start with `#`", "the trees of a TAG"]);
    let scratch = fault("message-misleading-errors");
    check_refusal(&scratch, "bnf.cfg", &["not `::=`", as_cfg]);
    check_refusal(&scratch, "printed.cfg", &["the heading that NLTK prints", as_cfg]);
    check_refusal(&scratch, "sets.cfg", &["a set, not a production", as_cfg, "--from"]);
    check(&scratch, "weights.pcfg", &[("a a", 1)], &[]);
    check_refusal(&scratch, "mark.tag", &["the mark `!` goes before"]);
    let scratch = fault("message-misleading-help");
    check_refusal(&scratch, "numbered.cfg", &["`(1)`", "rule number"]);
    check_refusal(&scratch, "arrow.cfg", &[r"not `\rightarrow`", "the arrow is `->`"]);
    check_refusal(&scratch, "eps.tag", &["the empty string is written `ε`"]);
    check(&scratch, "star.tag", &[("x", 1), ("x x", 1)], &[]);
}

#[test]
fn tulipac_is_read_as_alto_reads_it() {
    let scratch = fault("tulipac-names");
    check(&scratch, "family.tag", &[("hums", 1)], &[]);
    check(&scratch, "twice.tag", &[("bye bye", 1), ("bye", 0)], &[]);
    let scratch = fault("tulipac-unmarked-leaf");
    check(&scratch, "site.tag", &[("hums", 0), ("NP_0 hums", 1)], &["the leaf NP of clause"]);
    check(&scratch, "word.tag", &[("hums", 0)], &["the leaf along of clause"]);
    let scratch = fault("tulipac-unselected-and-empty");
    check(
        &scratch,
        "unselected.tag",
        &[("Ada Ada hums", 0), ("Ada hums", 1)],
        &["pair is skipped"],
    );
    check(&scratch, "empty.tag", &[("hums", 1), ("*E* hums", 0)], &[]);
}

#[test]
fn tulipac_words_keep_their_features_at_every_anchor_and_when_empty() {
    let scratch = Scratch::new();
    scratch.write(
        "g.tag",
        "tree s: S { NP! [n=?n] V+ [n=?n] }  tree twice: S { NP! [n=?n] V+ V+ [n=?n] T { '*E*' } }
         tree np: NP [n=?n] { N+ [n=?n] }  tree idle: NP { D+ NP* NP* }
         tree clash: NP [n=a, n=b] { N+ }  tree both: NP { NP! NP! }  tree both: NP [n=pl] { NP! C! NP! }
         tree c: C+  family 'v, all': { s, twice }  family n: { np, clash, both }
         lemma go: <v, all> { word goes: [n=sg] word go: [n=pl] }
         word '*E*': np[n=pl]  word she: <n>[n=sg]  word and: c  word the: idle",
    );
    let counts = [
        ("she goes", 1),
        ("she goes goes", 1),
        ("she go go", 0),
        ("she goes go", 0),
        ("go", 1),
        ("go go", 1),
        ("goes", 0),
        ("she and she go", 1),
        ("she she go", 0),
    ];
    check(&scratch, "g.tag", &counts, &["idle has two feet", "clash is skipped", "a later tree"]);
}

fn xmg(folder: &str) -> String {
    format!("{folder}/g.xml --lemmas {folder}/l.xml --morphs {folder}/m.xml")
}

#[test]
fn xmg_is_read_as_tulipa_reads_it() {
    let hum = &[("hum", 1)];
    let scratch = fault("xmg-cat-not-one-atom");
    check(&scratch, &xmg("anchor-valt"), hum, &[]);
    check(&scratch, &xmg("anchor-catvar"), hum, &[]);
    check(&scratch, &xmg("lex-nocat"), hum, &["in the tree t, a `lex` node has no word"]);
    check(&scratch, &xmg("inner-nocat"), hum, &["in the tree t, a node has no `cat`"]);
    check(&fault("xmg-encoding"), "g.xml --lemmas l.xml --morphs latin9.xml", &[("œuvre", 1)], &[]);
    let scratch = fault("xmg-equation-node");
    check(&scratch, &xmg("eq-missing-node"), &[("bees hum", 1), ("bee hum", 0), ("hum", 0)], &[]);
    check(&scratch, &xmg("eq-typo"), &[("bee hum", 0)], &["an equation names: Subj"]);
    let scratch = fault("xmg-lex-word");
    check(&scratch, &xmg("lex-feature"), &[("hum along", 1), ("hum prt", 0)], &[]);
    check(&scratch, &xmg("lex-feature-only"), &[("hum along", 1)], &[]);
    let scratch = fault("xmg-marked-node-with-children");
    check(&scratch, &xmg("subst-children"), &[("hum to bees", 1), ("hum", 0)], &["in the tree t"]);
    let scratch = fault("xmg-unfilled-coanchor");
    check(&scratch, &xmg("coanchor-unfilled-2"), &[("hum along", 1), ("hum", 1)], &[]);
    check_refusal(&fault("xmg-mcset"), "g.xml", &["<mcset> pair is a multi-component set"]);
}

#[test]
fn one_odd_xmg_tree_never_refuses_the_grammar() {
    let scratch = fault("xmg-odd-node");
    for name in ["no-cat", "subst-children", "phon-leaf"] {
        check(
            &scratch,
            &format!("{name}.xml --lemmas lemmas.xml"),
            &[("nap", 1)],
            &["the tree odd"],
        );
    }
    let scratch = fault("xmg-odd-tree");
    check(&scratch, &xmg("outer-vs-bot"), &[("do hum", 1), ("hum", 0)], &[]);
    for (folder, tree) in
        [("subst-clash", "u"), ("foot-cat-differs", "u"), ("frame-only-entry", "f")]
    {
        check(&scratch, &xmg(folder), &[("hum", 1)], &[&format!("the tree {tree} is skipped")]);
    }
}

/// An XMG entry of the family `name`, from nodes such as `(subst:Name cat=np/pp,f=@X)`.
fn entry(name: &str, tree: &str) -> String {
    let feature = |feature: &str| {
        let (name, value) = feature.split_once('=').unwrap();
        let (atoms, variable) = value.split_once('@').unwrap_or((value, ""));
        let symbols: String =
            atoms.split('/').map(|atom| format!("<sym value='{atom}'/>")).collect();
        let value = match atoms {
            "" => format!("<sym varname='{variable}'/>"),
            _ if atoms.contains('/') => format!("<vAlt coref='{variable}'>{symbols}</vAlt>"),
            _ => symbols,
        };
        format!("<f name='{name}'>{value}</f>")
    };
    let nodes = tree.split('(').skip(1).map(|node| {
        let (kind, features) = node.trim_end_matches([' ', ')']).split_once(' ').unwrap();
        let kind = kind.replace(':', "' name='");
        let features: String = features.split(',').map(feature).collect();
        let ends = "</node>".repeat(node.matches(')').count());
        format!("<node type='{kind}'><narg><fs>{features}</fs></narg>{ends}")
    });
    format!(
        "<entry name='{name}'><family>{name}</family><tree>{}</tree></entry>",
        nodes.collect::<String>()
    )
}

#[test]
fn open_xmg_categories_count_each_derivation_once() {
    let scratch = Scratch::new();
    let grammar = [
        entry(
            "clause",
            "(nadj cat=s (subst cat=np/pp) (std cat=x/y@V (std cat=@V (lex cat=runs/walks))))",
        ),
        entry("np", "(std cat=np (lex lex=Ada))"),
        entry("pp", "(std cat=pp (lex lex=here))"),
        entry("x", "(nadj cat=x (lex lex=x) (foot cat=@F))"),
        entry("y", "(nadj cat=@R (lex lex=y) (foot cat=y))"),
        entry("and", "(nadj cat=@C (foot cat=@C) (lex lex=and) (subst cat=@C))"),
    ];
    scratch.write("g.xml", format!("<grammar>{}</grammar>", grammar.concat()));
    let counts = [
        ("Ada runs", 1),
        ("here walks", 1),
        ("Ada x runs", 2),
        ("Ada y y runs", 1),
        ("Ada x y runs", 0),
        ("Ada and Ada runs", 1),
        ("Ada and here runs", 0),
    ];
    check(&scratch, "g.xml", &counts, &["and:s can adjoin nowhere"]);
}

#[test]
fn an_xmg_equation_goes_to_the_side_of_the_anchor_that_it_names() {
    let scratch = Scratch::new();
    let particle = "(coanchor:P cat=p (lex cat=up))";
    let grammar = [
        entry("named", &format!("(std cat=s (anchor:anchor cat=v) {particle})")),
        entry("other", &format!("(std cat=s (anchor:V cat=v) {particle})")),
        entry("aux", "(nadj cat=v (lex cat=do) (foot cat=v))"),
    ];
    scratch.write("g.xml", format!("<grammar>{}</grammar>", grammar.concat()));
    for family in ["named", "other"] {
        let equation = |side| {
            format!(
                "<equation type='{side}' node_id='anchor'><fs><f name='m'><sym value='{side}'/></f></fs></equation>"
            )
        };
        let equations = equation("top") + &equation("bot");
        let anchor = format!("<anchor tree_id='family[@name={family}]'>{equations}</anchor>");
        scratch
            .write("l.xml", format!("<lemmas><lemma name='go' cat='v'>{anchor}</lemma></lemmas>"));
        check(&scratch, "g.xml --lemmas l.xml", &[("go up", 0), ("do go up", 1)], &[]);
    }
}

#[test]
fn a_lemma_settles_the_open_category_of_a_co_anchor() {
    let scratch = Scratch::new();
    let verb = entry("verb", "(std cat=s (anchor cat=v) (coanchor:P cat=p/adv))");
    let aux = entry("aux", "(nadj cat=adv (lex cat=right) (foot cat=adv))");
    scratch.write("g.xml", format!("<grammar>{verb}{aux}</grammar>"));
    for (category, with_adverb) in [("", 0), ("cat='p'", 0), ("cat='adv'", 1)] {
        let co_anchor = format!("<coanchor node_id='P' {category}><lex>up</lex></coanchor>");
        let anchor = format!("<anchor tree_id='family[@name=verb]'>{co_anchor}</anchor>");
        scratch
            .write("l.xml", format!("<lemmas><lemma name='go' cat='v'>{anchor}</lemma></lemmas>"));
        check(&scratch, "g.xml --lemmas l.xml", &[("go up", 1), ("go right up", with_adverb)], &[]);
    }
}
