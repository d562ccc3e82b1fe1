//! `--check` and `--exercise`.

use crate::common::{Folder, Outcome};
use crate::docs::topics;
use crate::{json, trace};

const LINE: &str = "line --from 20,10 --to 30,18";

fn check(arguments: &str, table: &str) -> Outcome {
    Folder::new().run_with_input(&format!("trace {arguments} --check -"), table.as_bytes())
}

#[test]
fn a_right_table_passes_however_it_is_laid_out() {
    for table in [
        "k,pk,(x,y)\n0,0,(2,2)\n1,−4,(3,2)\n2,0,(4,3)\n3,-4,(5,3)",
        "My table\n\nx\ty\tP\r\n1\t1\t0\r\n2\t2\t-4\r\n3\t2\t0\r\n4\t3\t-4\r\n5\t3\t0\r\n",
        "| Step | d | Plot |\n|--|--|--|\n| 1 | - | (1, 1) |\n| 2 | 0 | (2, 2) |\n| 3 | -4 | (3, 2) |\n| 4 | 0 | (4, 3) |\n| 5 | -4 | (5, 3) |",
        "0;0;2;2\n1;-4;3;2\n2;0;4;3\n3;-4;5;3",
    ] {
        let text = check("line --from 1,1 --to 5,3", table).text();
        assert!(
            text.starts_with("All 1") || text.starts_with("All 9") || text.starts_with("All 8"),
            "{text}"
        );
        assert!(!text.contains("Not checked"), "{text}");
    }
    check(
        "line --from 0,0 --to 1,3 -a dda",
        "x;y\n0;0\n0,33;1\n0.667;2\n1;3",
    )
    .succeeds();
}

#[test]
fn the_first_wrong_cell_is_found_and_explained() {
    let clip = "clip-line --from -2,-2 --to 11,7 --window 1,3,8,8";
    for (arguments, table, cell, cause) in [
        (
            LINE,
            "p\n6\n2\n-2\n-6\n-10",
            "Line 5, column p: -6 should be 14",
            "after a straight move",
        ),
        (LINE, "p\n3\n1\n-1\n7", "3 should be 6", "half of ours"),
        (LINE, "p\n6\n-2\n14\n10", "Line 3", "left out"),
        (
            LINE,
            "pixel\n(11, 21)",
            "should be (21, 11)",
            "changed places",
        ),
        (LINE, "p\n6\n2", "stops before step 3", ""),
        (
            "line --from 0,0 --to 2,0",
            "x\n1\n2\n3",
            "after the last step",
            "",
        ),
        (
            "line --from 1,1 --to 5,3",
            "x,y\n1,1\n2,1\n3,2\n4,2\n5,3",
            "Line 3, column y",
            "--tie straight",
        ),
        (
            "line --from 0,0 --to 4,6 -a dda",
            "pixel\n(0,0)\n(0,1)",
            "Line 3",
            "fraction was dropped",
        ),
        (
            "circle --radius 10",
            "p\n-17\n-11\n-1\n13",
            "should be -9",
            "--algorithm bresenham",
        ),
        (
            "circle --radius 10",
            "p\n-8.75\n-5.75",
            "should be -9",
            "5/4 - r",
        ),
        (
            "circle --radius 10",
            "p\n-9\n-8",
            "should be -6",
            "before the move",
        ),
        (
            "circle --radius 10 --centre 5,5",
            "pixel\n(1, 10)",
            "(6, 15)",
            "centre has not been added",
        ),
        (
            "ellipse --radii 8,6",
            "Region 2\nk,p2k\n0,-151\n1,233\n2,745",
            "should be -23",
            "not squared",
        ),
        (
            clip,
            "from code,to code\n1010,100",
            "should be 0101",
            "--outcode-bits lrbt",
        ),
        (
            "transform rotate 90 --points 1,2",
            "name,after\nA,(2,-1)",
            "(-2, 1)",
            "the other way",
        ),
        (
            "transform translate 3,4",
            "1,0,0\n0,1,0\n3,4,1",
            "Line 1, column 3",
            "transpose",
        ),
        (
            "transform scale 2 translate 1,1",
            "2,0,2\n0,2,2\n0,0,1",
            "2 should be 1",
            "opposite order",
        ),
    ] {
        let outcome = check(arguments, table);
        let text = String::from_utf8_lossy(&outcome.stdout).into_owned();
        assert!(
            text.contains(cell) && text.contains(cause),
            "{table}\ngave {text}{}",
            outcome.stderr
        );
        outcome.fails(1, "differs");
    }
    check(LINE, "foo,bar\n100,200").fails(1, "k, decision, move, pixel");
}

#[test]
fn every_topic_sets_exercises_whose_own_answers_pass() {
    for topic in topics() {
        let runs = [1, 2, 3, 4].map(|seed| json(&format!("{topic} --exercise {seed}")));
        assert!(runs.iter().any(|run| *run != runs[0]), "{topic}");

        let set = trace(&format!("{topic} --exercise 1 --format csv"));
        let command = set.stderr.split_once("rasterlab trace ").unwrap().1.trim();
        assert_eq!(json(command), runs[0], "{command}");
        let verdict = check(&format!("{command} --json"), &set.text()).json();
        assert!(
            verdict["correct"] == true && verdict["right_cells"].as_u64() > Some(5),
            "{topic}"
        );
    }
}

#[test]
fn a_seed_gives_one_problem_for_good_and_its_answer_can_be_kept_back() {
    let text = trace("line --exercise 3 --hide").text();
    assert!(text.contains("rasterlab trace line --from 4,2 --to 13,8"));
    assert!(text.ends_with("bresenham\n\nk  decision  move  pixel\n"));
    assert_eq!(
        json("project --exercise 3 -a cabinet")["algorithm"],
        "cabinet"
    );
}
