//! Chooses the theories that a component may use, and loads them.

use std::path::Path;
use std::rc::Rc;

use super::{Found, Ground, Loader};
use crate::load::formula;
use crate::load::raw::{self, Kind, Name};
use crate::load::scope::Findings;
use crate::load::theory::written::Reference;
use crate::source::{Code, Diagnostic, stem};

impl Loader<'_> {
    /// A theory has those that it imports, and any other component those on its folder's theory path.
    pub(super) fn theories(&mut self, raw: &raw::Component, path: &Path, ground: &mut Ground) {
        let folder = path.parent().unwrap_or(path);
        let on_path = if raw.kind == Kind::Theory { Rc::default() } else { self.library.theory_path(folder) };
        if raw.kind == Kind::Theory {
            ground.language = self.first_language.clone();
        }
        self.diagnostics.extend(on_path.errors.iter().cloned());
        let mut is_whole = on_path.errors.is_empty();
        for reference in raw.theory.imports.iter().chain(&on_path.references) {
            let found = self.find_theory(reference, path);
            is_whole &= self.build_on(&reference.theory, found, ground).is_some();
        }
        if !is_whole {
            ground.losses.lose_language();
            ground.is_provisional = true;
        }
    }

    fn find_theory(&mut self, reference: &Reference, from: &Path) -> Found {
        let key = (
            from.parent().unwrap_or(from).to_owned(),
            reference.project.clone(),
            reference.theory.text.clone(),
        );
        let (folder, project, theory) = &key;
        if !self.theory_files.contains_key(&key) {
            let search_paths = (self.search_paths)(&self.library.files, from);
            self.theory_files.insert(key.clone(), self.library.find_theory(reference, folder, &search_paths));
        }
        let Some(file) = self.theory_files[&key].clone() else {
            let help = "put that project beside this one, or name its folder with --search-path".to_owned();
            return Err((format!("this needs the theory `{theory}` of the project `{project}`"), Some(help)));
        };
        match self.library.file(&file).components.first() {
            Some(other) if other.kind != Kind::Theory => Err((format!("`{theory}` is not a theory"), None)),
            _ => Ok((file, 0)),
        }
    }

    /// Only errors make a model look for these, so one that is right without a theory keeps its meaning.
    pub(super) fn take_unlisted_theories(
        &mut self,
        raw: &raw::Component,
        path: &Path,
        findings: &Findings,
        ground: &mut Ground,
    ) -> bool {
        if raw.kind == Kind::Theory || !findings.diagnostics.iter().any(Diagnostic::is_error) {
            return false;
        }
        let user = |symbol: &str| raw.formulas().find(|origin| formula::mentions(origin.text(), symbol));
        let is_parameter =
            |symbol: &str| raw.events.iter().flat_map(|e| &e.parameters).any(|p| p.text == symbol);
        let is_lacking = |symbol: &str| {
            let is_own = raw.declared.iter().any(|name| name.text == symbol) || is_parameter(symbol);
            !is_own && !findings.knows(symbol) && user(symbol).is_some()
        };
        let theories = self.library.unlisted_theories(path.parent().unwrap_or(path), is_lacking);
        for (file, symbol) in &theories {
            let Some(origin) = user(symbol) else { continue };
            let name = Name::new(&stem(file), origin.clone());
            let message =
                format!("`{symbol}` is taken from the theory {}, which no theory path lists", name.text);
            self.diagnostics
                .push(origin.error_at(Code::UnlistedTheory, origin.find_word(symbol), message).warning());
            self.build_on(&name, Ok((file.clone(), 0)), ground);
        }
        !theories.is_empty()
    }
}
