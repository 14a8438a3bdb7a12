//! The derivations of any parser's forest for the backbone whose features unify.
//!
//! A node of that forest stands for some neighbouring phrases, such as the children before a dot.
//! It is split by their categories, from the leaves up and around cycles until nothing is new.
//! A row of categories that the quick check finds in no rule is dropped at once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Edge, Hypergraph, StoredGraph};
use spinal_grammar::lig::{Nonterminal, Part, ProductionId};
use spinal_grammar::{DenseId, dense_id};

use super::grammar::{FeatureGrammar, RuleId};
use super::matcher::{CategoryId, Matcher, StateId};
use crate::memory::{self, Held};

/// Derivations whose edges keep their labels and name the rules that they complete, and their root.
pub type Sifted<L> = (StoredGraph<(L, Option<RuleId>)>, u32);

type Categories = SmallVec<[CategoryId; 6]>;

dense_id! {
    /// The categories of neighbouring phrases. The first row is the empty one.
    RowId
}

/// A child of a rule: its place among the children, from 1, and in the right side.
type Slot = (RuleId, usize, usize);

/// The rows that fit into some rule, as a trie.
struct Rows<'a> {
    matcher: Matcher<'a>,
    slots: FxHashMap<Nonterminal, Vec<Slot>>,
    /// Each with the slots that its last category may be in.
    rows: Vec<(Categories, Vec<Slot>)>,
    longer: FxHashMap<(RowId, CategoryId), Option<RowId>>,
    reduced: FxHashMap<(RowId, ProductionId), Vec<(RuleId, CategoryId)>>,
    stored: usize,
}

impl<'a> Rows<'a> {
    fn new(grammar: &'a FeatureGrammar, budget: &'a Budget) -> Self {
        let mut slots = FxHashMap::<_, Vec<_>>::default();
        for rule in (0..grammar.rules.len()).map(RuleId::new) {
            let children = grammar.body(rule).iter().enumerate().filter_map(|(dot, part)| {
                if let Part::Object(child) = part { Some((dot, child.nonterminal)) } else { None }
            });
            for (place, (dot, name)) in children.enumerate() {
                slots.entry(name).or_default().push((rule, place + 1, dot));
            }
        }
        let (longer, reduced) = Default::default();
        let (matcher, rows) = (Matcher::new(grammar, budget), vec![Default::default()]);
        Self { matcher, slots, rows, longer, reduced, stored: 0 }
    }

    fn bytes(&self) -> usize {
        self.matcher.bytes()
            + memory::table(&self.longer)
            + memory::table(&self.reduced)
            + self.stored
    }

    fn push(&mut self, row: RowId, category: CategoryId) -> Option<RowId> {
        *self.longer.entry((row, category)).or_insert_with(|| {
            let (grammar, name) = (self.matcher.grammar, self.matcher.category(category).0);
            let (before, ends) = &self.rows[row.index()];
            let next = |&(rule, place, dot): &Slot| {
                let mut rest = grammar.body(rule).iter().enumerate().skip(dot + 1);
                match rest.find(|(_, part)| matches!(part, Part::Object(_)))? {
                    (dot, Part::Object(child)) if child.nonterminal == name => {
                        Some((rule, place + 1, dot))
                    }
                    _ => None,
                }
            };
            let mut slots: Vec<_> = match before.is_empty() {
                true => self.slots.get(&name)?.clone(),
                false => ends.iter().filter_map(next).collect(),
            };
            self.matcher.budget.spend(ends.len() + slots.len());
            let signature = self.matcher.signature(category);
            slots.retain(|&(rule, place, _)| {
                grammar.rule(rule).signatures[place].clashes(signature) == 0
            });
            (!slots.is_empty()).then_some(())?;
            slots.shrink_to_fit();
            let categories: Categories = before.iter().copied().chain([category]).collect();
            self.stored += 128 + memory::list(&slots) + size_of_val(&categories[..]);
            self.rows.push((categories, slots));
            Some(RowId::new(self.rows.len() - 1))
        })
    }

    fn extend(&mut self, row: RowId, categories: &[CategoryId]) -> Option<RowId> {
        categories.iter().try_fold(row, |row, &category| self.push(row, category))
    }

    /// The state of `rule` after the categories of `row`.
    fn apply(&mut self, rule: RuleId, row: RowId) -> Result<Option<StateId>, LimitReached> {
        let mut state = StateId::from(rule);
        for &child in &self.rows[row.index()].0 {
            let Some(next) = self.matcher.advance(state, child)? else { return Ok(None) };
            state = next;
        }
        Ok(Some(state))
    }

    /// The phrases that the rules of `production` make of `children`.
    fn reduce(
        &mut self,
        children: RowId,
        production: ProductionId,
    ) -> Result<SmallVec<[(RuleId, CategoryId); 4]>, LimitReached> {
        if let Some(known) = self.reduced.get(&(children, production)) {
            return Ok(known[..].into());
        }
        let mut phrases = Vec::new();
        for &rule in &self.matcher.grammar.by_production[production.index()] {
            self.matcher.budget.spend(1);
            if let Some(state) = self.apply(rule, children)? {
                phrases.extend(self.matcher.finish(state)?.map(|category| (rule, category)));
            }
        }
        self.stored += memory::list(&phrases);
        Ok(self.reduced.entry((children, production)).or_insert(phrases)[..].into())
    }
}

/// An edge of the backbone's forest, with the node that it derives.
type Step<L> = (u32, Edge<u32, L>);

struct Sifter<'a, L> {
    rows: Rows<'a>,
    /// A node of the backbone's forest with a row, numbered as in `graph`.
    facts: IndexSet<(u32, RowId), FxBuildHasher>,
    graph: StoredGraph<(L, Option<RuleId>)>,
    /// For each node, the values in the categories that it completes.
    values: Vec<usize>,
}

impl<L: Copy + Into<Option<ProductionId>>> Sifter<'_, L> {
    /// Takes an edge with these facts as its parts.
    fn take(&mut self, (node, edge): &Step<L>, parts: &[u32]) -> Result<(), LimitReached> {
        let (empty, mut all) = (RowId::new(0), Categories::new());
        let mut rows = parts.iter().map(|&part| self.facts[part as usize].1);
        let completed: Option<ProductionId> = edge.label.into();
        let first = completed.is_none().then(|| rows.next()).flatten().unwrap_or(empty);
        rows.for_each(|row| all.extend_from_slice(&self.rows.rows[row.index()].0));
        let Some(production) = completed else {
            if let Some(row) = self.rows.extend(first, &all) {
                self.add(*node, row, Edge { label: (edge.label, None), parts: parts.into() });
            }
            return Ok(());
        };
        let backbone = &self.rows.matcher.grammar.backbone;
        let count = backbone.productions[production.index()].children().count();
        let Some(kept) = all.len().checked_sub(count) else { return Ok(()) };
        let Some(children) = self.rows.extend(empty, &all[kept..]) else { return Ok(()) };
        let Some(before) = self.rows.extend(empty, &all[..kept]) else { return Ok(()) };
        for (rule, category) in self.rows.reduce(children, production)? {
            if let Some(row) = self.rows.push(before, category)
                && self.add(
                    *node,
                    row,
                    Edge { label: (edge.label, Some(rule)), parts: parts.into() },
                )
            {
                self.rows.matcher.weigh(category, &mut self.values[*node as usize])?;
            }
        }
        Ok(())
    }

    /// Gives whether the fact is new.
    fn add(&mut self, node: u32, row: RowId, edge: Edge<u32, (L, Option<RuleId>)>) -> bool {
        let (fact, is_new) = self.facts.insert_full((node, row));
        if is_new {
            self.graph.add_node();
        }
        self.graph.add_edge(fact as u32, edge);
        is_new
    }

    fn check(&self) -> Result<(), LimitReached> {
        let facts = self.facts.len() * (memory::indexed::<(u32, RowId)>() + memory::BLOCK);
        let bytes = self.rows.bytes() + self.graph.bytes() + facts;
        self.rows.matcher.budget.check(self.facts.len(), bytes)
    }

    /// Takes an edge with each way to choose one fact for each of its parts.
    fn take_all(&mut self, step: &Step<L>, choices: &[&[u32]]) -> Result<(), LimitReached> {
        if choices.iter().any(|choice| choice.is_empty()) {
            return Ok(());
        }
        let mut chosen: SmallVec<[usize; 4]> = smallvec::smallvec![0; choices.len()];
        for round in 1usize.. {
            let parts: SmallVec<[u32; 4]> =
                choices.iter().zip(&chosen).map(|(choice, &place)| choice[place]).collect();
            self.take(step, &parts)?;
            if round % 256 == 0 {
                self.check()?;
            }
            let next = (0..chosen.len()).rfind(|&part| chosen[part] + 1 < choices[part].len());
            let Some(part) = next else { break };
            chosen[part] += 1;
            chosen[part + 1..].fill(0);
        }
        Ok(())
    }
}

/// The edges that `root` reaches, with its nodes numbered from 0 for the root, and their number.
fn unfold<L, G: Hypergraph<Label = L>>(
    forest: &G,
    root: G::Node,
    budget: &Budget,
) -> Result<(Vec<Step<L>>, usize), LimitReached> {
    let (mut nodes, mut steps) = (IndexSet::<_, FxBuildHasher>::from_iter([root]), Vec::new());
    let mut done = 0;
    while let Some(&node) = nodes.get_index(done) {
        for edge in forest.edges(node) {
            budget.spend(1);
            steps.push((done as u32, edge.map_parts(|part| nodes.insert_full(part).0 as u32)));
        }
        let bytes = nodes.len() * memory::indexed::<G::Node>() + 2 * size_of_val(&steps[..]);
        budget.check_memory(bytes)?;
        done += 1;
    }
    Ok((steps, done))
}

impl FeatureGrammar {
    /// The derivations of a forest for the backbone whose features unify, if there are any. An
    /// edge's label tells the production that is complete after its parts. Their memory stays held.
    pub fn sift<G: Hypergraph<Label: Copy + Default + Into<Option<ProductionId>>>>(
        &self,
        forest: &G,
        root: G::Node,
        budget: &Budget,
    ) -> Result<Option<Sifted<G::Label>>, LimitReached> {
        let (steps, nodes) = unfold(forest, root, budget)?;
        let _steps = Held::new(budget, 3 * size_of_val(&steps[..]) + 96 * nodes);
        let (facts, graph) = Default::default();
        let mut sifter =
            Sifter { rows: Rows::new(self, budget), facts, graph, values: vec![0; nodes] };
        let (mut uses, mut known) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for step in &steps {
            for (place, &part) in step.1.parts.iter().enumerate() {
                uses[part as usize].push((step, place));
            }
            if step.1.parts.is_empty() {
                sifter.take_all(step, &[])?;
                sifter.check()?;
            }
        }
        let mut fact = 0;
        while let Some(&(node, _)) = sifter.facts.get_index(fact as usize) {
            let newest = [fact];
            known[node as usize].push(fact);
            for &(step, place) in &uses[node as usize] {
                // Each choice is met once: at the first place that has its newest fact.
                let choice = |(other, &part): (usize, &u32)| match &known[part as usize][..] {
                    _ if other == place => &newest,
                    [older @ .., _] if other < place && part == node => older,
                    all => all,
                };
                let choices: SmallVec<[_; 4]> =
                    step.1.parts.iter().enumerate().map(choice).collect();
                sifter.take_all(step, &choices)?;
            }
            budget.spend(uses[node as usize].len());
            sifter.check()?;
            fact += 1;
        }
        let (root, mut is_accepted) = (sifter.graph.add_node(), false);
        for &fact in &known[0] {
            let row = sifter.facts[fact as usize].1;
            let is_one = sifter.rows.rows[row.index()].0.len() == 1;
            if is_one && sifter.rows.apply(self.start_rule(), row)?.is_some() {
                sifter.graph.add_edge(
                    root,
                    Edge { label: Default::default(), parts: smallvec::smallvec![fact] },
                );
                is_accepted = true;
            }
        }
        budget.hold(if is_accepted { sifter.graph.bytes() } else { 0 });
        Ok(is_accepted.then_some((sifter.graph, root)))
    }
}
