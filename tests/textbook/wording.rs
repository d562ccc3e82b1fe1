//! Problems as course notes word them.

use crate::{assert_near, json, numbers, trace};

#[test]
fn an_operation_in_everyday_words_is_the_plain_one() {
    for (wording, plain) in [
        ("rotate 45°", "rotate 45"),
        ("rotate 45 clockwise", "rotate -45"),
        (
            "Rotate clockwise through pi/2 around P(1, 1)",
            "rotate -90 about 1,1",
        ),
        (
            "rotation by 30 degrees anticlockwise about the origin",
            "rotate 30",
        ),
        ("rotate 90 about the x-axis", "rotate 90 axis x"),
        ("rotate 120 about axis 1,1,1", "rotate 120 axis 1,1,1"),
        ("reflect about y=3x+4", "reflect in y=3x+4"),
        ("reflect about x-axis", "scale 1,-1"),
        ("mirror across the Y axis", "scale -1,1"),
        ("reflect about the origin", "scale -1"),
        ("reflection in the xy-plane", "scale 1,1,-1"),
        (
            "move 3 right and 2 down, then scale sx=2",
            "translate 3,-2 scale 2,1",
        ),
        (
            "scale by a factor of 2 with respect to (1, 1)",
            "scale 2 about 1,1",
        ),
        (
            "shear 2 in x direction relative to y=-1",
            "shear 2,0 about 0,-1",
        ),
    ] {
        let [found, expected] = [wording, plain]
            .map(|words| numbers(&json(&format!("transform '{words}'"))["result"]["matrix"]));
        assert!(expected.len() >= 9);
        assert_near(&found, &expected, 1e-12);
    }
}

#[test]
fn points_keep_their_names() {
    for (arguments, words) in [
        (
            "transform translate 1,0 --points 'P(0,0), Q = (1,1) and R(5,2)'",
            "P'(1, 0), Q'(2, 1), R'(6, 2)",
        ),
        (
            "line --from 'A(0,0)' --to 'B(2,0)'",
            "pixels: A(0, 0) (1, 0) B(2, 0)",
        ),
        (
            "clip-polygon --polygon 'A(0,0), B(1,1), C(5,0)' --window 0,0,1,1",
            "B(1, 1)",
        ),
        ("project --points 'V1(1,2,3)'", "V1'(1, 2, 0)"),
        (
            "viewport --window 0,0,1,1 --viewport 0,0,2,2 --points 'M(1,1)'",
            "M'(2, 2)",
        ),
        (
            "back-face --points 'P1(0,0,0) P2(1,0,0) P10(0,1,0)' --faces P1P2P10",
            "front: P1P2P10",
        ),
    ] {
        let text = trace(arguments).text();
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn a_solid_that_is_wound_wrongly_gets_a_warning() {
    let warning = |faces| {
        trace(&format!(
            "back-face --points '1,1,1 3,1,1 2,1,3 2,2,2' --faces {faces}"
        ))
        .stderr
    };
    let mixed = warning("ABC,ABD,ACD,BCD");
    assert!(mixed.contains("inconsistently") && mixed.contains("--solid"));
    assert!(warning("ACB,ABD,ADC,BCD").contains("every normal points inward"));
    for sound in ["ABC,ADB,ACD,BDC", "ABC,ABD,ACD,BCD --solid", "ABC,ABD"] {
        assert_eq!(warning(sound), "");
    }
}
