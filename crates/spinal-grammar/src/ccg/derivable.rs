//! The instances of the rules that some categories can use.
//!
//! Writing out every instance would take the arguments to the power of the degree. So the
//! categories that can be derived, word order aside, are found first, and only the instances
//! between them are kept. Each round adds what the last made possible.

use std::collections::hash_map::Entry;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_deduce::Budget;

use super::stacks::{Reader, Stack, Stacked, Stacks};
use super::{Argument, Atom, Category, Ranges, Rule, Rules, Slash, Untranslated};

/// `A[.. pushed] -> A[.. popped] second`, with the children in the rule's order.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Instance {
    pub(super) target: u32,
    pub(super) rule: Rule,
    pub(super) popped: Stack,
    pub(super) pushed: Stack,
    pub(super) second: Stacked,
}

impl Instance {
    /// The rule, if there is one, by which `second` fills the first of the arguments `popped`.
    pub(super) fn new(
        target: u32,
        popped: &[u32],
        second: &Stacked,
        symbols: &Symbols,
        rules: &Rules,
    ) -> Option<Self> {
        let Argument { slash, category } = &symbols.arguments[popped[0] as usize];
        let pushed = &second.1[category.arguments.len()..];
        let rule = match (&popped[1..], pushed) {
            ([], _) => rules.joining(*slash, &slashes(symbols, pushed)),
            (&[own], &[other]) if symbols.looks[own as usize] == symbols.looks[other as usize] => {
                rules.sharing(*slash, [own, other].map(|one| symbols.slash(one)))
            }
            _ => None,
        };
        Some(Self {
            target,
            rule: rule?,
            popped: popped.into(),
            pushed: pushed.into(),
            second: second.clone(),
        })
    }
}

/// An atom that is raised, and what to.
pub(super) struct Raising {
    pub(super) atom: u32,
    pub(super) raised: Stacked,
    /// Whether the atom fills the argument that it is raised for, so that application would do.
    pub(super) is_needless: bool,
}

impl Raising {
    /// As in NLTK, an atom is raised for an argument with more features, as well as with fewer.
    pub(super) fn of(atom: u32, ranges: &Ranges, symbols: &mut Symbols) -> Vec<Self> {
        let own = symbols.targets[atom as usize].clone();
        let raising = |raised: &Category| {
            let wanted = raised.arguments[0].category.arguments[0].category.target.exact(false);
            let is_needless = own.fills(&wanted);
            (is_needless || wanted.fills(&own)).then(|| Self {
                atom,
                raised: symbols.stacked(raised),
                is_needless,
            })
        };
        ranges.raised.iter().filter_map(raising).collect()
    }
}

/// The targets and arguments, which numbers stand for.
#[derive(Default)]
pub(super) struct Symbols {
    pub(super) targets: IndexSet<Atom, FxBuildHasher>,
    pub(super) arguments: IndexSet<Argument, FxBuildHasher>,
    /// For each argument, the place in `plain` of its category.
    looks: Vec<usize>,
    plain: IndexSet<Category, FxBuildHasher>,
}

impl Symbols {
    pub(super) fn stacked(&mut self, category: &Category) -> Stacked {
        let number = |argument: &Argument| {
            let (number, is_new) = self.arguments.insert_full(argument.clone());
            self.looks.extend(is_new.then(|| self.plain.insert_full(argument.category.plain()).0));
            number as u32
        };
        let stack = category.arguments.iter().map(number).collect();
        (self.targets.insert_full(category.target.exact(false)).0 as u32, stack)
    }

    pub(super) fn slash(&self, argument: u32) -> Slash {
        self.arguments[argument as usize].slash
    }
}

#[derive(Default)]
pub(super) struct Derivable {
    pub(super) symbols: Symbols,
    /// For each category that was given, its instances.
    pub(super) lexical: Vec<Vec<Stacked>>,
    pub(super) raisings: Vec<Raising>,
    pub(super) instances: Vec<Instance>,
}

/// About the bytes of an instance, with its jump and its production.
pub(super) const INSTANCE_BYTES: usize = 512;

impl Derivable {
    /// Gives up if there are more than `most` instances.
    pub(super) fn new(
        categories: &[usize],
        rules: &Rules,
        ranges: &Ranges,
        most: usize,
        budget: &Budget,
    ) -> Result<Self, Untranslated> {
        let (mut symbols, mut stacks) = (Symbols::default(), Stacks::default());
        let mut lexical = vec![Vec::new(); categories.len()];
        // Categories with their places, and the conjunctions that wait for their values.
        let (mut new, mut conjunctions) = (Vec::new(), Vec::new());
        for (place, &category) in categories.iter().enumerate() {
            for variant in &ranges.variants[category] {
                if ranges.is_conjunction(variant) {
                    conjunctions.push((place, variant));
                } else {
                    new.extend(ranges.instances(variant).map(|instance| (place, instance)));
                }
                budget.check_memory(new.len() * INSTANCE_BYTES)?;
            }
        }
        let mut waiting: Vec<_> =
            ranges.values.values().filter(|_| !conjunctions.is_empty()).collect();
        loop {
            for (place, category) in new.drain(..) {
                let category = symbols.stacked(&category);
                stacks.add(&category);
                lexical[place].push(category);
            }
            let shares =
                |under, top| rules.sharing(symbols.slash(under), [symbols.slash(top); 2]).is_some();
            let size = stacks.size();
            stacks.expose(shares, budget)?;
            let mut round =
                Round { symbols: &symbols, rules, reader: stacks.reader(), most, budget };
            let (mut instances, atoms) = (round.instances(&stacks)?, round.atoms()?);
            for value in std::mem::take(&mut waiting) {
                match round.fillers(value, |_| false)?.is_empty() {
                    true => waiting.push(value),
                    false => new.extend(
                        conjunctions
                            .iter()
                            .map(|&(place, one)| (place, ranges.instance(one, value))),
                    ),
                }
            }
            for Instance { target, popped, pushed, .. } in &instances {
                stacks.rewrite(&(*target, popped.clone()), &(*target, pushed.clone()));
            }
            let raisings: Vec<_> = atoms
                .into_iter()
                .flat_map(|atom| Raising::of(atom, ranges, &mut symbols))
                .collect();
            raisings.iter().for_each(|raising| stacks.add(&raising.raised));
            if new.is_empty() && stacks.size() == size {
                instances.sort_unstable();
                return Ok(Self { symbols, lexical, raisings, instances });
            }
        }
    }
}

struct Round<'a> {
    symbols: &'a Symbols,
    rules: &'a Rules,
    reader: Reader<'a>,
    most: usize,
    budget: &'a Budget,
}

impl Round<'_> {
    /// The categories that fill `wanted` but for further arguments, whose slashes it `passes`.
    fn fillers(
        &mut self,
        wanted: &Category,
        passes: impl Fn(&[Slash]) -> bool,
    ) -> Result<Vec<Stacked>, Untranslated> {
        let (symbols, height) = (self.symbols, wanted.arguments.len());
        let admits = |stack: &[u32]| match wanted.arguments.get(stack.len() - 1) {
            Some(wanted) => symbols.arguments[stack[stack.len() - 1] as usize].fills(wanted),
            None => passes(&slashes(symbols, &stack[height..])),
        };
        let mut fillers = Vec::new();
        self.budget.spend(symbols.targets.len());
        for (target, _) in
            (0..).zip(&symbols.targets).filter(|(_, atom)| atom.fills(&wanted.target))
        {
            let stacks = self.reader.stacks(target, admits, self.most, self.budget)?;
            let whole = stacks.into_iter().filter(|stack| stack.len() >= height);
            fillers.extend(whole.map(|stack| (target, stack)));
        }
        Ok(fillers)
    }

    fn instances(&mut self, stacks: &Stacks) -> Result<Vec<Instance>, Untranslated> {
        let (symbols, rules) = (self.symbols, self.rules);
        let (mut instances, mut seconds, mut bytes) = (Vec::new(), FxHashMap::default(), 0);
        for (target, popped) in stacks.endings().filter(|(_, stack)| matches!(stack.len(), 1 | 2)) {
            let Argument { slash, category } = &symbols.arguments[popped[0] as usize];
            let shares = |own, other| rules.sharing(*slash, [own, other]);
            if let Entry::Vacant(unknown) = seconds.entry(popped[0]) {
                let passes = |passed: &[Slash]| {
                    rules.joining(*slash, passed).is_some()
                        || matches!(*passed, [only] if shares(only, only).is_some())
                };
                let mut fillers = self.fillers(category, passes)?;
                fillers.sort_by_key(|(_, stack)| stack.len());
                unknown.insert(fillers);
            }
            let may_join = |(_, stack): &&Stacked| {
                popped.len() == 1 || stack.len() < category.arguments.len() + 2
            };
            for second in seconds[&popped[0]].iter().take_while(may_join) {
                self.budget.spend(1);
                if let Some(instance) = Instance::new(*target, popped, second, symbols, rules) {
                    bytes += INSTANCE_BYTES + 4 * size_of_val(&second.1[..]);
                    instances.push(instance);
                    self.budget.check_memory(bytes)?;
                }
            }
            if instances.len() > self.most {
                return Err(Untranslated::TooLarge);
            }
        }
        Ok(instances)
    }

    /// The targets that are derived with no arguments.
    fn atoms(&mut self) -> Result<Vec<u32>, Untranslated> {
        let mut atoms = Vec::new();
        for target in 0..self.symbols.targets.len() as u32 {
            atoms.extend(
                self.reader.stacks(target, |_| false, 1, self.budget)?.first().map(|_| target),
            );
        }
        Ok(atoms)
    }
}

fn slashes(symbols: &Symbols, stack: &[u32]) -> SmallVec<[Slash; 4]> {
    stack.iter().map(|&argument| symbols.slash(argument)).collect()
}
