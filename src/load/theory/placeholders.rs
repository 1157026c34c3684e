//! A rule's predicate variables: `$P` stands for any predicate, and so for either truth value.

use rustc_hash::FxHashSet;

use super::written::{Block, Typed};
use crate::load::formula::words;
use crate::load::raw::{Name, Origin};

/// Each way to bind a name has one of these, in Unicode or in ASCII.
const BINDER_SIGNS: [char; 6] = ['∀', '∃', '∣', '!', '#', '|'];

/// The block with `P = TRUE` for each `$P`, where `P` is a new variable. Under a binder `$P` could speak of the
/// bound variable, which no truth value does, so such a formula stays as it is.
pub fn as_booleans(block: &Block, is_declared: impl Fn(&str) -> bool) -> Block {
    let mut block = block.clone();
    let mut taken: FxHashSet<String> = block.variables.iter().map(|typed| typed.name.text.clone()).collect();
    let mut formulas = formulas(&mut block);
    for text in formulas.iter().map(|formula| formula.text()) {
        let plain = words(text).filter(|(span, _)| !text[..span.start].ends_with('$'));
        taken.extend(plain.map(|(_, word)| word.to_owned()));
    }
    let mut added: Vec<(String, Typed)> = Vec::new();
    for formula in formulas.iter_mut().filter(|formula| !formula.text().contains(BINDER_SIGNS)) {
        let (text, mut rewritten, mut copied) = (formula.text(), String::new(), 0);
        for (span, word) in words(text).filter(|(span, _)| text[..span.start].ends_with('$')) {
            let position = added.iter().position(|(known, _)| known == word).unwrap_or_else(|| {
                let mut name = word.to_owned();
                while is_declared(&name) || !taken.insert(name.clone()) {
                    name.push('_');
                }
                let (name, set) = (Name::new(&name, (**formula).clone()), formula.reading("BOOL"));
                added.push((word.to_owned(), Typed { name, set }));
                added.len() - 1
            });
            rewritten +=
                &format!("{}({} = TRUE)", &text[copied..span.start - 1], added[position].1.name.text);
            copied = span.end;
        }
        **formula = formula.reading(&(rewritten + &text[copied..]));
    }
    block.variables.extend(added.into_iter().map(|(_, variable)| variable));
    block
}

fn formulas(block: &mut Block) -> Vec<&mut Origin> {
    let mut all = Vec::new();
    for rule in &mut block.rewrites {
        all.push(&mut rule.left);
        all.extend(rule.sides.iter_mut().flat_map(|side| [&mut side.condition, &mut side.right]));
    }
    for rule in &mut block.inferences {
        all.extend(rule.premises.iter_mut().chain([&mut rule.conclusion]));
    }
    all
}
