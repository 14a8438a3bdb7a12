//! The baseline: textbook CYK for TAG (Vijay-Shanker and Joshi, 1985) in Datalog, on `dense.tag`.
//! Nodes and positions are bytes, which makes it twice as fast as `u32` does.

// The macro's own code is not ours to lint.
#![allow(clippy::all, unreachable_pub)]

ascent::ascent! {
    struct Cyk;

    relation position(u8);
    relation word(u8);
    relation foot(u8);
    relation unary(u8, u8);
    relation binary(u8, u8, u8);
    relation site(u8);
    relation auxiliary_root(u8);

    // A node before and after adjunction, without a gap and with one.
    relation bottom(u8, u8, u8);
    relation top(u8, u8, u8);
    relation bottom_gapped(u8, u8, u8, u8, u8);
    relation top_gapped(u8, u8, u8, u8, u8);
    relation auxiliary(u8, u8, u8, u8);

    top(n, i, i + 1) <-- word(n), position(i), position(i + 1);
    top_gapped(n, p, p, q, q) <-- foot(n), position(p), position(q), if p <= q;

    bottom(n, i, j) <-- top(c, i, j), unary(n, c);
    bottom_gapped(n, i, p, q, j) <-- top_gapped(c, i, p, q, j), unary(n, c);
    bottom(n, i, k) <-- top(l, i, j), binary(n, l, r), top(r, j, k);
    bottom_gapped(n, i, p, q, k) <-- top_gapped(l, i, p, q, j), binary(n, l, r), top(r, j, k);
    bottom_gapped(n, i, p, q, k) <-- top_gapped(r, j, p, q, k), binary(n, l, r), top(l, i, j);

    top(n, i, j) <-- bottom(n, i, j);
    top_gapped(n, i, p, q, j) <-- bottom_gapped(n, i, p, q, j);
    auxiliary(i, p, q, j) <-- top_gapped(r, i, p, q, j), auxiliary_root(r);
    top(n, i, j) <-- auxiliary(i, k, l, j), bottom(n, k, l), site(n);
    top_gapped(n, i, p, q, j) <-- auxiliary(i, k, l, j), bottom_gapped(n, k, p, q, l), site(n);
}

/// Whether `dense.tag` derives this many words.
pub(crate) fn recognizes(words: u8) -> bool {
    let [
        a,
        alpha,
        left,
        left_inner,
        left_foot,
        right,
        right_inner,
        right_foot,
        wrap,
        wrap_half,
        wrap_inner,
        wrap_foot,
    ] = std::array::from_fn(|node| node as u8);
    let mut cyk = Cyk {
        position: (0..=words).map(|position| (position,)).collect(),
        word: vec![(a,)],
        foot: vec![(left_foot,), (right_foot,), (wrap_foot,)],
        unary: vec![
            (alpha, a),
            (left_inner, left_foot),
            (right_inner, right_foot),
            (wrap_inner, wrap_foot),
        ],
        binary: vec![
            (left, a, left_inner),
            (right, right_inner, a),
            (wrap_half, a, wrap_inner),
            (wrap, wrap_half, a),
        ],
        site: [alpha, left, left_inner, right, right_inner, wrap, wrap_inner]
            .map(|node| (node,))
            .into(),
        auxiliary_root: vec![(left,), (right,), (wrap,)],
        ..Cyk::default()
    };
    cyk.run();
    cyk.top.contains(&(alpha, 0, words))
}
