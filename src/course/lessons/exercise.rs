//! Problems with small whole numbers, made from a seed.

use super::Problem;
use super::topics::flag_users;
use crate::{Error, Result};

/// A topic, with an algorithm if the problem is for that one alone; the task; and the flags.
/// `{1..5}` is a whole number from that range, and `{a|b}` is one of those words. The ranges are
/// such that every problem is sound, and takes a few steps.
#[rustfmt::skip]
const PROBLEMS: &[(&str, &str, &str)] = &[
    ("line", "Find the pixels of this line.", "--from {0..4},{0..4} --to {10..14},{6..11}"),
    ("circle", "Find the pixels of this circle.", "--radius {5..14} --centre {0..6},{0..6}"),
    ("ellipse", "Find the pixels of this ellipse.", "--radii {6..10},{3..5} --centre {0..6},{0..6}"),
    ("clip-line", "Clip this line to the window.",
     "--from {0..3},{1..6} --to {13..16},{7..12} --window {4..6},{3..4},{10..12},{9..10}"),
    ("clip-polygon", "Clip this polygon to the window.",
     "--polygon {0..2},{5..7} {6..9},{0..2} {13..15},{5..7} {6..9},{8..13} --window {3..4},{3..4},{10..12},{9..10}"),
    ("clip-circle", "Find the pixels of this circle that are in the window.",
     "--radius {5..8} --centre {0..2},{0..2} --window {0..3},{-3..1},{11..13},{10..12}"),
    ("fill", "Fill this polygon.", "--polygon {0..2},{0..2} {8..10},{0..2} {8..10},{6..8} {4..6},{4..5} {0..2},{6..8}"),
    ("transform", "Find the matrix of these operations, and the images of the points.",
     "--points {0..2},{0..2} {4..6},{0..2} {2..4},{4..6} -- rotate {90|180|270} about {1..4},{1..4} then {scale 2|scale 3|reflect in y=x|reflect in x=0|shear 1,0|shear 0,2}"),
    ("viewport", "Map these points from the window to the viewport.",
     "--window {0|2|4},{0|2|4},{12|14|16},{8|10|12} --viewport 0,0,{20|30|40|60},{20|30|40} --points {5..7},{5..7} {8..11},{5..7}"),
    ("project oblique", "Project these points onto z = 0.",
     "--direction {1..3},{1..3},{1..2} --points {1..6},{1..6},{2|4|6} {1..6},{1..6},{-2|-4}"),
    ("project", "Project these points onto z = 0.",
     "--centre 0,0,{4..8} --points {1..6},{1..6},{-4..-1} {-6..-1},{1..6},{-8..-5}"),
    ("back-face", "Which faces of this tetrahedron face the eye?",
     "--points {0..1},0,{0..1} {4..6},0,{0..1} {2..3},0,{4..6} {2..3},{3..5},2 --faces ABC,ADB,ACD,BDC --eye {-4..8},{1..7},{7..10}"),
    ("zbuffer", "Find the depth at each pixel.",
     "--polygon 0,0,2 {3..5},0,2 0,{3..5},2 --polygon 0,0,{0..1} 4,0,{4..5} 4,{2..4},{4..5}"),
    ("depth-sort", "Put these polygons in order for painting.",
     "--polygon 0,0,{0..2} {5..7},0,{2..4} 0,{5..7},{1..3} --polygon 1,1,{3..5} {6..8},2,{4..6} 3,{6..8},{3..5} --polygon 2,0,{5..7} 8,{3..5},{7..8} 0,{3..5},{6..8}"),
    ("abuffer", "Find this pixel's list of fragments, and its colour.",
     "--polygon {-2,-2,1 2,2,1 -2,2,1|-2,-1,2 2,1,2 0,3,2|-2,0,3 2,0,3 0,-3,3} --polygon {0,-2,4 3,0,4 0,2,4|-2,2,5 2,-2,5 2,2,5|-1,2,6 1,-2,6 3,2,6} --colours {2..9} {2..9} --opacities 1,{1|1/2|1/4|3/4}"),
    ("antialias", "Weigh these samples into one pixel.",
     "--values {0..9},{0..9},{0..9} {0..9},{0..9},{0..9} {0..9},{0..9},{0..9}"),
    ("light", "Find the intensity at the origin.",
     "--normal 0,0,1 --light {3,0,4|4,0,3|0,3,4|2,1,2|1,2,2|2,3,6|6,0,8} --ambient {1..4} --intensity {5..10} --shininess {1..3}"),
    ("curve hermite", "Find the equation of this curve, and its points.",
     "--points {0..2},{0..3} {6..9},{0..3} --tangents {1..6},{3..9} {1..6},{-9..-3} --equation"),
    ("curve", "Find the equation of this curve, and its points.",
     "--points {0..1},{0..2} {2..3},{4..8} {5..6},{4..8} {8..9},{0..2} --equation"),
    ("in-between", "Find the frames between these two keys.",
     "--from {0..1},{0..2} {3..4},{0..2} {1..3},{4..6} --to {8..9},{2..4} {12..13},{0..2} {12..14},{6..8} --frames {2..4}"),
    ("fractal", "Find the dimension of a figure that is made of these copies of itself.",
     "--copies {3..8} --scale 1/{3..5}"),
    ("display", "Find the size of this display's frame buffer, and the time of a pixel.",
     "--resolution {640x480|800x600|1024x768|1280x1024} --bits {1|8|12|16|24} --refresh {30|50|60|75}"),
];

impl Problem {
    /// If an exercise was asked for, makes up its flags and gives the question. Those that were
    /// typed stand.
    pub(crate) fn set_exercise(&mut self) -> Result<Option<String>> {
        let Some(seed) = self.exercise else {
            return Ok(None);
        };
        let named = self.flags.iter().filter(|(name, _)| name == "algorithm");
        let algorithms = Vec::from_iter(named.filter_map(|(_, value)| value.clone()));
        let exact = format!("{} {}", self.topic, algorithms.join(","));
        let (_, task, template) = (PROBLEMS.iter())
            .find(|(key, ..)| *key == exact || *key == self.topic)
            .ok_or_else(|| Error::Invalid(format!("{} has no exercises", self.topic)))?;

        let typed = self.clone();
        for flag in fill_in(template, seed).split("--").skip(1) {
            let (name, value) = flag
                .trim_end()
                .split_once(' ')
                .map_or((flag.trim(), None), |(name, value)| (name, Some(value)));
            let is_used = flag_users(&self.topic, name).is_none_or(|users| {
                algorithms.is_empty()
                    || algorithms
                        .iter()
                        .any(|name| name == "all" || users.contains(&name.as_str()))
            });
            if is_used && !typed.has(name) {
                self.flags.push((name.into(), value.map(Into::into)));
            }
        }
        let mut command = format!("rasterlab trace {}", self.topic);
        for (name, value) in &self.flags {
            command.extend((!name.is_empty()).then(|| format!(" --{name}")));
            command.extend(
                value
                    .as_ref()
                    .map(|value| match value.contains([' ', '(']) {
                        true => format!(" \"{value}\""),
                        false => format!(" {value}"),
                    }),
            );
        }
        Ok(Some(format!("Exercise {seed}: {task}\n\n    {command}")))
    }
}

fn fill_in(template: &str, seed: u64) -> String {
    let mut text = String::new();
    for (place, part) in (0..).zip(template.split(['{', '}'])) {
        // SplitMix64, written out because a class's seeds must give the same in every release.
        let mut bits = seed
            .wrapping_mul(1000)
            .wrapping_add(place)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        let choices: Vec<String> = match part
            .split_once("..")
            .map(|(a, b)| (a.parse::<i32>(), b.parse()))
        {
            Some((Ok(least), Ok(most))) => {
                (least..=most).map(|number| number.to_string()).collect()
            }
            _ => part.split('|').map(Into::into).collect(),
        };
        text += &choices[(bits >> 33) as usize % choices.len()];
    }
    text
}
