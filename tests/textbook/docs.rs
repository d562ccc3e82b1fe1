//! `docs/trace.md` shows real output. To bring it up to date, run this with `UPDATE_DOCS=1`.

use std::path::Path;

use crate::common::Folder;

const OPENING: &str = "```console\n$ rasterlab ";

#[test]
fn the_page_shows_what_its_commands_print_and_plot() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let page = std::fs::read_to_string(docs.join("trace.md"))
        .unwrap()
        .replace("\r\n", "\n");
    let folder = Folder::new();
    let mut parts = page.split(OPENING);
    let mut true_page = parts.next().unwrap().to_owned();
    for part in parts {
        let (command, rest) = part.split_once('\n').unwrap();
        let output = folder.run(command).text();
        true_page += &format!(
            "{OPENING}{command}\n{output}{}",
            &rest[rest.find("```").unwrap()..]
        );
    }

    for topic in topics() {
        assert!(
            page.contains(&format!("`{topic}`")),
            "the page does not mention {topic}"
        );
    }

    let mut files = vec![(docs.join("trace.md"), true_page)];
    for plot in folder.files() {
        files.push((
            docs.join("images").join(&plot),
            String::from_utf8(folder.read(&plot)).unwrap(),
        ));
    }
    for (path, truth) in files {
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, &truth).unwrap();
        }
        let stored = std::fs::read_to_string(&path).unwrap();
        let difference = stored
            .lines()
            .zip(truth.lines())
            .find(|(stored, truth)| stored != truth);
        assert!(
            stored.lines().eq(truth.lines()),
            "{} is out of date: {difference:?}",
            path.display()
        );
    }
}

#[test]
fn the_examples_in_the_help_run() {
    let folder = Folder::new();
    for topic in topics() {
        let help = folder.run(&format!("trace {topic} --help")).text();
        let examples: Vec<_> = help
            .lines()
            .filter_map(|line| line.strip_prefix("  rasterlab "))
            .collect();
        assert!(!examples.is_empty(), "{topic}");
        examples
            .iter()
            .for_each(|example| folder.run(example).succeeds());
    }
}

pub fn topics() -> Vec<String> {
    let help = Folder::new().run("trace --help").text();
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let topics: Vec<_> = names
        .filter(|&name| name != "help")
        .map(String::from)
        .collect();
    assert!(topics.iter().any(|topic| topic == "display"), "{help}");
    topics
}
