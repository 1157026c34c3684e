//! What `infer` found, as lines to paste.

use super::details::{Details, pasted};
use super::terminal;
use super::words::{abridged, counted, one_line};
use crate::pipeline::Inferred;

pub fn inferred(inferred: &Inferred) -> String {
    let mut text = String::new();
    for entry in &inferred.obligations {
        text += &format!("{}\n", terminal::entry(entry));
    }
    for found in &inferred.components {
        let mut details = Details::default();
        details.lines("add", found.additions.iter().map(pasted));
        details.line("closes", abridged(found.closes.iter().cloned()));
        text += &format!("{}\n{details}\n", one_line(&found.component));
    }
    for search in &inferred.unfinished {
        text += &format!("{}\n", one_line(search));
    }
    let added: usize = inferred.components.iter().map(|found| found.additions.len()).sum();
    let closed: usize = inferred.components.iter().map(|found| found.closes.len()).sum();
    let found = format!("{} to add, for {}", counted(added, "invariant"), counted(closed, "obligation"));
    let is_whole = inferred.errors.is_empty();
    text += &match inferred.obligations.len() {
        0 if closed == 0 && is_whole => "everything is proved as it stands".to_owned(),
        0 if closed == 0 => "what could be loaded needs no invariant".to_owned(),
        0 if is_whole => format!("{found}; then everything is proved"),
        0 => found,
        open if closed == 0 => format!("no invariant was found; {} not proved", counted(open, "obligation")),
        open => format!("{found}; {open} more not proved"),
    };
    if !is_whole {
        text += &format!("; {}, so this is provisional", counted(inferred.errors.len(), "error"));
    }
    text + "\n"
}
