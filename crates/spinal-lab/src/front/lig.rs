//! Linear indexed and context-free grammars, which are their own lowering.

use std::sync::Arc;

use spinal_chart::GapRole;
use spinal_deduce::Budget;
use spinal_forest::{NodeKey, Proof};
use spinal_formats::Sentence;
use spinal_grammar::lig::{Lig, LigChild, LigNode, LigTree, Nonterminal, ProductionId};
use spinal_grammar::{DenseId, Input, Terminal};

use super::{
    Action, FrontEnd, Label, Lowered, Misread, Pieces, ReadBack, Selected, Selecting, Task,
};
use crate::summary::{LigSummary, Summary};
use crate::{Error, Factor, Grammar, LabelledTree, Node, NodeRole};

/// The most indices shown of one stack, from the top. All of them would be quadratic in the sentence.
pub(super) const STACK_SHOWN: usize = 64;

#[derive(Clone)]
pub(crate) struct Productions(pub(crate) Arc<Lig>);

impl FrontEnd for Productions {
    fn formalism(&self) -> &'static str {
        "a LIG"
    }

    fn words(&self) -> Vec<&str> {
        self.0.vocabulary.terminals.iter().map(|(_, word)| word).collect()
    }

    fn select(&self, sentence: &Sentence, _: Selecting, _: &Budget) -> Result<Task, Error> {
        let input = Input::from_words(&self.0.vocabulary.terminals, sentence.words());
        Ok(Task::plain(Arc::new(self.clone()), input, sentence))
    }

    fn lower(&self, budget: &Budget) -> Result<Option<Lowered>, Error> {
        Selected::lower(self, budget).map(Some)
    }

    fn is_weighted(&self) -> bool {
        self.0.weights.are_stated()
    }

    fn rule_names(&self) -> Vec<String> {
        (0..self.0.productions.len())
            .map(|number| self.0.show_production(ProductionId::new(number)))
            .collect()
    }

    fn summary(&self, budget: &Budget) -> Result<Summary, Error> {
        let (lig, names) = (&self.0, &self.0.vocabulary);
        let analysis = lig.analyze(budget)?;
        let named = |nonterminals: Vec<Nonterminal>| {
            nonterminals.into_iter().map(|one| names.nonterminals.name(one).to_owned()).collect()
        };
        Ok(Summary {
            start: names.nonterminals.name(lig.start).to_owned(),
            empty_language: analysis.is_language_empty(),
            dead_stack: analysis
                .dead_stack(budget)?
                .map(|dead| names.show_with_stack(dead.nonterminal, &dead.stack)),
            lig: Some(LigSummary {
                productions: lig.productions.len(),
                feature_productions: None,
                head_rules: None,
                nonterminals: names.nonterminals.len(),
                indices: names.indices.len(),
                context_free: lig.is_context_free(),
                normal_form: lig.is_in_normal_form(),
                normal_productions: lig.normal_form(budget)?.productions.len(),
                unreachable: named(analysis.unreachable()),
                unproductive: named(analysis.unproductive()),
            }),
            ..Summary::default()
        })
    }
}

impl Selected for Productions {
    fn lower(&self, _: &Budget) -> Result<Lowered, Error> {
        let own = |number| Some(Action::Production(ProductionId::new(number)));
        let actions = (0..self.0.productions.len()).map(own).collect();
        Ok(Lowered { lig: self.0.clone(), actions })
    }

    fn factor(&self, action: Action) -> Option<Factor> {
        let production = action.production()?;
        Some(Factor {
            rule: Some(production.index()),
            weight: self.0.weights.get(production.index()),
        })
    }

    fn word_of(&self, terminal: Terminal) -> &str {
        self.0.vocabulary.terminals.name(terminal)
    }

    fn pieces(&self, whole: &Grammar, input: &Input, budget: &Budget) -> Result<Pieces<'_>, Error> {
        let names = &self.0.vocabulary.nonterminals;
        let phrases = whole.oracle(budget)?.oracle.phrases(input, budget)?.into_iter();
        // The normal form's own nonterminals come after those that were written.
        let written = phrases.filter(|(category, _)| category.index() < names.len());
        let phrases = written.map(|(category, words)| (names.name(category), words)).collect();
        Ok(Pieces { start: names.name(self.0.start), phrases, stranded: Vec::new() })
    }

    fn barren(&self, input: &Input, budget: &Budget) -> Result<Vec<String>, Error> {
        let name = |one| self.0.vocabulary.nonterminals.name(one).to_owned();
        Ok(self.0.barren_for(input, budget)?.into_iter().map(name).collect())
    }

    fn read_back(
        &self,
        proof: &Proof<NodeKey, Label>,
        _: &[String],
        budget: &Budget,
    ) -> Result<ReadBack, Misread> {
        read_postorder(&self.0, &in_order(proof, Action::production), budget)
    }
}

/// The tree of these productions, if there is room to label it.
pub(super) fn tree_of(
    lig: &Lig,
    postorder: &[ProductionId],
    budget: &Budget,
) -> Result<LigTree, Misread> {
    let tree = LigTree::from_postorder(lig, postorder)
        .map_err(|fault| Misread::NoDerivation(fault.to_string()))?;
    // Stacks are shared here, but each node of the labelled tree spells out its own.
    let texts = |node| 2 + tree.stack_from_top(node).take(STACK_SHOWN).count();
    let bytes = |node| (1 + tree.children(node).len()) * size_of::<Node>() + 64 * texts(node);
    let room = budget.check_memory(tree.nodes().map(bytes).sum());
    room.map_err(|limit| Misread::Stopped(limit.into()))?;
    Ok(tree)
}

pub(super) fn read_postorder(
    lig: &Lig,
    postorder: &[ProductionId],
    budget: &Budget,
) -> Result<ReadBack, Misread> {
    let tree = tree_of(lig, postorder, budget)?;
    Ok(ReadBack { derived: labelled(lig, &tree), derivation: None, dependencies: None })
}

/// What `pick` makes of a proof's actions, in postorder, with each gap's filler put back where the
/// gap opened.
pub(crate) fn in_order<T>(
    proof: &Proof<NodeKey, Label>,
    pick: impl Fn(Action) -> Option<T>,
) -> Vec<T> {
    // From right to left and parents first, which is postorder backwards. Each step comes with
    // the place in `fillers` of what fills its gap.
    let (mut backwards, mut fillers, mut unvisited) = (Vec::new(), Vec::new(), vec![(0, None)]);
    while let Some((step, filler)) = unvisited.pop() {
        let (Label { action, gap }, parts) = (proof.steps[step].label, &proof.steps[step].parts);
        backwards.extend(action.and_then(&pick));
        match (gap, &parts[..]) {
            (Some(GapRole::Fills), &[before, outer, inner]) => {
                fillers.push((inner, filler));
                unvisited.extend([(before, filler), (outer, Some(fillers.len() - 1))]);
            }
            _ => unvisited.extend(parts.iter().map(|&part| (part, filler))),
        }
        if gap == Some(GapRole::Opens) {
            unvisited.extend(filler.map(|place: usize| fillers[place]));
        }
    }
    backwards.reverse();
    backwards
}

fn labelled(lig: &Lig, tree: &LigTree) -> LabelledTree {
    let (names, has_indices) = (&lig.vocabulary, !lig.vocabulary.indices.is_empty());
    let category = |node: LigNode| {
        let mut stack: Vec<_> = tree
            .stack_from_top(node)
            .take(STACK_SHOWN + 1)
            .map(|index| names.indices.name(index).to_owned())
            .collect();
        stack.get_mut(STACK_SHOWN).into_iter().for_each(|deepest| *deepest = "…".into());
        stack.reverse();
        Node {
            stack: has_indices.then_some(stack),
            production: Some(lig.show_production(tree.production(node))),
            ..Node::new(NodeRole::Category, names.nonterminals.name(tree.nonterminal(node)))
        }
    };
    let mut nodes: Vec<Node> = Vec::new();
    let mut unvisited = vec![(Some(LigChild::Node(tree.root())), None::<usize>, false)];
    while let Some((child, parent, on_spine)) = unvisited.pop() {
        let place = nodes.len();
        parent.into_iter().for_each(|parent| nodes[parent].children.push(place));
        nodes.push(match child {
            None => Node::new(NodeRole::Empty, "ε"),
            Some(LigChild::Word { terminal, .. }) => {
                Node::new(NodeRole::Word, names.terminals.name(terminal))
            }
            Some(LigChild::Node(node)) => {
                let children = tree.children(node).iter().enumerate().rev();
                unvisited.extend(
                    children.map(|(at, &child)| {
                        (Some(child), Some(place), tree.spine(node) == Some(at))
                    }),
                );
                unvisited.extend(tree.children(node).is_empty().then_some((
                    None,
                    Some(place),
                    false,
                )));
                Node { on_spine, ..category(node) }
            }
        });
    }
    LabelledTree::over_words(nodes)
}
