//! Stopping a build that cannot fit in memory, before the system kills it.

use std::path::Path;

use crate::{Error, Result};

/// Nobody is asked about less than this.
pub(super) const SURELY_AVAILABLE: u64 = 32 << 20;

/// Fails if this process cannot have `needed` bytes in all.
pub(super) fn require(needed: u64) -> Result<()> {
    match (needed > SURELY_AVAILABLE).then(available).flatten() {
        Some(available) if available < needed => Err(Error::OutOfMemory { needed, available }),
        _ => Ok(()),
    }
}

/// The most bytes that this process can take, as Linux tells it. Other systems give no answer.
fn available() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).unwrap_or_default();
    let system = read("/proc/meminfo");
    let process = read("/proc/self/status");
    let limits = read("/proc/self/limits");
    let kibibytes = |text, label| Some(number_after(text, label)? * 1024);
    let swap = kibibytes(&system, "SwapFree:")? + kibibytes(&process, "VmSwap:").unwrap_or(0);
    let in_system = kibibytes(&system, "MemAvailable:")? + kibibytes(&process, "VmRSS:")?;
    let in_memory = in_system.min(group_limit(&read("/proc/self/cgroup")).unwrap_or(u64::MAX));
    let of_process =
        ["Max address space", "Max data size"].map(|label| number_after(&limits, label));
    of_process.into_iter().flatten().chain([in_memory + swap]).min()
}

/// The number that follows `label` at the start of a line of `text`.
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The tightest limit of the control groups that `membership` lists, and of those above them.
fn group_limit(membership: &str) -> Option<u64> {
    let mut limits = Vec::new();
    for line in membership.lines() {
        let (_, controllers_and_group) = line.split_once(':')?;
        let (root, name, group) = match controllers_and_group.split_once(":/")? {
            ("", group) => ("/sys/fs/cgroup", "memory.max", group),
            ("memory", group) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        for group in Path::new(group).ancestors() {
            let text = std::fs::read_to_string(Path::new(root).join(group).join(name));
            limits.extend(text.ok().and_then(|text| number_after(&text, "")));
        }
    }
    limits.into_iter().min()
}
