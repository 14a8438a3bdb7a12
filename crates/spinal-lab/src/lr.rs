//! The whole LR table of a TAG, to be looked at.

use std::time::{Duration, Instant};

use serde::{Serialize, Serializer};
pub use spinal_lr::{Goto, GotoKind, Rebuilt, State, Statistics};

use crate::{Error, Grammar, Options};

const WANTED: &str = "an LR table";

/// The table of Nederhof (1998), with every state expanded. It is serialised as its size.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options};
/// let grammar = Grammar::from_text(r#"alpha = (S "a")  beta = (S "b" S*)"#)?;
/// let table = spinal::lr::LrTable::new(&grammar, &Options::new())?;
/// assert_eq!(table.states(false).count(), table.statistics().states);
/// let first = table.state(0)?;
/// assert!(!first.accepting && !first.gotos.is_empty());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Debug)]
pub struct LrTable {
    table: spinal_lr::LrTable,
    time: Duration,
    update: Option<(Rebuilt, Duration)>,
}

impl LrTable {
    /// Builds the table for a TAG's unanchored trees.
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let (started, budget) = (Instant::now(), options.budget());
        let table = spinal_lr::LrTable::new(grammar.templates(WANTED)?.clone(), &budget)?;
        table.expand_all(&budget)?;
        Ok(Self { table, time: started.elapsed(), update: None })
    }

    /// Makes it the table of an edited grammar, redoing only the states that the edit affects.
    pub fn update(&mut self, grammar: &Grammar, options: &Options) -> Result<Rebuilt, Error> {
        let started = Instant::now();
        let rebuilt =
            self.table.update_all(grammar.templates(WANTED)?.clone(), &options.budget())?;
        Ok(self.update.insert((rebuilt, started.elapsed())).0)
    }

    /// How long it took to build.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// What the latest update did, and how long that took.
    pub fn latest_update(&self) -> Option<(Rebuilt, Duration)> {
        self.update
    }

    /// Its size.
    pub fn statistics(&self) -> Statistics {
        self.table.graph().statistics()
    }

    /// The state with this number, from 0.
    pub fn state(&self, number: usize) -> Result<State, Error> {
        let graph = self.table.graph();
        graph.state(number).ok_or_else(|| Error::no_such("state", number, graph.states().len(), 0))
    }

    /// Every state in turn. Closures are most of the work, and may be left out.
    pub fn states(&self, with_closures: bool) -> impl Iterator<Item = State> {
        let graph = self.table.graph();
        (0..).map_while(
            move |number| if with_closures { graph.state(number) } else { graph.outline(number) },
        )
    }
}

impl Serialize for LrTable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Size {
            #[serde(flatten)]
            statistics: Statistics,
            entries: usize,
            gotos: usize,
            #[serde(skip_serializing_if = "Option::is_none")]
            update: Option<Rebuilt>,
        }
        let (statistics, update) = (self.statistics(), self.update.map(|(rebuilt, _)| rebuilt));
        Size { entries: statistics.entries(), gotos: statistics.gotos(), statistics, update }
            .serialize(serializer)
    }
}
