//! Quantifier-free SMT terms, shared and with constants folded.

use rustc_hash::FxHashMap;

/// A Boolean or an integer: known, or the SMT constant of that number.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Wire {
    Bool(bool),
    Int(i64),
    Flag(usize),
    Number(usize),
}

pub const TRUE: Wire = Wire::Bool(true);
pub const FALSE: Wire = Wire::Bool(false);

impl std::fmt::Display for Wire {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Wire::Bool(value) => write!(f, "{value}"),
            Wire::Int(value) if *value < 0 => write!(f, "(- {})", value.unsigned_abs()),
            Wire::Int(value) => write!(f, "{value}"),
            Wire::Flag(index) => write!(f, "b{index}"),
            Wire::Number(index) => write!(f, "n{index}"),
        }
    }
}

#[derive(Default)]
pub struct Circuit {
    pub script: String,
    pub inputs: Vec<Wire>,
    gates: FxHashMap<(&'static str, Vec<Wire>), Wire>,
}

impl Circuit {
    pub fn size(&self) -> usize {
        self.gates.len() + self.inputs.len()
    }

    fn wire(&self, boolean: bool) -> (Wire, &'static str) {
        if boolean { (Wire::Flag(self.size()), "Bool") } else { (Wire::Number(self.size()), "Int") }
    }

    pub fn input(&mut self, boolean: bool) -> Wire {
        let (wire, sort) = self.wire(boolean);
        self.script += &format!("(declare-const {wire} {sort})\n");
        self.inputs.push(wire);
        wire
    }

    pub fn assert(&mut self, wire: Wire) {
        self.script += &format!("(assert {wire})\n");
    }

    fn gate(&mut self, head: &'static str, args: Vec<Wire>, boolean: bool) -> Wire {
        let key = (head, args);
        if let Some(known) = self.gates.get(&key) {
            return *known;
        }
        let (wire, sort) = self.wire(boolean);
        let args: Vec<String> = key.1.iter().map(Wire::to_string).collect();
        self.script +=
            &format!("(declare-const {wire} {sort})(assert (= {wire} ({head} {})))\n", args.join(" "));
        self.gates.insert(key, wire);
        wire
    }

    pub fn not(&mut self, wire: Wire) -> Wire {
        if let Wire::Bool(value) = wire { Wire::Bool(!value) } else { self.gate("not", vec![wire], true) }
    }

    fn connect(&mut self, head: &'static str, mut wires: Vec<Wire>, neutral: bool) -> Wire {
        if wires.contains(&Wire::Bool(!neutral)) {
            return Wire::Bool(!neutral);
        }
        wires.retain(|wire| *wire != Wire::Bool(neutral));
        wires.dedup();
        match wires[..] {
            [] => Wire::Bool(neutral),
            [only] => only,
            _ => self.gate(head, wires, true),
        }
    }

    pub fn all(&mut self, wires: impl Into<Vec<Wire>>) -> Wire {
        self.connect("and", wires.into(), true)
    }

    pub fn any(&mut self, wires: impl Into<Vec<Wire>>) -> Wire {
        self.connect("or", wires.into(), false)
    }

    pub fn implies(&mut self, premise: Wire, conclusion: Wire) -> Wire {
        let absent = self.not(premise);
        self.any([absent, conclusion])
    }

    pub fn choose(&mut self, condition: Wire, yes: Wire, no: Wire) -> Wire {
        match condition {
            Wire::Bool(value) => [no, yes][usize::from(value)],
            _ if yes == no => yes,
            _ => self.gate("ite", vec![condition, yes, no], matches!(yes, Wire::Bool(_) | Wire::Flag(_))),
        }
    }

    pub fn equal(&mut self, left: Wire, right: Wire) -> Wire {
        match (left, right) {
            _ if left == right => TRUE,
            (Wire::Bool(_), Wire::Bool(_)) | (Wire::Int(_), Wire::Int(_)) => FALSE,
            _ => self.gate("=", vec![left, right], true),
        }
    }

    pub fn at_most(&mut self, left: Wire, right: Wire) -> Wire {
        match (left, right) {
            (Wire::Int(a), Wire::Int(b)) => Wire::Bool(a <= b),
            _ => self.gate("<=", vec![left, right], true),
        }
    }

    /// `head` is one of `+`, `-`, `*`, `div` and `mod`.
    pub fn arithmetic(&mut self, head: &'static str, left: Wire, right: Wire) -> Wire {
        let folded = match (head, left, right) {
            ("+", Wire::Int(a), Wire::Int(b)) => a.checked_add(b),
            ("-", Wire::Int(a), Wire::Int(b)) => a.checked_sub(b),
            ("*", Wire::Int(a), Wire::Int(b)) => a.checked_mul(b),
            _ => None,
        };
        folded.map_or_else(|| self.gate(head, vec![left, right], false), Wire::Int)
    }
}
