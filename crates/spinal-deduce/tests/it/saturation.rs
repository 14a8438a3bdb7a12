use std::time::Duration;

use spinal_deduce::{
    Budget, IdSet, Item, LimitReached, Limits, Monitor, System, Table, Trigger, saturate,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Vertex(u32);

impl Item for Vertex {
    fn rank(&self) -> u32 {
        self.0 % 3
    }
}

spinal_deduce::rules! { enum Rule { Stay = "stay", Follow = "follow" } }

/// Each vertex carries the set of vertices that reach it.
struct Reach<F> {
    vertices: u32,
    successors: F,
    members_fired: usize,
}

impl<F: Fn(u32) -> Vec<u32>> System for Reach<F> {
    type Item = Vertex;
    type Value = IdSet;
    type Rule = Rule;

    fn axioms(&mut self, table: &mut Table<Self>) {
        for vertex in 0..self.vertices {
            table.derive(Rule::Stay, Vertex(vertex), IdSet::of(vertex));
        }
    }

    fn fire(&mut self, trigger: Trigger<Self>, table: &mut Table<Self>) {
        self.members_fired += trigger.news.len();
        for next in (self.successors)(trigger.item.0) {
            table.derive(Rule::Follow, Vertex(next), trigger.news.clone());
        }
    }
}

#[test]
fn set_values_give_warshalls_closure_and_each_fact_fires_once() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..30 {
        let size = random.usize(1..150);
        let arcs: Vec<Vec<u32>> = (0..size)
            .map(|_| (0..random.usize(..3)).map(|_| random.u32(..size as u32)).collect())
            .collect();
        let mut reaches: Vec<Vec<bool>> = (0..size)
            .map(|from| {
                (0..size).map(|to| from == to || arcs[from].contains(&(to as u32))).collect()
            })
            .collect();
        for via in 0..size {
            let onward = reaches[via].clone();
            for row in reaches.iter_mut().filter(|row| row[via]) {
                row.iter_mut().zip(&onward).for_each(|(reached, onward)| *reached |= onward);
            }
        }
        let successors = |vertex: u32| arcs[vertex as usize].clone();
        let mut system = Reach { vertices: size as u32, successors, members_fired: 0 };
        let table = saturate(&mut system, &Budget::default()).unwrap();
        for (_, Vertex(to), sources) in table.iter() {
            assert_eq!(
                *sources,
                (0..size as u32).filter(|&from| reaches[from as usize][to as usize]).collect()
            );
        }
        assert_eq!(
            system.members_fired,
            reaches.iter().flatten().filter(|reached| **reached).count()
        );
        let stay = table.statistics()[0];
        assert_eq!(
            (stay.rule, stay.applications, stay.new_entries),
            ("stay", size as u64, size as u64)
        );
    }
}

#[test]
fn each_limit_stops_an_endless_system() {
    let stop = |set: fn(&mut Limits)| {
        let mut limits = Limits::default();
        set(&mut limits);
        let mut system =
            Reach { vertices: 1, successors: |vertex| vec![vertex + 1], members_fired: 0 };
        saturate(&mut system, &Budget::new(limits)).err()
    };
    assert_eq!(stop(|limits| limits.max_items = Some(100)), Some(LimitReached::Items(100)));
    assert_eq!(stop(|limits| limits.max_memory = Some(9_000)), Some(LimitReached::Memory(9_000)));
    assert_eq!(
        stop(|limits| limits.timeout = Some(Duration::ZERO)),
        Some(LimitReached::Time(Duration::ZERO))
    );
}

#[test]
fn cancelling_stops_an_endless_system_at_once() {
    let monitor = Monitor::default();
    let successors = |vertex| {
        if vertex == 500 {
            monitor.cancel();
        }
        assert!(vertex < 600, "the run went on");
        vec![vertex + 1]
    };
    let mut system = Reach { vertices: 1, successors, members_fired: 0 };
    let budget = Budget::watched(Limits::default(), &monitor);
    assert_eq!(saturate(&mut system, &budget).err(), Some(LimitReached::Cancelled));
}

/// Vertex 0 hands all that it has to the others, and gains many members once they have its first.
struct Hub;

impl System for Hub {
    type Item = Vertex;
    type Value = IdSet;
    type Rule = Rule;

    fn axioms(&mut self, table: &mut Table<Self>) {
        table.derive(Rule::Stay, Vertex(0), IdSet::of(0));
    }

    fn fire(&mut self, trigger: Trigger<Self>, table: &mut Table<Self>) {
        if trigger.item == Vertex(0) {
            for vertex in 1..=1_000 {
                table.derive(Rule::Follow, Vertex(3 * vertex), trigger.news.clone());
            }
        } else if trigger.first && trigger.item == Vertex(3_000) {
            table.derive(Rule::Stay, Vertex(0), (1..100_000).collect());
        }
    }
}

#[test]
fn entries_that_grow_alike_share_one_large_row() {
    let mut limits = Limits::default();
    limits.max_memory = Some(1 << 20);
    let table = saturate(&mut Hub, &Budget::new(limits)).unwrap();
    assert!(table.iter().all(|(.., members)| members.len() == 100_000));
}
