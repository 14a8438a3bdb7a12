//! Earley's algorithm with features, so that nothing is built on a phrase that they rule out.
//!
//! Prediction is restricted: it chooses rules by name, quick check and the next word, and hands no
//! feature down. So it always ends, and a phrase has one item whoever asked for it.

use rustc_hash::FxHashMap;
use spinal_deduce::{
    Budget, Inference, ItemId, JoinIndex, Ledger, LimitReached, RuleStatistics, System, Table,
    Trigger, saturate,
};
use spinal_grammar::lig::{Nonterminal, Part};
use spinal_grammar::{DenseId, Hop, Input, Move, Terminal};

use super::grammar::{FeatureGrammar, RuleId};
use super::lookahead::Lookahead;
use super::matcher::{CategoryId, Matcher, StateId};
use crate::memory;

/// A sentence parsed with its features.
pub struct FeatureChart {
    /// The derivations. An inference that completes a rule names it.
    pub ledger: Ledger<Option<RuleId>>,
    /// Their root, if there are any.
    pub goal: Option<ItemId>,
    /// The parts that are hops of a lattice.
    pub hops: FxHashMap<ItemId, Hop>,
    /// How many words were read.
    pub read: usize,
    /// The work of each inference rule.
    pub statistics: Vec<RuleStatistics>,
}

impl FeatureGrammar {
    /// Parses `input`, which must [be acyclic](Input::is_acyclic). The chart's memory stays held.
    pub fn parse(&self, input: &Input, budget: &Budget) -> Result<FeatureChart, LimitReached> {
        let mut earley = Earley::new(self, input, 0, budget);
        let table = budget.briefly(|| earley.run())?;
        budget.hold(earley.ledger.bytes());
        Ok(FeatureChart {
            goal: table.find(&Item::goal(input, 0)),
            ledger: earley.ledger,
            hops: earley.hops,
            read: earley.position as usize,
            statistics: table.statistics().to_vec(),
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Content {
    /// A rule, of whose right side so many members are done.
    Dotted(StateId, u32),
    Phrase(CategoryId),
    Sentence,
    /// It is only named, as a part of others.
    Hop(Hop),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub(super) content: Content,
    pub(super) start: u32,
    pub(super) end: u32,
    /// How many clashes were overlooked in it.
    pub(super) clashes: u8,
}

impl Item {
    pub(super) fn goal(input: &Input, clashes: u8) -> Self {
        Self { content: Content::Sentence, start: 0, end: input.len() as u32, clashes }
    }
}

impl spinal_deduce::Item for Item {
    fn stage(&self) -> u32 {
        self.end
    }
}

spinal_deduce::rules! {
    pub(super) enum Step { Predict = "predict", Scan = "scan", Attach = "attach", Complete = "complete" }
}

/// A dotted rule that needs a child next.
#[derive(Clone, Copy)]
struct Waiting {
    id: ItemId,
    state: StateId,
    dot: u32,
}

pub(super) struct Earley<'a> {
    pub(super) matcher: Matcher<'a>,
    input: &'a Input,
    /// The most clashes that an item may overlook.
    tolerance: u8,
    /// The budget's steps at which it gives up, with no error.
    pub(super) last_step: u64,
    /// Whether every phrase is wanted, wherever it stands.
    pub(super) is_survey: bool,
    pub(super) ledger: Ledger<Option<RuleId>>,
    hops: FxHashMap<ItemId, Hop>,
    waiting: JoinIndex<(u32, Nonterminal), Waiting>,
    lookaheads: FxHashMap<(&'a [Terminal], bool), usize>,
    possible: Vec<Lookahead>,
    stopped: Result<(), LimitReached>,
    /// Where the items that now fire end. All that follows is about this position.
    position: u32,
    ahead: usize,
    empty_phrases: JoinIndex<Nonterminal, (ItemId, CategoryId)>,
    unpredicted: FxHashMap<Nonterminal, Vec<RuleId>>,
    values: FxHashMap<(u32, Nonterminal), usize>,
}

impl<'a> Earley<'a> {
    pub(super) fn new(
        grammar: &'a FeatureGrammar,
        input: &'a Input,
        tolerance: u8,
        budget: &'a Budget,
    ) -> Self {
        Self {
            matcher: Matcher::new(grammar, budget),
            input,
            tolerance,
            last_step: u64::MAX,
            is_survey: false,
            ledger: Ledger::default(),
            hops: FxHashMap::default(),
            waiting: JoinIndex::default(),
            lookaheads: FxHashMap::default(),
            possible: Vec::new(),
            stopped: Ok(()),
            position: 0,
            ahead: 0,
            empty_phrases: JoinIndex::default(),
            unpredicted: FxHashMap::default(),
            values: FxHashMap::default(),
        }
    }

    pub(super) fn run(&mut self) -> Result<Table<Self>, LimitReached> {
        let budget = self.matcher.budget;
        let table = saturate(self, budget);
        self.stopped.and(table)
    }

    fn move_to(&mut self, position: u32) {
        let (grammar, words) = (self.matcher.grammar, self.input.at(position as usize));
        self.position = position;
        // An unknown word is taken for the end, so that what comes before it is finished.
        let may_end = words.is_empty() || self.input.end_at(position).is_some();
        self.ahead = *self.lookaheads.entry((words, may_end)).or_insert_with(|| {
            self.matcher.budget.spend(grammar.corners.size());
            self.possible.push(grammar.corners.before(&grammar.backbone, words, may_end));
            self.possible.len() - 1
        });
        self.empty_phrases.clear();
        self.unpredicted.clear();
        self.values.clear();
    }

    /// Whether the next word lets a rule go on from `dot`.
    fn can_go_on(&self, rule: RuleId, dot: u32) -> bool {
        let (grammar, possible) = (self.matcher.grammar, &self.possible[self.ahead]);
        match (grammar.body(rule).get(dot as usize), grammar.head(rule)) {
            (Some(Part::Terminal(word)), _) => self.input.at(self.position as usize).contains(word),
            (Some(Part::Object(child)), _) => possible.can_start[child.nonterminal.index()],
            (None, Some(head)) => self.is_survey || possible.can_end[head.index()],
            (None, None) => self.input.end_at(self.position).is_some(),
        }
    }

    fn derive(&mut self, table: &mut Table<Self>, step: Step, item: Item, parts: &[ItemId]) {
        self.ledger.record(table.derive(step, item, true), Inference::new(None, parts, &[]));
    }

    /// Derives `item` from `part`, and from the hop of a lattice that lies between them.
    fn derive_over(
        &mut self,
        table: &mut Table<Self>,
        step: Step,
        item: Item,
        (part, hop): (ItemId, Option<Hop>),
    ) {
        let Some(hop) = hop else { return self.derive(table, step, item, &[part]) };
        let named = table.name(Item { content: Content::Hop(hop), start: 0, end: 0, clashes: 0 });
        self.hops.insert(named, hop);
        self.derive(table, step, item, &[part, named]);
    }

    fn begin(&mut self, table: &mut Table<Self>, rule: RuleId) {
        let (content, at) = (Content::Dotted(rule.into(), 0), self.position);
        self.derive(table, Step::Predict, Item { content, start: at, end: at, clashes: 0 }, &[]);
    }

    /// Begins the rules for `name` that a state may have use for, or else all.
    fn predict(&mut self, table: &mut Table<Self>, state: Option<StateId>, name: Nonterminal) {
        let grammar = self.matcher.grammar;
        let mut rules = self.unpredicted.remove(&name).unwrap_or_else(|| {
            let words = self.input.at(self.position as usize).iter().copied().map(Some);
            let rules = words.chain([None]).filter_map(|word| grammar.by_head.get(&(name, word)));
            rules.flatten().copied().filter(|&rule| self.can_go_on(rule, 0)).collect()
        });
        let (wanted, tolerance) = (state.map(|state| *self.matcher.wanted(state)), self.tolerance);
        self.matcher.budget.spend(rules.len() / 4);
        let fits = |rule: &mut RuleId| {
            wanted
                .as_ref()
                .is_none_or(|wanted| grammar.rule(*rule).signatures[0].clashes(wanted) <= tolerance)
        };
        rules.extract_if(.., fits).for_each(|rule| self.begin(table, rule));
        self.unpredicted.insert(name, rules);
    }

    /// Gives a dotted rule the phrase that ends here as its next child.
    #[inline]
    fn attach(
        &mut self,
        table: &mut Table<Self>,
        Waiting { id, state, dot }: Waiting,
        (phrase, category): (ItemId, CategoryId),
    ) -> Result<(), LimitReached> {
        let seen = self.matcher.wanted(state).clashes(self.matcher.signature(category));
        if seen > self.tolerance || !self.can_go_on(self.matcher.rule_of(state), dot + 1) {
            return Ok(());
        }
        let parent = table.item(id);
        let mut clashes = parent.clashes + table.item(phrase).clashes;
        if clashes + seen > self.tolerance {
            return Ok(());
        }
        let mut next = self.matcher.advance(state, category)?;
        if next.is_none() && clashes < self.tolerance {
            next = self.matcher.step(state, category, true)?;
            clashes += seen.max(1);
        }
        if let Some(next) = next {
            let content = Content::Dotted(next, dot + 1);
            let item = Item { content, start: parent.start, end: self.position, clashes };
            self.derive(table, Step::Attach, item, &[id, phrase]);
        }
        Ok(())
    }

    fn fire_dotted(
        &mut self,
        table: &mut Table<Self>,
        item: Item,
        waiting @ Waiting { id, state, dot }: Waiting,
    ) -> Result<(), LimitReached> {
        let (grammar, rule) = (self.matcher.grammar, self.matcher.rule_of(state));
        match grammar.body(rule).get(dot as usize) {
            _ if self.is_survey && rule == grammar.start_rule() => {
                let names = grammar.backbone.vocabulary.nonterminals.iter();
                names.for_each(|(name, _)| self.predict(table, None, name));
            }
            _ if !self.can_go_on(rule, dot) => {}
            Some(&Part::Terminal(word)) => {
                let (content, input) = (Content::Dotted(state, dot + 1), self.input);
                for Move { to, hop } in input.moves(item.end, word) {
                    self.derive_over(
                        table,
                        Step::Scan,
                        Item { content, end: to, ..item },
                        (id, hop),
                    );
                }
            }
            Some(Part::Object(child)) => {
                self.waiting.insert((item.end, child.nonterminal), waiting);
                self.predict(table, Some(state), child.nonterminal);
                let mut cursor = self.empty_phrases.cursor(&child.nonterminal);
                while let Some(phrase) = self.empty_phrases.next(&mut cursor) {
                    self.attach(table, waiting, phrase)?;
                }
            }
            None if rule == grammar.start_rule() => {
                let hop = self.input.end_at(item.end).and_then(|end| end.hop);
                self.derive_over(
                    table,
                    Step::Complete,
                    Item::goal(self.input, item.clashes),
                    (id, hop),
                );
            }
            None => {
                let Some(category) = self.matcher.finish(state)? else { return Ok(()) };
                let phrase = Item { content: Content::Phrase(category), ..item };
                let phrase = table.derive(Step::Complete, phrase, true);
                self.ledger.record(phrase, Inference::new(Some(rule), &[id], &[]));
            }
        }
        Ok(())
    }

    fn fire_phrase(
        &mut self,
        table: &mut Table<Self>,
        item: Item,
        phrase @ (_, category): (ItemId, CategoryId),
    ) -> Result<(), LimitReached> {
        let name = self.matcher.category(category).0;
        self.matcher.weigh(category, self.values.entry((item.start, name)).or_default())?;
        if item.start == item.end {
            self.empty_phrases.insert(name, phrase);
        }
        let (mut cursor, mut tried) = (self.waiting.cursor(&(item.start, name)), 0);
        while let Some(waiting) = self.waiting.next(&mut cursor) {
            self.attach(table, waiting, phrase)?;
            tried += 1;
        }
        self.matcher.budget.spend(tried / 4);
        Ok(())
    }
}

impl System for Earley<'_> {
    type Item = Item;
    type Value = bool;
    type Rule = Step;

    fn axioms(&mut self, table: &mut Table<Self>) {
        let last = if self.is_survey { self.input.len() } else { 0 };
        for position in 0..=last {
            self.position = position as u32;
            self.begin(table, self.matcher.grammar.start_rule());
        }
        self.move_to(0);
    }

    fn fire(&mut self, Trigger { id, item, .. }: Trigger<Self>, table: &mut Table<Self>) {
        if self.stopped.is_err() || self.matcher.budget.steps() > self.last_step {
            return;
        }
        if item.end != self.position {
            self.move_to(item.end);
        }
        self.stopped = match item.content {
            Content::Dotted(state, dot) => {
                self.fire_dotted(table, item, Waiting { id, state, dot })
            }
            Content::Phrase(category) => self.fire_phrase(table, item, (id, category)),
            Content::Sentence | Content::Hop(_) => Ok(()),
        };
    }

    fn bytes(&self) -> usize {
        let possible = self.possible.len() * 2 * self.possible[0].can_end.len();
        let indexes =
            self.waiting.bytes() + self.empty_phrases.bytes() + memory::table(&self.values);
        self.matcher.bytes() + self.ledger.bytes() + indexes + possible
    }
}
