//! From a TAG to a LIG in normal form, one derivation to one, in time and size linear in the TAG.
//!
//! A site `N` where a tree can adjoin has two nonterminals, and is itself the index that lets the
//! adjoined tree's foot find its way back:
//!
//! ```text
//! N.top[..]       -> N.bot[..]              Skip(N), if adjunction is optional
//! N.top[..]       -> S.auxiliary[..N]       Attach(N)
//! S.auxiliary[..] -> root(β).top[..]        Finish(β), for each β that N admits
//! S.foot[..N]     -> N.bot[..]
//! N.bot[..]       -> C1[] … Ck[..] … Cn[]   Ck is on the spine, or else last
//! S.initial[..]   -> root(α).top[..]        Finish(α)
//! ```
//!
//! Sites that admit the same trees share one `auxiliary`, which saves a production for each pair
//! of site and tree. All feet of a label share one `foot`. That is safe under constraints, because
//! only the index on top chooses among its productions, and it was pushed on the way into a tree
//! that its site admits.
//!
//! A pop is a hole in the forest: what lies below a foot is a part of the *pushing* production.
//! So popping productions have no event, and no children but the one.
//!
//! The grammar is translated anew for each sentence's selection of trees, and every production
//! costs items. So ε leaves and nodes where nothing can adjoin dissolve into their parents, and a
//! unit production is folded into a neighbour whenever at most one of the two has an event.

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_deduce::{Budget, LimitReached};

use super::{Allowed, Event, Label, NodeId, NodeKind, Tag, TreeId, TreeSetId};
use crate::lig::{Lig, Nonterminal, Object, Part, Production, ProductionId, Vocabulary};
use crate::{DenseId, Terminal};

/// A TAG as a LIG, with the way back from the LIG's derivations to the TAG's.
#[derive(Clone, Debug)]
pub struct Translation {
    /// The LIG. It is in normal form, and its terminals have the ids that they have in the TAG.
    pub lig: Lig,
    pub(super) events: Vec<Option<Event>>,
}

impl Translation {
    /// The event to apply to all that is derived under `production`.
    pub fn event(&self, production: ProductionId) -> Option<Event> {
        self.events[production.index()]
    }
}

impl Tag {
    /// The LIG with the same sentences, and the same number of derivations for each.
    /// It has the weights of the trees, but not those of choices. Its memory stays [held](Budget::hold).
    pub fn to_lig(&self, budget: &Budget) -> Result<Translation, LimitReached> {
        let vocabulary = Vocabulary { terminals: self.terminals().clone(), ..Default::default() };
        let mut translator = Translator {
            tag: self,
            vocabulary,
            nonterminals: FxHashMap::default(),
            productions: Vec::new(),
            events: Vec::new(),
            production_bytes: 0,
        };
        let start = translator.nonterminal(Role::Initial(self.start()));
        let mut sets_of_tree = vec![Vec::new(); self.trees().len()];
        let mut seen = FxHashSet::default();
        for (site, node) in self.nodes() {
            if let Some(set) = node.adjunction.trees.filter(|&set| seen.insert(set)) {
                let head = translator.name_set(set, site);
                self.adjoinable(site).iter().for_each(|tree| sets_of_tree[tree.index()].push(head));
                budget.check_memory(translator.bytes())?;
            }
        }
        for (id, tree) in self.trees() {
            budget.spend(tree.nodes().len());
            budget.check_memory(translator.bytes())?;
            if tree.nodes().any(|node| self.node(node).adjunction.is_unsatisfiable()) {
                continue;
            }
            if tree.foot.is_some() {
                translator.tree(id, &sets_of_tree[id.index()]);
            } else {
                let head = translator.nonterminal(Role::Initial(tree.label));
                translator.tree(id, &[head]);
            }
        }
        budget.hold(translator.bytes());
        let Translator { vocabulary, productions, events, .. } = translator;
        let weight = |event: &Option<Event>| match event {
            Some(Event::Finish(tree)) if self.weights.are_stated() => {
                Some(self.weights.trees.get(tree.index()))
            }
            _ => None,
        };
        let weights = events.iter().map(weight).collect();
        Ok(Translation { lig: Lig { vocabulary, start, productions, weights }, events })
    }
}

/// What a nonterminal stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Initial(Label),
    Auxiliary(TreeSetId),
    Foot(Label),
    Top(NodeId),
    Bottom(NodeId),
    Word(Terminal),
}

struct Translator<'a> {
    tag: &'a Tag,
    vocabulary: Vocabulary,
    nonterminals: FxHashMap<Role, Nonterminal>,
    productions: Vec<Production>,
    events: Vec<Option<Event>>,
    production_bytes: usize,
}

fn object(nonterminal: Nonterminal, inherits: bool) -> Object {
    Object { nonterminal, inherits, indices: Vec::new() }
}

fn unit(head: Object, child: Object) -> Production {
    Production { head, body: vec![Part::Object(child)] }
}

fn word(head: Nonterminal, terminal: Option<Terminal>) -> Production {
    Production {
        head: object(head, false),
        body: terminal.map(Part::Terminal).into_iter().collect(),
    }
}

impl Translator<'_> {
    fn bytes(&self) -> usize {
        self.production_bytes + size_of_val(&self.events[..]) + self.vocabulary.bytes()
    }

    fn add(&mut self, production: Production, event: Option<Event>) {
        self.production_bytes += production.bytes();
        self.productions.push(production);
        self.events.push(event);
    }

    fn add_unit(&mut self, head: Nonterminal, child: Nonterminal, event: Event) {
        self.add(unit(object(head, true), object(child, true)), Some(event));
    }

    /// Names a set after its label, or, if it is written out, after the first site to admit it.
    fn name_set(&mut self, set: TreeSetId, site: NodeId) -> Nonterminal {
        let tag = self.tag;
        let stem = match tag.node(site).constraint.allowed {
            Allowed::Any => tag.labels().name(tag.tree(tag.adjoinable(site)[0]).label),
            Allowed::Only(_) => &tag.node_name(site),
        };
        let id = self.vocabulary.nonterminals.fresh(&format!("{stem}.auxiliary"));
        self.nonterminals.insert(Role::Auxiliary(set), id);
        id
    }

    fn nonterminal(&mut self, role: Role) -> Nonterminal {
        if let Some(&id) = self.nonterminals.get(&role) {
            return id;
        }
        let tag = self.tag;
        let name = match role {
            Role::Initial(label) => format!("{}.initial", tag.labels().name(label)),
            Role::Foot(label) => format!("{}.foot", tag.labels().name(label)),
            Role::Top(node) => format!("{}.top", tag.node_name(node)),
            Role::Bottom(node) => format!("{}.bot", tag.node_name(node)),
            Role::Word(terminal) => format!("word.{}", tag.terminals().name(terminal)),
            Role::Auxiliary(_) => unreachable!("sets are named before any tree is translated"),
        };
        let id = self.vocabulary.nonterminals.fresh(&name);
        self.nonterminals.insert(role, id);
        if let Role::Word(terminal) = role {
            self.add(word(id, Some(terminal)), None);
        }
        id
    }

    /// Translates a tree that each of `heads` can finish.
    fn tree(&mut self, id: TreeId, heads: &[Nonterminal]) {
        let (tag, root) = (self.tag, self.tag.tree(id).root);
        let root_is_site = tag.node(root).adjunction.trees.is_some();
        match *heads {
            [] => return,
            [head] if !root_is_site => self.expand(head, root, Some(Event::Finish(id))),
            _ => {
                let top = self.nonterminal(Role::Top(root));
                heads.iter().for_each(|&head| self.add_unit(head, top, Event::Finish(id)));
                if !root_is_site {
                    self.expand(top, root, None);
                }
            }
        }
        for node in tag.tree(id).nodes() {
            if let Some(set) = tag.node(node).adjunction.trees {
                self.site(node, set);
            }
        }
    }

    fn site(&mut self, site: NodeId, set: TreeSetId) {
        let tag = self.tag;
        let node = tag.node(site);
        let top = self.nonterminal(Role::Top(site));
        let foot = self.nonterminal(Role::Foot(tag.tree(tag.adjoinable(site)[0]).label));
        let is_foot = matches!(node.kind, NodeKind::Foot(_));
        let bottom = if is_foot { foot } else { self.nonterminal(Role::Bottom(site)) };
        if node.adjunction.optional {
            self.add_unit(top, bottom, Event::Skip(site));
        }
        let index = self.vocabulary.indices.fresh(&tag.node_name(site));
        let marked = |nonterminal| Object { nonterminal, inherits: true, indices: vec![index] };
        let trees = self.nonterminal(Role::Auxiliary(set));
        self.add(unit(object(top, true), marked(trees)), Some(Event::Attach(site)));
        self.add(unit(marked(foot), object(bottom, true)), None);
        if !is_foot {
            self.expand(bottom, site, None);
        }
    }

    /// Rewrites `head` to what is below `node`. If the production has no `event` of its own, it
    /// takes that of its last substitution site.
    fn expand(&mut self, head: Nonterminal, node: NodeId, event: Option<Event>) {
        let (tag, frontier) = (self.tag, self.frontier(node));
        let mut sites: Vec<_> = frontier
            .iter()
            .filter_map(|&id| match tag.node(id).kind {
                NodeKind::Substitution(label) => Some((id, label)),
                _ => None,
            })
            .collect();
        let folded = sites.pop_if(|_| event.is_none()).map(|(site, _)| site);
        let production = self.production(head, &frontier, folded);
        self.add(production, event.or(folded.map(Event::Attach)));
        for (site, label) in sites {
            let top = self.nonterminal(Role::Top(site));
            let trees = self.nonterminal(Role::Initial(label));
            self.add_unit(top, trees, Event::Attach(site));
        }
    }

    /// The highest sites, feet and words below `node`, from left to right.
    fn frontier(&self, node: NodeId) -> Vec<NodeId> {
        let mut frontier = Vec::new();
        let mut pending: Vec<_> = self.tag.node(node).children.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            let node = self.tag.node(id);
            match node.kind {
                NodeKind::Empty => {}
                NodeKind::Inner(_) if node.adjunction.trees.is_none() => {
                    pending.extend(node.children.iter().rev());
                }
                _ => frontier.push(id),
            }
        }
        frontier
    }

    /// `head -> frontier`. The substitution site `folded` gets no nonterminal of its own.
    fn production(
        &mut self,
        head: Nonterminal,
        frontier: &[NodeId],
        folded: Option<NodeId>,
    ) -> Production {
        let tag = self.tag;
        let Some(&last) = frontier.last() else { return word(head, None) };
        if let (1, NodeKind::Word(terminal)) = (frontier.len(), tag.node(last).kind) {
            return word(head, Some(terminal));
        }
        // Off a spine the stack is empty, so any one child may inherit it.
        let heir = frontier.iter().copied().find(|&id| tag.node(id).on_spine).unwrap_or(last);
        let body = frontier.iter().map(|&id| {
            let node = tag.node(id);
            let role = match node.kind {
                NodeKind::Word(terminal) => Role::Word(terminal),
                NodeKind::Foot(label) if node.adjunction.trees.is_none() => Role::Foot(label),
                NodeKind::Substitution(label) if folded == Some(id) => Role::Initial(label),
                _ => Role::Top(id),
            };
            Part::Object(object(self.nonterminal(role), id == heir))
        });
        Production { head: object(head, true), body: body.collect() }
    }
}
