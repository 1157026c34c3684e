//! `obligo.ron`: all that a project needs beyond standard Event-B.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_with::rust::maps_duplicate_key_is_error as unique_keys;
use wildmatch::WildMatch;

use crate::explore;
use crate::load::{Declarations, Declared, shown};
use crate::model::{Diagnostic, Place, Severity};
use crate::prove::Hint;

const FILE_NAME: &str = "obligo.ron";
const VERSION: u32 = 1;
const MOST_BYTES: u64 = 4 << 20;

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    version: u32,
    /// Relative to the file.
    pub search_paths: Vec<PathBuf>,
    /// A factor on every deterministic budget.
    pub budget: f64,
    /// Patterns for the names of the machines that get DLF obligations.
    deadlock_freedom: Vec<String>,
    #[serde(with = "unique_keys")]
    pub hints: BTreeMap<String, Vec<Hint>>,
    /// By machine name or pattern.
    #[serde(with = "unique_keys")]
    explore: BTreeMap<String, explore::Settings>,
    /// By the name of the machine that makes the claim.
    #[serde(with = "unique_keys")]
    links: BTreeMap<String, Declared>,
    #[serde(skip)]
    pub file: Option<PathBuf>,
    /// The file's name as messages show it, and its text.
    #[serde(skip)]
    source: (String, String),
}

impl Default for Config {
    fn default() -> Config {
        let (search_paths, deadlock_freedom, hints, explore, links, source) = Default::default();
        Config {
            version: VERSION,
            search_paths,
            budget: 1.0,
            deadlock_freedom,
            hints,
            explore,
            links,
            file: None,
            source,
        }
    }
}

impl Config {
    /// The nearest `obligo.ron` in or above the paths, or the defaults. Two are refused, as passing over
    /// one would drop the obligations that it asks for.
    pub fn find(paths: &[PathBuf]) -> Result<Config, Diagnostic> {
        let nearest = |path: &PathBuf| {
            let absolute = path.canonicalize().ok()?;
            absolute.ancestors().map(|folder| folder.join(FILE_NAME)).find(|file| file.is_file())
        };
        let mut files = paths.iter().filter_map(nearest);
        let Some(first) = files.next() else { return Ok(Config::default()) };
        match files.find(|file| *file != first) {
            None => Config::read(&first),
            Some(second) => Err(Diagnostic::about_file(
                &shown(&second),
                format!(
                    "another path is under {}; run them apart, or choose one with --config",
                    shown(&first)
                ),
            )),
        }
    }

    pub fn read(file: &Path) -> Result<Config, Diagnostic> {
        let (name, mut bytes) = (shown(file), Vec::new());
        let read =
            std::fs::File::open(file).and_then(|opened| opened.take(MOST_BYTES).read_to_end(&mut bytes));
        read.map_err(|error| Diagnostic::about_file(&name, format!("cannot be read: {error}")))?;
        let mut config = Config::parse(&name, &crate::load::decode(&name, &bytes)?)?;
        let folder = file.parent().unwrap_or(Path::new("."));
        for path in &mut config.search_paths {
            if !folder.join(&*path).is_dir() {
                return Err(Diagnostic::about_file(
                    &name,
                    format!("the search path `{}` is not a folder", path.display()),
                ));
            }
            *path = folder.join(&*path);
        }
        Ok(Config { file: Some(file.to_owned()), ..config })
    }

    pub fn parse(name: &str, text: &str) -> Result<Config, Diagnostic> {
        #[derive(Deserialize)]
        #[serde(rename = "Config")]
        struct Versioned {
            version: u32,
        }
        let options =
            ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        if let Some(newer) = options.from_str::<Versioned>(text).ok().filter(|found| found.version != VERSION)
        {
            let message = format!(
                "this is version {} of the format, and this obligo reads version {VERSION}",
                newer.version
            );
            return Err(Diagnostic::about_file(name, message));
        }
        let config: Config = options.from_str(text).map_err(|error| {
            let (line, column) = (error.span.start.line.max(1), error.span.start.col.max(1));
            let excerpt = text.lines().nth(line - 1).map(|text| (text.to_owned(), column - 1));
            let place = Place { file: name.into(), line, column };
            Diagnostic { place, severity: Severity::Error, message: error.code.to_string(), excerpt }
        })?;
        if !(config.budget > 0.0 && config.budget <= 1e6) {
            return Err(Diagnostic::about_file(
                name,
                "`budget` must be a positive factor, at most a million",
            ));
        }
        Ok(Config { source: (name.to_owned(), text.to_owned()), ..config })
    }

    /// Where `key` stands in the map called `field`. RON keeps no positions, so this searches the text.
    fn place_of(&self, field: &str, key: &str) -> Place {
        let (name, text) = &self.source;
        let is_key =
            |word: &str, line: &str| line.split(word).skip(1).any(|rest| rest.trim_start().starts_with(':'));
        let lines = text.lines().map(|line| line.split("//").next().unwrap_or(line)).zip(1..);
        let found = lines
            .skip_while(|(line, _)| !is_key(field, line))
            .find(|(line, _)| is_key(&format!("\"{key}\""), line));
        Place { file: name.as_str().into(), line: found.map_or(1, |(_, number)| number), column: 1 }
    }

    pub fn links(&self) -> Declarations {
        let placed =
            |(name, link): (&String, &Declared)| (name.clone(), (link.clone(), self.place_of("links", name)));
        self.links.iter().map(placed).collect()
    }

    pub fn wants_deadlock_freedom(&self, machine: &str) -> bool {
        self.deadlock_freedom.iter().any(|pattern| WildMatch::new(pattern).matches(machine))
    }

    /// The machine's name, or else the longest pattern that matches it.
    fn explore_key(&self, machine: &str) -> Option<&String> {
        let matching = self.explore.keys().filter(|pattern| WildMatch::new(pattern).matches(machine));
        matching.max_by_key(|pattern| (*pattern == machine, pattern.len()))
    }

    pub fn explore(&self, machine: &str) -> explore::Settings {
        self.explore_key(machine).map(|key| self.explore[key].clone()).unwrap_or_default()
    }

    pub fn explore_place(&self, machine: &str) -> Option<Place> {
        self.explore_key(machine).map(|key| self.place_of("explore", key))
    }
}
