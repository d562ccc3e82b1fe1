//! Light from an environment at sixteen points, as in `reference::environment`.

use fearless_simd::prelude::*;
use glam::{Mat3, Vec4};

use super::{Looks, Points, dot, fifth_power, fused, lerp, metallic_roughness};
use crate::render::ViewEnvironment;
use crate::render::cpu::Context;
use crate::render::cpu::lanes::{
    Floats, Ints, LANES, Lanes, MultiplyAdd, Vectors, at_least, each, floats,
};
use crate::render::cpu::level::dispatch;
use crate::render::cpu::shade::job::Job;
use crate::render::cpu::shade::light::LitPoints;
use crate::render::cpu::shuffle::{self, Float4, permute};
use crate::scene::environment::{Irradiance, LEVELS};

/// The look-up of what a job's pixels mirror.
#[derive(Default)]
pub(super) struct Reflection {
    /// For the two nearest roughnesses, and in each for two rows: the left texel of a pair.
    rows: [[Lanes<i32>; 2]; 2],
    /// For each texel of those pairs.
    weights: [[[Lanes<f32>; 2]; 2]; 2],
    light: [Float4; LANES],
}

impl Reflection {
    #[inline(always)]
    fn light<S: Simd>(&self, simd: S) -> Vectors<S> {
        let [r, g, b, _] = shuffle::load(simd, &self.light);
        Vectors([r, g, b])
    }

    /// A pixel at a time, with its red, green and blue in one register. Transposing eight texels
    /// for each pixel would cost more than all the arithmetic.
    #[inline(always)]
    fn filter(&mut self, texels: &[Vec4]) {
        let last = texels[2..].len();
        for (lane, light) in self.light.iter_mut().enumerate() {
            let [sharp, blurred] = each!(level < 2 => {
                let [below, above] = each!(row < 2 => {
                    let pair = &texels[(self.rows[level][row].0[lane] as u32 as usize).min(last)..][..2];
                    let weights = &self.weights[level][row];
                    pair[0] * weights[0].0[lane] + pair[1] * weights[1].0[lane]
                });
                below + above
            });
            *light = (sharp + blurred).into();
        }
    }
}

/// Fills in the reflection of each of `points`, whose directions are set.
pub(super) fn reflections(
    context: &Context,
    environment: &ViewEnvironment,
    looks: &Looks,
    jobs: &[Job],
    points: &mut [Points],
) {
    let reflections = &environment.light.reflections;
    let (mut firsts, mut sides) = (Lanes::<i32>::default(), Lanes::<i32>::default());
    for (k, level) in reflections.levels.iter().enumerate() {
        (firsts.0[k], sides.0[k]) = (level.first_texel as i32, level.side as i32);
    }
    let turn = Some(&environment.from_view).filter(|&&turn| turn != Mat3::IDENTITY);
    dispatch!(context.level, simd => for (job, points) in jobs.iter().zip(&mut *points) {
        locate(looks.roughness(simd, job), turn, [&firsts, &sides], points);
    });
    dispatch!(context.level, _simd => for points in points.iter_mut() {
        points.reflection.filter(&reflections.texels);
    });
}

#[inline(always)]
fn locate<S: Simd>(
    roughness: Floats<S>,
    turn: Option<&Mat3>,
    [firsts, sides]: [&Lanes<i32>; 2],
    points: &mut Points,
) {
    let simd = roughness.simd;
    let (n, v) = (
        Vectors::get(simd, &points.normal),
        Vectors::get(simd, &points.to_viewer),
    );
    let mut direction = lerp(n * (dot(n, v) * 2.0) - v, n, roughness * roughness);
    if let Some(turn) = turn {
        direction = direction.transformed(turn);
    }
    let point = to_square(direction);

    let level = roughness * (LEVELS - 1) as f32;
    let smoother = level.to_int::<Ints<S>>().min(LEVELS as i32 - 2);
    let shares = [floats(smoother + 1) - level, level - floats(smoother)];
    each!(k < 2 => {
        let [first, side] = each!(table < 2 => permute([firsts, sides][table].get(simd), smoother + k as i32));
        let half = floats(side) * 0.5;
        let position = each!(axis < 2 => point[axis].times_plus(half, half + 0.5));
        let corner = each!(axis < 2 => position[axis].floor());
        let below = first + corner[1].times_plus(floats(side + 2), corner[0]).to_int::<Ints<S>>();
        points.reflection.rows[k] = [below.into(), (below + side + 2).into()];

        let upper = shares[k] * (position[1] - corner[1]);
        points.reflection.weights[k] = each!(row < 2 => {
            let share = [shares[k] - upper, upper][row];
            let right = share * (position[0] - corner[0]);
            [(share - right).into(), right.into()]
        });
    });
}

/// As `octahedral::to_square`. What is not a number goes to a corner, the same at every SIMD level.
#[inline(always)]
fn to_square<S: Simd>(Vectors([x, y, z]): Vectors<S>) -> [Floats<S>; 2] {
    let scale = at_least(x.abs() + y.abs() + z.abs(), f32::MIN_POSITIVE).recip();
    let point = [x * scale, y * scale];
    each!(k < 2 => {
        let folded = (-point[1 - k].abs() + 1.0).copysign(point[k]);
        at_least(z.simd_lt(0.0).select(folded, point[k]), -1.0)
    })
}

#[inline(always)]
fn irradiance<S: Simd>(Irradiance(channels): &Irradiance, Vectors(n): Vectors<S>) -> Vectors<S> {
    let [x, y, z] = n;
    Vectors(each!(k < 3 => {
        let (linear, square) = (channels[k].linear, &channels[k].square);
        let [a, b, c] = [square.x_axis, square.y_axis, square.z_axis];
        // The square part is symmetric, so each mixed term is taken once and doubled.
        let of_x = x.times_plus(a.x, y.times_plus(2.0 * a.y, z.times_plus(2.0 * a.z, linear.x)));
        let of_y = y.times_plus(b.y, z.times_plus(2.0 * b.z, linear.y));
        let of_z = z.times_plus(c.z, linear.z);
        at_least(x.times_plus(of_x, y.times_plus(of_y, z.times_plus(of_z, channels[k].mean))), 0.0)
    }))
}

#[inline(always)]
fn mean_grazing<S: Simd>(point: &LitPoints<S>, roughness: Floats<S>) -> Floats<S> {
    let t = -dot(point.normal, point.to_viewer).abs() + 1.0;
    (roughness * 0.5).times_plus(t * t, fifth_power(t))
        / (roughness * roughness).times_plus(13.5, 1.0)
}

#[inline(always)]
pub(super) fn on_metallic_roughness<S: Simd>(
    environment: &ViewEnvironment,
    here: &metallic_roughness::Points<S>,
    point: &LitPoints<S>,
    reflection: &Reflection,
) -> Vectors<S> {
    let mirrored = reflection.light(here.roughness.simd);
    let scattered = here.scattered * irradiance(&environment.irradiance, point.normal);
    lerp(
        fused(here.head_on, mirrored, scattered),
        mirrored,
        mean_grazing(point, here.roughness),
    )
}

/// For a surface that scatters one colour and has a highlight of another.
#[inline(always)]
pub(super) fn on_phong<S: Simd>(
    environment: &ViewEnvironment,
    looks: &Looks,
    [scattered, highlight]: [Vectors<S>; 2],
    point: &LitPoints<S>,
    reflection: &Reflection,
) -> Vectors<S> {
    let (simd, gloss) = (point.shininess.simd, looks.gloss);
    let diffuse = scattered * irradiance(&environment.irradiance, point.normal);
    if !looks.mirrors() {
        return diffuse;
    }
    let share = lerp(
        highlight * Floats::splat(simd, gloss.head_on),
        Vectors::splat(simd, [gloss.edge_on; 3]),
        mean_grazing(point, Floats::splat(simd, gloss.roughness)),
    );
    fused(share, reflection.light(simd), diffuse)
}
