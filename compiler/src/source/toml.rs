//! A TOML document, as far as a rule file needs one.
//!
//! The macros' crate hands in the parser. That way a user's clean build compiles `toml` while it
//! compiles this crate, and not before.

/// Parses a document, or gives the byte offset and the cause of its first error.
pub type TomlParser = fn(&str) -> Result<Toml, (usize, String)>;

/// A value.
pub enum Toml {
    /// A string.
    Text(String),
    /// An array, with the offset of each item.
    List(Vec<(usize, Toml)>),
    /// A table, with the offset of each value.
    Table(Vec<(String, usize, Toml)>),
    /// `true` or `false`.
    Flag(bool),
    /// A number or a date.
    Other,
}

impl Toml {
    /// The keys of a table, each with the offset of its value and that value. Other values have none.
    pub(super) fn entries(&self) -> &[(String, usize, Self)] {
        if let Self::Table(entries) = self { entries } else { &[] }
    }

    /// The offset and the value of a key of a table, or else of the same key in another case.
    pub(super) fn get(&self, key: &str) -> Option<(usize, &Self)> {
        let exact = self.entries().iter().find(|(known, ..)| known == key);
        let entry =
            exact.or_else(|| self.entries().iter().find(|(known, ..)| known.eq_ignore_ascii_case(key)));
        entry.map(|(_, offset, value)| (*offset, value))
    }
}

/// Expands to a [`TomlParser`], in a crate that depends on `toml`.
#[doc(hidden)]
#[macro_export]
macro_rules! __remealy_toml_parser {
    () => {{
        use ::toml::de::{DeTable, DeValue};
        use $crate::__private::Toml;

        // The parser limits how deep values nest.
        fn convert(value: &DeValue<'_>) -> Toml {
            match value {
                DeValue::String(text) => Toml::Text(text.to_string()),
                DeValue::Array(items) => Toml::List(
                    items.iter().map(|item| (item.span().start, convert(item.get_ref()))).collect(),
                ),
                DeValue::Table(table) => {
                    let entries = table.iter().map(|(key, value)| {
                        (key.get_ref().to_string(), value.span().start, convert(value.get_ref()))
                    });
                    Toml::Table(entries.collect())
                }
                DeValue::Boolean(flag) => Toml::Flag(*flag),
                _ => Toml::Other,
            }
        }
        |text| match DeTable::parse(text) {
            Ok(document) => Ok(convert(&DeValue::Table(document.into_inner()))),
            Err(error) => Err((error.span().unwrap_or_default().start, error.message().into())),
        }
    }};
}

/// The parser of build scripts and the command line.
#[cfg(feature = "rules")]
pub(crate) const PARSER: TomlParser = __remealy_toml_parser!();
