//! From triangles to polygons on the screen, and from those back to pieces of triangles.
//!
//! After the projection every projector is parallel to the depth axis and planes are still planes,
//! so one set of tests serves all projections.

use std::ops::Range;

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, IVec2, Vec3, Vec4Swizzles};

use super::Piece;
use super::outline::{self, Linear};
use super::polygon::{Face, Id, Polygon, Polygons};
use crate::render::rules::clip::{self, Corner};
use crate::render::rules::coverage::Edges;
use crate::render::rules::screen::{PixelRect, ScreenTriangle};
use crate::render::{PrimitiveId, SUBPIXELS, View, ViewInstance};

/// A sample this many pixels outside a polygon may yet be covered, since back ends project in f32
/// and then snap.
const SAMPLE_MARGIN: f64 = 1.0 / 32.0;

/// Any circle with this radius, in pixels, holds a sample.
const ROOMY: f64 = 0.71;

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

/// An instance's matrices in f64.
struct Pose {
    to_clip: DMat4,
    to_view: DMat4,
    /// What rounding in mesh space is multiplied by in view space, and what is added to it.
    magnification: f64,
    offset: f64,
}

impl Pose {
    fn of(view: &View, instance: &ViewInstance) -> Self {
        let to_view = instance.to_view.as_dmat4();
        let [x, y, z, offset] = [0, 1, 2, 3].map(|k| to_view.col(k).xyz().length());
        Self {
            to_clip: instance.to_clip.as_dmat4(),
            to_view,
            magnification: x.max(y).max(z),
            // Each instance's matrix was rounded by itself.
            offset: if view.instances.len() > 1 {
                offset
            } else {
                0.0
            },
        }
    }
}

fn in_clip_space(to_clip: &DMat4, corners: [Vec3; 3]) -> [DVec4; 3] {
    corners.map(|corner| *to_clip * corner.as_dvec3().extend(1.0))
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
    pub fn polygons(&self, triangles: &[PrimitiveId]) -> Vec<Polygon> {
        let mut polygons = Vec::with_capacity(triangles.len());
        let (mut clipped, mut spare, mut outline) = (Vec::new(), Vec::new(), Vec::new());
        for alike in triangles.chunk_by(|a, b| a.instance == b.instance) {
            let instance = self.view.instance(alike[0]);
            let pose = Pose::of(self.view, instance);
            for &triangle in alike {
                let corners = instance.mesh.corners(triangle.index);
                let in_clip = in_clip_space(&pose.to_clip, corners);
                let on_screen = in_clip.map(|corner| self.from_clip * corner);
                outline.clear();
                let is_whole = on_screen.iter().all(|&corner| self.has_in_picture(corner));
                if is_whole {
                    outline.extend(on_screen.map(|p| p.xy() / p.w));
                } else {
                    clipped.clear();
                    clipped.extend(in_clip);
                    for plane in self.frustum {
                        if clipped.iter().any(|&corner| plane.dot(corner) < 0.0) {
                            outline::cut(&clipped, |corner| plane.dot(corner), &mut spare);
                            std::mem::swap(&mut clipped, &mut spare);
                        }
                    }
                    outline.extend(clipped.iter().map(|&p| (self.from_clip * p).xy() / p.w));
                }
                if outline::area(&outline) < 0.0 {
                    outline.reverse();
                }

                // Snapping cannot turn a triangle over unless it is a sliver.
                let is_sliver = !outline::is_wider_than(&outline, SAMPLE_MARGIN);
                if let Some(nearness) = self.plane(triangle, on_screen, is_sliver)
                    && ((is_whole && outline::is_wider_than(&outline, ROOMY))
                        || self.has_sample_in(&outline))
                {
                    let slack = self.slack(&pose, corners);
                    let face = Face {
                        triangle,
                        nearness,
                        slack,
                    };
                    polygons.push(Polygon::new(self, face, &outline));
                }
            }
        }
        polygons
    }

    /// The point is as `from_clip` gives it.
    fn has_in_picture(&self, p: DVec4) -> bool {
        let most = self.size.as_dvec2().extend(2.0) * p.w;
        p.xyz().cmpge(DVec3::Z * p.w).all() & p.xyz().cmple(most).all()
    }

    /// A triangle's corners in clip space, in f32 as the back ends have them.
    pub fn rounded_corners(&self, triangle: PrimitiveId) -> [Corner; 3] {
        let instance = self.view.instance(triangle);
        instance.mesh.corners(triangle.index).map(|corner| Corner {
            position: clip::to_clip(instance, corner),
            ..Corner::default()
        })
    }

    /// Calls `visit` with the pixel and the index of each sample in `rect` that a triangle covers,
    /// exactly as the back ends find them.
    pub fn scan(
        &self,
        triangle: PrimitiveId,
        rect: PixelRect,
        mut visit: impl FnMut(IVec2, usize),
    ) {
        clip::triangle(self.view, self.rounded_corners(triangle), |part| {
            let part = ScreenTriangle::project(self.view, triangle, part);
            let (edges, PixelRect { min, max }) =
                (Edges::of(&part), part.bounds(self.view).intersection(rect));
            for y in min.y..max.y + 1 {
                for (sample, &offset) in self.view.samples.iter().enumerate() {
                    for x in edges.span(offset + IVec2::Y * y * SUBPIXELS, min.x..max.x + 1) {
                        visit(IVec2::new(x, y), sample);
                    }
                }
            }
        });
    }

    /// A triangle's nearness, or `None` if it is culled or has no area in the picture.
    fn plane(
        &self,
        triangle: PrimitiveId,
        on_screen: [DVec4; 3],
        is_sliver: bool,
    ) -> Option<Linear> {
        let view = self.view;
        // Each corner as x, y and 1, times w; and its nearness times w. In perspective nearness is
        // 1 / w; otherwise it is 1 + depth.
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

        // A sliver's facing is judged as the back ends judge it.
        let is_culled = match is_sliver.then(|| self.rounded_corners(triangle)) {
            Some(corners) if !clip::is_needed(view, &corners) => {
                let snapped = ScreenTriangle::project(view, triangle, corners);
                snapped.signed_area() == 0 || snapped.is_culled(view)
            }
            _ => view.culls(
                (determinant < 0.0) != view.instance(triangle).is_mirrored,
                view.material(triangle).one_sided,
            ),
        };
        (solved.is_finite() && !is_culled).then(|| Linear {
            slope: solved.truncate(),
            at_origin: solved.z,
        })
    }

    /// The fraction of a triangle's nearness that may be due to rounding.
    fn slack(&self, pose: &Pose, corners: [Vec3; 3]) -> f64 {
        let view = self.view;
        let [a, b, c] = corners.map(|corner| pose.to_view.transform_point3(corner.as_dvec3()));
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
        let magnitude = f64::from(largest.max_element()) * pose.magnification + pose.offset;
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

    /// Adds a polygon to `pieces`: for each of its triangles, latest first, the whole if that was
    /// never cut, else a fan.
    pub fn add_pieces(&self, polygons: &Polygons, id: Id, pieces: &mut Vec<Piece>) {
        for &triangle in polygons.triangles(id).iter().rev() {
            match polygons[id].is_cut {
                true => self.add_fan(triangle, polygons.outline(id), pieces),
                false => pieces.push(Piece::whole(triangle)),
            }
        }
    }

    fn add_fan(&self, triangle: PrimitiveId, outline: &[DVec2], pieces: &mut Vec<Piece>) {
        let instance = self.view.instance(triangle);
        let corners = in_clip_space(
            &instance.to_clip.as_dmat4(),
            instance.mesh.corners(triangle.index),
        );
        let corners = corners.map(|p| self.from_clip * p);
        let weights = |point: DVec2| {
            let [a, b, c] = corners.map(|corner| corner.xy() - point * corner.w);
            let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
            areas / areas.element_sum()
        };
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
