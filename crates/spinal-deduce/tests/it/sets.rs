use std::collections::BTreeSet;

use spinal_deduce::{IdSet, RankedSet, Semilattice, Union};

/// Clusters at random distances, so that all three ways of storing a set occur.
fn random_set(random: &mut fastrand::Rng) -> BTreeSet<u32> {
    let range = [40, 300, 3_000, 100_000][random.usize(..4)];
    let centres: Vec<u32> = (0..random.usize(..6)).map(|_| random.u32(..range)).collect();
    let mut set = BTreeSet::new();
    for centre in centres {
        set.extend((0..random.usize(1..30)).map(|_| centre + random.u32(..90)));
    }
    set
}

fn assert_same(set: &IdSet, model: impl IntoIterator<Item = u32>) {
    let model: Vec<u32> = model.into_iter().collect();
    assert_eq!(set.iter().collect::<Vec<_>>(), model);
    assert_eq!((set.len(), set.is_empty()), (model.len(), model.is_empty()));
    assert_eq!(*set, model.into_iter().collect());
}

#[test]
fn operations_agree_with_ordered_sets() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut union = Union::default();
    for _ in 0..3_000 {
        let (a, mut b) = (random_set(&mut random), random_set(&mut random));
        if random.bool() {
            b.extend(a.iter().filter(|_| random.u8(..50) > 0));
        }
        let (x, y): (IdSet, IdSet) = (a.iter().copied().collect(), b.iter().copied().collect());
        let mut joined = x.clone();
        joined.join(&y);
        assert_same(&joined, &a | &b);
        assert_same(&x, a.clone());
        assert_same(&x.minus(&y), &a - &b);
        assert_same(&x.intersection(&y), &a & &b);
        assert_same(
            &x.filter(|member| member % 3 == 0),
            a.iter().copied().filter(|member| member % 3 == 0),
        );
        let least = b.first().copied().unwrap_or(0);
        assert!(x.iter_from(least).eq(a.range(least..).copied()));
        assert_eq!(x.intersection_len(&y), (&a & &b).len());
        assert_eq!((x.intersects(&y), x.is_subset(&y)), (!a.is_disjoint(&b), a.is_subset(&b)));
        assert!(b.iter().all(|member| x.contains(*member) == a.contains(member)));
        [&x, &x, &IdSet::EMPTY, &y].into_iter().for_each(|set| union.add(set));
        assert_same(&union.take(), &a | &b);
        let (members, mut runs) = (Vec::from_iter(&a), Vec::new());
        RankedSet::new(&x).for_each_run(|first, length| runs.push((first, length as usize)));
        let model = members.chunk_by(|one, next| **one + 1 == **next);
        assert!(model.map(|run| (*run[0], run.len())).eq(runs));
        let mut grown = y.clone();
        a.iter().rev().for_each(|&member| grown.insert(member));
        assert_same(&grown, &a | &b);
    }
}
