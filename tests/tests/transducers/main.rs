//! `transducer!`: its semantics against slow and outside oracles, its interface, and its errors.

mod expressions;
mod interface;
mod limits;
mod paths;
mod replace;
mod run;

#[test]
fn each_mistake_is_one_build_error_on_its_span() {
    trybuild::TestCases::new().compile_fail("ui/transducer/*.rs");
}
