//! Teaches the parser and the type checker the symbols of theories. What they mean is left to `operators`.

use std::sync::{Arc, Mutex, PoisonError};

use rossi::formula::extension::{
    Arity, ExpressionExtension, ExtendedRef, Extension, ExtensionKind, FormulaExtension, PredicateExtension,
};
use rossi::formula::tag::{AssocPredOp, AtomicOp, BinaryPredOp, RelationalOp, Tag};
use rossi::formula::typecheck::{TcType, TypeCheckMediator};
use rossi::formula::wd::WdMediator;
use rossi::formula::{self, FormulaFactory};
use rossi::{Expression, Predicate};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::convert::{from_type, to_type};
use super::notation::{SPELLINGS, escaped, words};
use crate::load::language::{CONDITIONAL, Language, Notation, Signature, generic};
use crate::term::{Type, TypeBinding, fingerprint};

/// Before a symbol, it stands for the condition under which that symbol's application is well defined.
pub const CONDITION: char = '§';

pub struct Grammar {
    pub factory: FormulaFactory,
    /// The same for languages that are written and typed alike.
    pub key: u128,
    /// Each symbol that the parser cannot read as it is, longest first.
    pub respelt: Vec<Signature>,
    /// By the parser's spelling.
    pub names: FxHashMap<String, &'static str>,
}

impl Grammar {
    pub fn new(language: &Language) -> Grammar {
        let mut signatures: Vec<&Signature> = language.symbols().map(|symbol| &symbol.signature).collect();
        signatures.retain(|signature| !matches!(signature.notation, Notation::Type | Notation::Hidden));
        let factory = FormulaFactory::with_extensions(signatures.iter().flat_map(|s| extensions(s)))
            .expect("a theory's symbols are distinct, and none is reserved");
        let is_respelt = |s: &&Signature| !is_word(s.name) || is_infix_predicate(s) || s.name == CONDITIONAL;
        let mut respelt: Vec<Signature> = signatures.iter().copied().filter(is_respelt).cloned().collect();
        respelt.sort_by_key(|signature| std::cmp::Reverse(signature.name.len()));
        let names = signatures.iter().map(|signature| (escaped(&word_for(signature.name)), signature.name));
        Grammar { factory, key: fingerprint(&signatures), respelt, names: names.collect() }
    }

    /// A theory's symbol in the text that could also be Event-B's own notation, as `<=`, `⩽` or `<-` could.
    pub fn twin_in(&self, text: &str) -> Option<&'static str> {
        const ASCII: &str = r"& => <=> ! # /: <: <<: /<: /<<: /= <= >= \/ /\ \ ** |-> <-> <<-> <->> <<->> +-> --> >+>
                              >-> +>> ->> >->> <| <<| |> |>> <+ ~ >< || % := :: :| = < > + - * / ^ :";
        let is_twin = |name: &&str| {
            let is_own = |sign: &str| {
                ASCII
                    .split_whitespace()
                    .chain(SPELLINGS.iter().map(|(other, _)| *other))
                    .any(|own| own == sign)
            };
            let stem = name.trim_end_matches(['-', '−']);
            let ends_in_minus = stem != *name && (is_own(stem) || !can_be_symbol(stem));
            (is_own(name) || ends_in_minus) && text.contains(name)
        };
        self.respelt.iter().map(|signature| signature.name).find(is_twin)
    }
}

pub fn is_word(symbol: &str) -> bool {
    rossi::names::is_valid_math_identifier(symbol) && !symbol.ends_with('\'')
}

/// Whether a theory may give this name to a symbol: a word, or signs that Event-B does not have.
pub fn can_be_symbol(name: &str) -> bool {
    if is_word(name) {
        return !rossi::builtins::is_reserved_name(&escaped(name));
    }
    const SIGNS: &str = "+-−∗*÷/^=≠<>≤≥∈∉⊂⊄⊆⊈∪∩∖×∅↦↔⇸→⤔↣⤀↠⤖◁⩤▷⩥∼∘⊗∥;∧∨¬⇒⇔∀∃⊤⊥λ⋃⋂‥|:";
    const PRIVATE_SIGNS: &str = "\u{e100}\u{e101}\u{e102}\u{e103}";
    let is_taken = name.chars().count() == 1 && (SIGNS.contains(name) || PRIVATE_SIGNS.contains(name));
    let is_punctuation = |c: char| c.is_whitespace() || "()[]{},.·∣⦂≔'".contains(c) || c == CONDITION;
    !(name.is_empty()
        || is_taken
        || name.contains(is_punctuation)
        || name.chars().all(|c| c.is_ascii_digit()))
}

/// Whether a formula's text has the symbol.
pub fn mentions(text: &str, symbol: &str) -> bool {
    text.contains(symbol) && (!is_word(symbol) || words(text).any(|(_, word)| word == symbol))
}

/// The parser knows only operators that are words.
pub fn word_for(symbol: &str) -> String {
    if is_word(symbol) { symbol.to_owned() } else { format!("operator_{:x}", fingerprint(symbol) as u64) }
}

pub fn is_infix_predicate(signature: &Signature) -> bool {
    matches!(signature.notation, Notation::Infix { .. }) && signature.result == Type::Predicate
}

/// The parser never frees an extension, so each is made once.
fn extensions(signature: &Signature) -> Vec<Extension> {
    static MADE: Mutex<FxHashMap<Signature, Vec<Extension>>> =
        Mutex::new(FxHashMap::with_hasher(FxBuildHasher));
    let signature = match signature.notation {
        Notation::Datatype => datatype_signature(signature.name, signature.arguments.len()),
        _ => signature.clone(),
    };
    let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
    let make = || {
        let symbol = escaped(&word_for(signature.name));
        let condition: Arc<dyn PredicateExtension> = Arc::new(Syntax {
            symbol: format!("{CONDITION}{symbol}"),
            signature: signature.clone(),
            condition: None,
        });
        let own =
            Arc::new(Syntax { symbol, signature: signature.clone(), condition: Some(condition.clone()) });
        let own =
            if signature.result == Type::Predicate { Extension::Pred(own) } else { Extension::Expr(own) };
        vec![own, Extension::Pred(condition)]
    };
    made.entry(signature.clone()).or_insert_with(make).clone()
}

/// It does not depend on what the parameters are called, so a type's name is enough to find its extension.
fn datatype_signature(name: &'static str, count: usize) -> Signature {
    let parameters: Vec<&str> = (0..count).map(|index| generic::interned(&format!("§{index}"))).collect();
    let types: Vec<Type> = parameters.iter().map(|name| Type::Carrier(name)).collect();
    let arguments = types.iter().map(|ty| ty.set()).collect();
    Signature {
        name,
        notation: Notation::Datatype,
        parameters,
        arguments,
        result: generic::applied(name, types).set(),
    }
}

/// The parser's number for a datatype with so many parameters.
pub fn tag_of(datatype: &'static str, count: usize) -> Tag {
    let factory = FormulaFactory::with_extensions(extensions(&datatype_signature(datatype, count))).ok();
    let tag = factory.and_then(|factory| Some(factory.extension_by_symbol(&escaped(datatype))?.0));
    tag.expect("a datatype's name is a word that is not reserved")
}

/// Only the branch that is taken has to be well defined.
fn conditional_wd(operands: &[Expression], factory: &FormulaFactory) -> Predicate {
    let [test, yes, no] = operands else { unreachable!("the parser has counted the operands") };
    let branch = |truth: AtomicOp, value: &Expression| {
        let is_taken = factory.relational_predicate(
            RelationalOp::Equal,
            test.clone(),
            factory.atomic_expression(truth, None, None),
            None,
        );
        factory.binary_predicate(BinaryPredOp::LImp, is_taken, value.wd_lemma_raw(), None)
    };
    let parts = vec![test.wd_lemma_raw(), branch(AtomicOp::True, yes), branch(AtomicOp::False, no)];
    factory.associative_predicate(AssocPredOp::LAnd, parts, None)
}

struct Syntax {
    symbol: String,
    signature: Signature,
    /// `None` if this is the condition.
    condition: Option<Arc<dyn PredicateExtension>>,
}

impl Syntax {
    fn lift(&self, ty: Type, unknowns: &[TcType], checker: &mut TypeCheckMediator<'_, '_>) -> TcType {
        match ty {
            Type::Set(element) => {
                let element = self.lift(*element, unknowns, checker);
                checker.pow(element)
            }
            Type::Pair(left, right) => {
                let [left, right] = [left, right].map(|half| self.lift(*half, unknowns, checker));
                checker.prod(left, right)
            }
            Type::Carrier(name)
                if let Some(at) = self.signature.parameters.iter().position(|p| *p == name) =>
            {
                unknowns[at]
            }
            Type::Carrier(name)
                if let (datatype, arguments) = generic::parts(name)
                    && !arguments.is_empty() =>
            {
                let lifted: Vec<TcType> =
                    arguments.iter().map(|ty| self.lift(*ty, unknowns, checker)).collect();
                checker.parametric(tag_of(datatype, lifted.len()), &escaped(datatype), lifted)
            }
            _ => checker.from_type(&to_type(ty, true)),
        }
    }

    /// Gives an unknown for each parameter. In a chain, the last argument repeats.
    fn check_operands(&self, checker: &mut TypeCheckMediator<'_, '_>, operands: &[TcType]) -> Vec<TcType> {
        let unknowns: Vec<TcType> = self.signature.parameters.iter().map(|_| checker.fresh()).collect();
        let arguments = &self.signature.arguments;
        for (index, operand) in operands.iter().enumerate() {
            let wanted = self.lift(arguments[index.min(arguments.len() - 1)], &unknowns, checker);
            checker.same_type(*operand, wanted);
        }
        unknowns
    }
}

impl FormulaExtension for Syntax {
    fn symbol(&self) -> &str {
        &self.symbol
    }

    fn id(&self) -> &str {
        &self.symbol
    }

    fn group_id(&self) -> &str {
        "theory"
    }

    fn kind(&self) -> ExtensionKind {
        let count = self.signature.arguments.len();
        match self.signature.notation {
            _ if self.condition.is_none() => {
                let mut kind = ExtensionKind::prefix_predicate(count);
                kind.children.exprs = Arity::AtLeast(count);
                kind
            }
            _ if self.signature.result == Type::Predicate => ExtensionKind::prefix_predicate(count),
            Notation::Infix { is_associative } => ExtensionKind::infix_expression(is_associative),
            _ => ExtensionKind::prefix_expression(count),
        }
    }

    fn conjoin_children_wd(&self) -> bool {
        self.signature.name != CONDITIONAL
    }

    fn wd_predicate(&self, formula: ExtendedRef<'_>, wd: &WdMediator<'_>) -> Predicate {
        match &self.condition {
            Some(_) if self.signature.name == CONDITIONAL => conditional_wd(formula.exprs, wd.factory()),
            Some(condition) if !formula.exprs.is_empty() => wd
                .factory()
                .extended_predicate(condition, formula.exprs.to_vec(), Vec::new(), None)
                .expect("a condition is registered with its symbol, and takes the same operands"),
            _ => wd.true_wd(),
        }
    }
}

impl ExpressionExtension for Syntax {
    fn synthesize_type(&self, operands: &[Expression], _: &[Predicate]) -> Option<formula::Type> {
        let Signature { parameters, arguments, result, .. } = &self.signature;
        let mut binding = TypeBinding::new();
        for (index, operand) in operands.iter().enumerate() {
            let wanted = arguments[index.min(arguments.len() - 1)];
            generic::bind(wanted, from_type(operand.ty()?), parameters, &mut binding).then_some(())?;
        }
        (binding.len() == parameters.len()).then(|| to_type(generic::instantiate(*result, &binding), true))
    }

    fn verify_type(&self, _: &formula::Type, _: &[Expression], _: &[Predicate]) -> bool {
        true
    }

    fn type_check(&self, checker: &mut TypeCheckMediator<'_, '_>, operands: &[TcType]) -> TcType {
        let unknowns = self.check_operands(checker, operands);
        self.lift(self.signature.result, &unknowns, checker)
    }

    fn is_a_type_constructor(&self) -> bool {
        self.signature.notation == Notation::Datatype
    }
}

impl PredicateExtension for Syntax {
    fn type_check(&self, checker: &mut TypeCheckMediator<'_, '_>, operands: &[TcType]) {
        self.check_operands(checker, operands);
    }
}
