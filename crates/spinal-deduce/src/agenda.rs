//! The items that wait to fire: a queue for each priority, lowest first.
//!
//! A binary heap was rejected because long runs of items share one priority.

use std::collections::{BTreeMap, VecDeque};

pub(crate) struct Agenda<T> {
    /// The priority of `front`, below every key of `later`.
    priority: u64,
    front: VecDeque<T>,
    later: BTreeMap<u64, VecDeque<T>>,
    spare: Vec<VecDeque<T>>,
}

impl<T> Default for Agenda<T> {
    fn default() -> Self {
        Self { priority: 0, front: VecDeque::new(), later: BTreeMap::new(), spare: Vec::new() }
    }
}

impl<T> Agenda<T> {
    #[inline]
    pub(crate) fn push(&mut self, priority: u64, id: T) {
        if priority == self.priority {
            self.front.push_back(id);
        } else {
            self.push_elsewhere(priority, id);
        }
    }

    fn push_elsewhere(&mut self, priority: u64, id: T) {
        let mut empty = || self.spare.pop().unwrap_or_default();
        if priority > self.priority {
            self.later.entry(priority).or_insert_with(empty).push_back(id);
        } else {
            let overtaken = std::mem::replace(&mut self.front, empty());
            self.later.insert(self.priority, overtaken);
            self.priority = priority;
            self.front.push_back(id);
        }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        while self.front.is_empty() {
            let (priority, queue) = self.later.pop_first()?;
            self.priority = priority;
            self.spare.push(std::mem::replace(&mut self.front, queue));
        }
        self.front.pop_front()
    }
}
