//! `spinal report` without a browser: the data in its page, against the other commands.

use std::collections::BTreeSet;
use std::process::{Command, Output};

use serde_json::{Value, json};

const ABCD: [&str; 2] = ["anbncndn.lig", "a a b b c c d d"];
const DENSE: &str = "../workloads/dense.lig";

fn spinal(command: &str, arguments: &[&[&str]]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_spinal"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/grammars"))
        .arg(command)
        .args(arguments.concat())
        .output()
        .unwrap()
}

fn records(command: &str, input: &[&str], more: &[&str]) -> Vec<Value> {
    let output = spinal(command, &[input, more, &["--format", "json"]]).stdout;
    serde_json::Deserializer::from_slice(&output).into_iter().map(Result::unwrap).collect()
}

fn page(input: &[&str], more: &[&str], code: i32) -> String {
    let output = spinal("report", &[input, more, &["-o", "-"]]);
    assert_eq!(output.status.code(), Some(code), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The data, up to the first `<` after its start.
fn data(page: &str) -> Value {
    let (_, rest) = page.split_once("id=\"data\">").unwrap();
    serde_json::from_str(rest.split_once('<').unwrap().0).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

#[test]
fn items_and_map_are_those_of_table() {
    let report = data(&page(&ABCD, &["-s", "all"], 0));
    assert_eq!(list(&report["strategies"]).len(), 15);
    let results = list(&report["sentences"][0]["results"]);
    for (strategy, result) in list(&report["strategies"]).iter().zip(results) {
        let rows = records("table", &ABCD, &["-s", strategy["name"].as_str().unwrap()]);
        let fields = ["number", "start", "end", "item", "parts", "conditions"];
        let embedded = list(&result["table"]["items"]).iter();
        assert_eq!(
            embedded.map(|item| [0, 1, 2, 5, 9, 10].map(|at| &item[at])).collect::<Vec<_>>(),
            rows.iter().map(|row| fields.map(|field| &row[field])).collect::<Vec<_>>()
        );
        for cell in list(&result["table"]["cells"]) {
            let within = rows.iter().filter(|row| row["start"] == cell[0] && row["end"] == cell[1]);
            assert_eq!(within.clone().count(), cell[2]);
            assert_eq!(within.filter(|row| row["useful"] == true).count(), cell[3]);
        }
    }
}

#[test]
fn every_pair_differs_as_diff_says() {
    let input = ["nederhof.tag", "a d b e c"];
    let names = ["u-bu-bu", "u-earley-earley", "r-td-bu", "lr", "single-wrap"];
    let report = data(&page(&input, &["-s", &names.join(",")], 0));
    let differences = &report["sentences"][0]["differences"];
    assert_eq!(list(&differences["pairs"]).len(), 10);
    for pair in list(&differences["pairs"]) {
        let two = ["left", "right"].map(|side| names[number(&pair[side])]).join(",");
        let (found, expected) = (&pair["difference"], &records("diff", &input, &["-s", &two])[0]);
        for field in ["only", "common", "projected"] {
            assert_eq!(found[field], expected[field], "{field} of {two}");
        }
        for (side, name) in ["left", "right"].into_iter().enumerate() {
            let listed = list(&found["listed"][side]).iter().map(|key| {
                json!([key[0], key[1], differences["texts"][number(&key[2])]]).to_string()
            });
            let printed = list(&expected["groups"]).iter().flat_map(|group| {
                let keys = list(&group[name]).iter();
                keys.map(|key| json!([group["start"], group["end"], key]).to_string())
            });
            assert_eq!(listed.collect::<BTreeSet<_>>(), printed.collect(), "{two}");
        }
    }
}

#[test]
fn a_bounded_table_keeps_useful_items_of_every_cell() {
    let report = data(&page(&[DENSE, "a a a a a a"], &["-s", "u-bu-bu", "--embed", "1500"], 0));
    let result = &report["sentences"][0]["results"][0];
    let (items, cells) = (list(&result["table"]["items"]), list(&result["table"]["cells"]));
    assert_eq!(items.len(), 1500);
    assert_eq!(cells.iter().map(|cell| number(&cell[2])).sum::<usize>(), result["size"]["items"]);
    let antecedents = items.iter().flat_map(|item| list(&item[9]).iter().chain(list(&item[10])));
    let needed: BTreeSet<_> = antecedents.map(number).collect();
    assert!(items.iter().all(|item| item[3] == 1 || needed.contains(&number(&item[0]))));
    for cell in cells.iter().filter(|cell| cell[3] != 0) {
        assert!(items.iter().any(|item| item[1] == cell[0] && item[2] == cell[1]), "{cell}");
    }
}

#[test]
fn a_long_sentence_has_a_small_map() {
    let sentence = ["a ", "b ", "c ", "d "].map(|word| word.repeat(250)).concat();
    let report = data(&page(&[ABCD[0], &sentence], &["-s", "u-td-td", "--trees", "0"], 0));
    let result = &report["sentences"][0]["results"][0];
    let cells = list(&result["table"]["cells"]);
    assert_eq!(cells.iter().map(|cell| number(&cell[1])).max(), Some(31));
    assert_eq!(cells.iter().map(|cell| number(&cell[2])).sum::<usize>(), result["size"]["items"]);
}

#[test]
fn two_runs_differ_only_in_times() {
    let [one, other] = ["1", "4"].map(|jobs| {
        let page = page(&["english.tag", "who sleeps", "him sleeps"], &["-j", jobs], 0);
        let parts = page.split("\"ms\":\"");
        parts
            .map(|part| part.trim_start_matches(|c| matches!(c, '0'..='9' | '.')))
            .collect::<String>()
    });
    assert!(one == other);
}

#[test]
fn words_cannot_end_the_data() {
    let words = ["</script>", "<!--", "<script>", "{{}}", "\"", "PRP$"];
    let page = page(&[ABCD[0], &words.join(" ")], &[], 0);
    assert_eq!(data(&page)["sentences"][0]["words"], json!(words));
    assert_eq!((page.matches("</script>").count(), page.matches("<!--").count()), (2, 0));
    assert!(page.contains("default-src 'none'"));
}

#[test]
fn a_limit_stops_one_run_and_not_the_page() {
    let input = [DENSE, &"a ".repeat(12), "a"];
    let report = data(&page(&input, &["-s", "u-td-td", "--max-items", "1000"], 3));
    let result = |sentence: usize| &report["sentences"][sentence]["results"][0];
    assert!(result(0)["absent"].as_str().unwrap().contains("--max-items"));
    assert_eq!(result(1)["derivations"], "1");
}

#[test]
fn a_page_is_written_though_no_strategy_can_be_prepared() {
    let report = data(&page(&["nederhof.tag", "a b c"], &["-s", "lr", "--max-memory", "1"], 3));
    let absent = &report["sentences"][0]["results"][0]["absent"];
    assert!(absent.as_str().unwrap().contains("--max-memory"));
}

#[test]
fn strategies_that_disagree_exit_as_in_compare() {
    let (input, more) =
        (["../workloads/dense.tag", "a a a a a a"], ["-s", "lr,single-wrap", "--restrict"]);
    assert_eq!(spinal("compare", &[&input, &more]).status.code(), Some(1));
    assert_eq!(data(&page(&input, &more, 1))["sentences"][0]["agreed"], false);
}

#[test]
fn bad_usage_is_refused() {
    let cases: [(&[&str], _); 3] = [
        (&[], "-o FILE.html"),
        (&["-o", "-", "--recognize"], "--recognize"),
        (&["-o", "-", "--format", "json"], "no format json"),
    ];
    for (more, message) in cases {
        let output = spinal("report", &[&ABCD, more]);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        assert!(String::from_utf8_lossy(&output.stderr).contains(message));
    }
}
