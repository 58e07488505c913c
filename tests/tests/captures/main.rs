//! `#[derive(Captures)]`, its two engines, and the comparison of patterns.

mod conformance;
mod derive;
mod engines;
mod equiv;
mod expansions;
mod oracle;
mod properties;
mod replace;

#[test]
fn mistakes_in_a_derive_or_a_template_are_explained() {
    trybuild::TestCases::new().compile_fail("ui/captures/*.rs");
}
