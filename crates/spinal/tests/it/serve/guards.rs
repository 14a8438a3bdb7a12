//! Whom the server answers, and what typed text can reach.

use serde_json::json;

use super::{PAIRS, Served, chart, check};
use crate::support::Scratch;

#[test]
fn another_host_or_origin_gets_nothing_and_changes_nothing() {
    let scratch = Scratch::new();
    scratch.write("mine.cfg", PAIRS);
    let served = Served::new(&scratch, "mine.cfg");
    let port = served.host.rsplit(':').next().unwrap();
    let (rebound, lookalike) =
        (format!("other.example:{port}"), format!("127.0.0.1.other.example:{port}"));
    let (own, secure) = (format!("http://{}", served.host), format!("https://{}", served.host));
    let save =
        json!({ "id": served.get("/file")["id"], "base": PAIRS, "text": "S -> 'x'" }).to_string();
    let foreign: [&[(&str, &str)]; _] = [
        &[("Host", &rebound)],
        &[("Host", &rebound), ("Origin", &format!("http://{rebound}"))],
        &[("Host", &lookalike)],
        &[("Host", "localhost:1@other.example")],
        &[("Host", "")],
        &[("Host", &served.host), ("Host", &rebound)],
        &[("Origin", "http://other.example")],
        &[("Origin", "http://127.0.0.1:1")],
        &[("Origin", &secure)],
        &[("Origin", "null")],
        &[("Origin", &own), ("Origin", "http://other.example")],
        &[("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Dest", "iframe")],
        &[("Sec-Fetch-Site", "same-site"), ("Sec-Fetch-Dest", "script")],
    ];
    for headers in foreign {
        for line in [
            "GET /",
            "GET /main.js",
            "GET /session",
            "GET /file",
            "POST /ask",
            "POST /save",
            "POST /keep",
            "OPTIONS /save",
        ] {
            let (status, body) = served.request(line, headers, &save);
            assert!(status == 403 && !body.contains("'a'"), "{line} with {headers:?}: {status}");
        }
    }
    assert_eq!(served.request("POST /save", &[("Content-Type", "text/plain")], &save).0, 415);
    assert_eq!(scratch.read("mine.cfg"), PAIRS);

    let visit = [("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Dest", "document")];
    assert_eq!(
        [served.request("GET /", &visit, "").0, served.request("GET /file", &visit, "").0],
        [200, 403]
    );
    let named = [
        ("Host", &format!("localhost:{port}")[..]),
        ("Origin", &format!("http://localhost:{port}")[..]),
    ];
    assert_eq!(served.request("POST /save", &named, &save).0, 200);
    assert_eq!(scratch.read("mine.cfg"), "S -> 'x'");
}

#[test]
fn no_path_leads_to_a_file() {
    let scratch = Scratch::new();
    let served = Served::new(&scratch, "catalan.cfg");
    let absolute = format!("/{}", scratch.path().join("catalan.cfg").display());
    for path in [
        "/catalan.cfg",
        "/../catalan.cfg",
        "/report/../catalan.cfg",
        "/%2e%2e/catalan.cfg",
        &absolute,
    ] {
        assert_eq!(served.request(&format!("GET {path}"), &[], "").0, 404, "{path}");
    }
}

#[test]
fn typed_text_reads_no_file_but_those_that_the_grammar_included_at_the_start() {
    let including = |name: &str| format!("#include '{name}'\nword 'hello': greeting\n");
    let scratch = Scratch::new();
    scratch.write("main.tag", including("trees.tag"));
    scratch.write("trees.tag", "tree greeting: S+");
    scratch.write("private.tag", "tree greeting: S+");
    let served = Served::new(&scratch, "main.tag");
    let loads = |own: bool, name: &str, included: &str| {
        let answer = served
            .ask(&check(json!({ "own": own, "name": name, "grammar": including(included) }), ""));
        assert_eq!(
            answer[0]["traits"].is_null(),
            answer[0]["grammar"]["listed"][0]["severity"] == "error"
        );
        !answer[0]["traits"].is_null()
    };
    let private = scratch.path().join("private.tag").display().to_string();
    assert!(loads(true, "", "trees.tag") && !loads(false, "main.tag", "trees.tag"));
    for own in [false, true] {
        assert!(!loads(own, "main.tag", "private.tag") && !loads(own, "main.tag", &private));
        let named = served.ask(&check(json!({ "own": own, "name": "catalan.cfg" }), "a"));
        assert!(named.len() == 1 && named[0]["traits"].is_null());
    }
    assert_eq!(served.save(&including("trees.tag"), &including("private.tag")), 200);
    assert!(!loads(true, "", "private.tag"));
}

#[test]
fn a_request_that_is_too_large_or_malformed_is_refused() {
    let scratch = Scratch::new();
    let served = Served::new(&scratch, "");
    let large = chart(&"#".repeat(5 << 20), "a").to_string();
    let nested = "[".repeat(100_000);
    for (headers, body, status) in [
        (&[][..], &large[..], 413),
        (&[("Content-Length", "18446744073709551615")], "", 413),
        (&[("Content-Length", "-1")], "", 411),
        (&[("Cookie", &"x".repeat(200_000)[..])], "", 431),
        (&[("no colon\r\nX", "")], "", 400),
        (&[], "{", 400),
        (&[], &nested, 400),
        (&[], r#"{"wanted": "everything", "texts": {}}"#, 400),
    ] {
        assert_eq!(served.request("POST /ask", headers, body).0, status);
        served.assert_sound();
    }
}
