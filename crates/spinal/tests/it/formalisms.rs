//! The commands on a CCG and on a head grammar.

use crate::support::Scratch;

/// Both give `w w` the weight 0.25 for each word of `w`, which adds up to 1.
fn weighted() -> (Scratch, [&'static str; 2]) {
    let scratch = Scratch::new();
    let weigh =
        |line: &str| format!("{line}{}\n", if line.contains("=> V") { " [0.25]" } else { "" });
    scratch.write("w.ccg", scratch.read("twice.ccg").lines().map(weigh).collect::<String>());
    let rules =
        ["a", "b"].map(|x| format!("S -> '{x}' ^ '{x}' [0.25] | wrap(S, '{x}' ^)* '{x}' [0.25]\n"));
    scratch.write("w.hg", rules.concat());
    (scratch, ["w.ccg", "w.hg"])
}

fn is_log_of(value: &serde_json::Value, expected: f64) -> bool {
    value.as_f64().is_some_and(|log| (log - expected.ln()).abs() < 1e-9)
}

#[test]
fn prefixes_are_weighed_under_every_strategy() {
    let (scratch, grammars) = weighted();
    for grammar in grammars {
        let runs =
            scratch.run(&format!("surprisal {grammar} 'a b a b' -s all,auto --format json")).json();
        assert_eq!(runs.len(), 16);
        for run in runs {
            let prefixes = run["log_prefix_weights"].as_array().unwrap().iter();
            let mut pairs = prefixes.zip([1.0, 0.5, 0.125, 0.09375]);
            assert!(
                pairs.all(|(log, weight)| is_log_of(log, weight))
                    && is_log_of(&run["log_weight"], 0.0625),
                "{run}"
            );
        }
    }
}

#[test]
fn lattices_are_parsed_with_and_without_cycles() {
    let (scratch, grammars) = weighted();
    let patterns = [("a _ _ _", "2", 0.125), ("(a | b)*", "infinite", 1.0)];
    for (grammar, (pattern, count, weight)) in
        grammars.iter().flat_map(|one| patterns.map(|pattern| (one, pattern)))
    {
        let runs = scratch
            .run(&format!(
                "parse {grammar} --pattern '{pattern}' -s all,auto --trees 1 --format json"
            ))
            .json();
        assert!(runs.len() == 16 && runs.iter().all(|run| run["derivations"] == count && is_log_of(&run["log_weight"], weight)), "{runs:?}");
    }
    let run = |strategy| {
        scratch.run(&format!(
            "parse extraction.ccg --pattern 'Ada _ the _' -s {strategy} --format json"
        ))
    };
    let counts = ["auto", "r-td-bu"].map(|strategy| run(strategy).field("derivations"));
    assert!(
        counts[0] == counts[1] && counts[0][0] != "0" && run("auto").field("way")[0] == "unfolded"
    );
}

#[test]
fn drawn_sentences_train_a_file_that_keeps_its_comments() {
    let (scratch, grammars) = weighted();
    for grammar in grammars {
        let drawn = scratch.run(&format!("generate {grammar} --random 200 --seed 1")).out;
        let is_twice = |line: &str| line[..line.len() / 2] == line[line.len() / 2 + 1..];
        let short = drawn.lines().filter(|line| line.len() == 3).count();
        assert!(drawn.lines().all(is_twice) && (75..125).contains(&short), "{drawn}");
    }
    scratch.write("seen.txt", "a a\na a\na a\nb a b a");
    scratch.write("g.ccg", ":- S\na => S [2] {x}\na => S/S# near\nb => S/S {y}");
    scratch.write("g.hg", "S -> 'a' ^ 'a'|'b' ^ 'b' [2] # twice\n  | wrap(S, 'a' ^)* 'a'");
    for (name, trained) in [
        (
            "ccg",
            ":- S\na => S [1] {x}\na => S/S [0.666666666666667] # near\nb => S/S {y} [0.333333333333333]",
        ),
        ("hg", "S -> 'a' ^ 'a' [0.6] |'b' ^ 'b' [0.2] # twice\n  | wrap(S, 'a' ^)* 'a' [0.2]"),
    ] {
        scratch.run(&format!("train g.{name} --input seen.txt --iterations 2 -o new.{name}"));
        assert_eq!(scratch.read(&format!("new.{name}")).trim_end(), trained);
    }
}

#[test]
fn tables_are_shown_and_compared_and_prefixes_are_tried() {
    let (scratch, grammars) = weighted();
    for (grammar, plain) in grammars.into_iter().zip(["twice.ccg", "twice.hg"]) {
        assert!(
            scratch
                .run(&format!("compare {grammar} 'a b a b' -s all"))
                .out
                .contains("all 15 strategies agree")
        );
        assert!(
            scratch.run(&format!("table {grammar} 'a a' --format csv")).out.lines().count() > 20
        );
        assert_eq!(scratch.run(&format!("diff {grammar} {plain} 'a b a b'")).code, 0);
        assert_eq!(scratch.run(&format!("diff {grammar} 'a b a b' -s u-bu-bu,r-td-bu")).code, 1);
        let tried =
            scratch.run(&format!("prefix {grammar} -s u-bu-bu --max-length 4 --format json"));
        assert!(tried.field("inputs")[0].as_u64() > Some(0), "{}{}", tried.out, tried.err);
    }
}

#[test]
fn a_proof_keeps_its_words_as_text_in_every_format() {
    let scratch = Scratch::new();
    scratch.write("odd.ccg", ":- S, N\n<b>& => S/N\n$x_1% => N");
    let drawn = |flags: &str| scratch.run(&format!("parse odd.ccg '<b>& $x_1%' {flags}")).out;
    assert!(
        drawn("--ascii")
            .ends_with("  <b>&  $x_1%\n  ----  -----\n  S/N     N\n  ---------->\n       S\n"),
        "{}",
        drawn("--ascii")
    );
    let (svg, latex) = (drawn("--format svg"), drawn("--format latex"));
    assert!(svg.contains(">&lt;b&gt;&amp;<") && svg.matches("class=\"bar\"").count() == 3, "{svg}");
    assert!(
        latex.contains(r"\textit{\$x\_1\%}") && latex.matches(r"\hrulefill").count() == 3,
        "{latex}"
    );
    scratch.run("report odd.ccg '<b>& $x_1%' -o odd.html");
    assert!(scratch.read("odd.html").contains(r#"class=\"bar\""#));
}

#[test]
fn a_wide_proof_is_drawn_in_parts_that_fit() {
    let sentence = "Ada says Boris says ".repeat(8) + "Ada slept";
    let out = Scratch::new().run(&format!("parse extraction.ccg '{sentence}' --eisner")).out;
    let proof: Vec<_> = out.lines().skip_while(|line| *line != "derivation 1").collect();
    assert!(proof.iter().all(|line| line.chars().count() <= 110) && out.contains("= (2)"), "{out}");
    assert_eq!(proof.concat().matches("says").count(), 16);
}
