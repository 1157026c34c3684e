//! Why an obligation fails: the model is wrong, or its invariants are too weak.

use serde::{Deserialize, Serialize};

use super::tracer::{Method, Trace};
use crate::magic::Step;
use crate::model::Place;
use crate::obligation::Kind;
use crate::refute::{Binding, Counterexample};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Diagnosis {
    /// Whether a run was found that ends where the obligation fails.
    pub reachable: bool,
    /// In words.
    pub cause: String,
    /// The instance of that trace.
    pub instance: Option<Counterexample>,
    pub trace: Vec<Step>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub found_by: Option<Method>,
    /// What the abstract event would have given the variables that the last step gets wrong.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub expected: Vec<Binding>,
    /// The concrete event, where the obligation's own place is in the abstraction or at the variant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edit: Option<Place>,
    pub states_searched: usize,
    /// Invariants that were proved inductive, and each of which closes the obligation.
    pub proposals: Vec<String>,
}

/// What a trace to a failure of this kind shows.
pub fn fault(kind: Kind) -> &'static str {
    match kind {
        Kind::Inv => "this trace breaks the invariant",
        Kind::Grd => "the abstract guard forbids the last step of this trace",
        Kind::Mrg => "none of the merged events allows the last step of this trace",
        Kind::Sim => "the abstract action cannot do what the last step of this trace does",
        Kind::Eql => "the last step of this trace changes a variable that the abstract event leaves alone",
        Kind::Ref => "the abstract event cannot match the last step of this trace",
        Kind::Var => "the last step of this trace does not lower the variant as it must",
        Kind::Nat => "the variant is negative when the last step of this trace is taken",
        Kind::Fin => "the variant is infinite after this trace",
        Kind::Fis => "the action has no outcome in the last step of this trace",
        Kind::Wfis => "no value satisfies the witness in the last step of this trace",
        Kind::Wd | Kind::Wwd | Kind::Vwd => {
            "at the end of this trace, a partial operator is outside its domain"
        }
        Kind::Dlf => "no event can happen after this trace",
        _ => "the claim is false at the end of this trace",
    }
}

impl Diagnosis {
    pub fn reached(kind: Kind, trace: Trace, states_searched: usize) -> Diagnosis {
        Diagnosis {
            reachable: true,
            cause: format!("the model is wrong: {}", fault(kind)),
            instance: Some(trace.instance),
            trace: trace.steps,
            found_by: Some(trace.method),
            expected: trace.expected,
            states_searched,
            ..Diagnosis::default()
        }
    }

    /// `is_followed` is false if the obligation speaks of a variable that no search can follow.
    pub fn unreached(states_searched: usize, is_followed: bool) -> Diagnosis {
        let cause = match states_searched {
            _ if !is_followed => "unknown: no witness gives the abstract variables values to search".into(),
            0 => "unknown: no instance was found to search".into(),
            1 => "a search of 1 state reached no such failure, so the invariants may be too weak".into(),
            many => format!(
                "a search of {many} states reached no such failure, so the invariants may be too weak"
            ),
        };
        Diagnosis { cause, states_searched, ..Diagnosis::default() }
    }

    /// `invariants` are inductive together, and close the obligation. Unless it `is_refuted`, it may hold
    /// without them.
    pub fn too_weak(invariants: &[&str], is_refuted: bool, states_searched: usize) -> Diagnosis {
        let together = match invariants {
            [only] => (*only).to_owned(),
            several => format!("({})", several.join(") ∧ (")),
        };
        let cause = match is_refuted {
            true => "the invariants are too weak: they allow this state, which no run reaches".into(),
            false => "no run reaches a failure; the invariants may be too weak to show that".into(),
        };
        Diagnosis { cause, states_searched, proposals: vec![together], ..Diagnosis::default() }
    }
}
