//! Imports only go down: between the folders that `docs/design.md` lists, and between sibling modules.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use regex::Regex;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A module's path within its crate.
type Module = Vec<String>;

/// Adds the modules in `folder`, whose own is `parent`, each with its code less comments and tests.
fn add_modules(folder: &Path, parent: &Module, all: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut module = parent.clone();
        if !["mod", "lib", "main"].contains(&name) {
            module.push(name.to_owned());
        }
        if path.is_dir() {
            add_modules(&path, &module, all);
        } else if name != "tests" {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            all.insert(module, lines.filter(|line| !line.trim().starts_with("//")).collect());
        }
    }
}

/// Each module of the crate in `source` with each that it names. A name that the crate's root
/// exports counts for the module that it comes from.
fn imports(source: &str) -> BTreeSet<(Module, Module)> {
    let mut modules = BTreeMap::new();
    add_modules(&PathBuf::from(ROOT).join(source), &Module::new(), &mut modules);
    let export = Regex::new(r"pub use (\w+)::([^;]*);").unwrap();
    let start = Regex::new(r"\b(crate|super(?:::super)*)::(\{[^;]*|[\w:]+)").unwrap();
    let path = Regex::new(r"\w+(::\w+)*").unwrap();
    let mut homes = BTreeMap::new();
    for (_, [home, names]) in export.captures_iter(&modules[&Module::new()]).map(|c| c.extract()) {
        homes.extend(path.find_iter(names).map(|name| (name.as_str(), home)));
    }

    let mut all = BTreeSet::new();
    for (module, code) in &modules {
        for (_, [base, rest]) in start.captures_iter(code).map(|c| c.extract()) {
            let depth =
                if base == "crate" { 0 } else { module.len() - base.matches("super").count() };
            for names in path.find_iter(rest) {
                let mut named = module[..depth].to_vec();
                for name in names.as_str().split("::") {
                    let home = homes.get(name).filter(|_| named.is_empty());
                    named.push(home.unwrap_or(&name).to_string());
                    if !modules.contains_key(&named) {
                        named.pop();
                        break;
                    }
                }
                all.insert((module.clone(), named));
            }
        }
    }
    all
}

#[test]
fn each_folder_imports_only_those_below_it_in_the_manual() {
    let manual = include_str!("../../docs/design.md");
    let folder = Regex::new(r"`src/(\w+)").unwrap();
    let table = manual.split_once("| folder |").unwrap().1.split_once("\n\n").unwrap().0;
    let cells = table.lines().filter_map(|row| row.split('|').nth(1));
    let order =
        Vec::from_iter(cells.flat_map(|cell| folder.captures_iter(cell)).map(|c| c[1].to_owned()));
    let place = |name: &String| {
        order
            .iter()
            .position(|other| other == name)
            .unwrap_or_else(|| panic!("{name} is not listed"))
    };
    let imports = imports("src");
    assert!(imports.len() > 500);
    for (from, to) in imports {
        if let (Some(upper), Some(lower)) = (from.first(), to.first()) {
            assert!(place(upper) <= place(lower), "{from:?} imports {to:?}");
        }
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    for source in ["src", "tools/cli/src"] {
        // An import counts for the two siblings that its ends lie in.
        let mut edges = BTreeSet::new();
        for (from, to) in imports(source) {
            if let Some(depth) = from.iter().zip(&to).position(|(a, b)| a != b) {
                edges.insert((from[..=depth].join("/"), to[..=depth].join("/")));
            }
        }
        // Removing the imports of modules that import nothing leaves those that lead to a circle.
        let mut before = 0;
        while edges.len() != before {
            before = edges.len();
            let importers = BTreeSet::from_iter(edges.iter().map(|(from, _)| from.clone()));
            edges.retain(|(_, to)| importers.contains(to));
        }
        assert!(edges.is_empty(), "{source}: {edges:?}");
    }
}
