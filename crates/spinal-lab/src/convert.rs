//! A grammar written out again, as a LIG or a plain TAG. Features are not written.

use spinal_deduce::Budget;
use spinal_formats::{write_lig, write_tag};

use crate::lowered::Lowered;
use crate::{Error, Grammar};

impl Grammar {
    /// The text of a LIG with the same derivations. A reduced grammar is in normal form.
    pub fn to_lig_text(
        &self,
        normal_form: bool,
        reduce: bool,
        budget: &Budget,
    ) -> Result<String, Error> {
        let lowered = Lowered::new(self, reduce, budget)?;
        Ok(if normal_form || reduce {
            write_lig(&lowered.normal.to_lig())
        } else {
            write_lig(lowered.lig())
        })
    }

    /// The text of a TAG with no lexicon and the same derivations.
    pub fn to_tag_text(&self, budget: &Budget) -> Result<String, Error> {
        let refusal = || {
            Error::Usage(format!(
                "{} is a LIG, and there is no conversion from a LIG to a TAG",
                self.name()
            ))
        };
        self.whole(budget)?.templates().map(write_tag).ok_or_else(refusal)
    }
}
