//! `transducer!`: its semantics against slow and outside oracles, its interface and its limits.

mod advice;
mod expressions;
mod interface;
mod io;
mod limits;
mod replace;
