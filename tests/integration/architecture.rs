//! The order of the modules in `docs/architecture.md` is the order of the code.

use std::collections::BTreeMap;

use crate::support::project;

#[test]
fn imports_point_only_to_earlier_stages() {
    let page = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    let rows = page.lines().filter(|line| line.starts_with("| `")).map(|line| line.split('|').nth(1).unwrap());
    let stage: BTreeMap<&str, usize> = rows.flat_map(|names| names.split('`').skip(1).step_by(2)).zip(0..).collect();
    let mut waiting = vec![project("src")];
    while let Some(path) = waiting.pop() {
        let module = path
            .strip_prefix(project("src"))
            .unwrap()
            .iter()
            .next()
            .map_or("", |name| name.to_str().unwrap().trim_end_matches(".rs"));
        if path.is_dir() {
            waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|end| end == "rs")
            && !["lib", "main", "properties"].contains(&module)
            && !path.ends_with("tests.rs")
        {
            let text = std::fs::read_to_string(&path).unwrap();
            for after in text.split("crate::").skip(1) {
                let grouped = after.strip_prefix('{').and_then(|group| group.split('}').next());
                let used = grouped.unwrap_or_else(|| after.split(|c: char| !c.is_alphabetic()).next().unwrap());
                for used in used.split(',').map(str::trim) {
                    assert!(
                        stage.get(used).is_some_and(|place| *place <= stage[module]),
                        "{} uses `{used}`",
                        path.display()
                    );
                }
            }
        }
    }
}
