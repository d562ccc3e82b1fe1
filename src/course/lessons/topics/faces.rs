//! The polygons in space that the hidden-surface topics take.

use std::str::FromStr;

use crate::base::error::require;
use crate::course::lessons::input::{Exact3, Points};
use crate::course::textbook::Number;
use crate::course::textbook::hidden::Face;
use crate::{Error, Result};

/// Newell's tests compare every pair, and again after each split.
const MAX_FACES: usize = 32;

#[derive(clap::Args, Clone, Debug)]
pub(super) struct FacesArgs {
    /// A polygon's corners; repeat it for P1, P2 and so on
    #[arg(long, value_name = "X,Y,Z ...", required_unless_present_any = ["points", "exercise"])]
    polygon: Vec<Points<Exact3>>,
    /// Corners that faces share, named as in A(1,2,3), or else A, B, C and so on
    #[arg(long, value_name = "X,Y,Z ...", requires = "faces")]
    points: Option<Points<Exact3>>,
    /// Polygons by the names of their corners, such as ABC,ABD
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
        let named = (self.points.iter()).flat_map(|points| {
            self.faces
                .iter()
                .map(|face| Face::new(&face.0, face.corners(points)?))
        });
        let faces: Vec<_> = typed.chain(named).collect::<Result<_>>()?;
        for (index, face) in faces.iter().enumerate() {
            let is_new = faces[..index]
                .iter()
                .all(|other| other.name() != face.name());
            require!(is_new, "--faces has {} twice", face.name());
        }
        Ok(faces)
    }

    /// The corners that faces share, with their names.
    pub fn points(&self) -> impl Iterator<Item = (String, Exact3)> {
        self.points.iter().flat_map(|points| {
            (0..points.0.len()).map(|index| (points.name(index), points.0[index]))
        })
    }
}

/// A face as the names of its corners.
#[derive(Clone, Debug)]
pub(super) struct Named(String);

impl FromStr for Named {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let letters = text.trim().to_ascii_uppercase();
        require!(
            letters.starts_with(char::is_alphabetic),
            "write a face as the letters of its corners, such as ABC"
        );
        Ok(Self(letters))
    }
}

impl Named {
    pub fn corners(&self, points: &Points<Exact3>) -> Result<Vec<Exact3>> {
        let names = Vec::from_iter(
            (0..points.0.len()).map(|index| points.name(index).to_ascii_uppercase()),
        );
        let (mut corners, mut rest) = (Vec::new(), &self.0[..]);
        while let Some(letter) = rest.chars().next() {
            let fitting = names
                .iter()
                .zip(&points.0)
                .filter(|(name, _)| rest.starts_with(*name));
            let (name, &corner) = fitting.max_by_key(|(name, _)| name.len()).ok_or_else(|| {
                Error::Invalid(format!(
                    "the face {} has a corner {letter}, but the points end at {}",
                    self.0,
                    names[names.len() - 1]
                ))
            })?;
            corners.push(corner);
            rest = rest[name.len()..].trim_start();
        }
        Ok(corners)
    }
}
