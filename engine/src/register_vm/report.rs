//! The outputs that the threads give where they stand.

use remealy_format::register_vm::VmEdge;

use super::automaton::{BEHIND, RegisterVm, position};

/// Which reports to look for.
#[derive(Clone, Copy)]
pub(super) enum ReportTime {
    /// Those that hold whatever comes next.
    Now,
    /// Those that hold before this context.
    Before(u8),
}

impl RegisterVm<'_> {
    /// The start of each thread with the target of each of its edges to outputs, from the oldest thread on.
    pub(crate) fn endings<'s>(&'s self, state: &'s [u8]) -> impl Iterator<Item = (u64, usize)> {
        self.list(state).flat_map(|thread| {
            self.table
                .report_edges(position(thread))
                .map(|edge| (self.start_of(thread), edge.target() as usize))
        })
    }

    /// The least output from `from` on that holds at `moment`, and its leftmost start.
    pub(super) fn report(&self, state: &[u8], moment: ReportTime, from: u32) -> Option<(u32, u64)> {
        let (mut least, values) = (None, &state[self.table.values_at()..]);
        for thread in self.list(state) {
            let index = position(thread);
            if self.table.position(index).flags() == 0 || !self.has_read_all(thread) {
                continue;
            }
            for edge in self.table.report_edges(index) {
                let open = edge.open_after(state[BEHIND]);
                let holds = match moment {
                    ReportTime::Now => open == VmEdge::ALWAYS,
                    ReportTime::Before(ahead) => open >> ahead & 1 != 0,
                };
                // The list is oldest first, so the first thread with an output has its leftmost start.
                if holds
                    && edge.target() >= from
                    && least.is_none_or(|(output, _)| edge.target() < output)
                    && self.are_empty(edge, Some(thread), values)
                {
                    least = Some((edge.target(), self.start_of(thread)));
                }
            }
        }
        least
    }
}
