//! What the next word allows, by the backbone: which names can start with it, and which can end
//! before it. The second makes right recursion linear wherever one word tells that it goes on.

use spinal_grammar::lig::{Lig, Nonterminal, Part};
use spinal_grammar::{DenseId, Terminal};

/// How the backbone's productions start and end.
#[derive(Clone, Debug)]
pub(super) struct Corners {
    can_be_empty: Vec<bool>,
    /// For each word, and each nonterminal, the left sides that can start with it.
    over_word: Vec<Vec<Nonterminal>>,
    over_first: Vec<Vec<Nonterminal>>,
    /// For each nonterminal, the children that it can end with.
    last_children: Vec<Vec<Nonterminal>>,
    /// The productions in which something follows a child.
    branching: Vec<usize>,
}

/// For each nonterminal, what it can do at one position.
pub(super) struct Lookahead {
    pub(super) can_start: Vec<bool>,
    pub(super) can_end: Vec<bool>,
}

fn child(part: &Part) -> Option<Nonterminal> {
    if let Part::Object(child) = part { Some(child.nonterminal) } else { None }
}

fn reached(mut unvisited: Vec<Nonterminal>, next: &[Vec<Nonterminal>]) -> Vec<bool> {
    let mut is_reached = vec![false; next.len()];
    while let Some(one) = unvisited.pop() {
        if !std::mem::replace(&mut is_reached[one.index()], true) {
            unvisited.extend(&next[one.index()]);
        }
    }
    is_reached
}

fn can_be_empty(grammar: &Lig) -> Vec<bool> {
    let productions = &grammar.productions;
    let mut uses = vec![Vec::new(); grammar.vocabulary.nonterminals.len()];
    for (place, production) in productions.iter().enumerate() {
        production.children().for_each(|child| uses[child.nonterminal.index()].push(place));
    }
    let mut missing: Vec<_> = productions.iter().map(|one| one.body.len()).collect();
    let mut ready: Vec<_> = (0..missing.len()).filter(|&place| missing[place] == 0).collect();
    let mut is_empty = vec![false; uses.len()];
    while let Some(place) = ready.pop() {
        let head = productions[place].head.nonterminal.index();
        is_empty[head] = true;
        for user in std::mem::take(&mut uses[head]) {
            missing[user] -= 1;
            ready.extend((missing[user] == 0).then_some(user));
        }
    }
    is_empty
}

impl Corners {
    pub(super) fn new(grammar: &Lig) -> Self {
        let can_be_empty = can_be_empty(grammar);
        let mut over_word = vec![Vec::new(); grammar.vocabulary.terminals.len()];
        let [mut over_first, mut last_children] =
            [(); 2].map(|()| vec![Vec::new(); can_be_empty.len()]);
        let mut branching = Vec::new();
        let is_solid = |part: &Part| child(part).is_none_or(|name| !can_be_empty[name.index()]);
        for (place, production) in grammar.productions.iter().enumerate() {
            let (head, body) = (production.head.nonterminal, &production.body);
            for part in body.iter().take(body.iter().position(is_solid).unwrap_or(body.len()) + 1) {
                match part {
                    Part::Terminal(word) => over_word[word.index()].push(head),
                    Part::Object(first) => over_first[first.nonterminal.index()].push(head),
                }
            }
            let last = &body[body.iter().rposition(is_solid).unwrap_or(0)..];
            last_children[head.index()].extend(last.iter().filter_map(child));
            branching
                .extend((body.len() > 1 && production.children().count() > 0).then_some(place));
        }
        Self { can_be_empty, over_word, over_first, last_children, branching }
    }

    /// The work that [`Self::before`] takes, roughly.
    pub(super) fn size(&self) -> usize {
        self.can_be_empty.len() + self.branching.len()
    }

    /// What is possible before one of `words`, or at the end if the input `may_end` there.
    pub(super) fn before(&self, grammar: &Lig, words: &[Terminal], may_end: bool) -> Lookahead {
        let heads = words.iter().flat_map(|word| &self.over_word[word.index()]);
        let starts = reached(heads.copied().collect(), &self.over_first);
        let mut followed = Vec::from_iter(may_end.then_some(grammar.start));
        for &place in &self.branching {
            let mut is_followed = false;
            for part in grammar.productions[place].body.iter().rev() {
                followed.extend(child(part).filter(|_| is_followed));
                is_followed = match part {
                    Part::Terminal(word) => words.contains(word),
                    Part::Object(child) => {
                        let name = child.nonterminal.index();
                        starts[name] || (is_followed && self.can_be_empty[name])
                    }
                };
            }
        }
        let can_start = starts.iter().zip(&self.can_be_empty).map(|(starts, empty)| starts | empty);
        Lookahead {
            can_start: can_start.collect(),
            can_end: reached(followed, &self.last_children),
        }
    }
}
