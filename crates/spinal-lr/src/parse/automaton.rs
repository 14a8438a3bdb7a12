//! The LR automaton as an R-LIA, worked out as tabulation asks for it.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_automata::{
    Carry, Kind, Mark, Phase, Pop, Push, Scan, Symbol, TransitionId, Transitions,
};
use spinal_grammar::DenseId;
use spinal_grammar::lig::{Effect, Index};
use spinal_grammar::tag::{Event, NodeId, TreeId};

use super::cross_section::CrossSections;
use super::input::{Letter, LrInput};
use super::symbols::Cell;
use super::visited::{Met, Visited};
use crate::table::{Reach, Scope};

const KEEP: Carry = Carry::Moves(Effect::Keep);

/// The kind of a transition, by which users know it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Rule {
    Init,
    Shift,
    Complete,
    Enter,
    Pop,
    Predict,
    Close,
    ReduceSubtree,
    ReduceAuxiliary,
    ReduceInitial,
    Goto,
    Accept,
}

/// The LR automaton for one sentence, as an R-LIA whose indices are nodes.
///
/// One derivation is one run. A mark stands for one [`Event`], given by [`event`](Self::event).
/// Every `↦` below carries the list with it, unless it says otherwise.
///
/// | rule | transition | mark |
/// |---|---|---|
/// | init | `I ↦ root tree(q0)` | |
/// | shift | `q ↦a goto(a,q')` | |
/// | complete | `q ↦ε reduce(τ,end)` | |
/// | enter | `goto(X,q') ↦ under(X) q'`, where a list stays with `X` | |
/// | pop | `under(X) reduce(τ,p) ↦ reduce(τ,p')` | the substitution last passed |
/// | predict | `q ↦ wait(q) letter(q)`, `letter(q) ↦ letter? tree(q)`, `tree(q) ↦ tree? q` | |
/// | close | `tree? reduce(τ,p) ↦ reduced(τ)`, if `p` is final | the substitution last passed |
/// | reduce subtree | `letter? reduced(N)[..] ↦ found(⊥)[..N]` | |
/// | reduce auxiliary | `letter? reduced(β)[..N] ↦ found(N)[..]` | finish `β` |
/// | reduce initial | `letter? reduced(α) ↦ found(A↓)` | finish `α` |
/// | goto | `wait(q) found(X) ↦ goto(X,q')` | the adjunction, if `X` is a node |
/// | accept | `root reduced(α) ↦ J` | finish `α` |
#[derive(Debug)]
pub struct LrAutomaton<'a> {
    input: LrInput<'a>,
    visited: Visited,
    /// The ways to read the sentence's words.
    words: Vec<Letter>,
    /// For each set of trees, the sites that admit it.
    sites: Vec<Vec<NodeId>>,
    cells: IndexSet<Cell, FxBuildHasher>,
    /// Transitions that are alike in rule and mark share an id, unless they are choices at one
    /// stack. Those are told apart by the symbol that they give.
    transitions: IndexSet<(Rule, Option<Event>, Option<Symbol>), FxBuildHasher>,
    scans: FxHashMap<Symbol, Vec<Scan>>,
    pushes: Vec<Push>,
    pops: Vec<Pop>,
    /// The only lists of pops that are long enough to keep.
    adjunctions: FxHashMap<TreeId, Vec<Pop>>,
    /// The memory of `scans` and `adjunctions`.
    kept_bytes: usize,
}

impl<'a> LrAutomaton<'a> {
    /// The automaton in which states that predict the same share the search for it.
    ///
    /// A state's predicted items then move apart from its kernel's, in states of their own, so a
    /// constituent is tabulated once for each prediction instead of once for each state.
    /// Verdicts, derivations and the words read are those of [`literal`](Self::literal).
    pub fn new(input: LrInput<'a>) -> Self {
        Self::with_reach(input, Reach::Kernel)
    }

    /// The automaton whose stacks hold exactly the states of the paper's recogniser.
    pub fn literal(input: LrInput<'a>) -> Self {
        Self::with_reach(input, Reach::Closure)
    }

    fn with_reach(input: LrInput<'a>, reach: Reach) -> Self {
        let mut terminals: Vec<_> = input.words.terminals().collect();
        terminals.sort_unstable();
        terminals.dedup();
        let mut sites = vec![Vec::new(); input.tag.tree_sets().len()];
        for (id, node) in input.tag.nodes() {
            if let Some(set) = node.adjunction.trees {
                sites[set.index()].push(id);
            }
        }
        Self {
            visited: Visited::new(&input, reach),
            words: input.readings(&terminals),
            sites,
            cells: [Cell::Initial, Cell::Accepting].into_iter().collect(),
            transitions: IndexSet::default(),
            scans: FxHashMap::default(),
            pushes: Vec::new(),
            pops: Vec::new(),
            adjunctions: FxHashMap::default(),
            kept_bytes: 0,
            input,
        }
    }

    /// What a mark means for the derivation.
    pub fn event(&self, mark: Mark) -> Option<Event> {
        self.transitions.get_index(mark.index())?.1
    }

    fn symbol(&mut self, cell: Cell) -> Symbol {
        Symbol::new(self.cells.insert_full(cell).0)
    }

    fn transition(&mut self, rule: Rule, event: Option<Event>, to: Symbol) -> TransitionId {
        let is_choice = matches!(rule, Rule::Shift | Rule::Complete | Rule::ReduceAuxiliary);
        TransitionId::new(self.transitions.insert_full((rule, event, is_choice.then_some(to))).0)
    }

    fn pop(&mut self, rule: Rule, event: Option<Event>, to: Cell, carry: Carry) -> Pop {
        let to = self.symbol(to);
        Pop { id: self.transition(rule, event, to), to, carry }
    }

    fn carry(&self, letter: Letter) -> Carry {
        if self.input.has_list(letter) { Carry::Stays } else { KEEP }
    }

    fn scans_from(&mut self, state: Met) -> Vec<Scan> {
        let mut scans = Vec::new();
        for letter in self.words.clone() {
            if let Letter::Word(word, _) = letter
                && let Some(target) = self.visited.goto(&self.input, state, letter)
            {
                let to = self.symbol(Cell::Goto(letter, target));
                scans.push(Scan {
                    id: self.transition(Rule::Shift, None, to),
                    word: Some(word),
                    to,
                });
            }
        }
        for &scope in self.visited.reductions(&self.input, state).iter() {
            let end = CrossSections::new(&self.input, scope).end();
            let to = self.symbol(Cell::Reduce(scope, end, None));
            scans.push(Scan { id: self.transition(Rule::Complete, None, to), word: None, to });
        }
        scans
    }

    fn push_from(&mut self, top: Cell) -> Option<Push> {
        let mut floor = |state| self.visited.floor(&self.input, state);
        let (rule, below, top, carry) = match top {
            Cell::Initial => (Rule::Init, Cell::Root, Cell::Tree(floor(Visited::initial())?), KEEP),
            Cell::At(state) => {
                (Rule::Predict, Cell::Wait(state), Cell::Letter(floor(state)?), KEEP)
            }
            Cell::Letter(state) => (Rule::Predict, Cell::LetterBelow, Cell::Tree(state), KEEP),
            Cell::Tree(state) => (Rule::Predict, Cell::TreeBelow, Cell::At(state), KEEP),
            Cell::Goto(letter, state) => {
                (Rule::Enter, Cell::Under(letter), Cell::At(state), self.carry(letter))
            }
            _ => return None,
        };
        let (below, top) = (self.symbol(below), self.symbol(top));
        Some(Push { id: self.transition(rule, None, top), below, top, carry })
    }

    /// The pop of `top` from `below`, for all but the reduction of an auxiliary tree.
    fn single_pop(&mut self, below: Cell, top: Cell) -> Option<Pop> {
        let input = &self.input;
        match (below, top) {
            (Cell::Wait(state), Cell::Found(letter)) => {
                let to = Cell::Goto(letter, self.visited.goto(input, state, letter)?);
                let site = if let Letter::Site(site) = letter { Some(site) } else { None };
                Some(self.pop(Rule::Goto, site.map(Event::Attach), to, KEEP))
            }
            (Cell::Under(letter), Cell::Reduce(scope, point, unmarked)) => {
                let read = CrossSections::new(input, scope).read(point, letter)?;
                let to = Cell::Reduce(scope, read.to, read.substituted);
                Some(self.pop(Rule::Pop, unmarked.map(Event::Attach), to, self.carry(letter)))
            }
            (Cell::TreeBelow, Cell::Reduce(scope, point, unmarked)) => {
                let is_final = CrossSections::new(input, scope).is_final(point);
                let event = unmarked.map(Event::Attach);
                is_final.then(|| self.pop(Rule::Close, event, Cell::Reduced(scope), KEEP))
            }
            (Cell::LetterBelow, Cell::Reduced(Scope::Subtree(site))) => {
                let to = Cell::Found(input.bottom_letter(site)?);
                let carry = Carry::Moves(Effect::Push(Index::new(site.index())));
                Some(self.pop(Rule::ReduceSubtree, None, to, carry))
            }
            (Cell::LetterBelow, Cell::Reduced(Scope::Tree(tree))) => {
                let to = Cell::Found(input.initial_letter(tree));
                Some(self.pop(Rule::ReduceInitial, Some(Event::Finish(tree)), to, KEEP))
            }
            (Cell::Root, Cell::Reduced(Scope::Tree(tree))) if input.is_start(tree) => {
                Some(self.pop(Rule::Accept, Some(Event::Finish(tree)), Cell::Accepting, KEEP))
            }
            _ => None,
        }
    }

    /// One pop for each site that admits `tree`, in order of index.
    fn adjunctions_of(&mut self, tree: TreeId) -> Vec<Pop> {
        let sets = self.input.tag.tree_sets().filter(|(_, set)| set.binary_search(&tree).is_ok());
        let mut sites: Vec<_> =
            sets.flat_map(|(set, _)| &self.sites[set.index()]).copied().collect();
        sites.sort_unstable();
        let pop = |site: NodeId| {
            let carry = Carry::Moves(Effect::Pop(Index::new(site.index())));
            let to = Cell::Found(Letter::Site(site));
            self.pop(Rule::ReduceAuxiliary, Some(Event::Finish(tree)), to, carry)
        };
        sites.into_iter().map(pop).collect()
    }
}

impl Transitions for LrAutomaton<'_> {
    fn kind(&self) -> Kind {
        Kind::Right
    }

    fn initial(&self) -> Symbol {
        Symbol::new(0)
    }

    fn accepting(&self) -> Symbol {
        Symbol::new(1)
    }

    fn phase(&self, symbol: Symbol) -> Phase {
        match self.cells[symbol.index()] {
            Cell::Initial | Cell::At(_) | Cell::Tree(_) | Cell::Letter(_) => Phase::Call,
            _ => Phase::Return,
        }
    }

    fn may_be_popped(&self, top: Symbol) -> bool {
        matches!(self.cells[top.index()], Cell::Reduce(..) | Cell::Reduced(_) | Cell::Found(_))
    }

    fn scans(&mut self, top: Symbol) -> &[Scan] {
        let Cell::At(state) = self.cells[top.index()] else { return &[] };
        if !self.scans.contains_key(&top) {
            let scans = self.scans_from(state);
            self.kept_bytes += 64 + size_of_val(&scans[..]);
            self.scans.insert(top, scans);
        }
        &self.scans[&top]
    }

    fn pushes(&mut self, top: Symbol) -> &[Push] {
        let push = self.push_from(self.cells[top.index()]);
        self.pushes.clear();
        self.pushes.extend(push);
        &self.pushes
    }

    fn pops(&mut self, below: Symbol, top: Symbol) -> &[Pop] {
        let (below, top) = (self.cells[below.index()], self.cells[top.index()]);
        if let (Cell::LetterBelow, Cell::Reduced(Scope::Tree(tree))) = (below, top)
            && self.input.tag.tree(tree).foot.is_some()
        {
            if !self.adjunctions.contains_key(&tree) {
                let pops = self.adjunctions_of(tree);
                self.kept_bytes += 64 + size_of_val(&pops[..]);
                self.adjunctions.insert(tree, pops);
            }
            return &self.adjunctions[&tree];
        }
        let pop = self.single_pop(below, top);
        self.pops.clear();
        self.pops.extend(pop);
        &self.pops
    }

    fn mark(&self, transition: TransitionId) -> Option<Mark> {
        self.transitions[transition.index()].1.map(|_| Mark::new(transition.index()))
    }

    fn bytes(&self) -> usize {
        (self.cells.len() + self.transitions.len()) * 56 + self.kept_bytes + self.visited.bytes()
    }

    fn symbol_name(&self, symbol: Symbol) -> String {
        self.cells[symbol.index()].name(&self.input)
    }

    fn index_name(&self, index: Index) -> String {
        self.input.tag.node_name(NodeId::new(index.index()))
    }

    fn transition_name(&self, transition: TransitionId) -> String {
        let name = match self.transitions[transition.index()].0 {
            Rule::Init => "init",
            Rule::Shift => "shift",
            Rule::Complete => "complete",
            Rule::Enter => "enter",
            Rule::Pop => "pop",
            Rule::Predict => "predict",
            Rule::Close => "close",
            Rule::ReduceSubtree => "reduce-subtree",
            Rule::ReduceAuxiliary => "reduce-auxiliary",
            Rule::ReduceInitial => "reduce-initial",
            Rule::Goto => "goto",
            Rule::Accept => "accept",
        };
        name.to_owned()
    }
}
