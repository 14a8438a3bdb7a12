//! From the arcs of a lattice to positions and moves.

use std::sync::Arc;

use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_deduce::{Budget, LimitReached};

use super::{Hop, Input, InputArc, Paths};
use crate::{DenseId, Grouped, Terminal};

/// A hop's first state, and its terminal and last state unless it ends the input.
type Ends = (u32, Option<(Terminal, u32)>);

const HOP_BYTES: usize = 96;
const WAY_BYTES: usize = 48;

impl Input {
    /// The lattice with these arcs, whose word `w` matches the terminals that `words` has at `w`.
    /// An arc that matches none is not taken. Its memory stays [held](Budget::hold).
    ///
    /// Time and memory are linear in the arcs, times the states that have a silent path to one.
    pub fn of_lattice(
        start: u32,
        arcs: Vec<InputArc>,
        words: &Self,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let (hops, ways) = hops(start, &arcs, words, budget)?;
        budget.hold(size_of_val(&arcs[..]) + (hops.len() * HOP_BYTES + ways.len() * WAY_BYTES) / 2);
        let components = components(start, &hops);
        let states = components.concat();
        let position: FxHashMap<u32, u32> = states.iter().copied().zip(0..).collect();
        let (mut moves, mut exits) = (Vec::new(), Vec::new());
        for (number, &(from, read)) in hops.iter().enumerate() {
            match (position.get(&from), read) {
                (None, _) => {}
                (Some(&from), None) => exits.push((from, Hop::new(number))),
                (Some(&from), Some((terminal, to))) => {
                    moves.push((from, (terminal, position[&to], Hop::new(number))));
                }
            }
        }
        moves.sort_unstable();
        exits.sort_unstable();
        let is_acyclic = moves.iter().all(|&(from, (_, to, _))| from < to);
        let moves = Grouped::new(states.len(), &moves);
        let terminals = |at: u32| {
            moves.get(at).chunk_by(|one, other| one.0 == other.0).map(|all| all[0].0).collect()
        };
        let positions = (0..states.len() as u32).map(terminals).collect();
        let range = |all: &[u32]| position[&all[0]]..position[&all[0]] + all.len() as u32;
        let components = components.iter().flat_map(|all| all.iter().map(|_| range(all))).collect();
        let (hop_count, order) = (hops.len(), order(hops.len(), &ways));
        let ways = Grouped::new(hop_count, &ways);
        let paths =
            Paths { arcs, ways, moves, exits, states, components, is_acyclic, order, hop_count };
        Ok(Self { positions, paths: Some(Arc::new(paths)) })
    }
}

type Hops = IndexSet<Ends, FxBuildHasher>;
type Way = (Hop, (u32, Option<Hop>));

/// The hops from the states that `start` reaches, and their ways.
fn hops(
    start: u32,
    arcs: &[InputArc],
    words: &Input,
    budget: &Budget,
) -> Result<(Hops, Vec<Way>), LimitReached> {
    let mut leaving = FxHashMap::<u32, Vec<u32>>::default();
    arcs.iter()
        .zip(0..)
        .for_each(|(arc, number)| leaving.entry(arc.from).or_default().push(number));
    let (mut hops, mut ways) = (Hops::default(), Vec::new());
    let mut add = |hops: &mut Hops, ends, way| {
        ways.push((Hop::new(hops.insert_full(ends).0), way));
        budget.check_memory(size_of_val(arcs) + hops.len() * HOP_BYTES + ways.len() * WAY_BYTES)
    };
    let mut silent_into = FxHashMap::<u32, Vec<u32>>::default();
    let (mut reached, mut done) = (IndexSet::<_, FxBuildHasher>::from_iter([start]), 0);
    while let Some(&from) = reached.get_index(done) {
        for &number in leaving.get(&from).into_iter().flatten() {
            match arcs[number as usize] {
                InputArc { to: None, .. } => add(&mut hops, (from, None), (number, None))?,
                InputArc { to: Some(to), word: None, .. } => {
                    silent_into.entry(to).or_default().push(number);
                    reached.insert(to);
                }
                InputArc { to: Some(to), word: Some(word), .. } => {
                    for &terminal in words.at(word as usize) {
                        add(&mut hops, (from, Some((terminal, to))), (number, None))?;
                        reached.insert(to);
                    }
                }
            }
        }
        done += 1;
    }
    let mut rest = 0;
    while let Some(&(state, read)) = hops.get_index(rest) {
        for &number in silent_into.get(&state).into_iter().flatten() {
            add(&mut hops, (arcs[number as usize].from, read), (number, Some(Hop::new(rest))))?;
        }
        rest += 1;
    }
    Ok((hops, ways))
}

/// [`Paths::order`].
fn order(hop_count: usize, ways: &[Way]) -> Vec<Hop> {
    let uses: Vec<_> = ways.iter().filter_map(|&(hop, (_, rest))| Some((rest?, hop))).collect();
    let (users, mut missing) = (Grouped::new(hop_count, &uses), vec![0u32; hop_count]);
    uses.iter().for_each(|(_, hop)| missing[hop.index()] += 1);
    let mut order: Vec<_> = (0..hop_count).filter(|&hop| missing[hop] == 0).map(Hop::new).collect();
    let mut done = 0;
    while let Some(&rest) = order.get(done) {
        for &hop in users.get(rest) {
            missing[hop.index()] -= 1;
            order.extend((missing[hop.index()] == 0).then_some(hop));
        }
        done += 1;
    }
    order
}

/// The states that are positions, by strongly connected component, with each before all that it
/// leads to and `start` first.
fn components(start: u32, hops: &Hops) -> Vec<Vec<u32>> {
    let moves = || hops.iter().filter_map(|&(from, read)| Some((from, read?.1)));
    let entered = moves().map(|(_, to)| to);
    let states: IndexSet<u32, FxBuildHasher> = [start].into_iter().chain(entered).collect();
    let node = |state| states.get_index_of(&state).map(NodeIndex::new);
    let mut graph = DiGraph::<(), ()>::new();
    states.iter().for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(moves().filter_map(|(from, to)| node(from).zip(node(to))));
    let named = |mut nodes: Vec<NodeIndex>| {
        nodes.sort_unstable();
        nodes.iter().map(|node| states[node.index()]).collect()
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().rev().map(named).collect()
}
