//! A grammar brought down to the LIG in normal form that schemata compile, with the way back.

use std::sync::Arc;

use spinal_automata::Mark;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::DenseId;
use spinal_grammar::lig::{Lig, NormalLig, ProductionId};
use spinal_grammar::tag::{Event, Tag, Translation};

use crate::grammar::Content;
use crate::{Error, Grammar};

enum Written {
    Lig(Arc<Lig>),
    Translated(Box<Translation>),
}

pub(crate) struct Lowered {
    written: Written,
    pub(crate) normal: Arc<NormalLig>,
}

impl Lowered {
    /// Lowers a whole grammar, which a large lexicon refuses.
    pub(crate) fn new(grammar: &Grammar, reduce: bool, budget: &Budget) -> Result<Self, Error> {
        Ok(match grammar.content() {
            Content::Lig(lig) => Self::finish(Written::Lig(lig.clone()), reduce, budget)?,
            Content::Plain(tag) => Self::of_tag(tag, reduce, budget)?,
            Content::Rich(_) => Self::new(&grammar.whole(budget)?, reduce, budget)?,
        })
    }

    pub(crate) fn of_tag(tag: &Tag, reduce: bool, budget: &Budget) -> Result<Self, LimitReached> {
        Self::finish(Written::Translated(Box::new(tag.to_lig(budget)?)), reduce, budget)
    }

    fn finish(written: Written, reduce: bool, budget: &Budget) -> Result<Self, LimitReached> {
        let normal = written.lig().normal_form(budget)?;
        Ok(Self { normal: Arc::new(if reduce { normal.reduce(budget)? } else { normal }), written })
    }

    /// The LIG whose productions the marks of its automata number.
    pub(crate) fn lig(&self) -> &Lig {
        self.written.lig()
    }

    /// What a mark means for a TAG derivation.
    pub(crate) fn event(&self, mark: Mark) -> Option<Event> {
        match &self.written {
            Written::Lig(_) => None,
            Written::Translated(translation) => translation.event(ProductionId::new(mark.index())),
        }
    }
}

impl Written {
    fn lig(&self) -> &Lig {
        match self {
            Self::Lig(lig) => lig,
            Self::Translated(translation) => &translation.lig,
        }
    }
}
