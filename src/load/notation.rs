//! Rewrites the notation of papers and printouts into what the parser reads, keeping positions.

const SPELLINGS: &[(&str, &str)] = &[
    ("≙", " "),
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

const LABEL_STEMS: [&str; 5] = ["axm", "inv", "thm", "grd", "act"];

/// A rewritten text.
#[derive(Default)]
pub struct Respelled {
    pub text: String,
    /// Offsets in the new and the old text at which the two run in step again.
    anchors: Vec<(usize, usize)>,
}

impl Respelled {
    pub fn formula(original: &str) -> Respelled {
        Respelled::rewrite(original, |_, _| None)
    }

    /// Also turns `axm1:` into `@axm1`.
    pub fn file(original: &str) -> Respelled {
        let has_at_labels =
            original.lines().any(|line| line.split("//").next().is_some_and(|l| l.contains('@')));
        Respelled::rewrite(original, |before, rest| colon_label(before, rest, has_at_labels))
    }

    fn rewrite(original: &str, label: impl Fn(&str, &str) -> Option<(usize, String)>) -> Respelled {
        let mut result = Respelled::default();
        let mut offset = 0;
        while let Some(next) = original[offset..].chars().next() {
            let rest = &original[offset..];
            let spelling = || SPELLINGS.iter().find(|(old, _)| rest.starts_with(old));
            let edit =
                if next.is_ascii() { None } else { spelling().map(|(old, new)| (old.len(), (*new).into())) };
            let edit = edit.or_else(|| comment(rest)).or_else(|| label(&result.text, rest));
            match edit {
                Some((length, new)) => {
                    result.text.push_str(&new);
                    offset += length;
                    result.anchors.push((result.text.len(), offset));
                }
                None => {
                    result.text.push(next);
                    offset += next.len_utf8();
                }
            }
        }
        result
    }

    pub fn new_offset(&self, original: usize) -> usize {
        match self.anchors.partition_point(|(_, old)| *old <= original).checked_sub(1) {
            Some(index) => self.anchors[index].0 + (original - self.anchors[index].1),
            None => original,
        }
    }

    pub fn original_offset(&self, offset: usize) -> usize {
        match self.anchors.partition_point(|(new, _)| *new <= offset).checked_sub(1) {
            Some(index) => self.anchors[index].1 + (offset - self.anchors[index].0),
            None => offset,
        }
    }
}

/// Comments become a space, so that nothing in them is taken for notation.
fn comment(rest: &str) -> Option<(usize, String)> {
    let length = match rest.as_bytes() {
        [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
        [b'/', b'*', ..] => rest[2..].find("*/")? + 4,
        [b'@', ..] => {
            let label = rest.split(char::is_whitespace).next()?;
            return Some((label.len(), label.to_owned()));
        }
        _ => return None,
    };
    Some((length, " ".into()))
}

/// `x : S` is also ASCII for `x ∈ S`, so a label must stand where no formula can go on.
fn colon_label(before: &str, rest: &str, has_at_labels: bool) -> Option<(usize, String)> {
    if !before.ends_with(char::is_whitespace) || !rest.starts_with(char::is_alphabetic) {
        return None;
    }
    let length = rest.find(|c: char| !(c.is_alphanumeric() || "_'".contains(c)))?;
    let (name, after) = rest.split_at(length);
    let formula = after.trim_start_matches([' ', '\t', '\u{a0}']).strip_prefix(':')?;
    let previous = before.split_whitespace().next_back()?;
    let ends_operand = previous.ends_with(|c: char| c.is_alphanumeric() || ")]}∅∼~'⊤⊥_".contains(c));
    let continues = !ends_operand || ["or", "not", "mod", "circ"].contains(&previous);
    let conventional =
        LABEL_STEMS.iter().any(|stem| name.starts_with(stem)) && name.ends_with(char::is_numeric);
    let labelled = previous.starts_with('@') || has_at_labels && !conventional;
    let assigns = formula.starts_with(['=', '∈', '∣', '|', ':']);
    (!continues && !labelled && !assigns).then(|| (rest.len() - formula.len(), format!("@{name} ")))
}
