//! Rewrites a formula into what the parser reads, keeping positions.

use std::ops::Range;

use rossi::names::is_math_identifier_part;

use super::grammar::Grammar;
use super::splices::splices;
use crate::load::text::comment;

pub const SPELLINGS: &[(&str, &str)] = &[
    ("⟹", "⇒"),
    ("⟺", "⇔"),
    ("⁻¹", "∼"),
    ("ℕ₁", "ℕ1"),
    ("ℙ₁", "ℙ1"),
    ("⟶", "→"),
    ("⟼", "↦"),
    ("⩽", "≤"),
    ("⩾", "≥"),
];

/// Words that the parser reads as these symbols. Rodin knows only the symbols, so there they are names.
const ASCII_OPERATORS: &[(&str, &str)] = &[
    ("NAT", "ℕ"),
    ("NAT1", "ℕ1"),
    ("INT", "ℤ"),
    ("POW", "ℙ"),
    ("POW1", "ℙ1"),
    ("UNION", "⋃"),
    ("INTER", "⋂"),
    ("or", "∨"),
    ("not", "¬"),
    ("circ", "∘"),
    ("oftype", "⦂"),
];

/// After a word, it hides that word from the parser. A name that already ends so gets one more.
const ESCAPE: char = '‿';

pub fn ascii_operator(word: &str) -> Option<&'static str> {
    ASCII_OPERATORS.iter().find(|(ascii, _)| *ascii == word).map(|(_, symbol)| *symbol)
}

/// Whether the parser would take the word for something other than a name.
pub fn is_special(word: &str) -> bool {
    ascii_operator(word).is_some() || word == "true" || word == "false" || word.eq_ignore_ascii_case("skip")
}

/// A name as the parser has it.
pub fn escaped(name: &str) -> String {
    let (stem, prime) = name.split_at(name.trim_end_matches('\'').len());
    if is_special(stem) || stem.ends_with(ESCAPE) {
        format!("{stem}{ESCAPE}{prime}")
    } else {
        name.to_owned()
    }
}

/// A name as the user wrote it.
pub fn unescaped(name: &str) -> String {
    let (stem, prime) = name.split_at(name.trim_end_matches('\'').len());
    format!("{}{prime}", stem.strip_suffix(ESCAPE).unwrap_or(stem))
}

/// Each name, keyword and number of a text, with its position.
pub fn words(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    text.split(|c| !is_math_identifier_part(c)).filter(|word| !word.is_empty()).map(|word| {
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        (start..start + word.len(), word)
    })
}

pub struct Dialect<'a> {
    pub has_comments: bool,
    /// Asked about each special word.
    pub is_name: &'a dyn Fn(&str) -> bool,
    pub grammar: &'a Grammar,
}

/// A rewritten text.
#[derive(Default)]
pub struct Respelled {
    pub text: String,
    /// Offsets in the new and the old text at which the two run in step again.
    anchors: Vec<(usize, usize)>,
    /// The rewriting that came before this one.
    earlier: Option<Box<Respelled>>,
}

impl Respelled {
    pub fn new(original: &str, dialect: &Dialect) -> Respelled {
        let (mut spliced, mut copied) = (Respelled::default(), 0);
        let code = if dialect.has_comments { without_comments(original) } else { original.to_owned() };
        for (span, new) in splices(&code, &dialect.grammar.respelt) {
            spliced.text += &code[copied..span.start.max(copied)];
            spliced.text += &new;
            copied = copied.max(span.end);
            spliced.anchors.push((spliced.text.len(), copied));
        }
        spliced.text += &code[copied..];
        let respelled = Respelled::token_by_token(&spliced.text, dialect);
        Respelled { earlier: Some(Box::new(spliced)), ..respelled }
    }

    fn token_by_token(original: &str, dialect: &Dialect) -> Respelled {
        let mut result = Respelled::default();
        let (mut offset, mut type_end) = (0, None);
        while let Some(next) = original[offset..].chars().next() {
            let rest = &original[offset..];
            let (length, mut new) = edit(rest, next, dialect);
            let token = &rest[..length];
            if (token == "⦂" || token == "oftype" && new.is_none())
                && type_end.is_none()
                && let Some(extent) = relation_type_length(&rest[length..])
            {
                // Rodin takes a relation type here without the parentheses that the parser needs.
                (new, type_end) = (Some("⦂(".into()), Some(offset + length + extent));
            }
            offset += length;
            result.text += new.as_deref().unwrap_or(token);
            let closes_type = type_end.take_if(|end| *end <= offset).is_some();
            if closes_type {
                result.text.push(')');
            }
            if new.is_some() || closes_type {
                result.anchors.push((result.text.len(), offset));
            }
        }
        result
    }

    pub fn original_offset(&self, offset: usize) -> usize {
        let before = match self.anchors.partition_point(|(new, _)| *new <= offset).checked_sub(1) {
            Some(index) => self.anchors[index].1 + (offset - self.anchors[index].0),
            None => offset,
        };
        self.earlier.as_ref().map_or(before, |earlier| earlier.original_offset(before))
    }
}

/// The text with a space for each byte of a comment.
fn without_comments(text: &str) -> String {
    let (mut code, mut rest) = (String::new(), text);
    while let Some(next) = rest.chars().next() {
        match comment(rest) {
            Some(length) => code += &" ".repeat(length),
            None => code.push(next),
        }
        rest = &text[code.len()..];
    }
    code
}

/// The length of the token at the start of `rest`, and what replaces it.
fn edit(rest: &str, first: char, dialect: &Dialect) -> (usize, Option<String>) {
    if !first.is_ascii()
        && let Some((old, new)) = SPELLINGS.iter().find(|(old, _)| rest.starts_with(old))
    {
        return (old.len(), Some((*new).into()));
    }
    if rest.starts_with("//") || rest.starts_with("/*") {
        // No formula has a `?`, so the parser stops there.
        return comment(rest)
            .filter(|_| dialect.has_comments)
            .map_or((2, Some("??".into())), |n| (n, Some(" ".into())));
    }
    if first.is_ascii_digit() || !is_math_identifier_part(first) {
        return (first.len_utf8(), None);
    }
    let word = &rest[..rest.find(|c| !is_math_identifier_part(c)).unwrap_or(rest.len())];
    let is_hidden = word.ends_with(ESCAPE) || is_special(word) && (dialect.is_name)(word);
    (word.len(), is_hidden.then(|| escaped(word)))
}

/// The length of the type at the start of `text`, if it has a `↔` outside parentheses.
fn relation_type_length(text: &str) -> Option<usize> {
    let (mut rest, mut is_relation) = (text, false);
    loop {
        rest = rest.trim_start().trim_start_matches(is_math_identifier_part);
        if rest.trim_start().starts_with('(') {
            let mut depth = 0;
            let closing = rest.find(|c| {
                depth += i32::from(c == '(') - i32::from(c == ')');
                c == ')' && depth == 0
            })?;
            rest = &rest[closing + 1..];
        }
        let Some(operator) = ["×", "**", "↔", "<->"].into_iter().find(|op| rest.trim_start().starts_with(op))
        else {
            return is_relation.then_some(text.len() - rest.len());
        };
        is_relation |= operator == "↔" || operator == "<->";
        rest = &rest.trim_start()[operator.len()..];
    }
}
