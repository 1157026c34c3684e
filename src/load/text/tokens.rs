//! Splits text into the tokens that give a component its structure. Formulas are parsed later.

use std::ops::Range;

use rossi::names::is_math_identifier_part;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A name, a keyword or a number.
    Word,
    /// `@label`, with its colon if it has one.
    Label,
    /// What Rodin's editor puts before an element, `⚬`, and after it, `›` and a comment.
    Decoration,
    /// Any other character.
    Symbol,
    End,
}

#[derive(Clone)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Range<usize>,
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn is_any(&self, words: &[&str]) -> bool {
        self.kind == Kind::Word && words.iter().any(|word| self.text.eq_ignore_ascii_case(word))
    }

    pub fn is(&self, word: &str) -> bool {
        self.is_any(&[word])
    }

    /// As `Begin` is, but neither `begin` nor `BEGIN`.
    pub fn is_capitalised(&self) -> bool {
        self.text.starts_with(char::is_uppercase) && self.text.contains(char::is_lowercase)
    }

    pub fn touches(&self, next: &Token) -> bool {
        self.span.end == next.span.start
    }
}

/// Where an `@` label ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Labels {
    AtSpace,
    /// As in CamilleX, where a label may hold spaces.
    AtColon,
}

/// The tokens, the last of which is `End`. `x : S` is also `x ∈ S`, so labels end at a colon only where
/// every label has one.
pub fn split(text: &str, is_camillex: bool) -> (Vec<Token<'_>>, Labels) {
    let tokens = tokens(text, Labels::AtSpace);
    let labels = || tokens.iter().filter(|token| token.kind == Kind::Label);
    let all_have_colons = labels().all(|label| colon_label(&text[label.span.start..]).is_some());
    if all_have_colons && (is_camillex || labels().any(|label| label.text.ends_with(':'))) {
        return (self::tokens(text, Labels::AtColon), Labels::AtColon);
    }
    (tokens, Labels::AtSpace)
}

/// The length of the label that this word starts with. It holds no comment, nor the start of its formula.
fn word_label(word: &str) -> usize {
    // `@REQ1//REQ2` is one label.
    let slashes = word.find("//").filter(|at| !word[at + 2..].starts_with(is_math_identifier_part));
    let comment = slashes.into_iter().chain(word.find("/*")).min();
    let word = &word[..comment.unwrap_or(word.len())];
    match word.split_once(':') {
        Some((label, rest)) if rest == "not" || rest.starts_with(['¬', '−']) || rest == "-" => {
            label.len() + 1
        }
        _ => word.trim_end_matches(['¬', '−']).len(),
    }
}

/// The length of `@label:`.
fn colon_label(rest: &str) -> Option<usize> {
    let word = &rest[..rest.find(is_space).unwrap_or(rest.len())];
    let word = &word[..word_label(word)];
    if word.ends_with(':') {
        return Some(word.len());
    }
    let colon = 1 + rest[1..].find([':', '\n', '@'])?;
    let after = rest[colon..].strip_prefix(':')?;
    let is_operator = after.starts_with(['=', '∈', '∣', '|', ':']) || rest[..colon].ends_with(['<', '/']);
    let is_in_comment = ["//", "/*", "›"].iter().any(|start| rest[..colon].contains(start));
    (!is_operator && !is_in_comment).then_some(colon + 1)
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || ('\x1c'..='\x1f').contains(&c)
}

/// The length of the comment at the start of `rest`. An unclosed `/*` is none, and so becomes an error.
pub fn comment(rest: &str) -> Option<usize> {
    match rest.as_bytes() {
        [b'/', b'/', ..] => Some(line_length(rest)),
        [b'/', b'*', ..] => Some(rest[2..].find("*/")? + 4),
        _ => None,
    }
}

fn line_length(rest: &str) -> usize {
    rest.find('\n').unwrap_or(rest.len())
}

fn tokens(text: &str, labels: Labels) -> Vec<Token<'_>> {
    let (mut tokens, mut start, mut starts_line) = (Vec::new(), 0, true);
    let last_closing = text.rfind("*/").unwrap_or(0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let is_unclosed = start > last_closing && rest.starts_with("/*");
        let skipped = if is_space(first) {
            Some(first.len_utf8())
        } else if is_unclosed {
            None
        } else {
            comment(rest)
        };
        if let Some(length) = skipped {
            starts_line |= rest[..length].contains('\n');
            start += length;
            continue;
        }
        let until = |ends: fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
        let (kind, length) = match first {
            '@' if labels == Labels::AtColon
                && let Some(length) = colon_label(rest) =>
            {
                (Kind::Label, length)
            }
            '@' => (Kind::Label, word_label(&rest[..until(is_space)])),
            '›' => (Kind::Decoration, line_length(rest)),
            '⚬' | '•' => (Kind::Decoration, first.len_utf8()),
            _ if is_math_identifier_part(first) => {
                (Kind::Word, until(|c| !is_math_identifier_part(c) && c != '\''))
            }
            _ => (Kind::Symbol, first.len_utf8()),
        };
        tokens.push(Token { kind, text: &rest[..length], span: start..start + length, starts_line });
        (start, starts_line) = (start + length, false);
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { kind: Kind::End, text: "", span: end..end, starts_line: true });
    tokens
}
