//! How a camera projects view space. The projection matrix, the rays through the pixels and the
//! size of a pixel all come from here, so they cannot disagree.

use glam::{DMat2, DMat4, DVec2, DVec4, UVec2, Vec2};

use crate::{Camera, Intrinsics, Projection, Settings};

/// A point at (x, y) and distance d appears at `matrix * (xy / d + shear)` in perspective, and at
/// `matrix * (xy + shear * (d - focus)) / focus` in a parallel projection. The picture runs from -1
/// to 1 along both axes, with y up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lens {
    pub is_perspective: bool,
    pub matrix: DMat2,
    /// An oblique projection's slant, an off-centre principal point, or one eye's view in stereo.
    pub shear: DVec2,
    /// The distance to the target.
    pub focus: f64,
}

impl Lens {
    /// With a `focus` of 1, and before any stereo offset.
    pub fn of(camera: &Camera, settings: &Settings) -> Self {
        let size = UVec2::new(settings.width, settings.height).as_dvec2();
        let (matrix, shear) = match camera.intrinsics {
            None => {
                let half = DVec2::new(size.x / size.y, 1.0) * camera.half_height();
                (DMat2::from_diagonal(half.recip()), camera.shear())
            }
            Some(Intrinsics {
                focal: [fx, fy],
                principal_point,
                skew,
                pixel_centre,
            }) => {
                let per_pixel = 2.0 / size;
                let matrix = DMat2::from_cols(
                    DVec2::new(fx, 0.0) * per_pixel,
                    DVec2::new(-skew, fy) * per_pixel,
                );
                let from_corner = DVec2::from(principal_point) + 0.5 - pixel_centre;
                let centre = (from_corner * per_pixel - 1.0) * DVec2::new(1.0, -1.0);
                (matrix, matrix.inverse() * centre)
            }
        };
        Self {
            is_perspective: camera.projection == Projection::Perspective,
            matrix,
            shear,
            focus: 1.0,
        }
    }

    /// From view space to clip space.
    pub fn projection(&self, [near, far]: [f64; 2]) -> DMat4 {
        let Self {
            matrix,
            shear,
            focus,
            ..
        } = *self;
        let rows = if self.is_perspective {
            let [x, y] =
                [0, 1].map(|k| matrix.row(k).extend(-matrix.row(k).dot(shear)).extend(0.0));
            [
                x,
                y,
                DVec4::new(0.0, 0.0, near, near * far) / (far - near),
                DVec4::NEG_Z,
            ]
        } else {
            let [x, y] = [0, 1].map(|k| {
                let slant = -matrix.row(k).dot(shear);
                (matrix.row(k).extend(slant) / focus).extend(slant)
            });
            [
                x,
                y,
                DVec4::new(0.0, 0.0, 1.0, far) / (far - near),
                DVec4::W,
            ]
        };
        DMat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose()
    }

    /// The inverse of the projection: the view-space x and y seen at the raster's top left corner,
    /// and their steps for a pixel right and a pixel down. They are taken at distance 1 in
    /// perspective, and at distance 0 in a parallel projection.
    pub fn ray_grid(&self, raster_size: UVec2) -> [Vec2; 3] {
        let (inverse, pixel) = (self.matrix.inverse(), 2.0 / raster_size.as_dvec2());
        let corner = inverse * DVec2::new(-1.0, 1.0);
        let (right, down) = (inverse.x_axis * pixel.x, inverse.y_axis * -pixel.y);
        let grid = match self.is_perspective {
            true => [corner - self.shear, right, down],
            false => [corner + self.shear, right, down].map(|vector| vector * self.focus),
        };
        grid.map(|vector| vector.as_vec2())
    }

    /// A pixel's height over its distance from the eye; in a parallel projection, over `focus`.
    pub fn pixel_size(&self, settings: &Settings) -> f64 {
        2.0 / (self.matrix.y_axis.y * f64::from(settings.height))
    }
}
