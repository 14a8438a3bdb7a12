use spinal_automata::{BUILT_IN_SCHEMATA, CompileError, Schema, SchemaError};

use crate::compile_example;

/// The first fault in a built-in file after one edit, as the text at its place and its message.
fn fault(file: usize, old: &str, new: &str) -> (String, String) {
    assert!(BUILT_IN_SCHEMATA[file].1.contains(old), "{old} is not in the file");
    let text = BUILT_IN_SCHEMATA[file].1.replacen(old, new, 1);
    let SchemaError { offset, message } = match Schema::parse(&text) {
        Err(error) => error,
        Ok(schemata) => match schemata.iter().find_map(|schema| compile_example(schema).err()) {
            Some(CompileError::Invalid(error)) => error,
            other => panic!("replacing {old} by {new} gave {other:?}"),
        },
    };
    (text[offset..].chars().take(12).take_while(|&letter| letter != '\n').collect(), message)
}

#[test]
fn faults_are_named_with_their_place() {
    let (u, l, r, early_pop) = (0, 1, 2, 3);
    let edits = [
        (u, "version: 1", "version: 2"),
        (u, "automaton: U", "automaton: X"),
        (u, "groups:", "group:"),
        (u, "u-{context_free}-{indices}", "u-{context_free}"),
        (u, ", completes: \"r\"", ""),
        (u, "completes: \"r\"", "completes: \"A\""),
        (u, "start(S)", "begin(S)"),
        (u, "side_child(r, s, C)", "side_child(r, C)"),
        (u, "→C[]", "→X[]"),
        (u, "→C[]", "→C"),
        (u, "→B[down(η')]", "→B[dawn(η')]"),
        (u, "∇(r,s+1)[..]", "∇(r+1,s)[..]"),
        (u, "I[..] ↦ I[] →S[..]", "I[..] ↦ I[] I[] →S[..]"),
        (u, "∇(r,0)[] ↦z ∇(r,1)[]", "∇(r,0)[..] ↦z ∇(r,1)[..]"),
        (u, "∇(r,s)[..] ←C[] ↦ ∇(r,s+1)[..]", "∇(r,s)[] ←C[..] ↦ ∇(r,s+1)[..]"),
        (u, "←B[up(η')] ↦", "←B[..] ↦"),
        (u, "\"←A\": \"↑A\"", "\"←A\": \"↓A\""),
        (l, "←B[] ↦ ∇(r,s+1)[]", "←B[..η'] ↦ ∇(r,s+1)[..η]"),
        (r, "∇(r,s)[] ↦ ∇(r,s)[] →B[]", "∇(r,s)[..η] ↦ ∇(r,s)[] →B[..η']"),
        (early_pop, "∇(r)[] ∇(r,n)[..] ↦ ↑A[..η]", "∇(r)[] ∇(r,n)[..] ↦ ↑A[..]"),
    ];
    let faults = edits.map(|(file, old, new)| {
        let (place, message) = fault(file, old, new);
        format!("{old} => {new}\n  at {place}\n  {message}")
    });
    insta::assert_snapshot!(faults.join("\n"));
}

#[test]
fn damaged_schemata_never_panic() {
    let mut random = fastrand::Rng::with_seed(5);
    let (mut refused, mut compiled) = (0, 0);
    for (_, text) in BUILT_IN_SCHEMATA.iter().cycle().take(2_000) {
        let mut letters: Vec<char> = text.chars().collect();
        for _ in 0..random.usize(1..3) {
            let (here, there) = (random.usize(..letters.len()), random.usize(..letters.len()));
            match random.u8(..4) {
                0 => drop(letters.remove(here)),
                1 => letters.insert(here, letters[there]),
                2 => letters[here] = letters[there],
                _ => letters.swap(here, there),
            }
        }
        let text: String = letters.into_iter().collect();
        match Schema::parse(&text)
            .map_err(CompileError::from)
            .and_then(|schemata| compile_example(&schemata[0]))
        {
            Ok(_) => compiled += 1,
            Err(CompileError::Invalid(error)) => {
                refused += usize::from(text.is_char_boundary(error.offset))
            }
            Err(limit) => panic!("{limit} on\n{text}"),
        }
    }
    assert!(
        refused > 500 && compiled > 100 && refused + compiled == 2_000,
        "{refused} refused, {compiled} compiled"
    );
}
