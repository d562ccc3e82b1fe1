//! `--stereo`.

use image::RgbaImage;

use crate::common::Folder;
use crate::frames::{BACKGROUND, animate, differences, render};

/// How far right of the left eye's image of a point the right eye's is, in pixels.
fn parallax(z: f64, flags: &str) -> f64 {
    let folder = Folder::new();
    folder.write("point.obj", format!("v 0.5 0.25 {z}\np 1\n"));
    let camera = "--eye 0,0,4 --target 0,0,0 --fov 90 --size 401x200 --point-size 1";
    let picture = render(
        &folder,
        &format!("point.obj {camera} --stereo side-by-side {flags}"),
    );
    let drawn = picture.enumerate_pixels().filter(|p| p.2.0 != BACKGROUND);
    let [(left, left_row, _), (right, right_row, _)] = drawn.collect::<Vec<_>>()[..] else {
        panic!("each eye should see one pixel");
    };
    assert_eq!(left_row, right_row);
    f64::from(right) - 201.0 - f64::from(left)
}

#[test]
fn a_point_at_the_stereo_focus_has_no_parallax() {
    assert_eq!(parallax(0.0, ""), 0.0);
    assert_eq!(parallax(0.0, "--eye-distance 2"), 0.0);
    assert_eq!(
        parallax(0.0, "--eye-distance 2 --projection orthographic"),
        0.0
    );
}

#[test]
fn parallax_is_the_eye_distance_times_the_difference_of_inverse_distances() {
    // The picture is 100 pixels from the eye, and the focus 4 units.
    assert_eq!(parallax(-4.0, "--eye-distance 0.8"), 10.0);
    assert_eq!(parallax(2.0, "--eye-distance 0.8"), -20.0);
    assert_eq!(parallax(2.0, "--eye-distance -0.8"), 20.0);
}

#[test]
fn an_anaglyph_gives_red_to_the_left_eye_and_the_rest_to_the_right() {
    let folder = Folder::new();
    folder.run("generate torus -o grey.obj").succeeds();
    let flags = "grey.obj --size 64x48 --eye 0,2,3 --background 000000";
    let eye = |offset| render(&folder, &format!("{flags} --eye-offset {offset}"));
    let (left, right) = (eye(-0.5), eye(0.5));
    let stereo = format!("{flags} --stereo anaglyph --eye-distance 1");
    let film = animate(&folder, &format!("{stereo} --turntable --frames 1"));
    let expected = RgbaImage::from_fn(64, 48, |x, y| {
        [left[(x, y)][0], right[(x, y)][1], right[(x, y)][2], 255].into()
    });
    assert!(differences(&left, &right) > 100);
    assert_eq!(differences(&render(&folder, &stereo), &expected), 0);
    assert_eq!(differences(&film[0], &expected), 0);
}
