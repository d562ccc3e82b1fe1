//! Every command, flag and named value that was ever released must go on existing. `commands.txt`
//! lists them; `RASTERLAB_ADD_TO_LISTING=1 cargo test --test cli listing` adds new ones to it.

use std::collections::BTreeSet;

use crate::common::Folder;

const LISTING: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/commands.txt");

/// `""` for `rasterlab` itself, `"render"`, `"trace line"` and so on.
pub fn commands() -> Vec<String> {
    let (folder, mut commands, mut next) = (Folder::new(), vec![String::new()], 0);
    while let Some(command) = commands.get(next).cloned() {
        let help = folder.run(&format!("{command} -h")).text();
        let section = help.lines().skip_while(|&line| line != "Commands:").skip(1);
        for line in section.take_while(|line| !line.is_empty()) {
            match line[2..].split(' ').next().unwrap() {
                "" | "help" => {}
                name => commands.push(format!("{command} {name}").trim().to_owned()),
            }
        }
        next += 1;
    }
    commands
}

/// The flags in a help text, each alone and with each of its named values.
fn flags(help: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    for line in help.lines().take_while(|line| !line.starts_with("Example")) {
        let text = line.trim_start();
        match (line.len() - text.len(), entries.last_mut()) {
            (2 | 6, _) if text.starts_with(['-', '<', '[']) => entries.push(text.to_owned()),
            (7.., Some(entry)) => entry.extend([" ", text]),
            _ => {}
        }
    }
    let mut found = Vec::new();
    for entry in &entries {
        let words = entry.split([' ', ',', '[']).filter(|word| !word.is_empty());
        let names: Vec<_> = words.take_while(|word| word.starts_with('-')).collect();
        found.extend(names.iter().map(|&name| name.to_owned()));
        if let Some((_, values)) = entry.split_once("[possible values: ") {
            let values = values.split(']').next().unwrap().split(", ");
            let name = names.last().unwrap_or(&"");
            found.extend(values.map(|value| format!("{name} {value}").trim().to_owned()));
        }
    }
    found
}

#[test]
fn listing_matches_the_commands_and_flags() {
    let (folder, mut present) = (Folder::new(), BTreeSet::new());
    for command in commands() {
        let prefix = format!("rasterlab {command}").trim().to_owned();
        let flags = flags(&folder.run(&format!("{command} -h")).text());
        present.extend(flags.iter().map(|flag| format!("{prefix} {flag}")));
    }
    let listing = std::fs::read_to_string(LISTING).unwrap();
    let listed: BTreeSet<_> = listing.lines().map(str::to_owned).collect();

    let gone: Vec<_> = listed.difference(&present).collect();
    assert!(gone.is_empty(), "users rely on these: {gone:#?}");
    if std::env::var_os("RASTERLAB_ADD_TO_LISTING").is_some() {
        let lines: String = present.iter().flat_map(|line| [line, "\n"]).collect();
        return std::fs::write(LISTING, lines).unwrap();
    }
    let new: Vec<_> = present.difference(&listed).collect();
    assert!(
        new.is_empty(),
        "run this test with RASTERLAB_ADD_TO_LISTING=1 to list these: {new:#?}"
    );
}
