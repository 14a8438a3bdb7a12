//! The schema language: what it makes of the paper's grammar, and what it refuses.

mod faults;

use std::sync::Arc;

use spinal_automata::{Automaton, BUILT_IN_SCHEMATA, CompileError, Schema};
use spinal_deduce::{Budget, LimitReached, Limits};
use spinal_formats::{Source, read_lig};

fn compile_example(schema: &Schema) -> Result<Automaton, CompileError> {
    let source = Source::read(spinal_testkit::fixtures().join("conformance/anbncndn.lig")).unwrap();
    schema.compile(
        &Arc::new(read_lig(&source, None).unwrap().value.normal_form(&Budget::default()).unwrap()),
        &Budget::default(),
    )
}

fn built_in() -> Vec<Schema> {
    BUILT_IN_SCHEMATA.iter().flat_map(|(_, text)| Schema::parse(text).unwrap()).collect()
}

#[test]
fn the_files_define_the_papers_fifteen_strategies_and_its_six_claims() {
    let names = |test: &dyn Fn(&Schema) -> bool| {
        built_in()
            .iter()
            .filter(|schema| test(schema))
            .map(Schema::name)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let nine = "u-bu-bu u-bu-td u-bu-earley u-td-bu u-td-td u-td-earley u-earley-bu u-earley-td u-earley-earley";
    assert_eq!(names(&|schema| schema.groups().contains(&"nine".into())), nine);
    assert_eq!(
        names(&|schema| schema.groups().contains(&"all".into())),
        format!("{nine} l-bu-td l-td-td l-earley-td r-bu-bu r-td-bu r-earley-bu")
    );
    assert_eq!(
        names(&|schema| schema.claims_correct_prefix() == Some(true)),
        "u-td-td u-td-earley u-earley-td u-earley-earley l-td-td l-earley-td"
    );
}

#[test]
fn table_vi_of_the_paper() {
    let schema = built_in().into_iter().find(|schema| schema.name() == "u-earley-earley").unwrap();
    let automaton = compile_example(&schema).unwrap();
    let rows: Vec<_> = automaton
        .listing()
        .map(|row| format!("({}) {:5} {}", row.name, row.rule, row.text))
        .collect();
    assert_eq!(rows.len(), 37);
    insta::assert_snapshot!(rows.join("\n"));
}

#[test]
fn a_transition_made_twice_is_one_transition() {
    let text = BUILT_IN_SCHEMATA[0].1.replace("word(r, z)", "word(r, z), nonterminal(X)");
    assert_eq!(compile_example(&Schema::parse(&text).unwrap()[0]).unwrap().listing().count(), 37);
}

#[test]
fn compiling_counts_its_memory_and_its_fruitless_joins() {
    let text: String = (0..300).map(|n| format!("S -> 'a{n}' S\n")).collect();
    let lig = read_lig(&Source::from_text("wide.lig", &text), None).unwrap().value;
    let grammar = Arc::new(lig.normal_form(&Budget::default()).unwrap());

    // Two transitions for each pair of a child and a production.
    let direct = built_in().into_iter().find(|schema| schema.name() == "direct").unwrap();
    let mut limits = Limits::default();
    limits.max_memory = Some(4 << 20);
    let refusal = direct.compile(&grammar, &Budget::new(limits)).err();
    assert_eq!(refusal, Some(CompileError::Limit(LimitReached::Memory(4 << 20))));

    // No production has nine children, but each is tried for each word.
    let text = BUILT_IN_SCHEMATA[0].1.replace("word(r, z)", "word(r, z), production(t, B, 9)");
    let budget = Budget::default();
    let automaton = Schema::parse(&text).unwrap()[0].compile(&grammar, &budget).unwrap();
    assert!(budget.steps() > 300 * 600);
    assert!(budget.held() > 50 * automaton.listing().count());
}
