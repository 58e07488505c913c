//! The code has the shape that the architecture page gives it: stages in order, no import cycles
//! inside a folder, and one name for one type.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, ItemMod, Visibility};

const ARCHITECTURE: &str = include_str!("../../docs/architecture.md");
/// The crates whose stages the page lists.
const STAGED: [&str; 3] = ["compiler", "engine", "runtime"];
const CRATES: [&str; 5] = ["format", "compiler", "engine", "runtime", "cli"];

/// The names from a crate's root down to a module or an item.
type Names = Vec<String>;

/// What one source file says about other modules.
#[derive(Default)]
struct Module {
    /// The paths in its code, from the crate's root.
    uses: Vec<Names>,
    /// The paths that it only passes on with `pub use`. Their users depend on the defining file.
    exports: Vec<Names>,
    /// The types and traits that other files can name.
    types: Vec<String>,
}

struct Crate(BTreeMap<Names, Module>);

impl Crate {
    fn read(name: &str) -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src");
        let files: BTreeMap<Names, PathBuf> = rust_files(&source)
            .into_iter()
            .filter(|file| !file.ends_with("tests.rs"))
            .map(|file| (module_of(file.strip_prefix(&source).unwrap()), file))
            .collect();
        let is_module = |names: &Names| files.contains_key(names);
        let read = |(names, file): (&Names, &PathBuf)| {
            (names.clone(), Module::parse(&std::fs::read_to_string(file).unwrap(), names, &is_module))
        };
        Self(files.iter().map(read).collect())
    }

    /// The module that defines what `path` names.
    fn home(&self, path: &[String]) -> Names {
        let len = (0..=path.len()).rfind(|&len| self.0.contains_key(&path[..len])).unwrap();
        let exports = &self.0[&path[..len]].exports;
        match exports.iter().find(|export| export.last() == path.get(len) && export[..] != *path) {
            Some(export) => self.home(export),
            None => path[..len].to_vec(),
        }
    }

    /// Which files and subfolders of `folder` use which others. Its `mod.rs` is called `mod`.
    fn imports_inside(&self, folder: &[String]) -> BTreeSet<(String, String)> {
        let member = |module: &Names| {
            Some(module.strip_prefix(folder)?.first().cloned().unwrap_or_else(|| "mod".into()))
        };
        let mut imports = BTreeSet::new();
        for (names, module) in &self.0 {
            let used = module.uses.iter().filter_map(|path| member(&self.home(path)));
            imports.extend(used.filter_map(|used| Some((member(names)?, used))).filter(|(a, b)| a != b));
        }
        imports
    }
}

impl Module {
    fn parse(text: &str, own: &Names, is_module: &dyn Fn(&Names) -> bool) -> Self {
        let mut module = Self::default();
        module.add(&syn::parse_file(text).unwrap().items, own, is_module);
        module
    }

    fn add(&mut self, items: &[Item], own: &Names, is_module: &dyn Fn(&Names) -> bool) {
        let is_shared = |visibility: &Visibility| !matches!(visibility, Visibility::Inherited);
        for item in items {
            let list = match item {
                Item::Mod(ItemMod { ident, content: Some((_, items)), .. }) => {
                    if ident != "tests" {
                        self.add(items, &[own, &[ident.to_string()][..]].concat(), is_module);
                    }
                    continue;
                }
                // An exported macro runs in the user's crate, and names this one by its public paths.
                Item::Macro(it) if it.attrs.iter().any(|it| it.path().is_ident("macro_export")) => continue,
                Item::Use(export) if is_shared(&export.vis) => &mut self.exports,
                _ => &mut self.uses,
            };
            let paths = paths_in(item.to_token_stream());
            list.extend(paths.iter().filter_map(|path| from_root(path, own, is_module)));
            self.types.extend(match item {
                Item::Struct(it) if is_shared(&it.vis) => Some(it.ident.to_string()),
                Item::Enum(it) if is_shared(&it.vis) => Some(it.ident.to_string()),
                Item::Trait(it) if is_shared(&it.vis) => Some(it.ident.to_string()),
                _ => None,
            });
        }
    }
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

fn module_of(file: &Path) -> Names {
    let names = file.with_extension("").iter().map(|name| name.to_str().unwrap().into()).collect::<Names>();
    names.into_iter().filter(|name| !["mod", "lib", "main"].contains(&name.as_str())).collect()
}

/// Every run of names with `::` between them. `a::{b, c::d}` gives `a::b` and `a::c::d`.
fn paths_in(tokens: TokenStream) -> Vec<Names> {
    let (mut paths, mut path, mut colons) = (Vec::new(), Names::new(), 0);
    for token in tokens {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
            TokenTree::Group(group) if colons == 2 => {
                paths.extend(paths_in(group.stream()).into_iter().map(|rest| [&path[..], &rest].concat()));
                path.clear();
            }
            other => {
                paths.push(std::mem::take(&mut path));
                match other {
                    TokenTree::Ident(name) => path.push(name.to_string()),
                    // `pub(in path)` imports nothing.
                    TokenTree::Group(group) if group.to_string().starts_with("(in ") => {}
                    TokenTree::Group(group) => paths.extend(paths_in(group.stream())),
                    _ => {}
                }
            }
        }
        colons = 0;
    }
    paths.into_iter().chain([path]).filter(|path| !path.is_empty()).collect()
}

/// `path`, as written in the module `own`, from the crate's root. `None` if it leads elsewhere.
fn from_root(path: &[String], own: &Names, is_module: &dyn Fn(&Names) -> bool) -> Option<Names> {
    let ups = path.iter().take_while(|&name| name == "super").count();
    match path {
        // `pub(crate)`, `pub(super)`, or a local variable.
        [_] => None,
        [first, rest @ ..] if first == "crate" => Some(rest.to_vec()),
        _ if ups > 0 => Some([&own[..own.len().checked_sub(ups)?], &path[ups..]].concat()),
        _ => is_module(&[own, &path[..1]].concat()).then(|| [own, path].concat()),
    }
}

/// The imports that lie on a cycle.
fn cycles(imports: &BTreeSet<(String, String)>) -> Vec<String> {
    let leads_back = |(user, used): &&(String, String)| {
        let (mut seen, mut stack) = (BTreeSet::new(), vec![used]);
        while let Some(file) = stack.pop() {
            stack.extend(
                imports.iter().filter(|(from, to)| from == file && seen.insert(to)).map(|(_, to)| to),
            );
        }
        seen.contains(user)
    };
    imports.iter().filter(leads_back).map(|(user, used)| format!("{user} -> {used}")).collect()
}

/// The files and folders in the first column of the page's table for this crate.
fn stages(name: &str) -> Vec<&'static str> {
    let heading = format!("| In `{name}/src` |");
    let table = ARCHITECTURE.lines().skip_while(|line| !line.starts_with(&heading)).skip(2);
    let cells = table.map_while(|row| row.split('|').nth(1));
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(|it| it.trim_end_matches(".rs")).collect()
}

#[test]
fn the_page_lists_every_stage_and_each_uses_only_earlier_ones() {
    for name in STAGED {
        let (code, stages) = (Crate::read(name), stages(name));
        let present: BTreeSet<&str> =
            code.0.keys().filter_map(|names| Some(names.first()?.as_str())).collect();
        assert_eq!(present, stages.iter().copied().collect(), "the stages of {name}");
        let place = |stage: &str| stages.iter().position(|&listed| listed == stage).unwrap_or(usize::MAX);
        let imports = code.imports_inside(&[]);
        assert!(imports.len() > stages.len(), "{name}: too few imports were found");
        let upward: Vec<_> = imports.iter().filter(|(user, used)| place(user) < place(used)).collect();
        assert!(upward.is_empty(), "in {name}, these use a later stage: {upward:?}");
    }
}

#[test]
fn no_folder_has_an_import_cycle() {
    let mut found = Vec::new();
    for name in CRATES {
        let code = Crate::read(name);
        for folder in code.0.keys() {
            let cycles = cycles(&code.imports_inside(folder));
            found
                .extend((!cycles.is_empty()).then(|| format!("{name}/src/{}: {cycles:?}", folder.join("/"))));
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn no_two_shared_types_of_a_crate_have_one_name() {
    let mut found = Vec::new();
    for name in CRATES {
        let mut homes = BTreeMap::<String, Vec<String>>::new();
        // Users name the types of `re` through that module, and it has the names of the `regex` crate.
        for (names, module) in
            Crate::read(name).0.into_iter().filter(|(names, _)| !names.starts_with(&["re".into()]))
        {
            module.types.into_iter().for_each(|it| homes.entry(it).or_default().push(names.join("::")));
        }
        let twins = homes.iter().filter(|(_, homes)| homes.len() > 1);
        found.extend(twins.map(|(it, homes)| format!("{name}: {it} in {homes:?}")));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_cycle_is_found_through_braces_and_re_exports() {
    let files = [
        ("f", "mod a; mod b; mod c; pub(crate) use b::B;"),
        ("f/a", "use crate::f::{B, c::C};"),
        ("f/b", "fn b() { super::a::call(); }"),
        ("f/c", "pub(super) struct C;"),
    ];
    let names = |file: &str| module_of(Path::new(file));
    let is_module = |module: &Names| files.iter().any(|(file, _)| names(file) == *module);
    let code =
        Crate(files.map(|(file, text)| (names(file), Module::parse(text, &names(file), &is_module))).into());
    assert_eq!(cycles(&code.imports_inside(&names("f"))), ["a -> b", "b -> a"]);
}
