//! The one index of the rules: items that wait for a kind of part meet the parts of that kind
//! whose ends agree with theirs. An end that no word fixes agrees with any.
//!
//! Items with the same ends are a group. Groups are matched once, when the later of them is formed.

use rustc_hash::FxHashMap;
use spinal_deduce::{ItemId, JoinIndex};

use super::extent::Ends;
use super::plan::Kind;
use super::rules::Item;

/// Which of the two an item is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Host,
    Part,
}

/// What a group is filed under, for one end.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum End {
    At(u32),
    Fixed,
    Loose,
}

#[derive(Default)]
struct Group {
    members: Vec<(ItemId, Item)>,
    partners: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Meeting {
    numbers: FxHashMap<(Role, Kind, Ends), u32>,
    groups: Vec<Group>,
    by_ends: JoinIndex<(Role, Kind, End, End), u32>,
    bytes: usize,
}

impl Meeting {
    /// Files an item, and gives those of the other role that it meets.
    #[inline]
    pub(super) fn enter(
        &mut self,
        (role, kind, ends): (Role, Kind, Ends),
        member: (ItemId, Item),
    ) -> impl Iterator<Item = &(ItemId, Item)> {
        let known = self.numbers.get(&(role, kind, ends)).copied();
        let group = known.unwrap_or_else(|| self.form(role, kind, ends)) as usize;
        self.groups[group].members.push(member);
        self.bytes += size_of_val(&member) * 3 / 2;
        let groups = &self.groups;
        groups[group].partners.iter().flat_map(|&other| &groups[other as usize].members)
    }

    fn form(&mut self, role: Role, kind: Kind, ends: Ends) -> u32 {
        let group = self.groups.len() as u32;
        let other = if role == Role::Host { Role::Part } else { Role::Host };
        let pairs = |keys: fn(Option<u32>) -> [Option<End>; 2]| {
            let [firsts, lasts] = ends.map(|end| keys(end).into_iter().flatten());
            firsts.flat_map(move |first| lasts.clone().map(move |last| (first, last)))
        };
        let sought = |end: Option<u32>| [Some(end.map_or(End::Fixed, End::At)), Some(End::Loose)];
        let partners: Vec<_> = pairs(sought)
            .flat_map(|(first, last)| self.by_ends.get(&(other, kind, first, last)))
            .collect();
        partners.iter().for_each(|&partner| self.groups[partner as usize].partners.push(group));
        let filed =
            |end: Option<u32>| [Some(end.map_or(End::Loose, End::At)), end.and(Some(End::Fixed))];
        pairs(filed)
            .for_each(|(first, last)| self.by_ends.insert((role, kind, first, last), group));
        self.bytes += 3 * size_of_val(&partners[..]) + 4 * size_of::<Group>();
        self.groups.push(Group { members: Vec::new(), partners });
        self.numbers.insert((role, kind, ends), group);
        group
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.by_ends.bytes() + crate::memory::table(&self.numbers)
    }
}
