//! The picture flags, in groups. Each group is a heading in `--help` and a table in a saved view.
//! `of` spells a shot out in full; `apply` changes only what was given.

use clap::ArgAction;
use serde::{Deserialize, Serialize};

use super::Shot;
use crate::base::choice::Choice;
use crate::base::size::Size;
use crate::shot::values::{
    OptionalColour, OptionalLight, direction, factors, number, numbers, widen,
};
use crate::{AaFilter, Antialiasing, Backend, Cull, Projection, Shading, Specular, Visibility};

fn set<T>(setting: &mut T, given: Option<T>) {
    if let Some(given) = given {
        *setting = given;
    }
}

#[derive(clap::Args, Clone, Debug, Default, Serialize, Deserialize)]
#[command(next_help_heading = "Picture")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct PictureGroup {
    /// Who draws [default: cpu]
    #[arg(long, value_name = "NAME", value_parser = Choice(Backend::ALL, Backend::name))]
    #[arg(value_delimiter = ',', action = ArgAction::Set)]
    #[serde(with = "list_of_one")]
    pub backend: Vec<Backend>,
    /// In pixels [default: 1280x720]
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// What hides what [default: auto]
    #[arg(long, value_name = "NAME", value_parser = Choice(Visibility::ALL, Visibility::name))]
    #[arg(value_delimiter = ',', action = ArgAction::Set)]
    #[serde(with = "list_of_one")]
    pub visibility: Vec<Visibility>,
    /// How surfaces are coloured [default: phong]
    #[arg(long, value_name = "NAME", value_parser = Choice(Shading::ALL, Shading::name))]
    #[arg(value_delimiter = ',', action = ArgAction::Set)]
    #[serde(with = "list_of_one")]
    pub shading: Vec<Shading>,
    /// Faces to leave out [default: none]
    #[arg(long, value_name = "SIDE", value_parser = Choice(Cull::ALL, Cull::name))]
    cull: Option<Cull>,
    /// Anti-aliasing [default: none]
    #[arg(long, value_name = "NAME", value_parser = Choice(Antialiasing::ALL, Antialiasing::name))]
    aa: Option<Antialiasing>,
    /// How supersamples are weighted [default: box]
    #[arg(long, value_name = "NAME", value_parser = Choice(AaFilter::ALL, AaFilter::name))]
    aa_filter: Option<AaFilter>,
    /// #rrggbb or transparent [default: #2b2e33]
    #[arg(long, value_name = "COLOUR")]
    background: Option<OptionalColour>,
    /// Draw the polygons' edges over the model, in black or #rrggbb
    #[arg(long, value_name = "COLOUR", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "#000000")]
    edges: Option<OptionalColour>,
    /// In a wireframe, also draw the edges that surfaces hide
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true)]
    hidden_lines: Option<bool>,
    /// The side of a point's square [default: 3]
    #[arg(long, value_name = "PIXELS", value_parser = number, allow_hyphen_values = true)]
    point_size: Option<f64>,
}

impl PictureGroup {
    pub fn of(shot: &Shot) -> Self {
        let settings = &shot.settings;
        Self {
            backend: vec![shot.backend],
            size: Some(Size {
                width: settings.width,
                height: settings.height,
            }),
            visibility: vec![settings.visibility],
            shading: vec![settings.shading],
            cull: Some(settings.cull),
            aa: Some(settings.antialiasing),
            aa_filter: Some(settings.aa_filter),
            background: Some(OptionalColour(settings.background)),
            edges: Some(OptionalColour(settings.edges)),
            hidden_lines: Some(settings.show_hidden_lines),
            point_size: Some(widen(settings.point_size)),
        }
    }

    pub fn apply(&self, shot: &mut Shot) {
        set(&mut shot.backend, self.backend.first().copied());
        let to = &mut shot.settings;
        set(&mut to.width, self.size.map(|size| size.width));
        set(&mut to.height, self.size.map(|size| size.height));
        set(&mut to.visibility, self.visibility.first().copied());
        set(&mut to.shading, self.shading.first().copied());
        set(&mut to.cull, self.cull);
        set(&mut to.antialiasing, self.aa);
        set(&mut to.aa_filter, self.aa_filter);
        set(&mut to.background, self.background.map(|colour| colour.0));
        set(&mut to.edges, self.edges.map(|colour| colour.0));
        set(&mut to.show_hidden_lines, self.hidden_lines);
        set(&mut to.point_size, self.point_size.map(|side| side as f32));
    }
}

/// A flag that some commands take a list for has one value in a saved view.
mod list_of_one {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<T: Serialize, S: Serializer>(list: &[T], to: S) -> Result<S::Ok, S::Error> {
        list.first().serialize(to)
    }

    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Vec<T>, D::Error> {
        T::deserialize(from).map(|one| vec![one])
    }
}

#[derive(clap::Args, Clone, Debug, Default, Serialize, Deserialize)]
#[command(next_help_heading = "Camera")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct CameraGroup {
    /// Where the viewer is [default: far enough to see everything]
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    eye: Option<[f64; 3]>,
    /// What is in the middle of the picture [default: the model's centre]
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    target: Option<[f64; 3]>,
    /// An axis, such as +z, or x,y,z [default: +y]
    #[arg(long, value_name = "AXIS", value_parser = direction, allow_hyphen_values = true)]
    up: Option<[f64; 3]>,
    /// Vertical field of view [default: 40]
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    fov: Option<f64>,
    /// Near clipping plane [default: from the model's bounds]
    #[arg(long, value_name = "DISTANCE", value_parser = number, allow_hyphen_values = true)]
    near: Option<f64>,
    /// Far clipping plane [default: from the model's bounds]
    #[arg(long, value_name = "DISTANCE", value_parser = number, allow_hyphen_values = true)]
    far: Option<f64>,
    /// How space is flattened [default: perspective]
    #[arg(long, value_name = "NAME", value_parser = Choice(Projection::ALL, Projection::name))]
    pub projection: Option<Projection>,
    /// An oblique projection in which depth recedes at this angle and length
    #[arg(long, value_name = "ANGLE,LENGTH", value_parser = numbers::<2>)]
    #[arg(allow_hyphen_values = true)]
    pub oblique: Option<[f64; 2]>,
    /// Move the eye to the right, off axis, as for one picture of a stereo pair
    #[arg(long, value_name = "DISTANCE", value_parser = number, allow_hyphen_values = true)]
    eye_offset: Option<f64>,
}

impl CameraGroup {
    pub fn of(shot: &Shot) -> Self {
        let camera = &shot.camera;
        Self {
            eye: camera.eye,
            target: camera.target,
            up: Some(camera.up),
            fov: Some(camera.fov),
            near: camera.near,
            far: camera.far,
            projection: Some(camera.projection),
            oblique: (camera.projection == Projection::Oblique).then_some(camera.oblique),
            eye_offset: (camera.eye_offset != 0.0).then_some(camera.eye_offset),
        }
    }

    pub fn apply(&self, shot: &mut Shot) {
        let to = &mut shot.camera;
        to.eye = self.eye.or(to.eye);
        to.target = self.target.or(to.target);
        set(&mut to.up, self.up);
        set(&mut to.fov, self.fov);
        to.near = self.near.or(to.near);
        to.far = self.far.or(to.far);
        let implied = self.oblique.map(|_| Projection::Oblique);
        set(&mut to.projection, self.projection.or(implied));
        set(&mut to.oblique, self.oblique);
        set(&mut to.eye_offset, self.eye_offset);
    }
}

#[derive(clap::Args, Clone, Debug, Default, Serialize, Deserialize)]
#[command(next_help_heading = "Lighting")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct LightingGroup {
    /// Replaces the headlight, up to 8 times: none, direction=X,Y,Z or position=X,Y,Z, then any of
    /// :colour=#rrggbb :intensity=N :attenuation=A0,A1,A2 :camera
    #[arg(long)]
    light: Vec<OptionalLight>,
    /// Light from everywhere [default: 0.15]
    #[arg(long, value_name = "AMOUNT", value_parser = number, allow_hyphen_values = true)]
    ambient: Option<f64>,
    /// Multiply ambient light by the material's Ka, not its base colour
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true)]
    use_ka: Option<bool>,
    /// The highlight's formula [default: phong]
    #[arg(long, value_name = "NAME", value_parser = Choice(Specular::ALL, Specular::name))]
    specular: Option<Specular>,
}

impl LightingGroup {
    pub fn of(shot: &Shot) -> Self {
        let settings = &shot.settings;
        Self {
            light: match &settings.lights[..] {
                [] => vec![OptionalLight(None)],
                lights => lights.iter().map(|&l| OptionalLight(Some(l))).collect(),
            },
            ambient: Some(widen(settings.ambient)),
            use_ka: Some(settings.use_ka),
            specular: Some(settings.specular),
        }
    }

    pub fn apply(&self, shot: &mut Shot) {
        let to = &mut shot.settings;
        if !self.light.is_empty() {
            to.lights = self.light.iter().filter_map(|light| light.0).collect();
        }
        set(&mut to.ambient, self.ambient.map(|amount| amount as f32));
        set(&mut to.use_ka, self.use_ka);
        set(&mut to.specular, self.specular);
    }
}

#[derive(clap::Args, Clone, Debug, Default, Serialize, Deserialize)]
#[command(next_help_heading = "Moving the model")]
#[serde(default, deny_unknown_fields)]
pub(super) struct TransformGroup {
    /// One factor, or one for each axis; a negative one mirrors
    #[arg(long, value_name = "X[,Y,Z]", value_parser = factors, allow_hyphen_values = true)]
    scale: Option<[f64; 3]>,
    /// Degrees about x, then y, then z, after scaling
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    rotate: Option<[f64; 3]>,
    /// In the model's units, after rotating
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    translate: Option<[f64; 3]>,
}

impl TransformGroup {
    pub fn of(shot: &Shot) -> Self {
        let transform = shot.settings.transform;
        Self {
            scale: Some(transform.scale),
            rotate: Some(transform.rotate),
            translate: Some(transform.translate),
        }
    }

    pub fn apply(&self, shot: &mut Shot) {
        let to = &mut shot.settings.transform;
        set(&mut to.scale, self.scale);
        set(&mut to.rotate, self.rotate);
        set(&mut to.translate, self.translate);
    }
}
