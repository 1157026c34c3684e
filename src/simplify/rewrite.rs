//! Compiles the table of rules into egg rewrites that keep types.

use egg::{Applier, ENodeOrVar, Id, Pattern, PatternAst, Rewrite, Subst, Symbol, Var};

use super::language::{self, Graph, Knowledge, Node};
use crate::laws;
use crate::term::{Lazy, Op, OrderedSet, Term, TypeBinding};

pub static REWRITES: Lazy<Vec<Rewrite<Node, Knowledge>>> =
    Lazy::new(|| laws::REWRITES.iter().map(|law| compile(law.name, law.statement)).collect());

/// The right side of a rule. Letters and typed leaves such as `∅` are all holes in the pattern.
struct Replacement {
    holes: OrderedSet<Term>,
    functions: Vec<Term>,
    result: Term,
}

fn compile(name: &str, statement: Term) -> Rewrite<Node, Knowledge> {
    let (conditions, equation) = statement.premises();
    let (mut pattern, mut holes) = (PatternAst::default(), OrderedSet::default());
    add_pattern(equation.arg(0), &mut pattern, &mut holes);
    let functions = conditions.iter().map(|condition| condition.arg(0)).collect();
    let replacement = Replacement { holes, functions, result: equation.arg(1) };
    Rewrite::new(name, Pattern::new(pattern), replacement).expect("a replacement needs no variables")
}

fn add_pattern(term: Term, pattern: &mut PatternAst<Node>, holes: &mut OrderedSet<Term>) -> Id {
    if matches!(term.op(), Op::Var(_) | Op::Universe | Op::Empty | Op::Id | Op::Prj1 | Op::Prj2) {
        return pattern.add(ENodeOrVar::Var(Var::from_u32(holes.insert_full(term).0 as u32)));
    }
    let children = term.args().iter().map(|arg| add_pattern(*arg, pattern, holes)).collect();
    pattern.add(ENodeOrVar::ENode(Node::of(term, children)))
}

impl Applier<Node, Knowledge> for Replacement {
    fn apply_one(
        &self,
        graph: &mut Graph,
        class: Id,
        found: &Subst,
        _: Option<&PatternAst<Node>>,
        _: Symbol,
    ) -> Vec<Id> {
        let filled =
            || self.holes.iter().enumerate().map(|(index, hole)| (*hole, found[Var::from_u32(index as u32)]));
        let mut types = TypeBinding::new();
        let fits = filled().all(|(hole, id)| {
            let shaped = match hole.op() {
                Op::Var(_) => graph[id].data.function || !self.functions.contains(&hole),
                Op::Universe => graph[id].data.universe,
                leaf => graph[id].nodes.iter().any(|node| node.op == leaf),
            };
            shaped && hole.ty().unify(graph[id].data.ty, &mut types)
        });
        if !fits {
            return Vec::new();
        }
        let letters: Vec<_> =
            filled().filter(|(hole, _)| hole.is_var()).map(|(hole, id)| (hole.op(), id)).collect();
        let class_of =
            |term: Term| letters.iter().find(|(letter, _)| *letter == term.op()).map(|(_, id)| *id);
        let result = language::add(graph, self.result.instantiate_types(&types), &class_of);
        if graph.union(class, result) { vec![class] } else { Vec::new() }
    }
}
