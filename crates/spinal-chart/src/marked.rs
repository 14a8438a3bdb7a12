//! The forest of runs with the automaton taken out: only what its marks mean is left.

use smallvec::smallvec;
use spinal_automata::{Mark, TransitionId, Transitions};
use spinal_forest::{Edge, Fact, Hypergraph};

use crate::{Chart, RunForest, RunStep};

/// What an edge does with a gap, which tells where in the run the filler's own steps belong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GapRole {
    /// After its part comes what fills the gap.
    Opens,
    /// Its last part fills the gap of the one before.
    Fills,
}

/// A view of a [`Chart`] whose edges carry the meanings of marks. An edge with a meaning has as its
/// parts just what the mark closes.
pub struct MarkedForest<'a, T: Transitions, F> {
    runs: RunForest<'a, T>,
    meaning: F,
}

impl<'a, T: Transitions, F> MarkedForest<'a, T, F> {
    /// The view of `chart` and its root, if the input is a sentence.
    pub fn new(chart: &'a Chart<T>, meaning: F) -> Option<(Self, (Fact, Option<Mark>))> {
        Some((Self::of(chart, meaning), (chart.goal()?, None)))
    }

    /// The view alone.
    pub fn of(chart: &'a Chart<T>, meaning: F) -> Self {
        Self { runs: chart.forest(), meaning }
    }
}

impl<T: Transitions, L: Clone, F: Fn(Mark) -> Option<L>> Hypergraph for MarkedForest<'_, T, F> {
    /// A fact, or the same closed by a mark.
    type Node = (Fact, Option<Mark>);
    type Label = Option<L>;

    fn edges(&self, node: Self::Node) -> Vec<Edge<Self::Node, Option<L>>> {
        self.edges_with_roles(node).map(|(edge, _)| edge).collect()
    }
}

type MarkedEdge<L> = Edge<(Fact, Option<Mark>), Option<L>>;

impl<T: Transitions, L: Clone, F: Fn(Mark) -> Option<L>> MarkedForest<'_, T, F> {
    /// The edges of a node, each with what it does with a gap.
    pub fn edges_with_roles(
        &self,
        (fact, mark): (Fact, Option<Mark>),
    ) -> impl Iterator<Item = (MarkedEdge<L>, Option<GapRole>)> {
        let meant = |transition: TransitionId| {
            self.runs
                .chart
                .automaton()
                .mark(transition)
                .filter(|&mark| (self.meaning)(mark).is_some())
        };
        let label = mark.and_then(&self.meaning);
        self.runs.edges(fact).into_iter().map(move |Edge { label: step, parts }| {
            let parts = match step {
                RunStep::Start => smallvec![],
                RunStep::Scan(scan, None) => smallvec![(parts[0], meant(scan))],
                RunStep::Scan(scan, Some(_)) => {
                    smallvec![(parts[0], meant(scan)), (parts[1], None)]
                }
                RunStep::OpenGap { .. } => smallvec![(parts[0], None)],
                RunStep::Accept | RunStep::Arc(_) => {
                    parts.iter().map(|&part| (part, None)).collect()
                }
                RunStep::Return { pop, .. } => smallvec![(parts[0], None), (parts[1], meant(pop))],
                RunStep::FillGap { pop, .. } => {
                    smallvec![
                        (parts[0], None),
                        (parts[1], meant(pop)),
                        (parts[2], meant(self.runs.gap_pop(parts[2])))
                    ]
                }
            };
            let role = match step {
                RunStep::OpenGap { .. } => Some(GapRole::Opens),
                RunStep::FillGap { .. } => Some(GapRole::Fills),
                _ => None,
            };
            (Edge { label: label.clone(), parts }, role)
        })
    }
}
