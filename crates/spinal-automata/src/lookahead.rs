//! Which symbols can do more than push, given the next word: a search backwards from its scans.

use fixedbitset::FixedBitSet;
use spinal_grammar::lig::Effect;
use spinal_grammar::{DenseId, Grouped, Terminal};

use crate::{Carry, Push, Scan, Symbol};

pub(crate) struct Lookahead {
    /// The symbols that are awake before any word.
    always: FixedBitSet,
    /// By symbol, those that push it without changing a list.
    callers: Grouped<Symbol>,
    /// By terminal, the symbols that scan it.
    scanners: Grouped<Symbol>,
}

impl Lookahead {
    pub(crate) fn new(
        is_popped: &[bool],
        terminal_count: usize,
        scans: &[(Symbol, Scan)],
        pushes: &[(Symbol, Push)],
    ) -> Self {
        let mut busy: Vec<_> =
            (0..is_popped.len()).filter(|&symbol| is_popped[symbol]).map(Symbol::new).collect();
        let (mut callers, mut scanners) = (Vec::new(), Vec::new());
        for &(from, scan) in scans {
            match scan.word {
                Some(word) => scanners.push((word, from)),
                None => busy.push(from),
            }
        }
        for &(from, push) in pushes {
            match push.carry {
                Carry::Stays | Carry::Moves(Effect::Keep) => callers.push((push.top, from)),
                Carry::Moves(Effect::Push(_) | Effect::Pop(_)) => busy.push(from),
            }
        }
        let mut lookahead = Self {
            always: FixedBitSet::with_capacity(is_popped.len()),
            callers: Grouped::new(is_popped.len(), &callers),
            scanners: Grouped::new(terminal_count, &scanners),
        };
        lookahead.always = lookahead.woken_by(busy);
        lookahead
    }

    pub(crate) fn awake(&self, words: &[Terminal]) -> FixedBitSet {
        self.woken_by(words.iter().flat_map(|&word| self.scanners.get(word)).copied().collect())
    }

    fn woken_by(&self, mut woken: Vec<Symbol>) -> FixedBitSet {
        let mut awake = self.always.clone();
        woken.retain(|symbol| !awake.put(symbol.index()));
        while let Some(symbol) = woken.pop() {
            woken.extend(
                self.callers.get(symbol).iter().filter(|caller| !awake.put(caller.index())),
            );
        }
        awake
    }
}
