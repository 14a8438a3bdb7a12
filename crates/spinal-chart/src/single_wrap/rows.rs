//! The table as people read it.

use spinal_deduce::{Budget, ItemId, LimitReached, Rule as _};
use spinal_grammar::DenseId;
use spinal_grammar::tag::{Adjunction, Tag, TreeSetId};

use super::Chart;
use super::plan::{Flank, Light, State};

/// One item of a [`Chart`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// Its place in the whole table, from 0, in the order derived.
    pub number: usize,
    /// What it says of its span, such as `Top(beta.2)`.
    pub text: String,
    /// Where it starts and ends.
    pub span: (usize, usize),
    /// Where its gap starts and ends, if it has one.
    pub gap: Option<(usize, usize)>,
    /// A rule that gives it from earlier items.
    pub rule: &'static str,
    /// The numbers of those items.
    pub antecedents: Vec<usize>,
    /// Whether it is in a derivation of the sentence.
    pub useful: bool,
}

impl Chart {
    /// The items, or only the useful ones. `tag` is the grammar that was parsed with.
    pub fn rows(
        &self,
        tag: &Tag,
        only_useful: bool,
        budget: &Budget,
    ) -> Result<Vec<Row>, LimitReached> {
        let useful = self.useful(budget)?;
        let plan = &self.system.plan;
        let sets = set_texts(tag);
        let mut texts = vec![None; plan.states.len()];
        let (mut rows, mut bytes) = (Vec::new(), 0);
        for (id, item, _) in self.table.iter().filter(|(id, ..)| !only_useful || useful[id.index()])
        {
            budget.check_memory(bytes)?;
            let mut inferences = self.inferences(id, |_| true).into_iter();
            let first = inferences.find(|edge| edge.parts.iter().all(|&part| part < id));
            let first = first.expect("an item is numbered after those that first gave it");
            let state = item.state;
            let text: &String = texts[state.index()]
                .get_or_insert_with(|| state_text(tag, &sets, plan.state(state)));
            bytes += size_of::<Row>() + text.len() + 2 * size_of::<usize>();
            rows.push(Row {
                number: id.index(),
                text: text.clone(),
                span: (item.span.i as usize, item.span.j as usize),
                gap: item.span.gap().map(|(p, q)| (p as usize, q as usize)),
                rule: first.label.rule.name(),
                antecedents: first.parts.iter().map(|part| part.index()).collect(),
                useful: useful[id.index()],
            });
        }
        Ok(rows)
    }

    /// For each item, whether it is in a derivation of the sentence.
    pub fn useful(&self, budget: &Budget) -> Result<Vec<bool>, LimitReached> {
        let mut useful = vec![false; self.table.entry_count()];
        let mut is_new = |id: &ItemId| !std::mem::replace(&mut useful[id.index()], true);
        let mut pending: Vec<_> = self.goal.into_iter().filter(&mut is_new).collect();
        while let Some(id) = pending.pop() {
            budget.check_time()?;
            let parts = self.inferences(id, |_| true).into_iter().flat_map(|edge| edge.parts);
            pending.extend(parts.filter(&mut is_new));
        }
        Ok(useful)
    }
}

/// A small set is written out, and a large one is named after the first site that admits it.
fn set_texts(tag: &Tag) -> Vec<String> {
    const MOST_LISTED: usize = 3;
    let mut texts = vec![String::new(); tag.tree_sets().len()];
    for (site, node) in tag.nodes() {
        let Some(set) = node.adjunction.trees.filter(|set| texts[set.index()].is_empty()) else {
            continue;
        };
        let trees = tag.adjoinable(site);
        texts[set.index()] = if trees.len() > MOST_LISTED {
            format!("Adj({})", tag.node_name(site))
        } else {
            let names: Vec<_> = trees.iter().map(|&tree| &*tag.tree(tree).name).collect();
            format!("{{{}}}", names.join(","))
        };
    }
    texts
}

fn state_text(tag: &Tag, sets: &[String], state: State) -> String {
    let name = |node| tag.node_name(node);
    let set = |set: TreeSetId| &sets[set.index()];
    let constraint = |Adjunction { trees, optional }| match trees {
        None => "NA".to_owned(),
        Some(trees) => format!("{} {}", if optional { "SA" } else { "OA" }, set(trees)),
    };
    match state {
        State::Word(terminal) => format!("\"{}\"", tag.terminals().name(terminal)),
        State::Empty => "ε".to_owned(),
        State::Run(first, last) => format!("Run({}, {})", name(first), name(last)),
        State::Initial(label) => format!("Initial({})", tag.labels().name(label)),
        State::Light(Light { set: trees, root, side }) => {
            let side = if side == Flank::Left { "Left" } else { "Right" };
            format!("{side}({}, {})", set(trees), constraint(root))
        }
        State::Wrap(trees) => format!("Wrap({})", set(trees)),
        State::Bot(node) => format!("Bot({})", name(node)),
        State::Up(node, root) => format!("Up({}, {})", name(node), constraint(root)),
        State::Top(node) => format!("Top({})", name(node)),
        State::Ascending(node) => format!("Ascending({})", name(node)),
        State::Down(top, node, None) => format!("Down({}, {})", name(top), name(node)),
        State::Down(top, node, Some(trees)) => {
            format!("Down({}, {}, {})", name(top), name(node), set(trees))
        }
        State::Below(top, node) => format!("Below({}, {})", name(top), name(node)),
        State::Descending(top, node) => format!("Descending({}, {})", name(top), name(node)),
    }
}
