//! The backends. Each reads the IR and nothing else.

pub(crate) mod dot;
pub(crate) mod explain;
pub(crate) mod image;
pub(crate) mod labels;
pub(crate) mod rust;
pub(crate) mod verilog;

/// Appends a formatted line to a `String`.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        $out.push_str(&format!($($format)*));
        $out.push('\n');
    }};
}
pub(crate) use put;
