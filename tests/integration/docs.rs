//! Runs the examples in the README and the manual. `CONTRIBUTING.md` says how a block is marked.

use std::path::Path;

use crate::support::{Folder, project, project_files};

/// Each fenced block's first line and its text.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap_or((block, ""))).collect()
}

/// Splits at spaces, except inside quotes.
fn words(command: &str) -> Vec<&str> {
    let pieces = command.split(" #").next().unwrap().split(['"', '\'']).enumerate();
    pieces
        .flat_map(|(index, piece)| if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() })
        .collect()
}

fn run_session(folder: &Folder, session: &str, page: &Path) {
    for exchange in format!("\n{session}").split("\n$ ").skip(1) {
        let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let mut arguments = words(command);
        if arguments.remove(0) != "brk" {
            continue;
        }
        let redirected = arguments.iter().position(|word| *word == ">").map(|at| arguments.split_off(at)[1]);
        let typed = |line| ["brk> ", " ... "].iter().find_map(|prompt| str::strip_prefix(line, prompt));
        let input: String = shown.lines().filter_map(typed).map(|line| format!("{line}\n")).collect();
        let ran = folder.pipe(&arguments, &input);
        let context = format!("{}: `{command}` gave\n{}{}", page.display(), ran.stdout, ran.stderr);
        assert!(ran.code == 0 || !shown.trim().is_empty(), "{context}");
        let mut streams = [ran.stdout.as_str(), ran.stderr.as_str()];
        for line in
            shown.lines().filter(|line| typed(line).is_none()).map(str::trim).filter(|line| !["", "..."].contains(line))
        {
            let stream = streams
                .iter_mut()
                .find(|stream| stream.contains(line))
                .unwrap_or_else(|| panic!("no {line:?} in {context}"));
            *stream = stream.split_once(line).unwrap().1;
        }
        if let Some(name) = redirected {
            std::fs::write(folder.path(name), &ran.stdout).unwrap();
        }
    }
}

#[test]
fn every_example_runs_as_shown() {
    for page in project_files("docs", "md").into_iter().chain([project("README.md")]) {
        let examples = project_files("examples", "brk").into_iter().chain(project_files("examples", "csv"));
        let copy = |folder: Folder, path: std::path::PathBuf| {
            folder.with(&format!("examples/{}", path.file_name().unwrap().display()), std::fs::read(&path).unwrap())
        };
        let mut folder = examples.fold(Folder::new(), copy);
        for (head, text) in blocks(&std::fs::read_to_string(&page).unwrap()) {
            let marked = |key: &str| head.split(' ').find_map(|word| word.strip_prefix(key));
            let name = marked("file=").unwrap_or("block.brk");
            folder = folder.with(name, format!("{text}\n"));
            match head.split(' ').next().unwrap() {
                "brk" => {
                    let ran = folder.run(&["run", name]);
                    let context = format!("{}:\n{text}\n{}", page.display(), ran.stderr);
                    assert_eq!(ran.code, marked("exit=").map_or(0, |code| code.parse().unwrap()), "{context}");
                    assert!(marked("code=").is_none_or(|code| ran.stderr.contains(&format!("[{code}]"))), "{context}");
                    assert!(
                        marked("code=") == Some("expectation") || !ran.stderr.contains("[expectation]"),
                        "{context}"
                    );
                }
                "console" => run_session(&folder, text, &page),
                _ => {}
            }
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    for page in project_files("docs", "md").into_iter().chain(project_files(".", "md")) {
        let text = std::fs::read_to_string(&page).unwrap();
        for target in text
            .split("](")
            .skip(1)
            .filter_map(|link| link.split([')', '#']).next())
            .filter(|target| !target.contains(':'))
        {
            assert!(page.parent().unwrap().join(target).exists(), "{} links to {target}", page.display());
        }
    }
}

#[test]
fn every_diagnostic_code_has_an_entry_with_an_example() {
    let read = |path: &Path| std::fs::read_to_string(path).unwrap();
    let page = read(&project("docs/diagnostics.md")) + &read(&project("docs/model-diagnostics.md"));
    let own = read(&project("src/diagnostic/code.rs"));
    let library: String = project_files("src/library", "brk").iter().map(|path| read(path)).collect();
    let own = own.lines().filter_map(|line| line.split_once(": &str = \"")?.1.split('"').next());
    let of_models = library.lines().filter_map(|line| {
        ["warn possible ", "warn ", "note "].iter().find_map(|word| line.trim().strip_prefix(word))?.split(' ').next()
    });
    let codes: Vec<&str> = own.chain(of_models).collect();
    assert!(codes.contains(&"syntax") && codes.contains(&"self_locking"));
    for code in codes {
        assert!(page.contains(&format!("### `{code}`")) && page.contains(&format!("code={code}\n")), "{code}");
    }
}
