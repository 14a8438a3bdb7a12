//! Where the tests' files are, and the conformance cases in them.

use std::path::{Path, PathBuf};

use serde_json::Value;

/// The repository's `fixtures/` folder.
pub fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures")
}

/// The folder of other people's grammars. Panics unless `SPINAL_CORPORA` names one.
pub fn corpora() -> PathBuf {
    let path =
        PathBuf::from(std::env::var_os("SPINAL_CORPORA").expect("SPINAL_CORPORA is not set"));
    assert!(path.is_dir(), "SPINAL_CORPORA is {}, which is not a folder", path.display());
    path
}

/// One line of a `.jsonl` file in `fixtures/conformance`.
#[derive(Clone, Debug)]
pub struct Case {
    /// The grammar's file.
    pub grammar: PathBuf,
    /// The sentence's words.
    pub words: Vec<String>,
    /// The whole line, as in `case.fields["derivations"]`.
    pub fields: Value,
}

impl std::fmt::Display for Case {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} on {}", self.fields["grammar"], self.fields["sentence"])
    }
}

/// The cases of a file such as `lig.jsonl`, in order. Panics if there are none.
pub fn conformance(file: &str) -> Vec<Case> {
    let path = fixtures().join("conformance").join(file);
    let folder = path.parent().expect("a folder");
    let text = std::fs::read_to_string(&path).expect("a conformance file");
    let case = |line: &str| {
        let fields: Value = serde_json::from_str(line).expect("a line of JSON");
        let string = |field: &str| fields[field].as_str().expect("a string");
        let words = string("sentence").split_whitespace().map(str::to_owned).collect();
        Case { grammar: folder.join(string("grammar")), words, fields }
    };
    let cases: Vec<Case> = text.lines().map(case).collect();
    assert!(!cases.is_empty(), "{file} has no cases");
    cases
}
