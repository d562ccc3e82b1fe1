//! The polygons in space that the hidden-surface topics take.

use std::str::FromStr;

use crate::base::error::require;
use crate::course::lessons::input::{Exact3, Points, letter};
use crate::course::textbook::Number;
use crate::course::textbook::hidden::Face;
use crate::{Error, Result};

/// Newell's tests compare every pair, and again after each split.
const MAX_FACES: usize = 32;

#[derive(clap::Args, Clone, Debug)]
pub(super) struct FacesArgs {
    /// A polygon's corners; repeat it for P1, P2 and so on
    #[arg(long, value_name = "X,Y,Z ...", required_unless_present = "points")]
    polygon: Vec<Points<Exact3>>,
    /// Corners that faces share, which are named A, B, C and so on
    #[arg(long, value_name = "X,Y,Z ...", requires = "faces")]
    points: Option<Points<Exact3>>,
    /// Polygons by the letters of their corners, such as ABC,ABD
    #[arg(
        long,
        value_name = "ABC,...",
        value_delimiter = ',',
        requires = "points"
    )]
    faces: Vec<Named>,
}

impl FacesArgs {
    pub fn faces(&self) -> Result<Vec<Face<Number>>> {
        let count = self.polygon.len() + self.faces.len();
        require!(
            count <= MAX_FACES,
            "{count} polygons are over the limit of {MAX_FACES}"
        );
        let typed = (1..)
            .zip(&self.polygon)
            .map(|(number, corners)| Face::new(format!("P{number}"), corners.0.clone()));
        let named = self
            .faces
            .iter()
            .map(|face| Face::new(&face.0, face.corners(self.points())?));
        let faces: Vec<_> = typed.chain(named).collect::<Result<_>>()?;
        for (index, face) in faces.iter().enumerate() {
            let is_new = faces[..index]
                .iter()
                .all(|other| other.name() != face.name());
            require!(is_new, "--faces has {} twice", face.name());
        }
        Ok(faces)
    }

    pub fn points(&self) -> &[Exact3] {
        self.points.as_ref().map_or(&[], |points| &points.0)
    }
}

/// A face as the letters of its corners.
#[derive(Clone, Debug)]
pub(super) struct Named(String);

impl FromStr for Named {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let letters = text.trim().to_ascii_uppercase();
        require!(
            !letters.is_empty() && letters.bytes().all(|letter| letter.is_ascii_uppercase()),
            "write a face as the letters of its corners, such as ABC"
        );
        Ok(Self(letters))
    }
}

impl Named {
    pub fn corners(&self, points: &[Exact3]) -> Result<Vec<Exact3>> {
        let corner = |name: u8| {
            points
                .get(usize::from(name - b'A'))
                .copied()
                .ok_or_else(|| {
                    let (name, last) = (char::from(name), letter(points.len().saturating_sub(1)));
                    Error::Invalid(format!(
                        "the face {} has a corner {name}, but the points end at {last}",
                        self.0
                    ))
                })
        };
        self.0.bytes().map(corner).collect()
    }
}
