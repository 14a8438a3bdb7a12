//! What this process may use of its machine, from which the default limits follow.

use std::sync::LazyLock;

/// What the allocator reserves of the address space for each thread, and the program itself takes.
const RESERVED: u64 = 64 << 20;

/// The cap that `ulimit -v` or `ulimit -d` sets.
#[cfg(unix)]
fn address_space() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|cap| getrlimit(cap).current).min()
}

#[cfg(not(unix))]
fn address_space() -> Option<u64> {
    None
}

/// One for each core, or as many as a capped address space has room for.
pub(crate) fn threads(wanted: Option<usize>) -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    let room = address_space().map_or(1024, |cap| (cap / (8 * RESERVED)).clamp(1, 1024));
    wanted.unwrap_or_else(|| *CORES).clamp(1, room as usize)
}

/// 4 GiB, or less so that the limit comes before the system's: a third of the memory, and a
/// quarter of a capped address space, of which a growing vector takes twice what it holds.
pub(crate) fn default_memory() -> u64 {
    static MEMORY: LazyLock<u64> = LazyLock::new(|| {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        system.cgroup_limits().map_or(system.total_memory(), |group| group.total_memory)
    });
    let of_memory = (*MEMORY > 0).then_some(*MEMORY / 3);
    let of_cap = address_space().map(|cap| (cap.saturating_sub(RESERVED) / 4).max(cap / 16));
    of_memory.into_iter().chain(of_cap).fold(4 << 30, u64::min)
}
