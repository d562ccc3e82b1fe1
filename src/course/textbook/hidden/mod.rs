//! Hidden surfaces, on a few polygons. The Z-buffer and the depth sort look along the z axis.

mod depth_sort;
mod face;
mod z_buffer;

pub use depth_sort::depth_sort;
pub use face::Face;
pub use z_buffer::DepthBuffer;

use super::{Point3, Scalar, Source, Trace, step};
use crate::base::named::named_enum;

named_enum! {
    /// Which of two values of z is nearer to the viewer.
    pub enum Nearer as "order of depth" {
        /// The viewer is at +z, as with right-handed axes.
        Larger = "larger",
        /// z is the distance from the viewer.
        Smaller = "smaller",
    }
}

impl Nearer {
    /// A number that grows toward the viewer.
    pub(crate) fn nearness<T: Scalar>(self, z: T) -> T {
        match self {
            Self::Larger => z,
            Self::Smaller => -z,
        }
    }
}

/// Back-face detection: whether the face's normal points to the eye's side of its plane. A face
/// that is seen edge-on does not face the eye.
pub fn faces_the_eye<T: Scalar>(face: &Face<T>, eye: Source<T>, trace: &mut impl Trace) -> bool {
    points_to_the_eye(face, face.plane().normal(), eye, trace)
}

/// [`faces_the_eye`], with the face's normal at another length.
pub(crate) fn points_to_the_eye<T: Scalar>(
    face: &Face<T>,
    normal: Point3<T>,
    eye: Source<T>,
    trace: &mut impl Trace,
) -> bool {
    let view = eye.seen_from(face.corners()[0]);
    // Worked on the normal as given, so that no root blurs the sign.
    let product = face.plane().normal().dot(view);
    step!(trace,
        "face" => face.name(), "n" => normal, "v" => view, "n_dot_v" => normal.dot(view),
        "verdict" => match product {
            _ if product > T::ZERO => "front",
            _ if product < T::ZERO => "back",
            _ => "edge-on",
        },
    );
    product > T::ZERO
}
