//! The checker on traces built by hand, the calculus, and the litmus notation. No VM runs here.

mod calculus;
mod growth;
mod litmus;
mod races;
mod rules;
mod script;
