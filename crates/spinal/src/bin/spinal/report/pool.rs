//! Texts that repeat, written into the page once and referred to by place.

use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Pool<'a> {
    places: HashMap<&'a str, usize>,
    pub(super) texts: Vec<&'a str>,
}

impl<'a> Pool<'a> {
    pub(super) fn place(&mut self, text: &'a str) -> usize {
        *self.places.entry(text).or_insert_with(|| {
            self.texts.push(text);
            self.texts.len() - 1
        })
    }
}
