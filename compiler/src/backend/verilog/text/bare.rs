//! The bare core: no streams and no pipeline, so a match shows in the clock of its last byte.

use super::gates::Gates;
use super::module::Module;

pub(super) fn ports(module: &Module<'_>) -> Vec<String> {
    vec![
        "input  wire clk".into(),
        "input  wire rst".into(),
        "input  wire en".into(),
        format!("input  wire [{}:0] data", 8 * module.settings.lanes - 1),
        format!("output wire [{}:0] match", module.bits() - 1),
    ]
}

/// The one stage and the outputs. If that has no registers, `clk` and `rst` join the unread signals.
pub(super) fn body(module: &Module<'_>, gates: &mut Gates) -> String {
    debug_assert_eq!(gates.stages.len(), 1);
    let stage = &gates.stages[0];
    let registers = stage.state_blocks("en | rst", "rst");
    if registers.is_empty() {
        gates.unread.extend(["clk".into(), "rst".into()]);
    }
    format!("\n{}{registers}{}", stage.declarations, module.assignments("match", &gates.results))
}
