//! The data outputs, a G-buffer: each pixel's depth, ids, position, normal and barycentrics.

use glam::Vec3;

use super::surface::Surface;
use super::zbuffer::ZBuffer;
use crate::render::rules::interpolate::precise_weights;
use crate::render::rules::screen::ScreenTriangle;
use crate::render::{Buffers, Frame, View};

pub(super) fn write(
    view: &View,
    triangles: &[ScreenTriangle],
    zbuffer: &ZBuffer,
    to: &mut Buffers,
) {
    to.depths.fill(view.settings.empty_depth);
    to.objects.fill(Frame::NO_OBJECT);
    to.triangle_numbers.fill(Frame::NO_TRIANGLE);
    for vectors in [&mut to.normals, &mut to.positions, &mut to.barycentrics] {
        vectors.fill([0.0; 3]);
    }
    for (k, pixel) in zbuffer.rect.pixels().enumerate() {
        let Some(hit) = zbuffer[pixel][0] else {
            continue;
        };
        let (triangle, instance) = (
            &triangles[hit.triangle as usize],
            view.instance(hit.primitive),
        );
        let is_stroke = triangle.is_stroke(view);
        let distance = view.distance(if is_stroke {
            view.unpulled(hit.depth)
        } else {
            hit.depth
        });
        set(to.depths, k, || distance * view.unit as f32);
        set(to.objects, k, || {
            instance
                .source
                .object_of(instance.mesh, hit.primitive.index)
        });
        set(to.triangle_numbers, k, || {
            instance
                .source
                .number_of(instance.mesh, hit.primitive.index)
        });
        set(to.positions, k, || {
            let (origin, direction) = view.ray(pixel.as_vec2() + 0.5);
            view.to_world
                .transform_point3(origin + direction * distance)
                .into()
        });
        if !is_stroke {
            let surface = || Surface::at(view, triangle, pixel);
            set(to.normals, k, || {
                (surface().normal() * view.axis_signs).into()
            });
            let is_whole = triangle.corners.map(|corner| corner.weights) == Vec3::AXES;
            set(to.barycentrics, k, || match is_whole {
                true => surface().interpolate(Vec3::AXES).into(),
                false => precise_weights(view, instance, hit.primitive.index, pixel).into(),
            });
        }
    }
}

/// An output that was not asked for is empty, and its value is never worked out.
fn set<T>(output: &mut [T], index: usize, value: impl FnOnce() -> T) {
    if let Some(entry) = output.get_mut(index) {
        *entry = value();
    }
}
