//! From a written grammar to normal form, with a result linear in its size.
//!
//! Each written production becomes one normal production, in the same place, and helpers follow.
//! A helper has a single production, so derivations stay one to one, and is shared by all who
//! need it:
//!
//! | helper | production | stands for |
//! |---|---|---|
//! | `<a>` | `<a>[] -> "a"` | a terminal among other parts |
//! | `<>` | `<>[] -> ε` | the test that a stack is empty |
//! | `<B-p+q>` | `<B-p+q>[..p] -> <B+q>[..]` | `B`, once `p` is popped and `q` pushed |

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_deduce::{Budget, LimitReached};

use super::{
    Effect, Lig, Nonterminal, NormalBody, NormalLig, NormalProduction, Object, Part, Production,
    ProductionId, Vocabulary,
};
use crate::{DenseId, Terminal};

impl Lig {
    /// The grammar in normal form. Its own names keep their ids, and its productions their places.
    /// Its memory stays [held](Budget::hold).
    pub fn normal_form(&self, budget: &Budget) -> Result<NormalLig, LimitReached> {
        let mut builder = Builder {
            vocabulary: self.vocabulary.clone(),
            heights: stack_heights(self),
            inheriting: self.productions.iter().filter(|one| one.head.inherits).collect(),
            helpers: Vec::new(),
            words: FxHashMap::default(),
            steps: FxHashMap::default(),
        };
        let (mut productions, mut bytes) = (Vec::new(), 0);
        for (place, production) in self.productions.iter().enumerate() {
            let (head, body) = (production.head.nonterminal, builder.body(production));
            let normal = NormalProduction { head, body, origin: Some(ProductionId::new(place)) };
            bytes += normal.bytes();
            productions.push(normal);
            budget.spend(production.body.len());
            budget.check_memory(bytes + builder.bytes())?;
        }
        budget.hold(bytes + builder.bytes());
        productions.append(&mut builder.helpers);
        let weights = self.weights.clone();
        Ok(NormalLig { vocabulary: builder.vocabulary, start: self.start, productions, weights })
    }
}

/// Stacks higher than this count as unbounded.
const HIGHEST_TRACKED: usize = 8;

/// For each nonterminal, a bound on the height of the stacks that reach it.
fn stack_heights(grammar: &Lig) -> Vec<usize> {
    let count = grammar.vocabulary.nonterminals.len();
    let mut by_head = vec![Vec::new(); count];
    for production in &grammar.productions {
        by_head[production.head.nonterminal.index()].push(production);
    }
    let mut heights = vec![None; count];
    let mut agenda = vec![(grammar.start, 0)];
    while let Some((nonterminal, height)) = agenda.pop() {
        let height = if height > HIGHEST_TRACKED { usize::MAX / 2 } else { height };
        if heights[nonterminal.index()] >= Some(height) {
            continue;
        }
        heights[nonterminal.index()] = Some(height);
        for production in &by_head[nonterminal.index()] {
            let Some(rest) = height.checked_sub(production.head.indices.len()) else { continue };
            agenda.extend(production.children().map(|child| {
                (child.nonterminal, child.indices.len() + if child.inherits { rest } else { 0 })
            }));
        }
    }
    heights.into_iter().map(Option::unwrap_or_default).collect()
}

struct Builder<'a> {
    vocabulary: Vocabulary,
    heights: Vec<usize>,
    inheriting: FxHashSet<&'a Production>,
    helpers: Vec<NormalProduction>,
    words: FxHashMap<Option<Terminal>, Nonterminal>,
    steps: FxHashMap<(Effect, Nonterminal), Nonterminal>,
}

impl Builder<'_> {
    fn bytes(&self) -> usize {
        self.vocabulary.bytes() + self.helpers.len() * 2 * size_of::<NormalProduction>()
    }

    fn body(&mut self, production: &Production) -> NormalBody {
        let Production { head, body } = production;
        match body[..] {
            [] if head.indices.is_empty() => return NormalBody::Word(None),
            [Part::Terminal(word)] if head.indices.is_empty() => {
                return NormalBody::Word(Some(word));
            }
            _ => {}
        }
        let spine = production.spine().unwrap_or_else(|| self.spine_under_fixed_stack(production));
        let mut children = Vec::with_capacity(body.len());
        let mut effect = Effect::Keep;
        for place in 0..body.len().max(spine + 1) {
            let (child, pushed) = match body.get(place) {
                Some(Part::Object(child)) => (child.nonterminal, &child.indices[..]),
                Some(Part::Terminal(word)) => (self.word(Some(*word)), &[][..]),
                None => (self.word(None), &[][..]),
            };
            let popped = if place == spine { &head.indices[..] } else { &[] };
            let pops = popped.iter().rev().map(|&index| Effect::Pop(index));
            let mut steps = pops.chain(pushed.iter().map(|&index| Effect::Push(index)));
            if place == spine {
                effect = steps.next().unwrap_or(Effect::Keep);
            }
            children.push(self.after_steps(&steps.collect::<Vec<_>>(), child));
        }
        NormalBody::Children { children, spine, effect }
    }

    /// Normal form hands the rest of the stack to some child, though a fixed left side wants none
    /// to be left. The last child may take it if it is a terminal, whose helper refuses any
    /// index, or if nothing can be left. Otherwise the spine is an extra child after it.
    fn spine_under_fixed_stack(&self, production: &Production) -> usize {
        let Production { head, body } = production;
        let nothing_left = self.heights[head.nonterminal.index()] <= head.indices.len();
        match body.last() {
            Some(Part::Terminal(_)) => body.len() - 1,
            Some(_) if nothing_left && !self.has_inheriting_twin(production) => body.len() - 1,
            _ => body.len(),
        }
    }

    /// Whether `A -> B C` stands beside `A[..] -> B C[..]`, from which it must stay distinct.
    fn has_inheriting_twin(&self, production: &Production) -> bool {
        if self.inheriting.is_empty() {
            return false;
        }
        let mut twin = production.clone();
        twin.head.inherits = true;
        if let Some(Part::Object(Object { inherits, .. })) = twin.body.last_mut() {
            *inherits = true;
        }
        self.inheriting.contains(&twin)
    }

    fn word(&mut self, word: Option<Terminal>) -> Nonterminal {
        if let Some(&known) = self.words.get(&word) {
            return known;
        }
        let name = format!("<{}>", word.map_or("", |word| self.vocabulary.terminals.name(word)));
        let helper = self.add_helper(&name, NormalBody::Word(word));
        self.words.insert(word, helper);
        helper
    }

    /// A nonterminal that takes `steps` in order and then becomes `target`.
    fn after_steps(&mut self, steps: &[Effect], target: Nonterminal) -> Nonterminal {
        let mut next = target;
        for (place, &effect) in steps.iter().enumerate().rev() {
            next = match self.steps.get(&(effect, next)) {
                Some(&known) => known,
                None => {
                    let body = NormalBody::Children { children: vec![next], spine: 0, effect };
                    let helper = self.add_helper(&self.steps_name(&steps[place..], target), body);
                    self.steps.insert((effect, next), helper);
                    helper
                }
            };
        }
        next
    }

    fn steps_name(&self, steps: &[Effect], target: Nonterminal) -> String {
        let mut name = format!("<{}", self.vocabulary.nonterminals.name(target));
        for step in steps {
            match *step {
                Effect::Pop(index) => name.extend(["-", self.vocabulary.indices.name(index)]),
                Effect::Push(index) => name.extend(["+", self.vocabulary.indices.name(index)]),
                Effect::Keep => {}
            }
        }
        name + ">"
    }

    fn add_helper(&mut self, name: &str, body: NormalBody) -> Nonterminal {
        let head = self.vocabulary.nonterminals.fresh(name);
        self.helpers.push(NormalProduction { head, body, origin: None });
        head
    }
}
