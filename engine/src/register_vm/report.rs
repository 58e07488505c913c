//! The outputs that the threads give where they stand.

use super::automaton::{BEHIND, Edge, Node, RegisterVm, position};

/// Which reports to look for.
#[derive(Clone, Copy)]
pub(super) enum ReportTime {
    /// Those that hold whatever comes next.
    Now,
    /// Those that hold before this context.
    Before(u8),
}

impl RegisterVm<'_> {
    /// The least output from `from` on that holds at `moment`, and its leftmost start.
    pub(super) fn report(&self, state: &[u8], moment: ReportTime, from: u32) -> Option<(u32, u64)> {
        let (mut least, values) = (None, &state[self.lists_at + 2 * self.list_len..]);
        for thread in self.list(state) {
            let index = position(thread);
            let node = Node(&self.nodes[index]);
            if node.flags() == 0 || !self.has_read_all(thread) {
                continue;
            }
            for edge in
                self.edges[node.follow().end..Node(&self.nodes[index + 1]).follow().start].iter().map(Edge)
            {
                let open = edge.open_after(state[BEHIND]);
                let holds = match moment {
                    ReportTime::Now => open == !0,
                    ReportTime::Before(ahead) => open >> ahead & 1 != 0,
                };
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
