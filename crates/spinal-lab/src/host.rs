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

/// For when memory has run short: hands what is free back to the system, and from then on each large
/// block as it is freed. glibc keeps a thread's memory for that thread, so runs that take turns at
/// the whole limit would otherwise hold it once for each thread.
pub(crate) fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;
        #[allow(unsafe_code, reason = "both take numbers alone, and lock what they change")]
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> c_int;
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        const M_MMAP_THRESHOLD: c_int = -3;
        mallopt(M_MMAP_THRESHOLD, 1 << 20);
        malloc_trim(0);
    }
}
