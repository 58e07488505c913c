//! The backends. Each reads the IR and nothing else.

#[cfg(feature = "builder")]
pub(crate) mod dot;
#[cfg(feature = "builder")]
pub(crate) mod explain;
pub(crate) mod labels;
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
