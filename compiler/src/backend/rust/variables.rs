//! The typed bindings of a set with variables.
//!
//! Such a set does not implement `Patterns`, whose methods would scan with nothing bound. It gets
//! a struct with a field for each variable, so that leaving one out does not compile.

use super::Target;
use crate::backend::put;

/// The name of a variable as a field. A keyword needs the raw form.
fn field(name: &str) -> String {
    if syn::parse_str::<syn::Ident>(name).is_ok() { name.into() } else { format!("r#{name}") }
}

/// A type parameter for each variable, so that one may get `String`s and another literals.
fn parameters(variables: &[(String, usize)], bound: &str) -> String {
    (0..variables.len()).map(|index| format!("V{index}{bound}")).collect::<Vec<_>>().join(", ")
}

/// The struct. It stands outside the anonymous constant, as users name it.
pub(super) fn declaration(variables: &[(String, usize)], target: &Target) -> String {
    let (name, visibility, mut out) =
        (target.name.trim_start_matches("r#"), &target.visibility, String::new());
    put!(out, "/// The values of the variables of [`{name}`]. A variable matches any one of its values.");
    put!(out, "#[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]");
    put!(out, "{visibility} struct {name}Variables<'a, {}> {{", parameters(variables, ""));
    for (index, (variable, capacity)) in variables.iter().enumerate() {
        put!(out, "    /// Strings or byte strings, of up to {capacity} bytes together.");
        put!(out, "    {visibility} {}: &'a [V{index}],", field(variable));
    }
    out + "}\n\n"
}

pub(super) fn methods(variables: &[(String, usize)], has_spans: bool, target: &Target) -> String {
    let Target { name, runtime, visibility, .. } = target;
    let (mut out, bare_name) = (String::new(), name.trim_start_matches("r#"));
    put!(out, "    impl {name} {{");
    let bounded = parameters(variables, ": ::core::convert::AsRef<[::core::primitive::u8]>");
    let scanners = [Some(("bind", "Scanner")), has_spans.then_some(("bind_spans", "SpanScanner"))];
    for (method, scanner) in scanners.into_iter().flatten() {
        put!(out, "        /// A `{scanner}` at the start of input, with its own copy of these values.");
        put!(out, "        ///\n        /// # Errors\n        /// If the values of a variable do not fit.");
        put!(out, "        {visibility} fn {method}<{bounded}>(");
        put!(out, "            variables: &{bare_name}Variables<'_, {}>,", parameters(variables, ""));
        put!(out, "        ) -> ::core::result::Result<{runtime}::{scanner}<Self>, {runtime}::BindError> {{");
        put!(out, "            let mut scanner = __remealy::Bind::UNBOUND;");
        for (index, (variable, _)) in variables.iter().enumerate() {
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
    let mut variables: Vec<(String, usize)> = names.iter().map(|&name| (name.into(), 0)).collect();
    variables.sort_unstable();
    variables.dedup();
    if variables.is_empty() {
        return String::new();
    }
    format!(
        "{} const _: () = {{ use {}::__private as __remealy; {} }};",
        declaration(&variables, target),
        target.runtime,
        methods(&variables, true, target)
    )
}
