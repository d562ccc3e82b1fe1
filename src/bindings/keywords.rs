//! The table of a shot's options, as Python's keywords.

use std::sync::LazyLock;

use glam::{DAffine3, DMat4};

use crate::base::error::require;
use crate::base::toml_file::unknown;
use crate::shot::Shot;
use crate::shot::options::{OPTIONS, ShotOption};
use crate::shot::values::Form;
use crate::{CameraAxes, Error, Intrinsics, Projection, Result, Scene};

struct Keyword {
    name: String,
    option: &'static ShotOption,
    is_cameras: bool,
}

static KEYWORDS: LazyLock<Vec<Keyword>> = LazyLock::new(|| {
    let of_each_group = OPTIONS.iter().flat_map(|group| {
        // Python takes a file's camera from its model, as a camera like any other.
        let options = group.options.iter().filter(|one| one.name != "camera");
        options.map(|option| Keyword {
            name: option.name.replace('-', "_").replace("centre", "center"),
            option,
            is_cameras: option.name == "size"
                || matches!(group.table, Some("camera" | "calibration")),
        })
    });
    of_each_group.collect()
});

/// Each keyword, and whether it describes the camera.
pub fn keywords() -> impl Iterator<Item = (&'static str, bool)> {
    (KEYWORDS.iter()).map(|keyword| (keyword.name.as_str(), keyword.is_cameras))
}

/// The camera matrix and the world-to-camera matrix, by rows, in OpenCV's axes and pixels.
pub type OpenCvMatrices = ([[f64; 3]; 3], [[f64; 4]; 4]);

/// A shot, made from keywords.
#[derive(Clone)]
pub struct Options(pub(super) Shot);

impl Options {
    /// Each value is the text that its flag takes. An error starts with the keyword at fault.
    pub fn new(given: &[(String, String)]) -> Result<Self> {
        let mut found = Vec::new();
        for (name, text) in given {
            let index = KEYWORDS.iter().position(|keyword| keyword.name == *name);
            let names = keywords().map(|(name, _)| name);
            let index = index.ok_or_else(|| Error::Invalid(unknown("keyword", name, names)))?;
            match (KEYWORDS[index].option.form, text.as_str()) {
                // A flag that stands for some other value, as `--edges` does, has no "false".
                (Form::Switch(value), "false") if value != "true" => {}
                (Form::Switch(value), "true") | (_, value) => found.push((index, value.to_owned())),
            }
        }
        found.sort_by_key(|&(index, _)| index);
        let (indices, flags): (Vec<_>, Vec<_>) = (found.into_iter())
            .map(|(index, text)| (index, (KEYWORDS[index].option.name, text)))
            .unzip();

        let with_first = |count: usize| Shot::default().with(&flags[..count]);
        with_first(flags.len()).map(Self).map_err(|error| {
            let message = error.to_string();
            let fails_alike = |&last: &usize| {
                with_first(last + 1).is_err_and(|other| other.to_string() == message)
            };
            let culprit = (0..flags.len()).find(fails_alike).unwrap_or_default();
            let name = &KEYWORDS[indices[culprit]].name;
            Error::Invalid(format!("{name}: {}", without_flags(message)))
        })
    }

    /// The picture's width and height.
    pub fn size(&self) -> (u32, u32) {
        (self.0.settings.width, self.0.settings.height)
    }

    /// The keywords that make this camera again, leaving out those that are at their defaults.
    pub fn of_camera(&self) -> Vec<(&'static str, String)> {
        let (defaults, mut found) = (Shot::default(), Vec::new());
        for Keyword { name, option, .. } in KEYWORDS.iter().filter(|one| one.is_cameras) {
            let value = option.get(&self.0);
            if let Some(value) = value.filter(|value| Some(value) != option.get(&defaults).as_ref())
            {
                found.extend(
                    option
                        .texts_of(&value)
                        .into_iter()
                        .map(|text| (name.as_str(), text)),
                );
            }
        }
        found
    }

    /// See [`Camera::framed`](crate::Camera::framed).
    pub fn framed(&self, scene: &Scene) -> Result<Self> {
        let mut framed = self.clone();
        framed.0.camera = self.0.camera.framed(scene, &self.0.settings)?;
        Ok(framed)
    }

    /// See [`Camera::turned`](crate::Camera::turned).
    pub fn turned(&self, degrees: f64) -> Result<Self> {
        require!(degrees.is_finite(), "degrees must be finite, not {degrees}");
        require!(
            self.0.camera.world_to_camera.is_none(),
            "only a camera with an eye and a target can be turned about that target"
        );
        let mut turned = self.clone();
        turned.0.camera = self.0.camera.turned(degrees);
        Ok(turned)
    }

    /// The camera, whichever way it was given.
    pub fn opencv_matrices(&self) -> Result<OpenCvMatrices> {
        let Shot {
            camera, settings, ..
        } = &self.0;
        require!(
            camera.projection == Projection::Perspective && camera.eye_offset == 0.0,
            "only a perspective camera with no eye_offset has OpenCV's matrices"
        );
        let lens = camera.intrinsics.unwrap_or_else(|| {
            let [width, height] = [settings.width, settings.height].map(f64::from);
            let focal = height / 2.0 / camera.half_height();
            Intrinsics::new(focal, focal, (width - 1.0) / 2.0, (height - 1.0) / 2.0)
        });
        let [fx, fy] = lens.focal;
        let [cx, cy] = lens.principal_point.map(|at| at - lens.pixel_centre);
        let pose = camera.pose(&Scene::default(), settings)?;
        let to_camera = DAffine3::from_scale(CameraAxes::OpenCv.signs())
            * DAffine3::from_mat3_translation(pose.axes, pose.eye).inverse();
        Ok((
            [[fx, lens.skew, cx], [0.0, fy, cy], [0.0, 0.0, 1.0]],
            DMat4::from(to_camera).transpose().to_cols_array_2d(),
        ))
    }
}

/// A message with keywords where it cited flags.
pub(super) fn without_flags(message: String) -> String {
    KEYWORDS.iter().rev().fold(message, |message, keyword| {
        message.replace(&format!("--{}", keyword.option.name), &keyword.name)
    })
}
