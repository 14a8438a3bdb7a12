//! The finite sets that type raising, `var` and `_` range over.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use spinal_deduce::{Budget, LimitReached};

use super::{Argument, Atom, Category, Combinator, Rules, Slash};

type Set<T> = IndexSet<T, FxBuildHasher>;
type Values = IndexMap<Category, Category, FxBuildHasher>;

/// About the bytes of a value of `var`.
const VALUE_BYTES: usize = 512;

/// What a lexicon's type raising and variables range over.
#[derive(Clone, Debug)]
pub struct Ranges {
    /// The results of type raising.
    pub raised: Vec<Category>,
    /// The values of `var`, by how they look.
    pub(super) values: Values,
    /// For each category of the lexicon, what it stands for once `_` has a value.
    pub(super) variants: Vec<Vec<Category>>,
    /// The names of the atoms that have features anywhere.
    featured: FxHashSet<Box<str>>,
    /// Whether a slash with `,` is inside some argument.
    has_inner_comma: bool,
}

impl Ranges {
    pub(super) fn new(
        categories: &[Category],
        rules: &Rules,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let slashes = categories.iter().flat_map(Category::slashes);
        let restrictions = slashes.map(|slash| (slash.composes, slash.crosses));
        let restrictions: Set<_> = [(true, true)].into_iter().chain(restrictions).collect();
        let variants: Vec<_> = categories.iter().map(|one| variants(one, &restrictions)).collect();
        let featured = categories.iter().flat_map(Category::atoms).filter(|one| one.has_features());
        let mut ranges = Self {
            featured: featured.map(|atom| atom.name().into()).collect(),
            has_inner_comma: false,
            raised: Vec::new(),
            values: Values::default(),
            variants,
        };
        let written = || ranges.variants.iter().flatten();
        if rules.has(Combinator::Raising) {
            let raised: Set<_> = written().filter_map(|one| ranges.raised_for(one)).collect();
            ranges.raised = raised.into_iter().collect();
        }
        let sources = || written().chain(&ranges.raised);
        ranges.has_inner_comma =
            sources().flat_map(Category::inner_slashes).any(|slash| !slash.composes);
        if categories.iter().any(Category::has_variable) {
            let mut parts = Parts::default();
            sources().for_each(|category| parts.add(category));
            ranges.values = parts.composed(rules, budget)?;
        }
        Ok(ranges)
    }

    /// `T/(T\X)` for a category `T\X|…` with at least one more argument, and its mirror image.
    fn raised_for(&self, category: &Category) -> Option<Category> {
        let [innermost, _, ..] = &category.arguments[..] else { return None };
        let wanted = category.prefix(1);
        (innermost.category.arguments.is_empty() && !wanted.has_variable()).then(|| {
            let slash = Slash { is_forward: !innermost.slash.is_forward, ..innermost.slash };
            let arguments = vec![Argument { slash, category: self.exact(&wanted).into() }];
            Category { target: category.target.clone(), arguments }
        })
    }

    /// The same category, as an argument that only it fills.
    fn exact(&self, category: &Category) -> Category {
        category.map(&|atom| atom.exact(self.featured.contains(atom.name())).into(), &|same| same)
    }

    /// `category` with `value` for `var`. The first argument wanted that has `var` settles its
    /// value, so there a filler must have just that value's features.
    pub(super) fn instance(&self, category: &Category, value: &Category) -> Category {
        let put = |category: &Category, value: &Category| {
            let atom =
                |atom: &Atom| if atom.is_variable() { value.clone() } else { atom.clone().into() };
            category.map(&atom, &|same| same)
        };
        let mut instance = put(category, value);
        if let Some(place) = settling(category) {
            let added = instance.arguments.len() - category.arguments.len();
            instance.arguments[added + place].category =
                put(&category.arguments[place].category, &self.exact(value)).into();
        }
        instance
    }

    /// Whether it is like the usual conjunction: `var` is wanted first, and only application can
    /// fill it. Then its value is a category that some words derive.
    pub(super) fn is_conjunction(&self, category: &Category) -> bool {
        category.arguments.last().is_some_and(|Argument { slash, category }| {
            category.target.is_variable()
                && category.arguments.is_empty()
                && !slash.composes
                && !self.has_inner_comma
        })
    }

    /// `category` with each value for `var`, if it has that.
    pub(super) fn instances(&self, category: &Category) -> impl Iterator<Item = Category> {
        let values =
            self.values.values().take(if category.has_variable() { usize::MAX } else { 0 });
        let itself = (!category.has_variable()).then(|| category.clone());
        values.map(|value| self.instance(category, value)).chain(itself)
    }

    /// The values of `var`; none if no entry has it.
    pub fn values(&self) -> impl Iterator<Item = &Category> {
        self.values.keys()
    }
}

/// The place of the first argument wanted that has `var`.
fn settling(category: &Category) -> Option<usize> {
    category.arguments.iter().rposition(|argument| argument.category.has_variable())
}

/// Where no argument has `_` inside it, nothing would settle its value, and it restricts nothing.
fn variants(category: &Category, restrictions: &Set<(bool, bool)>) -> Vec<Category> {
    let is_settled = category.inner_slashes().iter().any(|slash| slash.is_variable);
    let with = |&(composes, crosses): &(bool, bool)| {
        let settle = |slash: Slash| match slash.is_variable {
            true => Slash { composes, crosses, is_variable: false, ..slash },
            false => slash,
        };
        category.map(&|atom| atom.clone().into(), &settle)
    };
    restrictions.iter().take(if is_settled { usize::MAX } else { 1 }).map(with).collect()
}

/// The parts of categories, each with the arguments that may follow it.
#[derive(Default)]
struct Parts {
    followers: IndexMap<Category, Set<usize>, FxBuildHasher>,
    arguments: Set<Argument>,
}

impl Parts {
    fn add(&mut self, category: &Category) {
        category.arguments.iter().for_each(|argument| self.add(&argument.category));
        let prefixes = (0..=category.arguments.len()).map(|length| category.prefix(length));
        for prefix in prefixes.take_while(|prefix| !prefix.has_variable()) {
            let next = category.arguments.get(prefix.arguments.len());
            let next = next.filter(|argument| !argument.category.has_variable());
            let next = next.map(|argument| self.arguments.insert_full(argument.clone()).0);
            self.followers.entry(prefix).or_default().extend(next);
        }
    }

    /// The parts, and all that composition of degree 1 makes of them. Substitution makes no more.
    fn composed(mut self, rules: &Rules, budget: &Budget) -> Result<Values, LimitReached> {
        let slash = |argument: usize| self.arguments[argument].slash;
        let mut fillers = Vec::new();
        for argument in &self.arguments {
            budget.spend(self.followers.len());
            budget.check_time()?;
            let parts = self.followers.keys().enumerate();
            let parts = parts.filter(|(_, part)| part.fills(&argument.category));
            fillers.push(parts.map(|(place, _)| place).collect::<Vec<_>>());
        }
        let (mut size, mut before) = (0, None);
        while before.replace(size) != Some(size) {
            for part in 0..self.followers.len() {
                let mut next = 0;
                while let Some(&filled) = self.followers[part].get_index(next) {
                    let passed = fillers[filled].iter().flat_map(|&filler| &self.followers[filler]);
                    let passed = passed.copied().filter(|&passed| {
                        rules.joining(slash(filled), &[slash(passed)]).is_some()
                            || rules.sharing(slash(filled), [slash(passed); 2]).is_some()
                    });
                    let (passed, known): (Vec<_>, _) =
                        (passed.collect(), self.followers[part].len());
                    budget.spend(passed.len());
                    self.followers[part].extend(passed);
                    (size, next) = (size + self.followers[part].len() - known, next + 1);
                    budget.check_memory(size * VALUE_BYTES)?;
                }
            }
        }
        let longer = self.followers.iter().flat_map(|(part, followers)| {
            followers.iter().map(|&argument| {
                let mut category = part.clone();
                category.arguments.push(self.arguments[argument].clone());
                category
            })
        });
        // Two values that look alike would give each derivation twice.
        let mut values = Values::default();
        for value in self.followers.keys().cloned().chain(longer) {
            budget.check_time()?;
            values.entry(value.plain()).or_insert(value);
        }
        Ok(values)
    }
}
