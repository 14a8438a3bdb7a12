//! The user's file, and drafts.

use serde_json::json;

use super::{PAIRS, Served, check};
use crate::support::Scratch;

#[test]
fn a_save_never_replaces_a_change_made_elsewhere() {
    let scratch = Scratch::new();
    scratch.write("mine.cfg", PAIRS);
    let served = Served::new(&scratch, "mine.cfg");
    scratch.write("mine.cfg", "S -> 'theirs'");
    assert_eq!(
        (served.save(PAIRS, "S -> 'ours'"), scratch.read("mine.cfg")),
        (409, "S -> 'theirs'".into())
    );
    assert_eq!(served.get("/file")["text"], "S -> 'theirs'");
    let of_another = json!({ "id": "file:other.cfg", "base": "S -> 'theirs'", "text": "" });
    assert_eq!(served.post("/save", &of_another).0, 409);
    assert_eq!(
        (served.save("S -> 'theirs'", "S -> 'ours"), scratch.read("mine.cfg")),
        (200, "S -> 'ours".into())
    );
    std::fs::remove_file(scratch.path().join("mine.cfg")).unwrap();
    assert_eq!((served.save("S -> 'ours", PAIRS), scratch.read("mine.cfg")), (200, PAIRS.into()));
}

#[test]
fn a_save_keeps_the_encoding_and_the_line_ends() {
    let scratch = Scratch::new();
    let cases: [(&[u8], &str, &[u8]); _] = [
        (
            b"\xEF\xBB\xBFS -> '\xC3\xA9'\r\n",
            "S -> 'ü'\n\n",
            b"\xEF\xBB\xBFS -> '\xC3\xBC'\r\n\r\n",
        ),
        (b"S -> '\xE9'\n", "S -> 'ü'\n", b"S -> '\xFC'\n"),
        (b"S -> '\xE9'\n", "S -> 'ü' | ε\n", "S -> 'ü' | ε\n".as_bytes()),
    ];
    for (before, typed, after) in cases {
        scratch.write("mine.cfg", before);
        assert_eq!(Served::new(&scratch, "mine.cfg").save("S -> 'é'\n", typed), 200);
        assert_eq!(std::fs::read(scratch.path().join("mine.cfg")).unwrap(), after);
    }
}

#[cfg(unix)]
#[test]
fn a_save_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::new();
    let (file, link) = (scratch.path().join("mine.cfg"), scratch.path().join("link.cfg"));
    let set_mode = |mode| std::fs::set_permissions(&file, PermissionsExt::from_mode(mode)).unwrap();
    scratch.write("mine.cfg", PAIRS);
    symlink(&file, &link).unwrap();
    let served = Served::new(&scratch, "link.cfg");
    set_mode(0o444);
    assert_eq!((served.save(PAIRS, "S -> 'x'"), scratch.read("mine.cfg")), (500, PAIRS.into()));
    set_mode(0o640);
    assert_eq!(
        (served.save(PAIRS, "S -> 'x'"), scratch.read("mine.cfg")),
        (200, "S -> 'x'".into())
    );
    assert!(link.is_symlink() && file.metadata().unwrap().permissions().mode() & 0o777 == 0o640);
}

#[test]
fn a_grammar_too_large_to_edit_is_queried_and_never_written() {
    let scratch = Scratch::new();
    let large: String = (0..40_000).map(|number| format!("S -> 'w{number}'\n")).collect();
    scratch.write("large.cfg", &large);
    let served = Served::new(&scratch, "large.cfg --timeout 600");
    assert_eq!(served.get("/file")["fixed"], "it is over 256 KiB");
    let answer = served.ask(&check(json!({ "own": true }), "w39999\nw1 w2"));
    assert_eq!(
        [&answer[1]["outcome"]["accepted"], &answer[2]["outcome"]["accepted"]],
        [true, false]
    );
    assert!(served.save(&large, "") == 500 && scratch.read("large.cfg") == large);
}

#[test]
fn drafts_outlast_the_server_and_leave_the_file_alone() {
    let scratch = Scratch::new();
    scratch.write("mine.cfg", PAIRS);
    let first = Served::new(&scratch, "mine.cfg");
    let draft = json!({ "id": first.get("/file")["id"], "grammar": "S -> 'unsaved'" });
    let stray = json!({ "id": "../../mine.cfg" });
    assert_eq!(
        [
            first.post("/keep", &draft).0,
            first.post("/keep", &stray).0,
            first.post("/forget", &stray).0
        ],
        [200; 3]
    );
    drop(first);
    assert_eq!(Served::new(&scratch, "./mine.cfg").get("/session")["drafts"], json!([draft]));
    assert_eq!(Served::new(&scratch, "catalan.cfg").get("/session")["drafts"], json!([]));
    assert_eq!(scratch.read("mine.cfg"), PAIRS);
}
