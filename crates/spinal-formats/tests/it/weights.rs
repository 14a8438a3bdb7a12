//! Weights as each format writes them.

use spinal_deduce::Budget;
use spinal_formats::{Source, read_lig, read_tag, write_lig, write_tag};

fn lig(name: &str, text: &str) -> Result<String, String> {
    let loaded =
        read_lig(&Source::from_text(name, text), None).map_err(|errors| errors.to_string())?;
    Ok(write_lig(&loaded.value).lines().skip(1).collect::<Vec<_>>().join("; "))
}

#[test]
fn white_space_tells_a_weight_from_a_stack_except_in_a_pcfg() {
    for (name, text, expected) in [
        (
            "g.lig",
            "S -> 'x' [.4] | [2.5e-7] | 'y'",
            r#"S -> "x" [0.4]; S -> ε [2.5e-7]; S -> "y" [1]"#,
        ),
        ("g.lig", "S -> S[1] [0]", "S[] -> S[1] [0]"),
        ("g.lig", "S -> S[1]", "S[] -> S[1]"),
        ("g.pcfg", "S -> S[0.5] | [.5]'x'", r#"S -> S [0.5]; S -> "x" [0.5]"#),
        ("g.pcfg", "S[1] -> S[1]", "S[1] -> S[1]"),
        ("g.pcfg", r"S -> '\' [0.5] | '/'S[0.5]", r#"S -> "\\" [0.5]; S -> "/" S [0.5]"#),
    ] {
        assert_eq!(lig(name, text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_bad_weight_is_an_error_with_its_place() {
    for (text, cause, place) in [
        ("S -> 'x' [-0.4]", "is negative", "1:11"),
        ("S -> 'x' [NaN]", "is no number", "1:11"),
        ("S -> 'x' [inf]", "is no number", "1:11"),
        ("S -> 'x' [0,4]", "is no number", "1:11"),
        ("S -> 'x' [1e999]", "out of range", "1:11"),
        ("S -> 'x' [1e-999]", "out of range", "1:11"),
        ("S -> 'x' [0.4", "not closed", "1:10"),
        ("S -> 'x' [0.4] [0.5]", "its one weight", "1:16"),
        ("S -> 'x' [0.4] 'y'", "its one weight", "1:16"),
        ("S -> 'x' [0.4]\nS -> 'x' [0.5]", "already on line 1, with the weight 0.4", "2:6"),
    ] {
        let error = lig("g.lig", text).unwrap_err();
        assert!(error.contains(cause) && error.contains(place), "{text}: {error}");
    }
}

#[test]
fn normal_form_and_reduction_keep_each_weight_once() {
    let text = "S[..] -> 'a' S[..p q] [0.3] | T[..] [0.7]\nT[p q] -> 'b' 'c' [0.2]";
    let written = read_lig(&Source::from_text("g.lig", text), None).unwrap().value;
    let normal = written.normal_form(&Budget::default()).unwrap();
    for grammar in [normal.to_lig(), normal.reduce(&Budget::default()).unwrap().to_lig()] {
        let text = write_lig(&grammar);
        assert!(["[0.3]", "[0.7]", "[0.2]"].iter().all(|weight| text.matches(weight).count() == 1));
    }
}

#[test]
fn a_tags_weights_read_back_as_written() {
    let text = "%start S
a = (S \"a\" N!) [0.5]
[x] = (S@OA S* \"b\") [1]
n = (N ε) [2.5e-7]
%site start = a [0.25]
%site a 0 = [x] [0.5], ε [0]
%site a 2 = n [3]
";
    let read = read_tag(&Source::from_text("g.tag", text), None).unwrap().value;
    assert_eq!(write_tag(read.templates()), text);
}

#[test]
fn a_bad_weight_in_a_tag_is_an_error_with_its_place() {
    let trees = "a = (S N! V<>) b = (S S*) n = (N 'n')\n";
    for (text, cause, place) in [
        ("c = (S 'c') [-1]", "is negative", "2:14"),
        ("c = (S 'c') [much]", "is no number", "2:14"),
        ("c = (S 'c') [1] [2]", "its one weight", "2:17"),
        ("c = (S 'c' [1])", "follows its last `)`", "2:12"),
        ("%word 'w' = a [nan]", "is no number", "2:16"),
        ("%word 'w' = a [0.1] %word 'v' 'w' = a [0.2]", "with the weight 0.1", "2:37"),
        ("%site c 0 = b [1]", "the tree c is not declared", "2:7"),
        ("%site a 3 = b [1]", "a has no site at 3", "2:9"),
        ("%site a 1 = b [1]", "does not admit b", "2:13"),
        ("%site a 1 = ε [1]", "must take a tree", "2:13"),
        ("%site a 0 = b, ε [1]", "has no weight", "2:13"),
        ("%site a 0 = b [1], b [1]", "choice is weighed twice", "2:20"),
        ("%site a 0 = b [1] %site a 0 = ε [1]", "site is weighed twice", "2:25"),
    ] {
        let source = Source::from_text("g.tag", trees.to_owned() + text);
        let error = read_tag(&source, None).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains(place), "{text}: {error}");
    }
}
