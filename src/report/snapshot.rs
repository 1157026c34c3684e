//! Obligations as stable text, and the differences between two such texts.
//!
//! A component lists its shared hypotheses once; each obligation names the last of them that it has.

use serde::Serialize;
use similar::TextDiff;

use crate::obligation::{Hypothesis, Obligation, Refinement};
use crate::project::Project;
use crate::term::OrderedMap;
use crate::work::on_deep_stack;

pub const HEADER: &str = "// obligo snapshot, format ";
const FORMAT: &str = "1";
const GIVEN: (&str, &str) = ("  given ", " and all before it");

pub fn shared_label(hypothesis: &Hypothesis) -> String {
    format!("{}/{}", hypothesis.component, hypothesis.label)
}

/// The obligations of one component, without the header that a stored file has.
pub fn listing(component: &str, obligations: &[Obligation]) -> String {
    let mut text = format!("component {component}\n");
    if let Some(deepest) =
        obligations.iter().map(|obligation| &obligation.sequent).max_by_key(|sequent| sequent.depth)
    {
        text.extend(
            deepest.shared[..deepest.depth].iter().map(|h| format!("  {}: {}\n", shared_label(h), h.formula)),
        );
    }
    for Obligation { name, sequent, .. } in obligations {
        text += &format!("\nobligation {name}\n");
        text.extend(
            sequent.shared[..sequent.depth]
                .last()
                .map(|last| format!("{}{}{}\n", GIVEN.0, shared_label(last), GIVEN.1)),
        );
        text.extend(sequent.local.iter().map(|h| format!("  {}: {}\n", h.label, h.formula)));
        text += &format!("  ⊢ {}\n", sequent.goal);
    }
    text
}

pub fn render(component: &str, obligations: &[Obligation]) -> String {
    format!("{HEADER}{FORMAT}\n{}", listing(component, obligations))
}

impl Project {
    /// The obligations of the components that were named to [`Project::load`], as text that is the
    /// same on every machine. It is the format that `obligo snapshot` stores.
    pub fn snapshot(&self) -> String {
        let one = |index: &usize| {
            let component = &self.model.components[*index];
            render(component.name(), &self.generate_for(component, Refinement::Split, false))
        };
        on_deep_stack(|| self.model.requested.iter().map(one).collect::<Vec<_>>().join("\n"))
    }
}

/// Each obligation's lines, its shared hypotheses included. An empty text has no obligations.
pub fn parse(text: &str) -> Result<OrderedMap<&str, Vec<&str>>, (usize, String)> {
    let mut lines = text.lines().map(str::trim_end).zip(1..);
    match lines.next().map(|(first, _)| first.strip_prefix(HEADER)) {
        None | Some(Some(FORMAT)) => {}
        Some(Some(other)) => {
            return Err((
                1,
                format!("this snapshot has format {other}, and this obligo reads format {FORMAT}"),
            ));
        }
        Some(None) => return Err((1, "this is not an obligo snapshot".into())),
    }
    let (mut shared, mut obligations) = (Vec::<&str>::new(), OrderedMap::<&str, Vec<&str>>::default());
    for (line, number) in lines.filter(|(line, _)| !line.is_empty() && !line.starts_with("component ")) {
        let given = line.strip_prefix(GIVEN.0).and_then(|rest| rest.strip_suffix(GIVEN.1));
        match (line.strip_prefix("obligation "), obligations.last_mut(), given) {
            (Some(name), ..) => _ = obligations.insert(name, Vec::new()),
            _ if !line.starts_with("  ") => {
                return Err((number, "expected `obligation` or an indented formula".into()));
            }
            (_, None, _) => shared.push(line),
            (_, Some((_, own)), None) => own.push(line),
            (_, Some((_, own)), Some(label)) => {
                let last = shared.iter().position(|known| {
                    known[2..].strip_prefix(label).is_some_and(|rest| rest.starts_with(": "))
                });
                own.extend(&shared[..=last.ok_or((number, format!("no hypothesis is called `{label}`")))?]);
            }
        }
    }
    Ok(obligations)
}

#[derive(Serialize)]
pub struct Change {
    pub component: String,
    pub name: String,
    /// `added`, `removed` or `changed`.
    pub change: &'static str,
    pub diff: String,
}

pub fn changes(
    component: &str,
    stored: &OrderedMap<&str, Vec<&str>>,
    current: &OrderedMap<&str, Vec<&str>>,
) -> Vec<Change> {
    let names = current.keys().chain(stored.keys().filter(|name| !current.contains_key(*name)));
    let change = |name: &&str| {
        let goal = |lines: &[&str]| lines.last().copied().unwrap_or_default().to_owned();
        let (change, diff) = match (stored.get(name), current.get(name)) {
            (Some(old), Some(new)) if old != new => {
                let (old, new) = (old.join("\n") + "\n", new.join("\n") + "\n");
                ("changed", TextDiff::from_lines(&old, &new).unified_diff().context_radius(1).to_string())
            }
            (None, Some(new)) => ("added", format!("+{}\n", goal(new))),
            // Earlier releases stored a FIS for `x :∣ ⊤`, which Rodin omits.
            (Some(old), None) if name.ends_with("/FIS") && goal(old) == "  ⊢ ⊤" => return None,
            (Some(old), None) => ("removed", format!("-{}\n", goal(old))),
            _ => return None,
        };
        Some(Change { component: component.to_owned(), name: (*name).to_owned(), change, diff })
    };
    names.filter_map(change).collect()
}
