//! What the kernel is asked to define, for symbols at given types.

use super::{Language, Uses, generic};
use crate::kernel::specification::{Case, Constant, Constructor, Datatype, Function, Specification};
use crate::model::Specified;
use crate::term::{Term, TypeBinding};

impl Language {
    /// In the order of the uses, which must be that of [`Language::closure`].
    pub fn specifications(&self, uses: &Uses) -> Vec<Specified> {
        let mut all = Vec::new();
        for used in uses {
            let symbol = &self.symbols[used.symbol];
            if let Some(generic) = &symbol.specification {
                let specification = instance(generic, &self.binding(used));
                all.push(Specified { theory: symbol.theory.clone(), specification });
            }
        }
        all
    }
}

fn instance(specification: &Specification, binding: &TypeBinding) -> Specification {
    let term = |term: Term| generic::instantiate_term(term, binding);
    let terms = |all: &[Term]| Vec::from_iter(all.iter().copied().map(term));
    let constant =
        |c: &Constant| Constant::new(c.name, &terms(&c.arguments), generic::instantiate(c.result, binding));
    let case = |c: &Case| Case { variables: terms(&c.variables), value: term(c.value), ..*c };
    let function = |f: &Function| Function {
        constant: constant(&f.constant),
        cases: f.cases.iter().map(case).collect(),
        ..*f
    };
    let constructor = |c: &Constructor| Constructor {
        name: c.name,
        fields: c.fields.iter().map(|&(destructor, field)| (destructor, term(field))).collect(),
    };
    match specification {
        Specification::Datatype(datatype) => Specification::Datatype(Datatype {
            name: datatype.name,
            value: term(datatype.value),
            constructors: datatype.constructors.iter().map(constructor).collect(),
        }),
        Specification::Recursive(generic) => Specification::Recursive(function(generic)),
        Specification::Membership(generic) => Specification::Membership(function(generic)),
        Specification::Unspecified(generic) => Specification::Unspecified(constant(generic)),
    }
}
