//! The typed bindings of a set with variables.
//!
//! Such a set does not implement `Patterns`, whose methods would scan with nothing bound. It gets
//! a struct with a field for each variable, so that leaving one out does not compile.

use super::Target;
use crate::backend::put;
use crate::ir::Threads;
use crate::lean::{Iterate, List};

/// The name of a variable as a field. A keyword needs the raw form.
fn field(name: &str) -> String {
    if syn::parse_str::<syn::Ident>(name).is_ok() { name.into() } else { format!("r#{name}") }
}

/// A type parameter for each variable, so that one may get `String`s and another literals.
fn parameters(threads: &Threads, bound: &str) -> String {
    (0..threads.variables.len()).map(|index| format!("V{index}{bound}")).gather::<Vec<_>>().join(", ")
}

/// The struct. It stands outside the anonymous constant, as users name it.
pub(super) fn declaration(threads: &Threads, target: &Target) -> String {
    let (name, visibility, mut out) =
        (target.name.trim_start_matches("r#"), &target.visibility, String::new());
    put!(out, "/// The values of the variables of [`{name}`]. A variable matches any one of its values.");
    put!(out, "#[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]");
    put!(out, "{visibility} struct {name}Variables<'a, {}> {{", parameters(threads, ""));
    for (index, (variable, capacity)) in threads.variables.iter().enumerate() {
        put!(out, "    /// Strings or byte strings, of up to {capacity} bytes together.");
        put!(out, "    {visibility} {}: &'a [V{index}],", field(variable));
    }
    out + "}\n\n"
}

pub(super) fn methods(threads: &Threads, target: &Target) -> String {
    let Target { name, runtime, visibility, .. } = target;
    let (mut out, bare_name) = (String::new(), name.trim_start_matches("r#"));
    put!(out, "    impl {name} {{");
    let bounded = parameters(threads, ": ::core::convert::AsRef<[::core::primitive::u8]>");
    let scanners = [Some(("bind", "Scanner")), threads.keeps_starts.then_some(("bind_spans", "SpanScanner"))];
    for (method, scanner) in scanners.into_iter().flatten() {
        put!(out, "        /// A `{scanner}` at the start of input, with its own copy of these values.");
        put!(out, "        ///\n        /// # Errors\n        /// If the values of a variable do not fit.");
        put!(out, "        {visibility} fn {method}<{bounded}>(");
        put!(out, "            variables: &{bare_name}Variables<'_, {}>,", parameters(threads, ""));
        put!(out, "        ) -> ::core::result::Result<{runtime}::{scanner}<Self>, {runtime}::BindError> {{");
        put!(out, "            let mut scanner = __remealy::Bind::UNBOUND;");
        for (index, (variable, _)) in threads.variables.iter().enumerate() {
            put!(
                out,
                "            __remealy::Bind::bind(&mut scanner, {index}, {variable:?}, variables.{})?;",
                field(variable)
            );
        }
        put!(out, "            ::core::result::Result::Ok(scanner)\n        }}\n");
    }
    put!(out, "        /// Its place in declaration order, from 0.\n        #[must_use]");
    put!(
        out,
        "        {visibility} fn index(self) -> ::core::primitive::usize {{\n            __remealy::Compiled::output(self)\n        }}\n"
    );
    put!(
        out,
        "        /// The name of its variant, or the id or line number of its rule.\n        #[must_use]"
    );
    put!(
        out,
        "        {visibility} fn name(self) -> &'static ::core::primitive::str {{\n            __remealy::name(self)\n        }}"
    );
    out + "    }\n\n"
}

/// The struct and the methods after a mistake, so that their uses add no errors.
pub(super) fn stand_in(names: &[&str], target: &Target) -> String {
    let mut variables: Vec<(String, usize)> = names.iter().map(|&name| (name.into(), 0)).gather();
    variables.make_set();
    if variables.is_empty() {
        return String::new();
    }
    let threads = Threads {
        nodes: Vec::new(),
        first: Vec::new(),
        capacity: 0,
        groups: Vec::new(),
        variables,
        keeps_starts: true,
    };
    format!(
        "{} const _: () = {{ use {}::__private as __remealy; {} }};",
        declaration(&threads, target),
        target.runtime,
        methods(&threads, target)
    )
}
