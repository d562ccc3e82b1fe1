//! From triangles to polygons on the screen, and from those back to pieces of triangles.
//!
//! After the projection every projector is parallel to the depth axis and planes are still planes,
//! so one set of tests serves all projections.

use std::ops::Range;

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, IVec2, Vec3, Vec4Swizzles};

use super::Piece;
use super::outline::{self, Linear};
use super::polygon::{Face, Id, Polygons};
use crate::render::rules::clip::{self, Corner};
use crate::render::rules::screen::{PixelRect, ScreenTriangle};
use crate::render::{PrimitiveId, SUBPIXELS, View};

/// A sample this many pixels outside a polygon may yet be covered, since back ends project in f32
/// and then snap.
const SAMPLE_MARGIN: f64 = 1.0 / 32.0;

/// How far off its plane rounding may have put a corner, as a fraction of its coordinates: a few
/// steps of an f32. Faces closer together than this are coplanar.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;
/// A face seen edge-on has no certain depth at all, but must not tie with everything.
const MAX_SLACK: f64 = 1e-3;

pub(super) struct Screen<'a> {
    pub view: &'a View<'a>,
    pub size: IVec2,
    /// Where a pixel is sampled, in pixels from its top left corner.
    pub samples: Vec<DVec2>,
    /// From clip space to x and y in pixels, and 1 + depth; all times w.
    from_clip: DMat4,
    /// Near, far, and sides just beyond the picture's.
    frustum: [DVec4; 6],
}

impl<'a> Screen<'a> {
    pub fn new(view: &'a View<'a>) -> Self {
        let half = view.raster_size.as_dvec2() / 2.0;
        let from_clip = DMat4::from_cols(
            DVec4::new(half.x, 0.0, 0.0, half.x),
            DVec4::new(0.0, -half.y, 0.0, half.y),
            DVec4::new(0.0, 0.0, 1.0, 1.0),
            DVec4::W,
        )
        .transpose();
        let reach = (half + 1.0) / half;
        let in_pixels = |sample: &IVec2| sample.as_dvec2() / f64::from(SUBPIXELS);
        Self {
            view,
            size: view.raster_size.as_ivec2(),
            samples: view.samples.iter().map(in_pixels).collect(),
            from_clip,
            frustum: [
                DVec4::new(0.0, 0.0, -1.0, 1.0),
                DVec4::new(0.0, 0.0, 1.0, 0.0),
                DVec4::new(1.0, 0.0, 0.0, reach.x),
                DVec4::new(-1.0, 0.0, 0.0, reach.x),
                DVec4::new(0.0, 1.0, 0.0, reach.y),
                DVec4::new(0.0, -1.0, 0.0, reach.y),
            ],
        }
    }

    /// What is in view of each of these triangles, leaving out those that cannot cover a sample.
    pub fn polygons(&self, triangles: impl IntoIterator<Item = PrimitiveId>) -> Polygons {
        let mut polygons = Polygons::default();
        let (mut clipped, mut spare, mut outline) = (Vec::new(), Vec::new(), Vec::new());
        for triangle in triangles {
            let Some(face) = self.face(triangle) else {
                continue;
            };
            clipped.clear();
            clipped.extend(self.clip_corners(triangle));
            for plane in self.frustum {
                if clipped.iter().any(|&corner| plane.dot(corner) < 0.0) {
                    outline::cut(&clipped, |corner| plane.dot(corner), &mut spare);
                    std::mem::swap(&mut clipped, &mut spare);
                }
            }
            outline.clear();
            outline.extend(clipped.iter().map(|&p| (self.from_clip * p).xy() / p.w));
            if outline::area(&outline) < 0.0 {
                outline.reverse();
            }
            polygons.add(self, face, &outline, None);
        }
        polygons
    }

    fn clip_corners(&self, triangle: PrimitiveId) -> [DVec4; 3] {
        let instance = self.view.instance(triangle);
        let (corners, to_clip) = (
            instance.mesh.corners(triangle.index),
            instance.to_clip.as_dmat4(),
        );
        corners.map(|corner| to_clip * corner.as_dvec3().extend(1.0))
    }

    /// [`clip_corners`](Self::clip_corners) in f32, as the back ends have them.
    pub fn rounded_corners(&self, triangle: PrimitiveId) -> [Corner; 3] {
        let instance = self.view.instance(triangle);
        instance.mesh.corners(triangle.index).map(|corner| Corner {
            position: clip::to_clip(instance, corner),
            ..Corner::default()
        })
    }

    /// A triangle's plane, or `None` if it is culled or has no area in the picture.
    fn face(&self, triangle: PrimitiveId) -> Option<Face> {
        let view = self.view;
        let instance = view.instance(triangle);
        // Each corner as x, y and 1, times w; and its nearness times w. In perspective nearness is
        // 1 / w; otherwise it is 1 + depth.
        let on_screen = self
            .clip_corners(triangle)
            .map(|corner| self.from_clip * corner);
        let [a, b, c] = on_screen.map(|corner| corner.xyw());
        let [at_a, at_b, at_c] = on_screen.map(|corner| {
            if view.projector.is_none() {
                1.0
            } else {
                corner.z
            }
        });
        // Cramer's rule, from the first corner so that a small triangle loses no digits.
        let (u, v) = (b - a, c - a);
        let determinant = a.dot(u.cross(v));
        let solved = (u.cross(v) * at_a + v.cross(a) * (at_b - at_a) + a.cross(u) * (at_c - at_a))
            / determinant;

        // Snapping can turn a sliver over, so facing is judged as the back ends judge it.
        let corners = self.rounded_corners(triangle);
        let is_culled = if clip::is_needed(view, &corners) {
            view.culls(
                (determinant < 0.0) != instance.is_mirrored,
                view.material(triangle).one_sided,
            )
        } else {
            let snapped = ScreenTriangle::project(view, triangle, corners);
            snapped.signed_area() == 0 || snapped.is_culled(view)
        };
        (solved.is_finite() && !is_culled).then(|| Face {
            triangle,
            nearness: Linear {
                slope: solved.truncate(),
                at_origin: solved.z,
            },
            slack: self.slack(triangle),
        })
    }

    /// The fraction of a triangle's nearness that may be due to rounding.
    fn slack(&self, triangle: PrimitiveId) -> f64 {
        let (view, instance) = (self.view, self.view.instance(triangle));
        let (to_view, corners) = (
            instance.to_view.as_dmat4(),
            instance.mesh.corners(triangle.index),
        );
        let [a, b, c] = corners.map(|corner| to_view.transform_point3(corner.as_dvec3()));
        let normal = (b - a).cross(c - a).normalize_or_zero();
        // How far the plane must move to change its nearness by 1.
        let lever = match view.projector {
            Some(projector) => {
                normal.dot((projector / projector.z).as_dvec3()) * (view.far - view.near)
            }
            None => normal.dot(a),
        };
        let largest = corners
            .into_iter()
            .fold(Vec3::ZERO, |most, corner| most.max(corner.abs()));
        let mut magnitude = f64::from(largest.max_element())
            * to_view
                .x_axis
                .length()
                .max(to_view.y_axis.length())
                .max(to_view.z_axis.length());
        if view.instances.len() > 1 {
            // Each instance's matrix was rounded by itself.
            magnitude += to_view.w_axis.xyz().length();
        }
        (ROUNDING * magnitude / lever.abs()).min(MAX_SLACK)
    }

    /// Whether a back end might find a sample in this outline.
    pub fn has_sample_in(&self, outline: &[DVec2]) -> bool {
        outline.len() >= 3 && self.samples_in(outline).next().is_some()
    }

    /// The rows and runs of pixels in which it might, for each sample of a pixel in turn.
    pub fn samples_in(&self, outline: &[DVec2]) -> impl Iterator<Item = (i32, Range<i32>)> {
        (self.samples.iter())
            .flat_map(|&offset| outline::spans(outline, offset, SAMPLE_MARGIN, self.size))
            .filter(|(_, columns)| !columns.is_empty())
    }

    /// The pixels that may have a sample in the box around an outline.
    pub fn pixels_around(&self, outline: &[DVec2]) -> PixelRect {
        let in_pixels = |subpixels| f64::from(subpixels) / f64::from(SUBPIXELS);
        let [first, last] = self.view.sample_span().map(in_pixels);
        let [min, max] = outline::bounds(outline);
        let on_raster = |pixel: DVec2| pixel.as_ivec2().clamp(IVec2::ZERO, self.size - 1);
        let min = on_raster((min - last - SAMPLE_MARGIN).ceil());
        let max = on_raster(max - first + SAMPLE_MARGIN).max(min);
        PixelRect { min, max }
    }

    /// Adds a polygon to `pieces`: its whole triangle if that was never split, else a fan.
    pub fn add_pieces(&self, polygons: &Polygons, id: Id, pieces: &mut Vec<Piece>) {
        let triangle = polygons[id].face.triangle;
        if polygons[id].parent.is_none() {
            return pieces.push(Piece::whole(triangle));
        }
        let corners = self.clip_corners(triangle).map(|p| self.from_clip * p);
        let weights = |point: DVec2| {
            let [a, b, c] = corners.map(|corner| corner.xy() - point * corner.w);
            let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
            areas / areas.element_sum()
        };
        let outline = polygons.outline(id);
        for edge in outline[1..].windows(2) {
            let [a, b, c] = [outline[0], edge[0], edge[1]].map(weights);
            let winding = DMat3::from_cols(a, b, c).determinant();
            if winding.is_normal() {
                let corners = if winding > 0.0 { [a, b, c] } else { [a, c, b] };
                let corners = corners.map(DVec3::as_vec3);
                pieces.push(Piece { triangle, corners });
            }
        }
    }
}
