//! What the plots show at a step.

use crate::common::Folder;
use crate::docs::topics;

fn plot(arguments: &str, step: usize) -> String {
    let folder = Folder::new();
    folder
        .run(&format!(
            "trace {arguments} --plot a.svg --plot-step {step}"
        ))
        .succeeds();
    String::from_utf8(folder.read("a.svg")).unwrap()
}

#[test]
fn a_step_shows_what_decides_it() {
    for (arguments, step, texts) in [
        (
            "line --from 0,0 --to 7,4",
            3,
            "d1 = 5/7|d2 = 2/7|candidates|this step",
        ),
        ("line --from 0,0 --to -4,-7", 3, "d1 = 5/7|d2 = 2/7"),
        (
            "circle --radius 6 -a bresenham",
            3,
            "9|-2|candidates and their errors",
        ),
        ("ellipse --radii 8,6", 8, "inside|midpoint"),
        (
            "clip-line --from -2,-2 --to 11,7 --window 1,3,8,8",
            1,
            "0000|0001|0010|0100|0101|0110|1000|1001|1010|active edge",
        ),
        (
            "clip-polygon --polygon '0,0 4,0 0,4' --window 1,1,5,5",
            1,
            "active edge|out → in",
        ),
        (
            "zbuffer --polygon '0,0,1 1,0,1 0,1,1' --polygon '0,0,2 1,0,2 0,1,2'",
            2,
            "2 is nearer than 1",
        ),
    ] {
        let svg = plot(arguments, step);
        for text in texts.split('|') {
            assert!(
                svg.contains(&format!(">{text}</text>")),
                "{arguments}: {text}"
            );
        }
    }
}

#[test]
fn every_topics_plot_changes_with_its_steps_and_names_magenta() {
    for topic in topics() {
        let [first, second] = [1, 2].map(|step| plot(&format!("{topic} --exercise 1"), step));
        assert_ne!(first, second, "{topic}");
        assert!(
            !second.contains("#d4148c") || second.contains(">this step<"),
            "{topic}"
        );
    }
}
