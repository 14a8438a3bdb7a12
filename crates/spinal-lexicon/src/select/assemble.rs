//! Turns anchored templates into a plain [`Tag`], whose terminals are tied to positions or not.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{Allowed, Node, NodeKind, NodeSpec, Tag, TagBuilder, TreeId};
use spinal_grammar::{DenseId, Input, Names, Terminal};

use super::anchor::Anchored;
use super::lookup::Token;
use crate::grammar::TagGrammar;
use crate::memory;

/// A node of a [`Tag`], with its list of children and its share of its tree's names.
pub(super) const NODE_BYTES: usize = size_of::<Node>() + 4 * memory::BLOCK;

/// A template, and a terminal for each of its words.
type Worded = (TreeId, Vec<Terminal>);

/// `tree` with `anchors[position]` below each anchor and the fixed words as they are, and its entry's weight.
fn worded(
    grammar: &TagGrammar,
    tree: &Anchored,
    anchors: &[Terminal],
    terminals: &mut Names<Terminal>,
) -> (Worded, Option<f64>) {
    let mut positions = tree.positions.iter();
    let words = grammar.words_of(tree.template).filter_map(|fixed| match fixed {
        Some(word) => Some(terminals.intern(grammar.tag.terminals().name(word))),
        None => positions.next().map(|&position| anchors[position]),
    });
    ((tree.template, words.collect()), tree.weight(grammar))
}

/// The trees with one terminal for the anchors at each position, the sentence in those terms, and
/// those terminals.
pub(super) fn tied(
    grammar: &TagGrammar,
    tokens: &[Token],
    trees: &[Anchored],
    budget: &Budget,
) -> Result<(Tag, Input, Vec<Terminal>), LimitReached> {
    let mut occurrences = FxHashMap::<&str, usize>::default();
    let mut terminals = Names::default();
    let fixed_name = |token: &Token| token.fixed.map(|word| grammar.tag.terminals().name(word));
    let fixed: Vec<_> =
        tokens.iter().map(|token| Some(terminals.intern(fixed_name(token)?))).collect();
    for token in tokens {
        *occurrences.entry(&token.folded).or_default() += 1;
    }
    let (mut anchors, mut input) = (Vec::new(), Input::default());
    for (position, token) in tokens.iter().enumerate() {
        let anchor = match fixed[position] {
            _ if occurrences[&token.folded[..]] > 1 => {
                terminals.fresh(&format!("{}#{}", token.text, position + 1))
            }
            Some(word) if terminals.name(word) == token.text => word,
            _ => terminals.fresh(&token.text),
        };
        anchors.push(anchor);
        input.push(fixed[position].filter(|&word| word != anchor).into_iter().chain([anchor]));
    }
    let trees = trees.iter().map(|tree| worded(grammar, tree, &anchors, &mut terminals)).collect();
    Ok((build(grammar, trees, terminals, budget)?, input, anchors))
}

/// The trees over a vocabulary, whose words are the terminals.
pub(super) fn whole(
    grammar: &TagGrammar,
    tokens: &[Token],
    trees: &[Anchored],
    budget: &Budget,
) -> Result<Tag, LimitReached> {
    let mut terminals = Names::default();
    let anchors: Vec<_> = tokens.iter().map(|token| terminals.intern(&token.text)).collect();
    let trees = trees.iter().map(|tree| worded(grammar, tree, &anchors, &mut terminals)).collect();
    build(grammar, trees, terminals, budget)
}

/// The trees with one terminal for all the tokens that select alike, and the sentence in those.
pub(super) fn untied(
    grammar: &TagGrammar,
    tokens: &[Token],
    trees: &[Anchored],
    budget: &Budget,
) -> Result<(Tag, Vec<String>), LimitReached> {
    let kinds: IndexSet<_, FxBuildHasher> = tokens.iter().map(|t| (&t.text, &t.tag)).collect();
    let mut tags = FxHashMap::<&str, usize>::default();
    kinds.iter().for_each(|(text, _)| *tags.entry(text).or_default() += 1);
    let mut terminals = Names::<Terminal>::default();
    for &(text, tag) in &kinds {
        match tag {
            Some(tag) if tags[&text[..]] > 1 => terminals.fresh(&format!("{text}/{tag}")),
            _ => terminals.fresh(text),
        };
    }
    let kind_of = |token: &Token| kinds.get_index_of(&(&token.text, &token.tag));
    let sentence: Vec<_> = tokens.iter().filter_map(kind_of).map(Terminal::new).collect();
    let mut matching = FxHashMap::<Terminal, IndexSet<Terminal, FxBuildHasher>>::default();
    for (token, &terminal) in tokens.iter().zip(&sentence) {
        token.fixed.map(|word| matching.entry(word).or_default().insert(terminal));
    }
    let mut distinct = IndexMap::<Worded, Option<f64>, FxBuildHasher>::default();
    for tree in trees {
        let words = grammar.words_of(tree.template).count();
        let each = memory::indexed::<Worded>() + words * size_of::<Terminal>() + memory::BLOCK;
        let mut positions = tree.positions.iter();
        let mut wordings = vec![Vec::new()];
        for fixed in grammar.words_of(tree.template) {
            let choices: Vec<Terminal> = match fixed {
                Some(word) => matching.get(&word).into_iter().flatten().copied().collect(),
                None => positions.next().map(|&position| sentence[position]).into_iter().collect(),
            };
            let count = wordings.len() * choices.len();
            budget.check(count, (distinct.len() + 2 * count) * each)?;
            let longer = |words: &Vec<Terminal>, word| [&words[..], &[word]].concat();
            wordings =
                wordings.iter().flat_map(|w| choices.iter().map(move |&c| longer(w, c))).collect();
        }
        distinct.extend(
            wordings.into_iter().map(|words| ((tree.template, words), tree.weight(grammar))),
        );
    }
    let sentence = sentence.iter().map(|&word| terminals.name(word).to_owned()).collect();
    Ok((build(grammar, distinct.into_iter().collect(), terminals, budget)?, sentence))
}

fn build(
    grammar: &TagGrammar,
    trees: Vec<(Worded, Option<f64>)>,
    terminals: Names<Terminal>,
    budget: &Budget,
) -> Result<Tag, LimitReached> {
    let (templates, (trees, weights)): (_, (Vec<_>, Vec<_>)) =
        (&grammar.tag, trees.into_iter().unzip());
    let mut instances = vec![Vec::new(); templates.trees().len()];
    for (index, (template, _)) in trees.iter().enumerate() {
        instances[template.index()].push(TreeId::new(index));
    }
    let mut builder = TagBuilder::default();
    builder.labels = templates.labels().clone();
    let mut names = Names::<TreeId>::default();
    let mut bytes: usize = trees.iter().map(|(_, words)| 3 * memory::list(words)).sum();
    for (template, words) in &trees {
        let anchors = grammar.words_of(*template).zip(words).filter(|(fixed, _)| fixed.is_none());
        let anchors: Vec<_> = anchors.map(|(_, &word)| terminals.name(word)).collect();
        let template = templates.tree(*template);
        let name = names.fresh(&match anchors[..] {
            [] => template.name.clone(),
            _ => format!("{}[{}]", template.name, anchors.join("+")),
        });
        let mut words = words.iter();
        let nodes = template.nodes().map(|node| {
            let node = templates.node(node);
            let mut constraint = node.constraint.clone();
            if let Allowed::Only(named) = &mut constraint.allowed {
                *named = named.iter().flat_map(|tree| &instances[tree.index()]).copied().collect();
                // Resolving it makes a copy.
                bytes += 2 * size_of_val(&named[..]);
            }
            bytes += NODE_BYTES;
            let kind = match node.kind {
                NodeKind::Word(_) => words.next().map_or(node.kind, |&word| NodeKind::Word(word)),
                other => other,
            };
            NodeSpec { kind, constraint, arity: node.children.len() }
        });
        builder.add_tree(names.name(name), nodes);
        bytes += 2 * names.name(name).len();
        budget.check_memory(bytes)?;
    }
    builder.terminals = terminals;
    let mut tag = builder.finish(templates.start());
    let copies = (0..trees.len()).map(TreeId::new).map(Some).chain([None]);
    for copy in copies.filter(|_| templates.weights.are_stated()) {
        tag.copy_weights(copy, templates, |tree| Some(trees[tree.index()].0));
        budget.check_time()?;
    }
    for (tree, weight) in weights.into_iter().enumerate() {
        let weight = weight.map(|weight| weight * tag.weights.trees.get(tree));
        weight.into_iter().for_each(|weight| tag.weights.trees.set(tree, weight));
    }
    Ok(tag)
}
