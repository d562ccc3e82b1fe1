//! Choosing objects by name, and drawing models together.

use std::collections::BTreeSet;

use crate::common::Folder;
use crate::{array, folder};

/// Adds `row.obj`: three triangles side by side, each an object.
fn with_row() -> Folder {
    let folder = folder();
    let object = |(x, name)| format!("o {name}\nv {x} 0 0\nv {x}.9 0 0\nv {x} 1 0\nf -3 -2 -1\n");
    folder.write(
        "row.obj",
        (2..)
            .zip(["wheel1", "wheel2", "body"])
            .map(object)
            .collect::<String>(),
    );
    folder
}

#[test]
fn hidden_objects_go_and_the_others_keep_their_numbers() {
    let folder = with_row();
    for (arguments, objects, triangles) in [
        ("row.obj --hide wheel?", &[2][..], &[2][..]),
        (
            "row.obj --only 'w*' --only body --hide '*1'",
            &[1, 2],
            &[1, 2],
        ),
        (
            "square.obj row.obj --together",
            &[0, 1, 2, 3],
            &[0, 1, 2, 3, 4],
        ),
        (
            "square.obj row.obj --together --hide square --hide wheel2",
            &[1, 3],
            &[2, 4],
        ),
    ] {
        let outputs = "--size 64x32 --object-output o.npy --id-output t.npy";
        folder
            .run(&format!("render {arguments} {outputs}"))
            .succeeds();
        for (name, expected) in [("o.npy", objects), ("t.npy", triangles)] {
            let found = BTreeSet::from_iter(array::<i32>(&folder, name, "32, 64"));
            assert_eq!(Vec::from_iter(found)[1..], *expected, "{arguments}");
        }
    }
}

#[test]
fn a_pattern_that_matches_nothing_suggests_names() {
    let folder = with_row();
    for command in [
        "render -o a.png",
        "compare",
        "bench",
        "explain --pixel 0,0",
        "animate --turntable -o a.gif",
        "morph -o a.gif row.obj",
    ] {
        let outcome = folder.run(&format!("{command} row.obj --hide bdoy"));
        outcome.fails(2, "matches no object; the model has \"body\", \"wheel1\"");
    }
    folder
        .run("render square.obj --only a -o a.png")
        .fails(2, "the model has \"square\"");
}
