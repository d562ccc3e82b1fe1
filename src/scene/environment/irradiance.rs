//! Diffuse light from all round, as a quadratic in the normal.
//!
//! A matt surface blurs its surroundings so much that the first nine spherical harmonics hold
//! nearly all that is left (Ramamoorthi and Hanrahan, 2001). Those are the polynomials of degree 2.

use glam::{DMat3, DVec3, Mat3, Vec3};

use super::octahedral::OctahedralMap;

/// For red, green and blue: the light that a white matt surface sends out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Irradiance(pub [Quadratic; 3]);

/// `mean + n . (linear + square * n)`, for a unit normal `n`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quadratic {
    pub mean: f32,
    pub linear: Vec3,
    /// Symmetric.
    pub square: Mat3,
}

impl Irradiance {
    pub(super) fn of(surroundings: &OctahedralMap) -> Self {
        let (mut moments, mut sphere) = ([(0.0, DVec3::ZERO, DMat3::ZERO); 3], 0.0);
        for (direction, solid_angle, light) in surroundings.patches() {
            let (d, solid_angle) = (direction.as_dvec3(), f64::from(solid_angle));
            let outer = DMat3::from_cols(d * d.x, d * d.y, d * d.z);
            sphere += solid_angle;
            for (sums, light) in moments.iter_mut().zip(light.to_array()) {
                let amount = f64::from(light) * solid_angle;
                *sums = (
                    sums.0 + amount,
                    sums.1 + d * amount,
                    sums.2 + outer * amount,
                );
            }
        }
        // To degree 2, 4 max(cos, 0) is 1 + 2 cos + 5/8 (3 cos^2 - 1).
        Self(moments.map(|(total, first, second)| Quadratic {
            mean: (total / sphere) as f32,
            linear: (2.0 * first / sphere).as_vec3(),
            square: ((3.0 * second - DMat3::IDENTITY * total) * (0.625 / sphere)).as_mat3(),
        }))
    }

    /// For normals that this rotation takes into the environment's own axes.
    pub fn seen_through(self, rotation: Mat3) -> Self {
        Self(self.0.map(
            |Quadratic {
                 mean,
                 linear,
                 square,
             }| Quadratic {
                mean,
                linear: rotation.transpose() * linear,
                square: rotation.transpose() * square * rotation,
            },
        ))
    }

    /// A normal of zero gives the mean over all normals.
    pub fn at(&self, normal: Vec3) -> Vec3 {
        let channel = |one: Quadratic| one.mean + normal.dot(one.linear + one.square * normal);
        // Opposite a small, strong light the quadratic dips below 0.
        Vec3::from(self.0.map(channel)).max(Vec3::ZERO)
    }
}
