//! A program written against the first release, which uses all that it exported. It is never edited.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use spinal::{
    Count, Error, ErrorKind, Grammar, LoadOptions, Options, Parse, Parser, Strategy, TableUpdate,
    Tree,
};
use spinal_testkit::fixtures;

fn parser(grammar: &Grammar, strategy: &str, options: &Options) -> Result<Parser, Error> {
    let strategies: Vec<Strategy> = Strategy::named(strategy)?;
    Parser::new(grammar, &strategies[0], options)
}

fn count(parse: &Parse) -> Option<u64> {
    parse.derivations().to_u64()
}

#[test]
fn its_types_keep_their_traits() {
    fn shared<T: Debug + Send + Sync + Unpin + 'static>() {}
    fn value<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn plain<T: Copy + Eq>() {}
    fn default<T: Default>() {}
    fn equal<T: Eq>() {}
    fn error<T: std::error::Error>() {}
    let _ =
        [shared::<Parser>, shared::<Grammar>, shared::<Strategy>, error::<Error>, equal::<Tree>];
    let _ = [value::<Count>, value::<Error>, value::<Options>, value::<LoadOptions>];
    let _ = [value::<Parse>, value::<Tree>, plain::<ErrorKind>, plain::<TableUpdate>];
    let _ = [default::<Options>, default::<LoadOptions>, default::<Strategy>];
    let parser =
        parser(&Grammar::from_text("S -> S S | 'a'").unwrap(), "u-td-td", &Options::new()).unwrap();
    let counts =
        ["a", "a a", "a a a"].map(|text| parser.parse(text).unwrap().derivations().clone());
    assert_eq!((BTreeSet::from(counts.clone()).len(), HashSet::from(counts).len()), (2, 2));
}

#[test]
fn it_parses_a_lig() -> Result<(), Box<dyn std::error::Error>> {
    let grammar = Grammar::load(fixtures().join("grammars/anbncndn.lig"))?;
    let warnings: Vec<String> = grammar.warnings();
    let options = Options::default().trees(3).paper_rules(true).reduce(false);
    let parser = Parser::new(&grammar.clone(), &Strategy::default(), &options)?;
    let parse: Parse = parser.parse("a b c d")?;
    let sizes: [Option<u64>; 2] = [parse.call_items(), parse.return_items()];
    assert_eq!((parse.accepted(), parse.read(), sizes), (true, 4, [Some(32), Some(24)]));
    let trees: &[Tree] = parse.trees();
    assert_eq!((trees.len(), trees[0].derivation(), warnings.len()), (1, None, 0));
    assert!(trees[0].derived().starts_with("(S[] (A[] a) (S[p]"));
    assert_eq!((parse.derivations().to_string(), parser.recognize("a b d")?), ("1".into(), false));
    assert_eq!(
        (Strategy::default().name(), Strategy::named("all")?.len()),
        ("u-earley-earley", 15)
    );

    let schemata =
        Strategy::from_schema(&std::fs::read_to_string(fixtures().join("stored/schema-1.ron"))?)?;
    let other = Grammar::load_with(
        fixtures().join("grammars/anbncndn.lig"),
        &LoadOptions::new().start("Q"),
    )?;
    assert_eq!(count(&Parser::new(&other, &schemata[0], &options)?.parse("")?), Some(1));
    let cyclic = Grammar::from_text("S -> S | 'a'")?;
    let endless = Parser::new(&cyclic, &schemata[0], &options)?.parse("a")?;
    assert!(endless.derivations().is_infinite() && endless.trees().len() == 3);
    Ok(())
}

#[test]
fn it_parses_tags_with_lexicons() -> Result<(), Error> {
    let english = Grammar::load(fixtures().join("grammars/english.tag"))?;
    let with = |options: Options, text| parser(&english, "u-earley-earley", &options)?.parse(text);
    assert!(!with(Options::new(), "John like Mary")?.accepted());
    assert_eq!(count(&with(Options::new().no_features(true), "John like Mary")?), Some(2));
    assert!(!with(Options::new().tagged(true), "John/V likes/V Mary/V")?.accepted());
    assert!(with(Options::new().trees(1), "John likes Mary")?.trees()[0].derivation().is_some());

    let xmg = fixtures().join("formats/xmg");
    let options =
        LoadOptions::default().xmg_lexicon(xmg.join("lemmas.xml"), xmg.join("morphs.xml"));
    Grammar::load_with(xmg.join("grammar.xml"), &options.root_features("mode=ind"))?;
    Ok(())
}

#[test]
fn it_edits_an_lr_table() -> Result<(), Error> {
    let grammar = Grammar::from_text(r#"alpha = (S "a")  left = (S "b" S*)"#)?;
    let mut parser = parser(&grammar, "lr", &Options::new())?;
    assert!(parser.recognize("b a")?);
    let TableUpdate { states_kept, states_reset, .. } = parser.remove_tree("left")?;
    assert!(states_kept + states_reset > 0usize && !parser.recognize("b a")?);
    let _: (TableUpdate, usize) = (parser.add_tree(&grammar, "left")?, parser.collect_states());
    assert!(parser.recognize("b a")?);
    let update: Option<TableUpdate> = parser.update(&Grammar::from_text(r#"alpha = (S "c")"#)?)?;
    assert!(update.is_some() && parser.recognize("c")?);
    Ok(())
}

#[test]
fn its_errors_keep_their_kinds() -> Result<(), Error> {
    let dense = Grammar::load(fixtures().join("workloads/dense.tag"))?;
    let kind = |strategy, options: Options| {
        let parse = parser(&dense, strategy, &options).and_then(|one| one.parse(&"a ".repeat(12)));
        parse.err().map(|error| error.kind())
    };
    assert_eq!(Grammar::from_text("S -> \"a").unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(Grammar::load("no such file").unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(kind("no-such", Options::new()), Some(ErrorKind::Usage));
    assert_eq!(kind("single-wrap", Options::new()), Some(ErrorKind::Usage));
    assert_eq!(kind("single-wrap", Options::new().restrict(true)), None);
    let options = Options::new;
    for limited in
        [options().max_items(100), options().max_memory(1000), options().timeout(Duration::ZERO)]
    {
        assert_eq!(kind("u-td-td", limited), Some(ErrorKind::Limit));
    }
    Ok(())
}
