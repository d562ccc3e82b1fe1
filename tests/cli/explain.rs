//! `rasterlab explain`.

use crate::folder;

#[test]
fn it_gives_the_colour_that_render_draws() {
    let folder = folder();
    for (visibility, nearest) in [("zbuffer", "visible"), ("abuffer", "blended")] {
        let view = format!("builtin:glass --size 64x48 --visibility {visibility}");
        folder.run(&format!("render {view} -o out.png")).succeeds();
        let (picture, mut outcomes) = (folder.picture("out.png"), Vec::new());
        for [x, y] in [[0, 0], [32, 24], [26, 20], [38, 28]] {
            let history = folder
                .run(&format!("explain {view} --pixel {x},{y} --json"))
                .json();
            assert_eq!(history["pixel"], serde_json::json!([x, y]));
            for (channel, drawn) in picture.get_pixel(x, y).0.into_iter().enumerate() {
                let explained = history["colour"][channel].as_u64().unwrap();
                assert!(explained.abs_diff(drawn.into()) <= 1, "{history}");
            }
            let fragments = history["fragments"].as_array().unwrap();
            assert!(
                fragments
                    .iter()
                    .map(|f| f["depth"].as_f64().unwrap())
                    .is_sorted()
            );
            outcomes.extend(fragments.first().map(|f| f["outcome"].clone()));
        }
        assert!(outcomes.contains(&nearest.into()), "{outcomes:?}");
    }
}

#[test]
fn the_text_names_the_triangle_and_its_fate() {
    let from_behind = "explain square.obj --size 40x40 --eye 0,0,-6 --pixel 12,28";
    let text = folder().run(from_behind).text();
    assert!(
        text.contains("triangle 0: visible") && text.contains("+ diffuse"),
        "{text}"
    );
    let text = folder().run(&format!("{from_behind} --cull back")).text();
    assert!(
        text.contains("triangle 0: culled") && text.contains("#2b2e33"),
        "{text}"
    );
}

#[test]
fn a_pixel_outside_the_picture_is_a_wrong_call() {
    let outcome = folder().run("explain square.obj --pixel 1280,0");
    outcome.fails(2, "outside the 1280x720 picture");
    folder()
        .run("explain square.obj --pixel -1,0")
        .fails(2, "0 or more");
}
