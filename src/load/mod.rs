//! Files and Rodin projects in, a checked model or diagnostics out.

mod component;
mod convert;
mod event;
mod library;
mod limits;
mod link;
mod notation;
mod raw;
mod scope;
mod snippet;
mod source;
mod text;
mod xml;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::model::{Component, Diagnostic, Machine, Model, Severity};
use library::{Address, Library};
pub use library::{is_model, shown};
pub use link::{Declarations, Declared, agree};
use scope::Scope;
pub use snippet::Vocabulary;

type Companion<'a> = dyn Fn(&str) -> Option<String> + 'a;

/// What the models themselves do not say.
#[derive(Default)]
pub struct Extras<'a> {
    pub search_paths: Vec<PathBuf>,
    pub links: Declarations,
    /// The folder of the file that declares the links.
    pub home: Option<PathBuf>,
    /// May name, for a machine, another one to load.
    pub companion: Option<&'a Companion<'a>>,
}

/// Loads the components at `paths` and all that they depend on or are linked to.
pub fn load(paths: &[PathBuf], extras: &Extras) -> Result<Model, Vec<Diagnostic>> {
    let mut loader = Loader { library: Library::new(&extras.search_paths), ..Loader::default() };
    for path in paths {
        match loader.library.expand(path) {
            Ok(files) => files.iter().for_each(|file| loader.request(file)),
            Err(error) => loader.diagnostics.push(error),
        }
    }
    loader.link(extras);
    loader.warn_of_stray_links(paths, extras);
    loader.diagnostics.sort();
    loader.diagnostics.dedup();
    if loader.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        return Err(loader.diagnostics);
    }
    Ok(Model { warnings: loader.diagnostics, ..loader.model })
}

/// The text of a file in any encoding that it marks.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    source::Source::decode(name, bytes).map(|source| source.text)
}

#[derive(Default)]
struct Loader {
    library: Library,
    model: Model,
    diagnostics: Vec<Diagnostic>,
    /// Each checked component's index in the model, and whether errors cost it a formula.
    checked: BTreeMap<Address, Option<(usize, bool)>>,
    in_progress: Vec<(Address, String)>,
    /// For each component of the model, its file and its name there.
    origins: Vec<(PathBuf, String)>,
    /// The folders that have a component of each name.
    homes: BTreeMap<String, BTreeSet<PathBuf>>,
}

impl Loader {
    fn request(&mut self, path: &Path) {
        for index in 0..self.library.file(path).components.len().max(1) {
            let checked = self.component((path.to_owned(), index));
            let new = checked.map(|(index, _)| index).filter(|index| !self.model.requested.contains(index));
            self.model.requested.extend(new);
        }
    }

    /// A linked machine is loaded too, and may have a link of its own.
    fn link(&mut self, extras: &Extras) {
        let mut next = 0;
        while let Some((path, name)) = self.origins.get(next).cloned() {
            let component = self.model.components[next].clone();
            next += 1;
            let Component::Machine(machine) = component else { continue };
            if let Some((declared, place)) = extras.links.get(&name) {
                let other = self.machine(declared.other(), &path);
                match other
                    .and_then(|other| other.map(|other| declared.check(&machine, &other, place)).transpose())
                {
                    Ok(link) => self.model.links.extend(link),
                    Err(why) => {
                        self.diagnostics.push(Diagnostic::at(place, format!("the link of {name}: {why}")))
                    }
                }
            }
            if let Some(wanted) = extras.companion.and_then(|of| of(&name)) {
                match self.machine(&wanted, &path) {
                    Ok(other) => {
                        self.model.companions.extend(other.map(|other| (machine.name.clone(), other)))
                    }
                    Err(why) => self.diagnostics.push(Diagnostic::at(&machine.place, why)),
                }
            }
        }
    }

    /// A misspelt name would drop a link's obligations, and leave the run green.
    fn warn_of_stray_links(&mut self, paths: &[PathBuf], extras: &Extras) {
        let given = paths.iter().filter_map(|path| Some(path.canonicalize().ok()?.parent()?.to_owned()));
        let folders: BTreeSet<PathBuf> =
            given.chain(extras.home.clone()).chain(extras.search_paths.iter().cloned()).collect();
        let unloaded = extras.links.keys().filter(|name| !self.homes.contains_key(*name)).collect();
        let contexts = self.model.components.iter().filter(|c| matches!(c, Component::Context(_)));
        let contexts = contexts.filter_map(|context| extras.links.get_key_value(context.name()));
        for name in self.library.absent(unloaded, &folders).into_iter().chain(contexts.map(|link| link.0)) {
            let message = format!("there is no machine `{name}`, so its link is not checked");
            let stray = Diagnostic::at(&extras.links[name].1, message);
            self.diagnostics.push(Diagnostic { severity: Severity::Warning, ..stray });
        }
    }

    /// The nearest machine of that name; `None` once there are errors, whose echoes would follow.
    fn machine(&mut self, name: &str, near: &Path) -> Result<Option<Arc<Machine>>, String> {
        let address = self.library.find(name, near);
        let address =
            address.ok_or(format!("cannot find `{name}` near {} or on the search paths", shown(near)))?;
        let checked = self.component(address);
        let clean = self.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error);
        match checked.filter(|_| clean).map(|(index, _)| &self.model.components[index]) {
            Some(Component::Context(_)) => Err(format!("`{name}` is not a machine")),
            Some(Component::Machine(machine)) => Ok(Some(machine.clone())),
            None => Ok(None),
        }
    }

    fn component(&mut self, address: Address) -> Option<(usize, bool)> {
        if let Some(known) = self.checked.get(&address) {
            return *known;
        }
        let file = self.library.file(&address.0);
        let before = self.diagnostics.len();
        self.diagnostics.extend(file.errors.iter().cloned());
        let checked = file.components.get(address.1).and_then(|raw| {
            self.in_progress.push((address.clone(), raw.name.text.clone()));
            let checked = self.check(raw, &address.0, !file.errors.is_empty());
            self.in_progress.pop();
            checked
        });
        if self.diagnostics[before..].iter().any(|d| d.severity == Severity::Error)
            && Library::uses_theories(&address.0)
        {
            let folder = address.0.parent().unwrap_or(&address.0).display().to_string();
            let message = "this project uses the Theory plug-in, which obligo does not support";
            self.diagnostics.push(Diagnostic::about_file(&folder, message));
        }
        self.checked.insert(address, checked);
        checked
    }

    fn check(&mut self, raw: &raw::Component, path: &Path, damaged: bool) -> Option<(usize, bool)> {
        let mut scope = Scope::default();
        scope.damaged = damaged;
        let (mut contexts, mut abstraction, mut complete) = (Vec::new(), None, true);
        for (name, wants_machine) in
            raw.contexts.iter().map(|c| (c, false)).chain(raw.refines.iter().map(|m| (m, true)))
        {
            let Some((index, damaged)) = self.dependency(name, path) else {
                complete = false;
                continue;
            };
            // A dependency with errors may lack names, whose every use here would be reported.
            complete &= !damaged;
            match (&self.model.components[index], wants_machine) {
                (Component::Context(context), false) => contexts.push(context.clone()),
                (Component::Machine(machine), true) => abstraction = Some(machine.clone()),
                _ => {
                    let wanted = if wants_machine { "machine" } else { "context" };
                    self.diagnostics.push(name.origin.error(format!("`{}` is not a {wanted}", name.text)));
                    complete = false;
                }
            }
        }
        let name = self.distinct_name(&raw.name, path);
        let component = match raw.is_machine {
            true => Component::Machine(Arc::new(component::machine(
                &mut scope,
                raw,
                name,
                &contexts,
                abstraction,
            ))),
            false => Component::Context(Arc::new(component::context(&mut scope, raw, name, &contexts))),
        };
        let echo =
            |d: &Diagnostic| d.severity == Severity::Warning || ECHOES.iter().any(|e| d.message.contains(e));
        self.diagnostics.extend(scope.diagnostics.into_iter().filter(|d| complete || !echo(d)));
        self.model.components.push(component);
        self.origins.push((path.to_owned(), raw.name.text.clone()));
        Some((self.model.components.len() - 1, scope.damaged || !complete))
    }

    fn dependency(&mut self, name: &raw::Name, from: &Path) -> Option<(usize, bool)> {
        let fault = match self.library.find(&name.text, from) {
            None => format!(
                "cannot find `{}` in this file, in the folders near it or on the search paths",
                name.text
            ),
            Some(address) => match self.in_progress.iter().position(|(open, _)| *open == address) {
                Some(start) => {
                    let cycle: Vec<&str> =
                        self.in_progress[start..].iter().map(|(_, name)| name.as_str()).collect();
                    format!("cyclic dependency: {} → {}", cycle.join(" → "), name.text)
                }
                None if self.in_progress.len() >= limits::DEPENDENCY_DEPTH => {
                    format!("dependencies are nested more than {} deep", limits::DEPENDENCY_DEPTH)
                }
                None => return self.component(address),
            },
        };
        self.diagnostics.push(name.origin.error(fault));
        None
    }

    /// A second component of one name, from another folder, is known as `folder/name`.
    fn distinct_name(&mut self, name: &raw::Name, path: &Path) -> String {
        let folder = path.parent().unwrap_or(path);
        let homes = self.homes.entry(name.text.clone()).or_default();
        if !homes.insert(folder.to_owned()) {
            self.diagnostics
                .push(name.origin.error(format!("this folder has another component called `{}`", name.text)));
        }
        if homes.len() == 1 {
            return name.text.clone();
        }
        let mut qualified = name.text.clone();
        for part in folder.iter().rev() {
            qualified = format!("{}/{qualified}", part.to_string_lossy());
            if self.model.components.iter().all(|component| component.name() != qualified) {
                break;
            }
        }
        qualified
    }
}

/// Parts of the messages that a missing or faulty dependency would cause by itself.
const ECHOES: [&str; 4] = ["is not declared", "a type", "cannot tell the type", "no abstract event"];
