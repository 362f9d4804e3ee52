//! How much memory a solve may take.

use sysinfo::System;

/// The bytes that the machine has free, within the limits of the container and of the process.
pub(crate) fn available() -> Option<usize> {
    let mut system = System::new();
    system.refresh_memory();
    let machine = Some(system.available_memory() + system.free_swap()).filter(|&bytes| bytes > 0);
    // What a container has free would count its file cache as taken.
    let container = system.cgroup_limits().map(|limits| limits.total_memory);
    let least = [machine, container, process_limit()]
        .into_iter()
        .flatten()
        .min()?;
    Some(least.try_into().unwrap_or(usize::MAX))
}

#[cfg(target_os = "linux")]
fn process_limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::Data, Resource::As]
        .into_iter()
        .filter_map(|resource| getrlimit(resource).current)
        .min()
}

#[cfg(not(target_os = "linux"))]
fn process_limit() -> Option<u64> {
    None
}
