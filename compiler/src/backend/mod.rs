//! The backends. Each takes its machine from the IR.
//!
//! [`tables`] serializes it, and [`rust`] puts those tables into code. [`verilog`] builds a circuit.
//! `dot` and [`explain`] show it to people, with the names of symbols from [`labels`].

#[cfg(feature = "builder")]
pub(crate) mod dot;
#[cfg(feature = "builder")]
pub(crate) mod explain;
pub(crate) mod labels;
#[cfg(feature = "macros")]
pub(crate) mod rust;
pub(crate) mod tables;
pub(crate) mod verilog;

/// Appends a formatted line to a `String`.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use $crate::backend::Lines as _;
        $out.line(format_args!($($format)*))
    }};
}
pub(crate) use put;

pub(crate) trait Lines {
    fn line(&mut self, text: std::fmt::Arguments<'_>);
}

impl Lines for String {
    fn line(&mut self, text: std::fmt::Arguments<'_>) {
        std::fmt::write(self, text).expect("a string takes any text");
        self.push('\n');
    }
}
