//! Typed, hash-consed formulas: substitution, free names, printing.

mod build;
mod check;
mod intern;
mod lazy;
mod memo;
mod name;
mod op;
mod print;
mod store;
mod substitute;
mod types;

use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use dashu_int::IBig;
use rustc_hash::FxBuildHasher;

pub use lazy::Lazy;
pub use memo::{HoldsTerms, Memo};
pub use op::{Arrow, Op};
pub use store::{attempt, lasting};
pub use substitute::Substitution;
pub use types::{Type, TypeBinding};

/// Collections that iterate in the order of insertion, so that no result depends on a hash.
pub type OrderedSet<T> = indexmap::IndexSet<T, FxBuildHasher>;
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;

/// A predicate or an expression. Equal terms are one allocation, which only a failed [`attempt`] frees.
#[derive(Clone, Copy)]
pub struct Term(&'static Node);

struct Node {
    op: Op,
    args: Box<[Term]>,
    ty: Type,
    fingerprint: u128,
    size: u32,
    /// How many variables are bound around the most deeply bound place in it.
    nesting: u32,
    free: OnceLock<Box<[Term]>>,
    /// The fingerprint only, since the term may be freed.
    alpha_normal: OnceLock<u128>,
    owner: store::Owner,
}

/// A hash of `value` that is the same in every run.
pub fn fingerprint(value: impl Hash) -> u128 {
    struct Bytes(Vec<u8>);
    impl Hasher for Bytes {
        fn write(&mut self, bytes: &[u8]) {
            self.0.extend_from_slice(bytes);
        }
        fn finish(&self) -> u64 {
            xxhash_rust::xxh3::xxh3_64(&self.0)
        }
    }
    let mut bytes = Bytes(Vec::with_capacity(160));
    value.hash(&mut bytes);
    xxhash_rust::xxh3::xxh3_128(&bytes.0)
}

impl Term {
    /// `ty` checks the arguments and gives the type. It runs only for a term that is new.
    fn new(op: Op, args: &[Term], leaf_type: Option<Type>, ty: impl FnOnce() -> Type) -> Term {
        let fingerprint = fingerprint((op, args, leaf_type));
        Term(store::node(fingerprint, || {
            let size = args.iter().fold(1u32, |sum, arg| sum.saturating_add(arg.0.size));
            let bound = op.binder_arity().map_or(0, |arity| args.len() - arity) as u32;
            let nesting = bound + args.iter().map(|arg| arg.0.nesting).max().unwrap_or(0);
            let (free, alpha_normal) = Default::default();
            let owner = store::Owner::current();
            Node { op, args: args.into(), ty: ty(), fingerprint, size, nesting, free, alpha_normal, owner }
        }))
    }

    /// An operator without arguments, such as `∅` or `id`, at the given type.
    pub fn constant(op: Op, ty: Type) -> Term {
        Term::new(op, &[], Some(ty), || {
            assert!(check::accepts_type(op, ty), "{op:?} cannot have the type {ty}");
            ty
        })
    }

    pub fn number(value: impl Into<IBig>) -> Term {
        Op::Number(intern::number(&value.into())).of([])
    }

    pub fn carrier_type(name: &str) -> Type {
        Type::Carrier(intern::name(name))
    }

    pub fn op(self) -> Op {
        self.0.op
    }

    pub fn args(self) -> &'static [Term] {
        &self.0.args
    }

    pub fn arg(self, index: usize) -> Term {
        self.0.args[index]
    }

    /// The operator and its arguments, for matching.
    pub fn view(self) -> (Op, &'static [Term]) {
        (self.op(), self.args())
    }

    pub fn ty(self) -> Type {
        self.0.ty
    }

    /// The number of nodes when written out as a tree.
    pub fn size(self) -> usize {
        self.0.size as usize
    }

    pub fn is_var(self) -> bool {
        matches!(self.op(), Op::Var(_))
    }

    pub fn is(self, op: Op) -> bool {
        self.op() == op
    }

    pub fn name(self) -> &'static str {
        match self.op() {
            Op::Var(name) => name.text(),
            other => unreachable!("{other:?} is not a variable"),
        }
    }

    pub fn as_number(self) -> Option<&'static IBig> {
        match self.op() {
            Op::Number(value) => Some(value),
            _ => None,
        }
    }

    /// The variable that stands for this one's value after an event.
    pub fn primed(self) -> Term {
        Term::var(&format!("{}'", self.name()), self.ty())
    }

    pub fn is_primed(self) -> bool {
        self.name().ends_with('\'')
    }

    /// The variables that this term binds, and its other arguments.
    pub fn binding(self) -> (&'static [Term], &'static [Term]) {
        let args = self.args();
        args.split_at(self.op().binder_arity().map_or(0, |arity| args.len() - arity))
    }

    /// The variables that no binder inside it binds, in the order in which they first occur.
    pub fn free(self) -> &'static [Term] {
        self.0.free.get_or_init(|| {
            if self.is_var() {
                return Box::new([self]);
            }
            let (bound, body) = self.binding();
            let all = body.iter().flat_map(|part| part.free()).filter(|v| !bound.contains(v));
            all.copied().collect::<OrderedSet<_>>().into_iter().collect()
        })
    }

    pub fn mentions(self, variable: Term) -> bool {
        self.free().contains(&variable)
    }

    pub fn mentions_any(self, variables: &[Term]) -> bool {
        self.free().iter().any(|v| variables.contains(v))
    }

    /// Whether this is the set of all values of a type.
    pub fn is_universe(self) -> bool {
        match self.op() {
            Op::Universe => true,
            Op::Pow | Op::Product | Op::Arrow(Arrow::RELATION) => self.args().iter().all(|a| a.is_universe()),
            _ => false,
        }
    }

    /// The same operator on other arguments.
    pub fn with_args(self, args: &[Term]) -> Term {
        if args == self.args() { self } else { self.op().of(args) }
    }

    pub fn map_args(self, change: impl FnMut(Term) -> Term) -> Term {
        self.with_args(&self.args().iter().copied().map(change).collect::<Vec<_>>())
    }

    /// Each distinct subterm, parents first.
    pub fn subterms(self) -> OrderedSet<Term> {
        let mut found = OrderedSet::default();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            if found.insert(term) {
                pending.extend(term.args().iter().rev());
            }
        }
        found
    }

    /// The subterms in which no variable is bound further out.
    pub fn ground_subterms(self) -> OrderedSet<Term> {
        fn collect(term: Term, bound: &mut Vec<Term>, found: &mut OrderedSet<Term>) {
            if !term.mentions_any(bound) && !found.insert(term) {
                return;
            }
            let (variables, body) = term.binding();
            bound.extend(variables);
            body.iter().for_each(|part| collect(*part, bound, found));
            bound.truncate(bound.len() - variables.len());
        }
        let mut found = OrderedSet::default();
        collect(self, &mut Vec::new(), &mut found);
        found
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.0.fingerprint);
    }
}
