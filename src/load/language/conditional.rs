//! `COND(P, a, b)`, which the Theory plug-in adds to the language of every theory.

use super::{Language, Nature, Notation, Signature, Symbol, Uses};
use crate::term::{Op, Term, Type};

pub const CONDITIONAL: &str = "COND";

impl Language {
    /// The parser is given `bool(P)` for the first operand.
    pub fn with_conditional() -> Language {
        let ty = Type::Carrier("T");
        let [test, yes, no] =
            [("test", Type::Bool), ("yes", ty), ("no", ty)].map(|(name, ty)| Term::var(name, ty));
        let branch = |truth, value| Op::Boolean(truth).of([]).maps_to(value);
        let signature = Signature {
            name: CONDITIONAL,
            notation: Notation::Prefix,
            parameters: vec!["T"],
            arguments: vec![Type::Bool, ty, ty],
            result: ty,
        };
        let mut language = Language::default();
        language.define(Symbol {
            signature,
            theory: "plug-in".into(),
            nature: Nature::Abbreviation,
            arguments: vec![test, yes, no],
            condition: Term::truth(true),
            value: Op::Extension.of([branch(true, yes), branch(false, no)]).apply(test),
            specification: None,
            uses: Uses::default(),
        });
        language
    }
}
