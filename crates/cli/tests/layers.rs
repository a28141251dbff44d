//! Within a crate, imports go one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The path of a module from its crate's root.
type Module = Vec<String>;

/// Collects the words and signs of each file, without its comments and its tests.
fn read_modules(folder: &Path, parent: &Module, found: &mut BTreeMap<Module, Vec<String>>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let mut module = parent.clone();
        module.extend(
            Some(path.file_stem().unwrap().to_str().unwrap().to_owned()).filter(|stem| stem != "mod" && stem != "lib"),
        );
        if path.is_dir() {
            read_modules(&path, &module, found);
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        let mut code = lines.filter_map(|line| line.split("//").next()).collect::<Vec<_>>().join(" ");
        for sign in ["::", "{", "}", "(", ")", "<", ">", "[", "&", ",", ";"] {
            code = code.replace(sign, &format!(" {sign} "));
        }
        found.insert(module, code.split_whitespace().map(str::to_owned).collect());
    }
}

/// The paths that begin with `crate` or `super`, with their braces multiplied out.
fn paths(module: &Module, words: &[String]) -> Vec<Module> {
    let mut found = Vec::new();
    for (start, first) in words.iter().enumerate().skip(1) {
        if !matches!(&first[..], "crate" | "super") || words[start - 1] == "::" || words[start + 1] != "::" {
            continue;
        }
        let (mut path, mut groups) = (module.clone(), Vec::<Module>::new());
        for (at, word) in words.iter().enumerate().skip(start) {
            match &word[..] {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "::" | "self" => {}
                "{" => groups.push(path.clone()),
                "," | "}" => {
                    if !matches!(&words[at - 1][..], "," | "}") {
                        found.push(path);
                    }
                    path = if word == "," { groups.last().cloned() } else { groups.pop() }.unwrap();
                }
                name => path.push(name.to_owned()),
            }
            if groups.is_empty() && word != "::" && words[at + 1] != "::" {
                found.extend((word != "}").then_some(path));
                break;
            }
        }
    }
    found
}

/// The files that lie on a circle of imports or lead to one. A file uses the modules that it declares.
fn tangled(source: &Path) -> Vec<String> {
    let mut modules = BTreeMap::new();
    read_modules(source, &Module::new(), &mut modules);
    let mut uses: BTreeMap<&Module, BTreeSet<&Module>> = BTreeMap::new();
    for (module, words) in &modules {
        let file_of = |path: Module| modules.keys().rfind(|file| path.starts_with(file));
        let children = modules.keys().filter(|other| other.starts_with(module));
        let used = paths(module, words).into_iter().filter_map(file_of).chain(children);
        uses.insert(module, used.filter(|&other| other != module).collect());
    }
    while let Some(&lowest) = uses.keys().find(|&module| uses[module].iter().all(|used| !uses.contains_key(used))) {
        uses.remove(lowest);
    }
    uses.keys().filter(|module| !module.is_empty()).map(|module| module.join("/")).collect()
}

#[test]
fn no_crate_has_a_circle_of_imports() {
    let entries = fs::read_dir("..").unwrap().map(|entry| entry.unwrap().path());
    let crates: Vec<_> = entries.filter(|path| path.is_dir()).map(|path| path.join("src")).collect();
    assert!(crates.contains(&Path::new("..").join("check").join("src")));
    let circles = crates.iter().map(|source| (source, tangled(source))).filter(|(_, modules)| !modules.is_empty());
    assert_eq!(Vec::from_iter(circles), []);
}

#[test]
fn a_circle_is_found_through_braces_and_parents() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("b")).unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("lib.rs", "mod a; mod b; mod d;");
    write("a.rs", "use crate::{b::{self, c::C}, d};");
    write("b/mod.rs", "pub(crate) mod c;");
    write("b/c.rs", "use crate::d::D; // not crate::a");
    write("d.rs", "");
    assert_eq!(tangled(folder.path()), [""; 0]);
    write("b/c.rs", "fn f() { super::super::a::g() }");
    assert_eq!(tangled(folder.path()), ["a", "b", "b/c"]);
}
