//! How much memory a solve may take.

use signfem_problem::SolverSettings;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// The bytes that were allowed, or else those that are free.
pub(crate) fn limit(settings: &SolverSettings) -> Option<usize> {
    (settings
        .memory_limit
        .map(|gigabytes| (gigabytes * 1e9) as usize))
    .or_else(available)
}

/// The bytes that the machine has free, within the limits of the container and of the process.
pub(crate) fn available() -> Option<usize> {
    let mut system = System::new();
    system.refresh_memory();
    let machine = Some(system.available_memory() + system.free_swap()).filter(|&bytes| bytes > 0);
    // A container's limit is at the root of its groups; a batch job's is on a group of its own.
    // What either has free would count its file cache as taken.
    let groups = [system.cgroup_limits(), own_group(&mut system)];
    let [container, job] = groups.map(|group| group.map(|limits| limits.total_memory));
    let least = [machine, container, job, process_room()]
        .into_iter()
        .flatten()
        .min()?;
    Some(least.try_into().unwrap_or(usize::MAX))
}

fn own_group(system: &mut System) -> Option<sysinfo::CGroupLimits> {
    let process = sysinfo::get_current_pid().ok()?;
    let nothing = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[process]), false, nothing);
    system.process(process)?.cgroup_limits()
}

/// What `ulimit -d` and `ulimit -v` leave. They count all that is mapped, touched or not.
#[cfg(target_os = "linux")]
fn process_room() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let room = |(resource, key): (Resource, &str)| {
        let limit = getrlimit(resource).current?;
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let kibibytes = status.lines().find_map(|line| {
            let number = line.strip_prefix(key)?.split_whitespace().next()?;
            number.parse::<u64>().ok()
        });
        Some(limit.saturating_sub(1024 * kibibytes.unwrap_or(0)))
    };
    [(Resource::Data, "VmData:"), (Resource::As, "VmSize:")]
        .into_iter()
        .filter_map(room)
        .min()
}

#[cfg(not(target_os = "linux"))]
fn process_room() -> Option<u64> {
    None
}
