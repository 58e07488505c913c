//! Writes the statements of a DOT graph.
//!
//! Labels hold users' patterns and names, so every label is quoted here. The names of nodes are the
//! compiler's own, and are written as they are.

use std::fmt::Display;

use crate::backend::put;

const HEADER: &str = r#"digraph machine {
  rankdir=LR;
  fontname="Helvetica";
  node [shape=circle, fontname="Helvetica"];
  edge [fontname="Helvetica", fontsize=11];
"#;

/// The attributes of a node or an edge that gives output.
pub(super) const OUTPUT: &str = r##"color="#b3261e", fontcolor="#b3261e", penwidth=1.6"##;
/// The attributes of a position that reads a symbol.
pub(super) const POSITION: &str = "shape=box, style=rounded";
/// The attributes of a node that is only its label.
pub(super) const TEXT: &str = "shape=plaintext";
/// The attributes of the loose end of an arrow into the first state, or out of a last one.
pub(super) const POINT: &str = "shape=point";
/// The attributes of a node that accepts.
pub(super) const ACCEPTING: &str = "shape=doublecircle";
/// The attributes of an edge that cannot always be taken.
pub(super) const CONDITIONAL: &str = "style=dashed";

/// A graph, or a cluster of one, that is being written.
#[derive(Default)]
pub(super) struct DotGraph {
    statements: String,
    /// The lines of its caption. A graph has only one label, so they are written together at the end.
    caption: Vec<String>,
}

impl DotGraph {
    /// Adds a line to the caption.
    pub(super) fn note(&mut self, line: impl Into<String>) {
        self.caption.push(line.into());
    }

    /// Adds a node, or more attributes to a known one. An empty label or attribute is left out.
    pub(super) fn node(&mut self, name: impl Display, label: &str, attributes: &[&str]) {
        let label = if label.is_empty() { String::new() } else { text_attribute("label", label) };
        let all: Vec<&str> =
            [label.as_str()].iter().chain(attributes).copied().filter(|item| !item.is_empty()).collect();
        if all.is_empty() {
            put!(self.statements, "  {name};");
        } else {
            put!(self.statements, "  {name} [{}];", all.join(", "));
        }
    }

    /// Adds an edge. An empty label or attribute is left out.
    pub(super) fn edge(&mut self, from: impl Display, to: impl Display, label: &str, attributes: &[&str]) {
        // In DOT, the statement of an edge is that of a node with an arrow in place of the name.
        self.node(format_args!("{from} -> {to}"), label, attributes);
    }

    /// Adds a frame around what `draw` draws. The frame has its own caption, which begins with `title`.
    pub(super) fn cluster(&mut self, name: &str, title: &str, draw: impl FnOnce(&mut Self)) {
        let mut cluster = Self::default();
        cluster.note(title);
        draw(&mut cluster);
        put!(self.statements, "  subgraph cluster_{name} {{\n{}  }}", cluster.body());
    }

    /// The whole DOT file.
    pub(super) fn finish(self) -> String {
        format!("{HEADER}{}}}\n", self.body())
    }

    fn body(mut self) -> String {
        if !self.caption.is_empty() {
            put!(self.statements, "  {};", text_attribute("label", &self.caption.join("\n")));
        }
        self.statements
    }
}

/// An attribute whose value is shown as this very text. Left alone, `&` would start an entity, and `\`
/// an escape of Graphviz's own.
pub(super) fn text_attribute(name: &str, text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
    format!("{name}=\"{escaped}\"")
}

/// `attributes` if `condition` holds, and otherwise none.
pub(super) fn only_if(condition: bool, attributes: &str) -> &str {
    if condition { attributes } else { "" }
}
