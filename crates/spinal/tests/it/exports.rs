//! Users' text stays text in every format.

use crate::support::Scratch;

const WORDS: [&str; 6] = ["=1+1", "<script>", "a_b", "\"", "(", "&amp;\\"];
const SENTENCE: &str = r#"'=1+1 <script> a_b " ( &amp;\'"#;

fn hostile() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "odd.lig",
        r#"S[..] -> "=1+1" PRP$[..p] "&amp;\\"
PRP$[..p] -> "<script>" "a_b" '"' a_b[..]
a_b[] -> "("
"#,
    );
    scratch
}

#[test]
fn svg_is_xml_with_the_words_as_text() {
    let scratch = hostile();
    let svg = scratch.run(&format!("parse odd.lig {SENTENCE} --format svg")).out;
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = |italic| {
        document
            .descendants()
            .filter(move |node| {
                node.has_tag_name("text") && node.has_attribute("font-style") == italic
            })
            .filter_map(|node| node.text())
    };
    assert_eq!(texts(true).collect::<Vec<_>>(), WORDS);
    assert!(texts(false).any(|text| text == "PRP$[p]"));
    let plot = scratch.run("growth odd.lig '<script>^n' --sizes 1,2 --format svg").out;
    assert!(
        roxmltree::Document::parse(&plot)
            .unwrap()
            .descendants()
            .any(|node| node.text() == Some("words of <script>^n"))
    );
}

#[test]
fn csv_reads_back_and_holds_no_formula() {
    let out = hostile().run(&format!("compare odd.lig {SENTENCE} -s direct --format csv")).out;
    let rows: Vec<_> =
        csv::Reader::from_reader(out.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!((rows.len(), &rows[0][0], &rows[0][3]), (1, &*format!("'{}", WORDS.join(" ")), "1"));
}

#[test]
fn brackets_dot_latex_and_markdown_escape_what_they_must() {
    let scratch = hostile();
    let trees = ["brackets", "dot", "latex"]
        .map(|format| format!("parse odd.lig {SENTENCE} --format {format}"));
    let tables = ["markdown", "latex"].map(|format| {
        format!("prefix odd.lig {SENTENCE} '<script> a_b' -s r-bu-bu --format {format}")
    });
    insta::assert_snapshot!(
        trees.iter().chain(&tables).map(|arguments| scratch.run(arguments).out).collect::<String>()
    );
}

#[test]
fn ascii_output_is_ascii_and_json_keeps_its_values() {
    let scratch = Scratch::new();
    let commands = [
        "compile anbncndn.lig -s u-bu-bu",
        "table anbncndn.lig abcd",
        "parse dutch.tag 'dat Jan Piet zag zwemmen'",
        "parse anbncndn.lig 'ä 語'",
        "trace nederhof.tag 'a d b e c' -s lr-backtrack",
        "lr nederhof.tag --states",
    ];
    for arguments in commands {
        let ran = scratch.run(&format!("{arguments} --ascii"));
        assert!(
            ran.out.is_ascii() && ran.out.contains("\\u{") == arguments.contains('ä'),
            "{}",
            ran.out
        );
        let [plain, ascii] =
            ["", "--ascii"].map(|flag| scratch.run(&format!("{arguments} --format json {flag}")));
        assert!(ascii.out.is_ascii() && ascii.json() == plain.json());
    }
}

#[test]
fn a_control_character_never_reaches_the_terminal() {
    let ran = Scratch::new().run("parse anbncndn.lig 'a \u{1b}[2J'");
    assert!(!(ran.out + &ran.err).contains('\u{1b}'));
}

#[test]
fn words_stay_text_in_lr_states() {
    let scratch = Scratch::new();
    scratch.write("odd.tag", r#"alpha = (S "\"]; x\\" (S "&lt;"))  beta = (S@NA "b" S*)"#);
    let dot = scratch.run("lr odd.tag --format dot").out;
    insta::assert_snapshot!(dot);
}

#[test]
fn latex_spells_out_greek_letters_and_small_ones() {
    let scratch = crate::reading::fault("output-latex-greek");
    let out = scratch.run("parse g.lig x --trees 1 --format latex --standalone").out;
    assert!(out.is_ascii() && out.contains(r"\ensuremath{{\gamma}}\textsubscript{1}"), "{out}");
    let letters: String = ('α'..='ω').chain('Α'..='Ρ').chain('Σ'..='Ω').chain('₀'..='₉').collect();
    scratch.write("all.cfg", format!("S -> '{letters}ⁿ²⟨∅⟩'"));
    scratch.write("bar.cfg", "X\u{304} -> 'x'");
    assert!(scratch.run("parse bar.cfg x --format latex").out.contains(r"[{\={X}}"));
    let ran = scratch.run(&format!("parse all.cfg {letters}ⁿ²⟨∅⟩ --format latex"));
    assert!(ran.code == 0 && ran.out.is_ascii(), "{ran:?}");
}

#[test]
fn a_lig_says_when_two_derivations_draw_one_tree() {
    let scratch = crate::reading::fault("output-same-tree");
    let trees = scratch.run("parse g.lig b --trees 5 --format json").field("trees")[0].clone();
    assert_eq!([0, 1].map(|place| trees[place]["same_tree_as"].as_u64()), [None, Some(1)]);
}
