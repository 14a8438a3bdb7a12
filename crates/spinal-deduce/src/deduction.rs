//! The loop that closes a table under a system's rules.

use crate::{Budget, LimitReached, Semilattice, System, Table};

/// Closes a table under `system`. The table's memory then stays [held](Budget::hold).
pub fn saturate<S: System>(system: &mut S, budget: &Budget) -> Result<Table<S>, LimitReached> {
    let mut deduction = Deduction::default();
    system.axioms(&mut deduction.table);
    deduction.close(system, budget)?;
    Ok(deduction.table)
}

/// A table that is closed a stage at a time, and whose last stages can be taken back.
pub struct Deduction<S: System> {
    /// The table. What is derived in it fires on the next [`Self::close`].
    pub table: Table<S>,
    meter: Meter,
    held: usize,
}

/// A closed table's extent, to which it can be [rewound](Deduction::rewind).
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    entries: usize,
    stages: usize,
    meter: Meter,
}

impl<S: System> Default for Deduction<S> {
    fn default() -> Self {
        Self { table: Table::default(), meter: Meter::default(), held: 0 }
    }
}

impl<S: System> Deduction<S> {
    /// Fires all that is on the agenda. The table's memory then stays [held](Budget::hold), so
    /// every call must be given the same budget.
    pub fn close(&mut self, system: &mut S, budget: &Budget) -> Result<(), LimitReached> {
        const FIRINGS_PER_CHECK: u32 = 16;
        budget.release(std::mem::take(&mut self.held));
        let (table, mut meter) = (&mut self.table, self.meter);
        let (mut firings, mut spent) = (0u32, table.applications());
        let mut check = |meter: &mut Meter, table: &Table<S>, system: &S| {
            let applications = table.applications();
            budget.spend((applications - std::mem::replace(&mut spent, applications)) as usize);
            meter.check(table, system.bytes(), budget)
        };
        while let Some(trigger) = table.next_trigger() {
            meter.heap += trigger.news.heap_bytes();
            meter.facts += if budget.limits_items() { trigger.news.facts() } else { 0 };
            system.fire(trigger, table);
            firings = firings.wrapping_add(1);
            if firings.is_multiple_of(FIRINGS_PER_CHECK) {
                check(&mut meter, table, system)?;
            }
        }
        check(&mut meter, table, system)?;
        (self.meter, self.held) = (meter, table.bytes() + system.bytes() + meter.heap);
        budget.hold(self.held);
        Ok(())
    }

    /// The table as it is now, which must be closed.
    pub fn checkpoint(&self) -> Checkpoint {
        let (entries, stages) = (self.table.entry_count(), self.table.stage_count());
        Checkpoint { entries, stages, meter: self.meter }
    }

    /// Forgets all that was derived since `checkpoint`, which must have been of later stages only.
    /// The system must forget it too.
    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.table.truncate(checkpoint.entries, checkpoint.stages);
        self.meter = checkpoint.meter;
    }
}

/// Running totals. `heap` is only a guess where values share memory, so near the limit it is
/// measured each time that it has grown by a sixteenth.
#[derive(Clone, Copy, Debug, Default)]
struct Meter {
    facts: usize,
    heap: usize,
    measured: usize,
}

impl Meter {
    fn check<S: System>(
        &mut self,
        table: &Table<S>,
        indexes: usize,
        budget: &Budget,
    ) -> Result<(), LimitReached> {
        let fixed = table.bytes() + indexes;
        if self.heap > self.measured + (self.measured + fixed) / 16
            && budget.is_near(fixed + self.heap)
        {
            self.measured = table.heap_bytes();
            self.heap = self.measured;
        }
        let items = if budget.limits_items() { self.facts } else { table.entry_count() };
        budget.check(items, fixed + self.heap)
    }
}
