//! Quantifier-free SMT terms, shared and with constants folded.

use std::fmt::Write;

use crate::term::OrderedSet;

/// A Boolean or an integer: known, or the node of that number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Wire {
    Bool(bool),
    Int(i64),
    Flag(usize),
    Number(usize),
}

pub const TRUE: Wire = Wire::Bool(true);
pub const FALSE: Wire = Wire::Bool(false);

impl Wire {
    pub fn node(self) -> Option<usize> {
        match self {
            Wire::Flag(index) | Wire::Number(index) => Some(index),
            _ => None,
        }
    }
}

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

/// Wires, each after a space.
struct Spaced<'a>(&'a [Wire]);

impl std::fmt::Display for Spaced<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.iter().try_for_each(|wire| write!(f, " {wire}"))
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Node {
    Input(Wire),
    Gate { head: &'static str, args: Vec<Wire>, boolean: bool },
}

#[derive(Default)]
pub struct Circuit {
    /// Each after its arguments.
    nodes: OrderedSet<Node>,
    asserted: OrderedSet<Wire>,
}

fn wire(index: usize, boolean: bool) -> Wire {
    if boolean { Wire::Flag(index) } else { Wire::Number(index) }
}

impl Circuit {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn input(&mut self, boolean: bool) -> Wire {
        let input = wire(self.size(), boolean);
        self.nodes.insert(Node::Input(input));
        input
    }

    pub fn assert(&mut self, wire: Wire) {
        if wire != TRUE {
            self.asserted.insert(wire);
        }
    }

    pub fn assertions(&self) -> usize {
        self.asserted.len()
    }

    pub fn is_plainly_false(&self) -> bool {
        self.asserted.contains(&FALSE)
    }

    /// The assertions with only the nodes that they depend on, and the inputs among those.
    pub fn script(&self) -> (String, Vec<Wire>) {
        let mut needed = vec![false; self.size()];
        let mut pending: Vec<usize> = self.asserted.iter().filter_map(|wire| wire.node()).collect();
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut needed[index], true)
                && let Node::Gate { args, .. } = &self.nodes[index]
            {
                pending.extend(args.iter().filter_map(|wire| wire.node()));
            }
        }
        let (mut script, mut inputs) = (String::new(), Vec::new());
        // Z3 reads gates in a `let` twice as fast as defined constants. Each layer uses only those before it.
        let (mut layers, mut depths) = (Vec::<String>::new(), vec![0; self.size()]);
        for (index, node) in self.nodes.iter().enumerate().filter(|(index, _)| needed[*index]) {
            match node {
                Node::Input(input) => {
                    let sort = if matches!(input, Wire::Flag(_)) { "Bool" } else { "Int" };
                    _ = writeln!(script, "(declare-const {input} {sort})");
                    inputs.push(*input);
                }
                Node::Gate { head, args, boolean } => {
                    let below = args.iter().filter_map(|arg| Some(depths[arg.node()?])).max().unwrap_or(0);
                    depths[index] = below + 1;
                    layers.resize(layers.len().max(below + 1), String::new());
                    _ = write!(layers[below], "({} ({head}{}))", wire(index, *boolean), Spaced(args));
                }
            }
        }
        script += "(assert ";
        for layer in &layers {
            _ = writeln!(script, "(let ({layer})");
        }
        let asserted = Vec::from_iter(self.asserted.iter().copied());
        _ = writeln!(script, "(and true{})){}", Spaced(&asserted), ")".repeat(layers.len()));
        (script, inputs)
    }

    fn gate(&mut self, head: &'static str, args: Vec<Wire>, boolean: bool) -> Wire {
        wire(self.nodes.insert_full(Node::Gate { head, args, boolean }).0, boolean)
    }

    fn negated(&self, wire: Wire) -> Option<Wire> {
        match &self.nodes[wire.node()?] {
            Node::Gate { head: "not", args, .. } => Some(args[0]),
            _ => None,
        }
    }

    pub fn not(&mut self, wire: Wire) -> Wire {
        match wire {
            Wire::Bool(value) => Wire::Bool(!value),
            _ => self.negated(wire).unwrap_or_else(|| self.gate("not", vec![wire], true)),
        }
    }

    fn connect(&mut self, head: &'static str, wires: &[Wire], neutral: bool) -> Wire {
        if wires.contains(&Wire::Bool(!neutral)) {
            return Wire::Bool(!neutral);
        }
        let mut wires: Vec<Wire> =
            wires.iter().copied().filter(|wire| *wire != Wire::Bool(neutral)).collect();
        wires.sort();
        wires.dedup();
        match wires[..] {
            [] => Wire::Bool(neutral),
            [only] => only,
            [first, second] if self.negated(second) == Some(first) => Wire::Bool(!neutral),
            _ => self.gate(head, wires, true),
        }
    }

    pub fn all(&mut self, wires: impl AsRef<[Wire]>) -> Wire {
        self.connect("and", wires.as_ref(), true)
    }

    pub fn any(&mut self, wires: impl AsRef<[Wire]>) -> Wire {
        self.connect("or", wires.as_ref(), false)
    }

    pub fn implies(&mut self, premise: Wire, conclusion: Wire) -> Wire {
        if conclusion == TRUE {
            return TRUE;
        }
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
        match (left.min(right), left.max(right)) {
            _ if left == right => TRUE,
            (Wire::Bool(_), Wire::Bool(_)) | (Wire::Int(_), Wire::Int(_)) => FALSE,
            (TRUE, other) => other,
            (FALSE, other) => self.not(other),
            (first, second) => self.gate("=", vec![first, second], true),
        }
    }

    pub fn at_most(&mut self, left: Wire, right: Wire) -> Wire {
        match (left, right) {
            (Wire::Int(a), Wire::Int(b)) => Wire::Bool(a <= b),
            _ if left == right => TRUE,
            _ => self.gate("<=", vec![left, right], true),
        }
    }

    /// `head` is one of `+`, `-`, `*`, `div` and `mod`.
    pub fn arithmetic(&mut self, head: &'static str, left: Wire, right: Wire) -> Wire {
        let folded = match (head, left, right) {
            ("+" | "-", _, Wire::Int(0)) => return left,
            ("+", Wire::Int(0), _) => return right,
            ("+", Wire::Int(a), Wire::Int(b)) => a.checked_add(b),
            ("-", Wire::Int(a), Wire::Int(b)) => a.checked_sub(b),
            ("*", Wire::Int(a), Wire::Int(b)) => a.checked_mul(b),
            ("div", Wire::Int(a), Wire::Int(b)) => a.checked_div_euclid(b),
            ("mod", Wire::Int(a), Wire::Int(b)) => a.checked_rem_euclid(b),
            _ => None,
        };
        folded.map_or_else(|| self.gate(head, vec![left, right], false), Wire::Int)
    }
}
