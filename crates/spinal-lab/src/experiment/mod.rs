//! The experiments: each takes parsers and gives plain data.

mod compare;
mod diff;
mod generate;
mod growth;
mod pairs;
mod prefix;
mod snapshot;

pub use compare::{Totals, agree};
pub use diff::{Difference, DifferenceGroup, TableDifference, diff};
pub use generate::generate;
pub use growth::{Growth, GrowthPoint, Pattern};
pub use pairs::{ComparedTable, ItemKey, PairDifference};
pub use prefix::{PrefixExtent, PrefixInputs, PrefixResult, Witness};
pub use snapshot::{MadeWith, Snapshot, StoredItem, StoredTable};
