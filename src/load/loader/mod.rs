//! Checks components, each after those that it depends on.

mod theories;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::component::{self, Dependencies};
use super::formula::Parser;
use super::language::{Language, Uses};
use super::library::{Address, Library};
use super::limits;
use super::raw::{self, Kind, Name};
use super::scope::{Findings, Losses, Scope};
use super::theory;
use crate::model::{Component, Link, Model};
use crate::source::{Code, Diagnostic, Files, suggestion};

/// Gives the search paths that hold for a file.
pub type SearchPaths<'a> = dyn Fn(&Files, &Path) -> Vec<PathBuf> + 'a;

/// Where a component is, or why it is missing and the fix.
type Found = Result<Address, (String, Option<String>)>;

/// What is known of a component of the model, beyond its meaning.
pub struct Record {
    pub file: PathBuf,
    /// Its name in that file. In the model, a second one of that name has its folder's name too.
    pub name: String,
    pub dependencies: Vec<usize>,
    /// The length of the longest chain of dependencies that starts here.
    depth: usize,
    losses: Losses,
    language: Rc<Language>,
    uses: Uses,
}

pub struct Loader<'a> {
    pub library: Library,
    search_paths: &'a SearchPaths<'a>,
    parser: Parser,
    pub model: Model,
    /// One for each component of the model.
    pub records: Vec<Record>,
    pub diagnostics: Vec<Diagnostic>,
    /// Each component's index in the model, unless it could not be read.
    checked: BTreeMap<Address, Option<usize>>,
    in_progress: Vec<(Address, String)>,
    /// The folders that have a component of each name and kind, with its name in the model.
    homes: BTreeMap<String, BTreeMap<(PathBuf, Kind), String>>,
    /// By the folder that names it, its project and its name, the file of each theory.
    theory_files: BTreeMap<(PathBuf, String, String), Option<PathBuf>>,
    /// What each theory starts from.
    first_language: Rc<Language>,
}

/// What a component gathers from its dependencies.
#[derive(Default)]
struct Ground {
    indices: Vec<usize>,
    losses: Losses,
    is_provisional: bool,
    language: Rc<Language>,
    uses: Uses,
}

impl<'a> Loader<'a> {
    pub fn new(files: Files, search_paths: &'a SearchPaths<'a>) -> Loader<'a> {
        let (parser, model, records, diagnostics, checked, in_progress, homes) = Default::default();
        Loader {
            library: Library::new(files),
            search_paths,
            parser,
            model,
            records,
            diagnostics,
            checked,
            in_progress,
            homes,
            theory_files: BTreeMap::new(),
            first_language: Rc::new(Language::with_conditional()),
        }
    }

    /// Loads the components at a path and all that they depend on, and gives the indices of the former.
    pub fn request(&mut self, path: &Path, recursive: bool) -> Vec<usize> {
        let expansion = self.library.expand(path, recursive);
        self.diagnostics.extend(expansion.diagnostics);
        let mut indices = Vec::new();
        for file in expansion.files {
            for position in 0..self.library.file(&file).components.len().max(1) {
                indices.extend(self.component((file.clone(), position)));
            }
        }
        let known: BTreeSet<usize> = self.model.requested.iter().copied().collect();
        self.model.requested.extend(indices.iter().filter(|index| !known.contains(index)));
        indices
    }

    /// The model, with what went wrong in it.
    pub fn finish(mut self) -> Model {
        self.diagnostics.sort();
        self.diagnostics.dedup();
        Model { diagnostics: self.diagnostics, ..self.model }
    }

    /// Loads the machine of that name which is nearest to a component. `None` if its file cannot be read.
    pub fn machine_near(
        &mut self,
        name: &str,
        near: usize,
    ) -> Result<Option<usize>, (String, Option<String>)> {
        let address = self.find(name, Kind::Machine, &self.records[near].file.clone())?;
        Ok(self.component(address))
    }

    fn find(&mut self, name: &str, kind: Kind, from: &Path) -> Found {
        let folders =
            [self.library.folders_near(from), (self.search_paths)(&self.library.files, from)].concat();
        if let Some(address) = self.library.find(name, kind, from, &folders) {
            return Ok(address);
        }
        let known: Vec<(String, Kind)> =
            folders.iter().flat_map(|folder| self.library.names_in(folder)).collect();
        if known.iter().any(|(other, _)| other == name) {
            return Err((format!("`{name}` is not a {}", kind.word()), None));
        }
        let nearest =
            suggestion(name, known.iter().filter(|(_, other)| *other == kind).map(|(name, _)| name));
        Err((
            format!("cannot find `{name}` in this file, in the folders near it or on the search paths"),
            nearest,
        ))
    }

    /// Clones get renamed, so where no project has the name that is given, the nearest machine will do.
    fn find_included(&mut self, inclusion: &raw::Inclusion, from: &Path) -> Found {
        let name = &inclusion.machine.text;
        let Some(project) = &inclusion.project else { return self.find(name, Kind::Machine, from) };
        let search_paths = (self.search_paths)(&self.library.files, from);
        let folders =
            self.library.projects_called(&project.text, from.parent().unwrap_or(from), &search_paths);
        if folders.is_empty() {
            let message =
                format!("no project is called `{}`, so the nearest `{name}` is taken", project.text);
            self.diagnostics.push(project.error(Code::Inclusion, message).warning());
            return self.find(name, Kind::Machine, from);
        }
        let missing = || (format!("the project `{}` has no machine `{name}`", project.text), None);
        self.library.find_in(name, Kind::Machine, &folders).ok_or_else(missing)
    }

    fn component(&mut self, address: Address) -> Option<usize> {
        if let Some(known) = self.checked.get(&address) {
            return *known;
        }
        let file = self.library.file(&address.0);
        self.diagnostics.extend(file.errors.iter().cloned());
        let checked = file.components.get(address.1).map(|raw| {
            self.in_progress.push((address.clone(), raw.name.text.clone()));
            let index = self.check(raw, &address.0);
            self.in_progress.pop();
            index
        });
        self.checked.insert(address, checked);
        checked
    }

    fn dependencies<'r>(
        &mut self,
        raw: &'r raw::Component,
        path: &Path,
        ground: &mut Ground,
    ) -> Dependencies<'r> {
        let mut found = Dependencies::default();
        for name in &raw.contexts {
            if let Some(Component::Context(context)) = self.dependency(name, Kind::Context, path, ground) {
                found.contexts.push((name, context));
            }
        }
        if let Some(name) = &raw.refines
            && let Some(Component::Machine(machine)) = self.dependency(name, Kind::Machine, path, ground)
        {
            found.abstraction = Some(machine);
        }
        for inclusion in &raw.includes {
            let address = self.find_included(inclusion, path);
            if let Some(Component::Machine(machine)) = self.build_on(&inclusion.machine, address, ground) {
                found.included.push((inclusion, machine));
            }
        }
        found
    }

    fn check(&mut self, raw: &raw::Component, path: &Path) -> usize {
        let mut ground = Ground::default();
        self.theories(raw, path, &mut ground);
        let dependencies = self.dependencies(raw, path, &mut ground);
        // After these, the reader has passed over some of the text.
        let is_gap = |error: &Diagnostic| {
            [Code::Syntax, Code::Unsupported, Code::Limit, Code::Inclusion].contains(&error.code)
        };
        ground.losses.unknown_names |= raw.diagnostics.iter().any(is_gap);
        let (name, clash) = self.distinct_name(raw, path);

        let (mut component, mut findings) = self.elements(raw, &name, &dependencies, &ground);
        if self.take_unlisted_theories(raw, path, &findings, &mut ground) {
            (component, findings) = self.elements(raw, &name, &dependencies, &ground);
        }
        findings.diagnostics.extend(clash);
        if ground.is_provisional || findings.diagnostics.iter().any(Diagnostic::is_error) {
            self.model.provisional.insert(component.name().to_owned());
        }
        self.diagnostics.extend(findings.diagnostics);
        self.model.components.push(component);
        self.records.push(Record {
            file: path.to_owned(),
            name: raw.name.text.clone(),
            depth: 1 + ground.indices.iter().map(|index| self.records[*index].depth).max().unwrap_or(0),
            dependencies: ground.indices,
            losses: findings.losses,
            language: findings.language,
            uses: findings.uses,
        });
        self.records.len() - 1
    }

    fn elements(
        &mut self,
        raw: &raw::Component,
        name: &str,
        dependencies: &Dependencies,
        ground: &Ground,
    ) -> (Component, Findings) {
        let (losses, language, uses) = (ground.losses.clone(), ground.language.clone(), ground.uses.clone());
        let (mut scope, name) = (Scope::new(&mut self.parser, losses, language, uses), name.to_owned());
        scope.diagnostics.extend(raw.diagnostics.iter().cloned());
        let component = match raw.kind {
            Kind::Context => {
                Component::Context(Arc::new(component::context(&mut scope, raw, name, dependencies)))
            }
            Kind::Machine => {
                Component::Machine(Arc::new(component::machine(&mut scope, raw, name, dependencies)))
            }
            Kind::Theory => {
                let theory = theory::check(&mut scope, raw, name);
                // What a theory uses is needed only where the theory's own symbols are.
                scope.uses.clear();
                Component::Theory(Arc::new(theory))
            }
        };
        (component, scope.finish())
    }

    /// Whether each symbol of a theory means the same in both components.
    pub fn have_same_theories(&self, one: usize, other: usize) -> bool {
        self.records[one].language.has_same_symbols(&self.records[other].language)
    }

    /// A name in the link that would stand for two things, as it is also a symbol of the component's theories.
    pub fn captured_symbol(&self, index: usize, link: &Link) -> Option<&'static str> {
        let mut names = link.helpers().iter().map(|helper| helper.name());
        names.find(|name| self.records[index].language.symbol(name).is_some())
    }

    fn dependency(&mut self, name: &Name, kind: Kind, from: &Path, ground: &mut Ground) -> Option<Component> {
        let found = self.find(&name.text, kind, from);
        self.build_on(name, found, ground)
    }

    fn build_on(&mut self, name: &Name, found: Found, ground: &mut Ground) -> Option<Component> {
        let mut loaded = self.load_dependency(name, found);
        if let Ok(Some(index)) = loaded
            && let Err(clash) = Language::merge(&mut ground.language, &self.records[index].language)
        {
            loaded = Err(name.error(Code::Duplicate, clash).into());
        }
        let Ok(Some(index)) = loaded.map_err(|error| self.diagnostics.push(*error)) else {
            (ground.losses.unknown_names, ground.is_provisional) = (true, true);
            return None;
        };
        ground.uses.extend(self.records[index].uses.iter().cloned());
        let component = self.model.components[index].clone();
        ground.indices.push(index);
        ground.losses.add(&self.records[index].losses);
        ground.is_provisional |= self.model.provisional.contains(component.name());
        Some(component)
    }

    fn load_dependency(&mut self, name: &Name, found: Found) -> Result<Option<usize>, Box<Diagnostic>> {
        let address = found.map_err(|(why, help)| name.error(Code::MissingComponent, why).with_help(help))?;
        if let Some(start) = self.in_progress.iter().position(|(open, _)| *open == address) {
            let cycle: Vec<&str> = self.in_progress[start..].iter().map(|(_, name)| name.as_str()).collect();
            let message = format!("cyclic dependency: {} → {}", cycle.join(" → "), name.text);
            return Err(name.error(Code::Cycle, message).into());
        }
        // The chain may be met from either end.
        if self.in_progress.len() < limits::DEPENDENCY_DEPTH {
            let index = self.component(address);
            if index.is_none_or(|index| self.records[index].depth < limits::DEPENDENCY_DEPTH) {
                return Ok(index);
            }
        }
        let message = format!("a chain of dependencies is longer than {}", limits::DEPENDENCY_DEPTH);
        Err(name.error(Code::Limit, message).into())
    }

    /// A second component of one name is known as `folder/name`, unless the two are a machine and a context of
    /// one folder. Two of a kind in one folder are an error.
    fn distinct_name(&mut self, raw: &raw::Component, path: &Path) -> (String, Option<Diagnostic>) {
        let (name, folder) = (&raw.name.text, path.parent().unwrap_or(path));
        let homes = self.homes.entry(name.clone()).or_default();
        let home = (folder.to_owned(), raw.kind);
        let clash = homes.contains_key(&home).then(|| {
            raw.name.error(
                Code::Duplicate,
                format!("this folder has another {} called `{name}`", raw.kind.word()),
            )
        });
        let namesake = homes.iter().find(|((other, _), _)| other == folder && clash.is_none());
        let mut distinct = namesake.map_or(name, |(_, shared)| shared).clone();
        if namesake.is_none() && !homes.is_empty() {
            for part in folder.iter().rev() {
                distinct = format!("{}/{distinct}", crate::source::printable(&part.to_string_lossy()));
                if self.model.components.iter().all(|component| component.name() != distinct) {
                    break;
                }
            }
        }
        homes.insert(home, distinct.clone());
        (distinct, clash)
    }
}
