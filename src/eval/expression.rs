//! The values of expressions that are not built as sets.

use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::{Evaluated, Evaluator, Stop, Value};
use crate::term::{Op, Term};

const MOST_BITS: usize = 1 << 14;

impl Evaluator {
    pub fn value(&mut self, term: Term) -> Evaluated {
        self.spend(1)?;
        Ok(match term.view() {
            (Op::Var(_), _) => self.get(term).ok_or(Stop::TooLarge)?.clone(),
            (Op::Number(value), _) => Value::Int(value.clone()),
            (Op::Boolean(value), _) => Value::Bool(value),
            (Op::BoolOf, &[predicate]) => Value::Bool(self.holds(predicate)?),
            (Op::Pair, &[left, right]) => Value::pair(self.value(left)?, self.value(right)?),
            (Op::If, &[condition, yes, no]) => {
                let branch = if self.holds(condition)? { yes } else { no };
                self.value(branch)?
            }
            (Op::Apply | Op::OpaqueApply, &[function, argument]) => {
                let argument = self.value(argument)?;
                let [image] =
                    <[Value; 1]>::try_from(self.images(function, &argument)?).map_err(|_| Stop::Undefined)?;
                image
            }
            (Op::Neg, &[operand]) => Value::Int(-self.integer(operand)?),
            (op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Power), &[left, right]) => {
                Value::Int(arithmetic(op, self.integer(left)?, self.integer(right)?)?)
            }
            (Op::Card, &[set]) => match self.value(set)? {
                Value::Ranges(ranges) => Value::Int(ranges.count().ok_or(Stop::Undefined)?),
                listed => Value::int(listed.members()?.len()),
            },
            (Op::Min, &[set]) => Value::Int(self.value(set)?.as_ranges()?.least().ok_or(Stop::Undefined)?),
            (Op::Max, &[set]) => Value::Int(self.value(set)?.as_ranges()?.greatest().ok_or(Stop::Undefined)?),
            _ => match self.build_set(term) {
                Err(Stop::TooLarge) => self.suspend_update(term).unwrap_or_else(|| self.suspend(term)),
                built => built?,
            },
        })
    }

    /// An override of a large set keeps its new maplets as values. Their expressions mostly name that
    /// set again, so that each step of a trace would print twice as long as the last.
    fn suspend_update(&mut self, term: Term) -> Option<Value> {
        let (Op::Override, &[old, new]) = term.view() else { return None };
        let maplets = new.is(Op::Extension).then(|| self.value(new).ok())??;
        let name = Term::fresh("§maplets", new.ty(), &[old]);
        self.scoped([name].into_iter(), |this| {
            this.bind(name, maplets);
            Some(this.suspend(Op::Override.of([old, name])))
        })
    }

    pub(super) fn integer(&mut self, term: Term) -> Evaluated<IBig> {
        match self.value(term)? {
            Value::Int(value) => Ok(value),
            other => unreachable!("{other:?} is not an integer"),
        }
    }

    pub(super) fn members(&mut self, set: Term) -> Evaluated<Rc<[Value]>> {
        let members = self.value(set)?.members()?;
        self.spend(members.len())?;
        Ok(members)
    }
}

fn arithmetic(op: Op, left: IBig, right: IBig) -> Evaluated<IBig> {
    let zero = IBig::ZERO;
    Ok(match op {
        Op::Add => left + right,
        Op::Sub => left - right,
        Op::Mul if left.bit_len() + right.bit_len() > MOST_BITS => return Err(Stop::TooLarge),
        Op::Mul => left * right,
        Op::Div if right != zero => left / right,
        Op::Mod if left >= zero && right > zero => left % right,
        Op::Power if left >= zero && right >= zero => {
            let fits = |exponent: &usize| exponent.saturating_mul(left.bit_len()) <= MOST_BITS;
            match usize::try_from(&right).ok().filter(fits) {
                Some(exponent) => left.pow(exponent),
                None if left <= IBig::ONE => left,
                None => return Err(Stop::TooLarge),
            }
        }
        _ => return Err(Stop::Undefined),
    })
}
