//! Feature structures, unified as in feature-based TAG.
//!
//! Substitution unifies a site with the top of a root. Adjunction unifies a site's top with the
//! top of a root and its bottom with the bottom of the foot. Everywhere else top and bottom unify.
//! A tree may have several *readings*, from entries that differ only in features. A derivation
//! stands if some choice of readings unifies, and it counts once however many do.

mod clash;
mod derivation;
mod forest;
mod sets;
mod show;
mod states;
mod variant;

pub use clash::Clash;
pub use derivation::Operation;
pub(crate) use forest::may_cycle;
pub use forest::{EventLabel, FeatureForest};
pub use show::NodeFeatures;
pub(crate) use variant::Variant;
