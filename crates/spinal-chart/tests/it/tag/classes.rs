use spinal_grammar::tag::{AuxiliaryKind, Offence};

use super::{classify, tag};

fn texts(offences: &[Offence]) -> Vec<String> {
    offences.iter().map(Offence::to_string).collect()
}

#[test]
fn trees_are_left_right_or_wrapping() {
    use AuxiliaryKind::{Left, Right, Wrapping as Wraps};
    let tag = tag(r#"alpha = (S "c")
        left = (S "a" (X "b") S*)    right = (S S* "b")      bare = (S S*)
        both = (S "a" S* "b")        deep = (S "a" (X S*))   trace = (S "a" S* ε)"#);
    let wrapping = classify(&tag);
    let kinds: Vec<_> = tag.trees().filter_map(|(tree, _)| wrapping.kind(tree)).collect();
    assert_eq!(kinds, [Left, Right, Left, Wraps, Wraps, Wraps]);
    let count = |kind| tag.trees().filter(|&(id, _)| wrapping.kind(id) == Some(kind)).count();
    assert_eq!([Left, Right, Wraps].map(count), [2, 1, 3]);
}

#[test]
fn offences_name_tree_nodes_and_condition() {
    let wrapping = classify(&tag(r#"alpha = (S "c")
        w = (S "a" (S (X (S S*))) "b")    l = (S@SA{w} "a" S*)    r = (S@SA{l} S* "b")"#));
    assert_eq!(
        texts(wrapping.offences()),
        [
            "w: an adjunction can wrap at spine nodes 0, 2 and 2.1.1; single wrapping allows one such node"
        ]
    );
    assert_eq!(
        texts(wrapping.paper_offences()),
        [
            "w: a wrapping tree can adjoin at spine nodes 0, 2 and 2.1.1; condition 1 allows one",
            "l: a wrapping tree can adjoin at spine node 0; condition 2 allows none in a left or right tree",
            "l: trees of the opposite side are constrained at spine node 0; condition 2 forbids that",
        ]
    );
}

#[test]
fn wrapping_passes_through_the_roots_of_light_trees() {
    let grammar = |last: &str| {
        tag(&format!(
            r#"alpha = (S "c")    w = (S@SA{{l1}} "a" (S S*) "b")
            l1 = (S@SA{{l2}} "a" S*)    l2 = (S@SA{{{last}}} "a" S*)"#
        ))
    };
    assert!(classify(&grammar("l1")).in_class());
    let tag = grammar("w");
    let wrapping = classify(&tag);
    let nodes = tag.trees().flat_map(|(tree, _)| wrapping.wrapping_nodes(tree));
    let names: Vec<_> = nodes.map(|&node| tag.node_name(node)).collect();
    assert_eq!(names, ["w.0", "w.2", "l1.0", "l2.0"]);
    assert!(!wrapping.in_class());
}

#[test]
fn neither_class_contains_the_other() {
    let classes = |text: &str| {
        let wrapping = classify(&tag(&format!(r#"alpha = (S "c") {text}"#)));
        (wrapping.meets_paper_conditions(), wrapping.in_class())
    };
    assert_eq!(classes(r#"l = (S "a" S*)  r = (S S* "b")"#), (true, true));
    assert_eq!(classes(r#"l = (S "a" S*)  w = (S "a" S* "b")"#), (false, true));
    assert_eq!(classes(r#"l = (S "a" S*@SA{l,r})  r = (S S*@SA{l,r} "b")"#), (true, false));
}
