//! Animations: keys for the nodes' transforms and weights, and the values between them.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DVec3, DVec4};
use gltf_json::animation::{Interpolation, Property};
use gltf_json::{self as json, Index};

use super::Outcome;
use super::data::Data;
use super::document::{self, item, valid};
use super::nodes::{NodeState, rotation};
use crate::base::memory;
use crate::load::Clip;

/// One property of one node, through time.
pub(super) struct Channel {
    node: usize,
    property: Property,
    interpolation: Interpolation,
    /// In seconds; never empty.
    times: Arc<Vec<f32>>,
    /// `width` numbers for each key. A cubic spline's key has three such: the tangent that comes
    /// in, the value, and the tangent that goes out.
    values: Arc<Vec<f32>>,
    width: usize,
}

/// Each of the file's animations, with its channels.
pub(super) fn read(data: &Data) -> Outcome<(Vec<Clip>, Vec<Vec<Channel>>)> {
    // Channels often share their times.
    let mut lists = HashMap::<usize, Arc<Vec<f32>>>::new();
    let mut numbers = |index: Index<json::Accessor>| -> Outcome<_> {
        if let Some(known) = lists.get(&index.value()) {
            return Ok(known.clone());
        }
        let numbers = Arc::new(data.accessor(index)?.numbers()?);
        lists.insert(index.value(), numbers.clone());
        Ok(numbers)
    };
    let read_one = |animation: &document::Animation| -> Outcome<_> {
        let mut channels = Vec::new();
        for channel in &animation.channels {
            // Any other target is an extension's, which has its own warning.
            let (Some(node), Some(property)) = (channel.target.node, valid(&channel.target.path))
            else {
                continue;
            };
            item(&data.document.nodes, node, "node")?;
            let sampler = item(&animation.samplers, channel.sampler, "animation sampler")?;
            let interpolation = valid(&sampler.interpolation).unwrap_or(Interpolation::Linear);
            let (times, values) = (numbers(sampler.input)?, numbers(sampler.output)?);
            let rows = times.len()
                * if interpolation == Interpolation::CubicSpline {
                    3
                } else {
                    1
                };
            let width = match property {
                Property::Translation | Property::Scale => 3,
                Property::Rotation => 4,
                Property::MorphTargetWeights => values.len() / rows.max(1),
            };
            if rows * width == 0 || values.len() < rows * width {
                data.warn("an animation channel with too few keys or values is left out");
                continue;
            }
            data.spend(width)?;
            memory::push(
                &mut channels,
                Channel {
                    node,
                    property,
                    interpolation,
                    times,
                    values,
                    width,
                },
            )?;
        }
        let ends = channels.iter().filter_map(|channel| channel.times.last());
        let duration = ends.fold(0.0, |longest, &end| f64::max(longest, end.into()));
        Ok((
            Clip {
                name: animation.name.clone().unwrap_or_default(),
                duration,
            },
            channels,
        ))
    };
    data.document.animations.iter().map(read_one).collect()
}

impl Channel {
    /// Gives its node the value at a time. Before the first key and after the last, that key's holds.
    pub fn apply(&self, time: f64, states: &mut [NodeState]) {
        let (state, value) = (&mut states[self.node], self.sample(time));
        match self.property {
            Property::Translation => state.translation = DVec3::from_slice(&value),
            Property::Scale => state.scale = DVec3::from_slice(&value),
            Property::Rotation => state.rotation = rotation(DVec4::from_slice(&value)),
            Property::MorphTargetWeights => {
                return state.weights = value.iter().map(|&weight| weight as f32).collect();
            }
        }
        state.matrix = None;
    }

    fn sample(&self, time: f64) -> Vec<f64> {
        // Keys are f32, so a time that is typed as a key's must be rounded like it to reach it.
        let passed = self.times.partition_point(|&key| key <= time as f32);
        let (before, after) = (passed.saturating_sub(1), passed.min(self.times.len() - 1));
        let [start, end] = [before, after].map(|key| f64::from(self.times[key]));
        let span = end - start;
        let t = if span > 0.0 {
            ((time - start) / span).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let number = |row: usize, k: usize| f64::from(self.values[row * self.width + k]);
        let mix = |terms: &[(usize, f64)]| {
            let sum = |k| {
                terms
                    .iter()
                    .map(|&(row, share)| number(row, k) * share)
                    .sum()
            };
            (0..self.width).map(sum).collect()
        };
        match self.interpolation {
            Interpolation::Step => mix(&[(before, 1.0)]),
            Interpolation::Linear if self.property == Property::Rotation => {
                let [from, to] = [before, after]
                    .map(|key| rotation([0, 1, 2, 3].map(|k| number(key, k)).into()));
                from.slerp(to, t).to_array().into()
            }
            Interpolation::Linear => mix(&[(before, 1.0 - t), (after, t)]),
            // Hermite's basis.
            Interpolation::CubicSpline => mix(&[
                (3 * before + 1, (1.0 + 2.0 * t) * (1.0 - t) * (1.0 - t)),
                (3 * before + 2, span * t * (1.0 - t) * (1.0 - t)),
                (3 * after + 1, t * t * (3.0 - 2.0 * t)),
                (3 * after, span * t * t * (t - 1.0)),
            ]),
        }
    }
}
