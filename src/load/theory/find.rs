//! Finds the theories that a project names, in the projects around it.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::read::theory_path;
use super::written::Reference;
use crate::load::library::{Library, kind_of_file};
use crate::load::raw::Kind;
use crate::load::xml;
use crate::source::{Diagnostic, extension};

/// Eclipse keeps a project's name in this file.
pub const PROJECT_FILE: &str = ".project";
const GLOBAL_PROJECT: &str = "MathExtensions";

/// What a folder's `.tul` files say.
#[derive(Default)]
pub struct TheoryPath {
    pub exists: bool,
    pub references: Vec<Reference>,
    pub errors: Vec<Diagnostic>,
}

impl Library {
    pub fn theory_path(&mut self, folder: &Path) -> Rc<TheoryPath> {
        if let Some(known) = self.theory_paths.get(folder) {
            return known.clone();
        }
        let mut path = TheoryPath::default();
        for file in self.files.entries(folder).into_iter().filter(|file| extension(file) == "tul") {
            let (references, errors) = match self.files.read(&file) {
                Ok(source) => theory_path(source),
                Err(error) => (Vec::new(), vec![*error]),
            };
            path.exists = true;
            path.references.extend(references);
            path.errors.extend(errors);
        }
        self.theory_paths.entry(folder.to_owned()).or_insert(Rc::new(path)).clone()
    }

    /// Before there were theory paths, a model could use the theories of its own project and of one global project.
    /// Gives the file of each that defines a symbol which is `wanted`, and that symbol.
    pub fn unlisted_theories(
        &mut self,
        folder: &Path,
        wanted: impl Fn(&str) -> bool,
    ) -> Vec<(PathBuf, String)> {
        let mut found = Vec::new();
        if self.theory_path(folder).exists {
            return found;
        }
        let global = folder.with_file_name(GLOBAL_PROJECT);
        for project in [folder].into_iter().chain((global != folder).then_some(&*global)) {
            for path in self.listing(project).iter().filter(|path| kind_of_file(path) == Some(Kind::Theory)) {
                let file = self.file(path);
                let mut symbols = file.components.iter().flat_map(|component| component.theory.symbols());
                found.extend(
                    symbols.find(|name| wanted(&name.text)).map(|name| (path.clone(), name.text.clone())),
                );
            }
        }
        found
    }

    /// The file of a theory that is named in `folder`. A project of the right name comes first, nearest first.
    /// Clones get renamed, so failing that, a theory of the right name in the folder or on a search path will do.
    pub fn find_theory(
        &self,
        reference: &Reference,
        folder: &Path,
        search_paths: &[PathBuf],
    ) -> Option<PathBuf> {
        let name = &reference.theory.text;
        let file_in = |project: &Path| {
            let files = ["tuf", "dtf"].map(|ending| project.join(format!("{name}.{ending}")));
            files.into_iter().find(|file| file.parent() == Some(project) && self.files.is_file(file))
        };
        let if_named =
            |project: &Path| file_in(project).filter(|_| self.is_called(project, &reference.project));
        let below = |top: &PathBuf| self.tree(top).0;
        if_named(folder)
            .or_else(|| self.projects_around(folder).iter().find_map(|project| if_named(project)))
            .or_else(|| search_paths.iter().flat_map(below).find_map(|project| if_named(&project)))
            .or_else(|| file_in(folder))
            .or_else(|| search_paths.iter().find_map(|project| file_in(project)))
    }

    /// The folders of the projects with this name, nearest first.
    pub fn projects_called(&self, name: &str, folder: &Path, search_paths: &[PathBuf]) -> Vec<PathBuf> {
        let mut all = [vec![folder.to_owned()], self.projects_around(folder)].concat();
        all.extend(search_paths.iter().flat_map(|top| self.tree(top).0));
        all.retain(|project| self.is_called(project, name));
        all
    }

    /// The folders beside this one and directly below those; in an archive, all of its folders too.
    fn projects_around(&self, folder: &Path) -> Vec<PathBuf> {
        let archive = folder.ancestors().take_while(|outer| self.files.is_archived(outer)).last();
        let mut around = folder.parent().map_or(Vec::new(), |parent| self.files.subfolders(parent));
        around.extend(around.clone().iter().flat_map(|beside| self.files.subfolders(beside)));
        if let Some(archive) = archive {
            let outside = around.extract_if(.., |other| !other.starts_with(archive)).collect();
            around = [around, self.tree(archive).0, outside].concat();
        }
        around
    }

    fn is_called(&self, project: &Path, name: &str) -> bool {
        let declared = || {
            let source = self.files.read(&project.join(PROJECT_FILE)).ok()?;
            let document = xml::document(&source).ok()?;
            let element = document.root_element().children().find(|node| node.has_tag_name("name"))?;
            Some(element.text()?.trim() == name)
        };
        project.file_name().is_some_and(|own| own == name) || declared() == Some(true)
    }
}
