//! `o` and `g`.

use serde_json::{Value, json};

use crate::support::*;

/// Each object's name and triangles. `|` stands for a line with a face.
fn objects(statements: &str) -> Value {
    let report = report(SQUARE.to_owned() + &statements.replace('|', "\nf 1 2 3\n"));
    let objects = (0..).zip(report["objects"].as_array().unwrap());
    let pair = |(id, object): (u64, &Value)| {
        assert_eq!(object["id"], id);
        json!([object["name"], object["triangles"]])
    };
    objects.map(pair).collect()
}

#[test]
fn an_object_is_named_by_o_and_g() {
    assert_eq!(objects("||"), json!([["hut", 2]]));
    assert_eq!(
        objects("|o empty\no Part #2|g lid|"),
        json!([["hut", 1], ["Part #2", 1], ["Part #2/lid", 1]])
    );
    assert_eq!(
        objects("o a\ng a|o b|g c\no d|"),
        json!([["a", 1], ["b", 1], ["d/c", 1]])
    );
}

#[test]
fn a_name_that_comes_again_continues_its_object() {
    assert_eq!(
        objects("g a|g b\nl 1 2\ng a||"),
        json!([["a", 3], ["b", 0]])
    );
}
