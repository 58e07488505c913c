//! The builder's way to hardware, and its options.

use super::Builder;
use crate::backend::verilog::{Core, command_line};
use crate::error::Error;
use crate::pipeline;
use crate::source::verilog::{MatchFormat, Style};

impl Builder {
    /// Compiles the patterns into hardware.
    ///
    /// ```
    /// let builder = remealy_compiler::Builder::new().named_pattern("Pulse", "lh+l");
    /// let core = builder.module_name("trigger").bytes_per_clock(4).verilog()?;
    /// assert!(core.verilog().contains("module trigger ("));
    /// # Ok::<(), remealy_compiler::Error>(())
    /// ```
    ///
    /// # Errors
    /// Every error in the patterns, the files and the options, or what hardware cannot do.
    pub fn verilog(&self) -> Result<Core, Error> {
        pipeline::hardware(self.source.clone(), self.type_name.as_deref().unwrap_or("Pattern"))
    }

    /// Names the Verilog module. The default for the type `LineEvent` is `line_event_core`.
    pub fn module_name(mut self, name: &str) -> Self {
        self.source.options.verilog.name = Some(name.into());
        self
    }

    /// Sets how many bytes the core reads at each clock, from 1 to 64. The default is 1.
    pub fn bytes_per_clock(mut self, bytes: usize) -> Self {
        self.source.options.verilog.lanes = bytes;
        self
    }

    /// Sets how the core keeps its state.
    pub fn style(mut self, style: Style) -> Self {
        self.source.options.verilog.style = style;
        self
    }

    /// Sets how the core gives its matches. The default is a bit for each lane and output.
    pub fn matches(mut self, format: MatchFormat) -> Self {
        self.source.options.verilog.matches = format;
        self
    }

    /// Lets the packets of this many inputs take turns, from 1 to 65,536. It needs [`MatchFormat::List`].
    ///
    /// ```
    /// use remealy_compiler::{Builder, MatchFormat};
    ///
    /// let core = Builder::new().pattern("lh+l").matches(MatchFormat::List).flows(256).verilog()?;
    /// assert!(core.verilog().contains("input  wire [7:0] s_axis_tid"));
    /// # Ok::<(), remealy_compiler::Error>(())
    /// ```
    pub fn flows(mut self, flows: usize) -> Self {
        self.source.options.verilog.flows = Some(flows);
        self
    }

    /// Leaves out the streams and the pipeline, so that outputs come in the cycle of their byte.
    pub fn bare(mut self, yes: bool) -> Self {
        self.source.options.verilog.bare = yes;
        self
    }
}

/// Records the command line for the header.
pub fn made_by(mut builder: Builder, words: impl Iterator<Item = String>) -> Builder {
    builder.source.options.verilog.origin = command_line(words);
    builder
}
