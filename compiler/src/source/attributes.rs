//! The options in `#[remealy(...)]`: one table of them, and one parser for every macro.
//!
//! After an error the parser skips to the next comma and goes on, in nested lists too. So
//! `#[remealy(asci, max_states = "many", small)]` gives two diagnostics, and still sets `small`.

use proc_macro2::TokenTree;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, Lit, LitInt, LitStr, Token};

use super::collector::Collector;
use super::options::Options;
use super::set::{Source, Variable};
use super::verilog;
use crate::error::{Text, unknown};

/// Every option. An error lists those of one scope in this order, so keep each scope sorted.
#[rustfmt::skip]
const OPTIONS: &[OptionRow] = {
    use OptionValue::{Custom, Flag, List, Number};
    use Scope::{Captures, Field, Patterns, Transducer, Verilog};
    &[
        row("anchored",         &[Patterns],                       Flag(|o| &mut o.anchored)),
        row("ascii",            &[Patterns, Captures, Transducer], Flag(|o| &mut o.ascii)),
        row("case_insensitive", &[Patterns, Captures, Transducer], Flag(|o| &mut o.case_insensitive)),
        row("crate",            &[Patterns, Captures, Transducer], Custom(read_crate)),
        row("define",           &[Patterns, Captures, Transducer], List(read_fragment)),
        row("edits",            &[Patterns],                       Number(|o| &mut o.edits)),
        row("file",             &[Patterns],                       Custom(read_file)),
        row("findings",         &[Patterns],                       Flag(|o| &mut o.findings)),
        row("ignore",           &[Patterns],                       Custom(read_ignore)),
        row("lines",            &[Patterns, Captures],             Flag(|o| &mut o.lines)),
        row("max_depth",        &[Patterns],                       Number(|o| &mut o.max_depth)),
        row("max_states",       &[Patterns, Captures, Transducer], Number(|o| &mut o.max_states)),
        row("max_threads",      &[Patterns],                       Number(|o| &mut o.max_threads)),
        row("mismatches",       &[Patterns],                       Number(|o| &mut o.mismatches)),
        row("no_warnings",      &[Patterns, Captures, Transducer], Flag(|o| &mut o.no_warnings)),
        row("once",             &[Patterns],                       Flag(|o| &mut o.once)),
        row("single",           &[Patterns],                       Flag(|o| &mut o.single)),
        row("skip",             &[Captures],                       Custom(read_skip)),
        row("small",            &[Patterns, Captures],             Flag(|o| &mut o.small)),
        row("spans",            &[Patterns],                       Flag(|o| &mut o.spans)),
        row("stream",           &[Captures],                       Flag(|o| &mut o.stream)),
        row("syntax",           &[Patterns, Captures, Transducer], Custom(read_syntax)),
        row("tokens",           &[Captures],                       Flag(|o| &mut o.tokens)),
        row("variables",        &[Patterns],                       List(read_variable)),
        row("verilog",          &[Patterns],                       Custom(read_verilog)),

        row("bare",             &[Verilog],                        Flag(|o| &mut o.verilog.bare)),
        row("bytes_per_clock",  &[Verilog],                        Custom(read_bytes_per_clock)),
        row("flows",            &[Verilog],                        Custom(read_flows)),
        row("matches",          &[Verilog],                        Custom(read_matches)),
        row("name",             &[Verilog],                        Custom(read_module_name)),
        row("style",            &[Verilog],                        Custom(read_style)),

        row("group",            &[Field],                          Custom(read_group)),
    ]
};

struct OptionRow {
    name: &'static str,
    scopes: &'static [Scope],
    value: OptionValue,
}

const fn row(name: &'static str, scopes: &'static [Scope], value: OptionValue) -> OptionRow {
    OptionRow { name, scopes, value }
}

/// Where a list of options stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// On a type that derives `Patterns`.
    Patterns,
    /// On a type that derives `Captures`.
    Captures,
    /// On a field of a type that derives `Captures`.
    Field,
    /// On a definition in `transducer!`.
    Transducer,
    /// Inside `verilog(...)`.
    Verilog,
}

/// What follows an option's name, and where it is stored.
enum OptionValue {
    /// Nothing, as in `ascii`.
    Flag(fn(&mut Options) -> &mut bool),
    /// A number, as in `max_states = 100`.
    Number(fn(&mut Options) -> &mut Option<usize>),
    /// A list whose names the user chooses, as in `define(a = "x", b = "y")`. The function reads one item.
    List(ReadItem),
    /// Whatever the function reads.
    Custom(ReadItem),
}

/// Reads the rest of an item whose name has been parsed.
type ReadItem = fn(&mut OptionReader<'_>, &ParseNestedMeta<'_>) -> syn::Result<()>;

/// What the `#[remealy(...)]` attributes of one type, field or definition say.
#[derive(Default)]
pub(super) struct GivenOptions {
    /// The options, fragments and variables. It has no patterns yet.
    pub(super) source: Source,
    /// The path of the `remealy` crate, from `crate = "..."`.
    pub(super) runtime: Option<syn::Path>,
    pub(super) rule_file: Option<LitStr>,
    pub(super) group: Option<WantedGroup>,
    /// The patterns of `skip = "..."`.
    pub(super) skips: Vec<Text>,
}

/// The capture group that a field asks for.
pub(crate) enum WantedGroup {
    Name(String),
    Number(usize),
    /// For a field of a tuple: the next group that no other field has asked for.
    Next,
    /// The field's attribute has an error, which has been reported.
    Unknown,
}

impl GivenOptions {
    /// Reads every `#[remealy(...)]` among `attributes`.
    pub(super) fn read(attributes: &[Attribute], scope: Scope, collector: &mut Collector) -> Self {
        let mut given = Self::default();
        for attribute in named(attributes, "remealy") {
            given.add(attribute, scope, collector);
        }
        given
    }

    /// Reads one `#[remealy(...)]`.
    pub(super) fn add(&mut self, attribute: &Attribute, scope: Scope, collector: &mut Collector) {
        let mut reader = OptionReader { given: self, collector };
        let result =
            attribute.parse_nested_meta(reader.recovering(|reader, item| reader.option(item, scope)));
        collector.note(result);
    }
}

/// The attributes that are called `name`.
pub(super) fn named<'a>(attributes: &'a [Attribute], name: &'a str) -> impl Iterator<Item = &'a Attribute> {
    attributes.iter().filter(move |attribute| attribute.path().is_ident(name))
}

struct OptionReader<'a> {
    given: &'a mut GivenOptions,
    collector: &'a mut Collector,
}

impl OptionReader<'_> {
    /// The body of `syn`'s loop over a list. If `read` fails on an item, it notes the error and skips the
    /// rest of the item, so that the loop goes on.
    fn recovering(
        &mut self,
        read: impl Fn(&mut Self, &ParseNestedMeta<'_>) -> syn::Result<()>,
    ) -> impl FnMut(ParseNestedMeta<'_>) -> syn::Result<()> {
        move |item| {
            if let Err(error) = read(self, &item) {
                self.collector.note(Err(error));
                while !is_at_end(&item) {
                    item.input.parse::<TokenTree>()?;
                }
            }
            Ok(())
        }
    }

    /// Reads one option as its row of [`OPTIONS`] says.
    fn option(&mut self, item: &ParseNestedMeta<'_>, scope: Scope) -> syn::Result<()> {
        let name = item.path.to_token_stream().to_string();
        let Some(row) = scope.rows().find(|row| row.name == name) else {
            return Err(syn::Error::new(item.path.span(), scope.unknown(&name)));
        };
        match row.value {
            OptionValue::Flag(field) => *field(self.options()) = true,
            OptionValue::Number(field) => {
                *field(self.options()) = Some(item.value()?.parse::<LitInt>()?.base10_parse()?);
            }
            OptionValue::List(read) => item.parse_nested_meta(self.recovering(read))?,
            OptionValue::Custom(read) => read(self, item)?,
        }
        if !is_at_end(item) {
            return Err(item.input.error(format!("expected `,` after the option `{name}`")));
        }
        Ok(())
    }

    fn options(&mut self) -> &mut Options {
        &mut self.given.source.options
    }
}

fn is_at_end(item: &ParseNestedMeta<'_>) -> bool {
    item.input.is_empty() || item.input.peek(Token![,])
}

const FIELD_USAGE: &str = "a field takes one option: `group = \"name\"` or `group = 1`";

impl Scope {
    fn rows(self) -> impl Iterator<Item = &'static OptionRow> {
        OPTIONS.iter().filter(move |row| row.scopes.contains(&self))
    }

    /// The message for a `name` that is no option of this scope.
    fn unknown(self, name: &str) -> String {
        let known: Vec<&str> = self.rows().map(|row| row.name).collect();
        debug_assert!(known.is_sorted_by(|one, next| one < next), "each option has one row, in order");
        match self {
            Self::Patterns | Self::Captures | Self::Transducer => unknown("option", name, &known),
            Self::Verilog => unknown("Verilog option", name, &known),
            Self::Field => FIELD_USAGE.into(),
        }
    }
}

/// `crate = "path::to::remealy"`
fn read_crate(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let literal: LitStr = item.value()?.parse()?;
    reader.given.runtime = Some(literal.parse_with(syn::Path::parse_mod_style)?);
    Ok(())
}

/// `file = "rules.toml"`
fn read_file(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    if reader.given.rule_file.is_some() {
        return Err(item.error("only one rule file can be given"));
    }
    reader.given.rule_file = Some(item.value()?.parse()?);
    Ok(())
}

/// `ignore = "[\r\n]"`
fn read_ignore(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let text = reader.collector.text(&item.value()?.parse()?);
    match reader.options().ignore.replace(text) {
        Some(_) => {
            Err(syn::Error::new(item.path.span(), "`ignore` is given twice: put all its bytes in one class"))
        }
        None => Ok(()),
    }
}

/// `skip = " +"`
fn read_skip(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let text = reader.collector.text(&item.value()?.parse()?);
    reader.given.skips.push(text);
    Ok(())
}

/// `syntax = "re2"`
fn read_syntax(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let literal: LitStr = item.value()?.parse()?;
    let dialect = literal.value().parse().map_err(|error| syn::Error::new(literal.span(), error))?;
    reader.options().dialect = dialect;
    Ok(())
}

/// `digit = "[0-9]"`, inside `define(...)`
fn read_fragment(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let name = item.path.require_ident()?.unraw().to_string();
    let text = reader.collector.text(&item.value()?.parse()?);
    reader.given.source.fragments.push((name, text));
    Ok(())
}

/// `user = 32`, inside `variables(...)`
fn read_variable(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let name = item.path.require_ident()?.unraw().to_string();
    let span_id = reader.collector.span_id(item.path.span());
    let capacity = item.value().and_then(|value| value.parse::<LitInt>()?.base10_parse()).ok();
    // A variable without a capacity is still declared, or each use of it would be an error too.
    let variable = Variable { name: name.clone(), span_id, capacity: capacity.unwrap_or(1), values: None };
    reader.given.source.variables.push(variable);
    if capacity.is_none() {
        let message = format!("expected a capacity in bytes, as in `{name} = 32`");
        return Err(syn::Error::new(item.path.span(), message));
    }
    Ok(())
}

/// `verilog`, or `verilog(...)` with the options of [`Scope::Verilog`]
fn read_verilog(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    reader.options().verilog.wanted = true;
    if item.input.peek(syn::token::Paren) {
        item.parse_nested_meta(reader.recovering(|reader, item| reader.option(item, Scope::Verilog)))?;
    }
    Ok(())
}

/// `bytes_per_clock = 8`
fn read_bytes_per_clock(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let literal: LitInt = item.value()?.parse()?;
    let lanes = literal.base10_parse()?;
    verilog::check_lanes(lanes).map_err(|message| syn::Error::new(literal.span(), message))?;
    reader.options().verilog.lanes = lanes;
    Ok(())
}

/// `flows = 256`
fn read_flows(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let literal: LitInt = item.value()?.parse()?;
    let flows = literal.base10_parse()?;
    verilog::check_flows(flows).map_err(|message| syn::Error::new(literal.span(), message))?;
    reader.options().verilog.flows = Some(flows);
    Ok(())
}

/// `matches = "list"`
fn read_matches(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let literal: LitStr = item.value()?.parse()?;
    let format = literal.value().parse().map_err(|error| syn::Error::new(literal.span(), error))?;
    reader.options().verilog.matches = format;
    Ok(())
}

/// `name = "trigger"`
fn read_module_name(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let literal: LitStr = item.value()?.parse()?;
    verilog::check_module(&literal.value()).map_err(|message| syn::Error::new(literal.span(), message))?;
    reader.options().verilog.name = Some(literal.value());
    Ok(())
}

/// `style = "one-hot"`
fn read_style(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    let literal: LitStr = item.value()?.parse()?;
    let style = literal.value().parse().map_err(|error| syn::Error::new(literal.span(), error))?;
    reader.options().verilog.style = style;
    Ok(())
}

/// `group = "name"` or `group = 1`
fn read_group(reader: &mut OptionReader<'_>, item: &ParseNestedMeta<'_>) -> syn::Result<()> {
    if reader.given.group.replace(WantedGroup::Unknown).is_some() {
        return Err(item.error(FIELD_USAGE));
    }
    reader.given.group = Some(match item.value()?.parse()? {
        Lit::Str(name) => WantedGroup::Name(name.value()),
        Lit::Int(number) => WantedGroup::Number(number.base10_parse()?),
        other => return Err(syn::Error::new(other.span(), FIELD_USAGE)),
    });
    Ok(())
}
