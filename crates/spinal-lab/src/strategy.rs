//! Strategies by name: those that the schema files define, the three for TAGs alone, `auto`, and a user's own.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::{Serialize, Serializer};
use spinal_automata::BUILT_IN_SCHEMATA;
use spinal_deduce::Budget;
use spinal_formats::Source;

use crate::deduce::{Problem, System};
use crate::method::auto::Auto;
use crate::method::lr::Lr;
use crate::method::own::Own;
use crate::method::schema::SchemaFile;
use crate::method::single_wrap::SingleWrap;
use crate::method::{Method, Prepare};
use crate::{Cause, Error, Grammar, Options};

/// A way to parse. The default is `u-earley-earley`.
///
/// Two are equal if they are one strategy, and not just alike in name.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Strategy};
/// let chosen = Strategy::named("nine,lr")?;
/// assert_eq!((chosen.len(), chosen[0].name()), (10, "u-bu-bu"));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone)]
pub struct Strategy(Arc<Definition>);

#[derive(Serialize)]
struct Definition {
    #[serde(rename = "strategy")]
    name: String,
    groups: Vec<String>,
    description: String,
    #[serde(skip)]
    claims_correct_prefix: Option<bool>,
    #[serde(skip)]
    can_restrict: bool,
    #[serde(skip)]
    prepare: Box<Prepare>,
}

impl Definition {
    fn new(name: &str, description: &str, prepare: Box<Prepare>) -> Self {
        let (name, description) = (name.into(), description.into());
        Self {
            name,
            groups: Vec::new(),
            description,
            claims_correct_prefix: None,
            can_restrict: false,
            prepare,
        }
    }
}

/// The one list of methods.
static BUILT_IN: LazyLock<Vec<Strategy>> = LazyLock::new(|| {
    let read = |&(name, text)| {
        Strategy::read(Source::from_text(name, text)).expect("the built-in schemata are tested")
    };
    let single_wrap = Definition::new(
        "single-wrap",
        "O(n^5) rules for single-wrapping TAGs",
        Box::new(SingleWrap::prepare),
    );
    let others = [
        Definition::new("lr", "R-LIA from the LR table of a TAG", Box::new(Lr::tabulated)),
        Definition::new(
            "lr-backtrack",
            "backtracking on the LR table of a TAG",
            Box::new(Lr::backtracking),
        ),
        Definition { can_restrict: true, ..single_wrap },
        Definition::new(
            "auto",
            "the fastest exact way for the grammar and the input",
            Box::new(Auto::prepare),
        ),
    ];
    BUILT_IN_SCHEMATA
        .iter()
        .flat_map(read)
        .chain(others.map(|one| Strategy(Arc::new(one))))
        .collect()
});

impl Strategy {
    /// The built-in strategies for names separated by commas, such as `r-earley-bu,lr`. `nine`
    /// stands for the U-LIA ones of the paper, and `all` for its fifteen. `auto` is in neither.
    pub fn named(names: &str) -> Result<Vec<Self>, Error> {
        Self::named_among(names, &[])
    }

    /// [`Self::named`], where a name may also be that of one of `own`, which then comes first.
    pub fn named_among(names: &str, own: &[Self]) -> Result<Vec<Self>, Error> {
        let known = || own.iter().chain(Self::built_in());
        let mut selected: Vec<Self> = Vec::new();
        for name in names.split(',').map(str::trim) {
            let mut found = Vec::from_iter(known().find(|strategy| strategy.name() == name));
            if found.is_empty() {
                let is_member =
                    |strategy: &&Self| strategy.groups().iter().any(|group| group == name);
                found.extend(Self::built_in().iter().filter(is_member));
            }
            if found.is_empty() {
                let nearest = known()
                    .map(Self::name)
                    .min_by_key(|known| strsim::damerau_levenshtein(known, name));
                let (name, nearest) = (name.into(), nearest.unwrap_or_default().into());
                return Err(Cause::UnknownStrategy { name, nearest }.into());
            }
            found.retain(|strategy| !selected.contains(strategy));
            selected.extend(found.into_iter().cloned());
        }
        Ok(selected)
    }

    /// Every built-in strategy.
    pub fn built_in() -> &'static [Self] {
        &BUILT_IN
    }

    /// The name and text of each built-in schema file.
    pub fn built_in_schemata() -> impl Iterator<Item = (&'static str, &'static str)> {
        BUILT_IN_SCHEMATA.iter().copied()
    }

    /// The strategies that the text of a schema file defines.
    pub fn from_schema(text: &str) -> Result<Vec<Self>, Error> {
        Self::read(Source::from_text("the schema", text))
    }

    /// The strategies that a schema file defines.
    pub fn load(path: impl AsRef<Path>) -> Result<Vec<Self>, Error> {
        Self::read(Source::read(path)?)
    }

    fn read(source: Source) -> Result<Vec<Self>, Error> {
        let strategy = |file: SchemaFile| {
            Self(Arc::new(Definition {
                name: file.schema.name().into(),
                groups: file.schema.groups().to_vec(),
                description: format!("{} from {}", file.schema.kind(), file.source.name()),
                claims_correct_prefix: file.schema.claims_correct_prefix(),
                can_restrict: false,
                prepare: Box::new(move |_, grammar, options, budget| {
                    file.prepare(grammar, options, budget)
                }),
            }))
        };
        Ok(SchemaFile::read(source)?.into_iter().map(strategy).collect())
    }

    /// A [deduction system](crate::deduce) of one's own. `make` gives its rules for each sentence,
    /// or says why it cannot take the grammar.
    pub fn from_system<S: System>(
        name: &str,
        make: impl Fn(Problem) -> Result<S, String> + Send + Sync + 'static,
    ) -> Self {
        let make = Arc::new(make);
        let prepare: Box<Prepare> = Box::new(move |_, _, options, _| {
            Ok(Box::new(Own { make: make.clone(), reduce: options.reduce }))
        });
        Self(Arc::new(Definition::new(name, "a deduction system of its own", prepare)))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What kind of machine it runs.
    pub fn description(&self) -> &str {
        &self.0.description
    }

    /// The names of the sets that it is in.
    pub fn groups(&self) -> &[String] {
        &self.0.groups
    }

    /// Whether it heeds [`Options::restrict`].
    pub fn can_restrict(&self) -> bool {
        self.0.can_restrict
    }

    /// Whether its authors claim the correct-prefix property for it, if they say.
    pub fn claims_correct_prefix(&self) -> Option<bool> {
        self.0.claims_correct_prefix
    }

    pub(crate) fn prepare(
        &self,
        grammar: &Grammar,
        options: &Options,
        budget: &Budget,
    ) -> Result<Box<dyn Method>, Error> {
        (self.0.prepare)(self.name(), grammar, options, budget)
    }
}

impl Default for Strategy {
    fn default() -> Self {
        Self::named("u-earley-earley").expect("the default strategy is built in").remove(0)
    }
}

impl PartialEq for Strategy {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Strategy {}

impl Serialize for Strategy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Strategy").field(&self.name()).finish()
    }
}
