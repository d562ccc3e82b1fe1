//! The keyframe file.

use std::ops::Range;
use std::path::Path;

use glam::DVec3;
use serde::Deserialize;
use toml::Spanned;

use super::{CameraTracks, Keyframes, LightTracks, ObjectTracks};
use crate::animate::Timing;
use crate::animate::track::{Direction, Easing, Interpolation, Key, Track};
use crate::base::error::require;
use crate::base::srgb;
use crate::base::toml_file::TomlFile;
use crate::scene::MAX_LIGHTS;
use crate::{Camera, Error, Light, LightSource, Result, Scene};

const VERSION: i64 = 1;
const MAX_OBJECTS: usize = 256;
/// Far beyond any model, and small enough that steps between keys cannot overflow.
const MAX_MAGNITUDE: f64 = 1e30;

type Triple = [f64; 3];
/// A value that a key may give.
type Given<T> = Option<Spanned<T>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    fps: Given<f64>,
    #[serde(default, rename = "loop")]
    loops: bool,
    #[serde(default)]
    interpolation: Interpolation,
    camera: Option<CameraTable>,
    #[serde(default)]
    light: Vec<Spanned<LightTable>>,
    #[serde(default)]
    object: Vec<Spanned<ObjectTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CameraTable {
    interpolation: Option<Interpolation>,
    keys: Vec<CameraKey>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LightTable {
    interpolation: Option<Interpolation>,
    attenuation: Option<[f32; 3]>,
    #[serde(default)]
    camera: bool,
    keys: Vec<LightKey>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ObjectTable {
    interpolation: Option<Interpolation>,
    model: Given<String>,
    #[serde(default)]
    keys: Vec<ObjectKey>,
}

/// A key of any kind.
trait Timed {
    fn time(&self) -> &Spanned<f64>;
    fn easing(&self) -> Easing;
}

/// Declares a kind of key. serde's `flatten` would lose the places that errors need.
macro_rules! key {
    ($name:ident { $($(#[$meta:meta])* $field:ident: $type:ty),+ }) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct $name {
            time: Spanned<f64>,
            #[serde(default)]
            easing: Easing,
            $($(#[$meta])* $field: Given<$type>,)+
        }

        impl Timed for $name {
            fn time(&self) -> &Spanned<f64> {
                &self.time
            }

            fn easing(&self) -> Easing {
                self.easing
            }
        }
    };
}
key!(CameraKey {
    eye: Triple,
    target: Triple,
    up: Triple,
    fov: f64,
    turn: f64
});
key!(LightKey {
    position: Triple,
    direction: Triple,
    #[serde(alias = "color")]
    colour: String,
    intensity: f64
});
key!(ObjectKey {
    scale: Scale,
    rotate: Triple,
    translate: Triple
});

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "a scale is one number, or three as in [1, 2, 1]"
)]
enum Scale {
    Uniform(f64),
    ByAxis(Triple),
}

impl Keyframes {
    /// Reads a keyframe file. `load_model` is given the name of each model that it adds.
    pub fn load(path: &Path, load_model: &dyn Fn(&str) -> Result<Scene>) -> Result<Self> {
        let source = TomlFile::open(path)?;
        let file: File = source.parse(VERSION)?;
        let reader = Reader {
            duration: file.duration(&source)?,
            source: &source,
            file: &file,
        };
        let fps = (file.fps.as_ref()).map(|fps| reader.check(fps, |&fps| Timing::new(1, fps)));
        let camera = file.camera.as_ref().map(|table| reader.camera(table));
        let lights = file.light.iter().map(|table| reader.light(table));
        let mut keyframes = Self {
            fps: fps.transpose()?.map(Timing::fps),
            loops: file.loops,
            duration: reader.duration,
            camera: camera.transpose()?.unwrap_or_default(),
            lights: lights.collect::<Result<_>>()?,
            ..Self::default()
        };
        reader.check_counts()?;
        for table in file.object.iter().map(Spanned::get_ref) {
            let tracks = reader.object(table)?;
            match &table.model {
                Some(name) => {
                    let scene = reader.check(name, |name| load_model(name))?;
                    keyframes.props.push((scene, tracks));
                }
                None => keyframes.subject = tracks,
            }
        }
        Ok(keyframes)
    }
}

impl File {
    /// The time of the last key, once all the times are known to be in order.
    fn duration(&self, source: &TomlFile) -> Result<f64> {
        let camera = self.camera.iter().map(|t| last_time(source, &t.keys));
        let lights = (self.light.iter()).map(|t| last_time(source, &t.get_ref().keys));
        let objects = (self.object.iter()).map(|t| last_time(source, &t.get_ref().keys));
        let ends: Vec<f64> = camera.chain(lights).chain(objects).collect::<Result<_>>()?;
        let empty = || source.error(0..0, "there is no [camera], [[light]] or [[object]] here");
        ends.into_iter().reduce(f64::max).ok_or_else(empty)
    }
}

fn last_time(source: &TomlFile, keys: &[impl Timed]) -> Result<f64> {
    let mut last = None;
    for key in keys {
        let time = *key.time().get_ref();
        let fault = match last {
            _ if !(0.0..=MAX_MAGNITUDE).contains(&time) => {
                format!("a time is in seconds, from 0 on, unlike {time:?}")
            }
            Some(last) if time <= last => {
                format!("the keys are out of order: time {time} is not later than {last}")
            }
            _ => {
                last = Some(time);
                continue;
            }
        };
        return Err(source.error(key.time().span(), fault));
    }
    Ok(last.unwrap_or(0.0))
}

/// Turns tables into tracks, and blames each fault on its place in the file.
struct Reader<'a> {
    source: &'a TomlFile,
    file: &'a File,
    duration: f64,
}

impl Reader<'_> {
    fn check<V, T>(&self, given: &Spanned<V>, convert: impl Fn(&V) -> Result<T>) -> Result<T> {
        convert(given.get_ref()).map_err(|cause| self.source.error(given.span(), cause))
    }

    fn check_counts(&self) -> Result<()> {
        let File { light, object, .. } = self.file;
        let refuse = |span: Option<Range<usize>>, fault: String| {
            span.map_or(Ok(()), |span| Err(self.source.error(span, fault)))
        };
        refuse(
            light.get(MAX_LIGHTS).map(Spanned::span),
            format!("this light is over the limit of {MAX_LIGHTS}"),
        )?;
        refuse(
            object.get(MAX_OBJECTS).map(Spanned::span),
            format!("this object is over the limit of {MAX_OBJECTS}"),
        )?;
        let mut unnamed = object.iter().filter(|t| t.get_ref().model.is_none());
        refuse(
            unnamed.nth(1).map(Spanned::span),
            "this object needs a `model`; only one can be the command's own model".into(),
        )
    }

    /// The track of those keys that give `field`.
    fn track<K: Timed, V, T>(
        &self,
        (keys, interpolation): (&[K], Option<Interpolation>),
        field: impl Fn(&K) -> &Given<V>,
        convert: impl Fn(&V) -> Result<T>,
    ) -> Result<Track<T>> {
        let read = |key: &K| {
            let value = self.check(field(key).as_ref()?, &convert);
            Some(value.map(|value| Key {
                time: *key.time().get_ref(),
                value,
                easing: key.easing(),
            }))
        };
        let keys: Vec<Key<T>> = keys.iter().filter_map(read).collect::<Result<_>>()?;
        let span = keys.first().zip(keys.last()).map(|(a, b)| b.time - a.time);
        Ok(Track {
            keys,
            interpolation: interpolation.unwrap_or(self.file.interpolation),
            wraps: self.file.loops && span == Some(self.duration),
        })
    }

    fn camera(&self, table: &CameraTable) -> Result<CameraTracks> {
        let keys = (&table.keys[..], table.interpolation);
        let fov = |&fov: &f64| {
            let camera = Camera::default();
            Camera { fov, ..camera }.validate().map(|()| fov)
        };
        Ok(CameraTracks {
            eye: self.track(keys, |key| &key.eye, vector)?,
            target: self.track(keys, |key| &key.target, vector)?,
            up: self.track(keys, |key| &key.up, direction)?,
            fov: self.track(keys, |key| &key.fov, fov)?,
            turn: self.track(keys, |key| &key.turn, number)?,
        })
    }

    fn light(&self, table: &Spanned<LightTable>) -> Result<LightTracks> {
        let base = self.check(table, |table| {
            let has_position = table.keys.iter().any(|key| key.position.is_some());
            require!(
                has_position != table.keys.iter().any(|key| key.direction.is_some()),
                "a light's keys give either a `position` or a `direction`"
            );
            let mut light = Light::new(LightSource::Position([0.0; 3]));
            light.attenuation = table.attenuation.unwrap_or(light.attenuation);
            light.follows_camera = table.camera;
            light.validate().map(|()| light)
        })?;
        let keys = (&table.get_ref().keys[..], table.get_ref().interpolation);
        let colour = |text: &String| Ok(srgb::decode_rgb(srgb::parse_hex(text)?).as_dvec3());
        let intensity = |&amount: &f64| {
            let intensity = amount as f32;
            Light { intensity, ..base }.validate().map(|()| amount)
        };
        Ok(LightTracks {
            base,
            position: self.track(keys, |key| &key.position, vector)?,
            direction: self.track(keys, |key| &key.direction, direction)?,
            colour: self.track(keys, |key| &key.colour, colour)?,
            intensity: self.track(keys, |key| &key.intensity, intensity)?,
        })
    }

    fn object(&self, table: &ObjectTable) -> Result<ObjectTracks> {
        let keys = (&table.keys[..], table.interpolation);
        let scale = |scale: &Scale| match scale {
            Scale::Uniform(factor) => number(factor).map(DVec3::splat),
            Scale::ByAxis(factors) => vector(factors),
        };
        let rotation = |degrees: &Triple| vector(degrees).map(|_| super::rotation_of(*degrees));
        Ok(ObjectTracks {
            scale: self.track(keys, |key| &key.scale, scale)?,
            rotate: self.track(keys, |key| &key.rotate, rotation)?,
            translate: self.track(keys, |key| &key.translate, vector)?,
        })
    }
}

fn number(&value: &f64) -> Result<f64> {
    require!(
        value.abs() <= MAX_MAGNITUDE,
        "{value:?} is not a number within {MAX_MAGNITUDE:e} of 0"
    );
    Ok(value)
}

fn vector([x, y, z]: &Triple) -> Result<DVec3> {
    Ok(DVec3::new(number(x)?, number(y)?, number(z)?))
}

fn direction(triple: &Triple) -> Result<Direction> {
    let direction = Some(vector(triple)?).filter(|vector| vector.try_normalize().is_some());
    (direction.map(Direction)).ok_or_else(|| Error::Data("a direction cannot be zero".into()))
}
