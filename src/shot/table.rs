//! The options of a picture. They are listed in `--help`, and applied, in this order.

use std::sync::{Arc, LazyLock};

use super::Shot;
use super::looks::FilterChoice;
use super::options::{Group, ShotOption as Row};
use super::stereo::{Stereo, StereoChoice};
use super::values::{Direction, Factors, Threads};
use crate::base::size::Size;
use crate::geometry::Highlight;
use crate::{Camera, Environment, Intrinsics, Projection, ToneMap};

pub(crate) static OPTIONS: LazyLock<Vec<Group>> = LazyLock::new(|| {
    let group = |heading, table, options| Group {
        heading,
        table,
        options,
    };
    vec![
        group("Picture", Some("picture"), picture()),
        group("Camera", Some("camera"), camera()),
        group("Calibrated camera", Some("calibration"), calibration()),
        group("Objects", Some("objects"), objects()),
        group("Lighting", Some("lighting"), lighting()),
        group("Moving the model", Some("transform"), transform()),
        group("Machine", None, machine()),
        group("Stereo", Some("stereo"), stereo()),
    ]
});

#[rustfmt::skip]
fn picture() -> Vec<Row> {
    vec![
        Row::field(["backend", "NAME", "Who draws [default: cpu]"],
            |shot| &mut shot.backend),
        // It comes before all that it sets, so that they override it. A view saves those instead.
        Row::new(["look", "NAME", "A set of lights and effects, which other flags override [default: plain]"],
            |_| None,
            |shot, look| shot.settings.set_look(look)).since(2),
        Row::new(["size", "WxH", "In pixels [default: 1280x720]"],
            |shot| Some(Size { width: shot.settings.width, height: shot.settings.height }),
            |shot, size| (shot.settings.width, shot.settings.height) = (size.width, size.height)),
        Row::field(["visibility", "NAME", "What hides what [default: auto]"],
            |shot| &mut shot.settings.visibility),
        Row::field(["shading", "NAME", "How surfaces are coloured [default: phong]"],
            |shot| &mut shot.settings.shading),
        Row::field(["cull", "SIDE", "Faces to leave out [default: none]"],
            |shot| &mut shot.settings.cull),
        Row::field(["aa", "NAME", "Anti-aliasing [default: none]"],
            |shot| &mut shot.settings.antialiasing),
        Row::field(["aa-filter", "NAME", "How supersamples are weighted [default: box]"],
            |shot| &mut shot.settings.aa_filter),
        Row::new(["texture-filter", "NAME", "For every texture; bilinear suits atlases, and nearest pixel art \
            [default: auto, which is as the file says, or else trilinear]"],
            |shot| shot.settings.texture_filter.map(|filter| FilterChoice(Some(filter))),
            |shot, choice| shot.settings.texture_filter = choice.0).since(2),
        Row::field(["background", "COLOUR", "#rrggbb or transparent [default: #2b2e33]"],
            |shot| &mut shot.settings.background),
        Row::field(["edges", "COLOUR", "Draw the polygons' edges over the model, in black or #rrggbb"],
            |shot| &mut shot.settings.edges).alone_means("#000000"),
        Row::field(["hidden-lines", "BOOL", "In a wireframe, also draw the edges that surfaces hide"],
            |shot| &mut shot.settings.show_hidden_lines),
        Row::field(["point-size", "PIXELS", "The side of a point's square [default: 3]"],
            |shot| &mut shot.settings.point_size),
        Row::new(["highlight", "WHAT", "Tint back faces orange; for problems, also mark open edges red, edges whose faces \
            disagree blue, and edges of over two faces magenta [default: none]"],
            |shot| Some(shot.highlight).filter(|&what| what != Highlight::None),
            |shot, what| shot.highlight = what).since(2),
    ]
}

#[rustfmt::skip]
fn camera() -> Vec<Row> {
    vec![
        Row::field(["camera", "NAME|INDEX", "One of a glTF file's own cameras"],
            |shot| &mut shot.file_camera).since(2),
        Row::new(["eye", "X,Y,Z", "Where the viewer is [default: far enough to see everything]"],
            |shot| look_at(shot)?.eye,
            |shot, eye| shot.camera.eye = Some(eye)),
        Row::new(["target", "X,Y,Z", "What is in the middle of the picture [default: the model's centre]"],
            |shot| look_at(shot)?.target,
            |shot, target| shot.camera.target = Some(target)),
        Row::new(["up", "AXIS", "An axis, such as +z, or x,y,z [default: +y; +z for STL]"],
            |shot| Some(look_at(shot)?.up).filter(|&up| shot.has_up || up != Camera::default().up).map(Direction),
            |shot, up| shot.camera.up = up.0),
        Row::new(["fov", "DEGREES", "Vertical field of view [default: 40]"],
            |shot| shot.camera.intrinsics.is_none().then_some(shot.camera.fov),
            |shot, fov| shot.camera.fov = fov),
        Row::field(["near", "DISTANCE", "Near clipping plane [default: from the model's bounds]"],
            |shot| &mut shot.camera.near),
        Row::field(["far", "DISTANCE", "Far clipping plane [default: from the model's bounds]"],
            |shot| &mut shot.camera.far),
        Row::field(["projection", "NAME", "How space is flattened [default: perspective]"],
            |shot| &mut shot.camera.projection),
        Row::new(["oblique", "ANGLE,LENGTH", "An oblique projection in which depth recedes at this angle and length"],
            |shot| (shot.camera.projection == Projection::Oblique).then_some(shot.camera.oblique),
            |shot, oblique| shot.camera.oblique = oblique),
        Row::new(["eye-offset", "DISTANCE", "Move the eye to the right, off axis, as for one picture of a stereo pair"],
            |shot| Some(shot.camera.eye_offset).filter(|&offset| offset != 0.0),
            |shot, offset| shot.camera.eye_offset = offset),
    ]
}

/// The camera, unless a matrix stands in place of its eye, target and up.
fn look_at(shot: &Shot) -> Option<&Camera> {
    shot.camera
        .world_to_camera
        .is_none()
        .then_some(&shot.camera)
}

#[rustfmt::skip]
fn calibration() -> Vec<Row> {
    vec![
        Row::new(["intrinsics", "FX,FY,CX,CY[,SKEW]", "Focal lengths and principal point in pixels, in place of --fov"],
            |shot| shot.camera.intrinsics,
            |shot, new| {
                let pixel_centre = shot.camera.intrinsics.unwrap_or(new).pixel_centre;
                shot.camera.intrinsics = Some(Intrinsics { pixel_centre, ..new });
            }).since(2),
        Row::new(["pixel-centre", "0|0.5", "Where the first pixel's centre is: 0 as in OpenCV, or 0.5 as in \
            pyrender, Open3D and PyTorch3D [default: 0]"],
            |shot| Some(shot.camera.intrinsics?.pixel_centre),
            |shot, centre| shot.camera.intrinsics.iter_mut().for_each(|lens| lens.pixel_centre = centre)).since(2),
        Row::field(["world-to-camera", "MATRIX", "A rigid motion as 12 or 16 numbers by rows, in place of --eye, --target and --up"],
            |shot| &mut shot.camera.world_to_camera).since(2),
        Row::field(["camera-axes", "NAME", "The axes of that matrix and of normals: y down and z ahead, or y up and \
            z back [default: opencv with a matrix, else opengl]"],
            |shot| &mut shot.camera.axes).since(2),
    ]
}

#[rustfmt::skip]
fn objects() -> Vec<Row> {
    vec![
        Row::field(["hide", "PATTERN", "Leave out the objects of this name, which may hold * and ?, or the one of id #N; repeatable"],
            |shot| Arc::make_mut(&mut shot.selection.hide)).since(2),
        Row::field(["only", "PATTERN", "Leave out all other objects; repeatable"],
            |shot| Arc::make_mut(&mut shot.selection.only)).since(2),
        Row::field(["section", "PLANE", "Cut away one side of the model: +y from its middle, -x=1.5 from a coordinate, \
            or A,B,C,D where Ax + By + Cz > D"],
            |shot| &mut shot.selection.section).since(2),
        Row::new(["explode", "AMOUNT", "Move the objects apart; 1 doubles each one's distance from the middle"],
            |shot| Some(shot.selection.explode).filter(|&amount| amount != 0.0),
            |shot, amount| shot.selection.explode = amount).since(2),
    ]
}

#[rustfmt::skip]
fn lighting() -> Vec<Row> {
    vec![
        Row::field(["light", "LIGHT", "Replaces the headlight, up to 8 times: none, direction=X,Y,Z or \
            position=X,Y,Z, then any of :colour=#rrggbb :intensity=N :attenuation=A0,A1,A2 :camera"],
            |shot| &mut shot.settings.lights),
        Row::field(["ambient", "AMOUNT", "Light from everywhere [default: 0.15]"],
            |shot| &mut shot.settings.ambient),
        Row::new(["environment", "NAME|FILE", "Light from all round, in place of --ambient: none, studio, or a \
            panorama in an .hdr or .exr file [default: auto, which is studio for metallic-roughness \
            materials unless --light is given]"],
            |shot| Some(shot.settings.environment.clone()).filter(|given| *given != Environment::Auto),
            |shot, environment| shot.settings.environment = environment).since(2),
        Row::new(["exposure", "STOPS", "Each stop doubles the light on lit surfaces [default: 0]"],
            |shot| Some(shot.settings.exposure).filter(|&stops| stops != 0.0),
            |shot, stops| shot.settings.exposure = stops).since(2),
        Row::new(["tone-map", "NAME", "Whether bright light is clipped, or rolls off as in Khronos PBR Neutral [default: none]"],
            |shot| Some(shot.settings.tone_map).filter(|&map| map != ToneMap::None),
            |shot, map| shot.settings.tone_map = map).since(2),
        Row::field(["use-ka", "BOOL", "Multiply ambient light by the material's Ka, not its base colour"],
            |shot| &mut shot.settings.use_ka),
        Row::field(["specular", "NAME", "The highlight's formula [default: phong]"],
            |shot| &mut shot.settings.specular),
        Row::new(["shadows", "BOOL", "The lights cast soft shadows"],
            |shot| shot.settings.shadows.then_some(true),
            |shot, on| shot.settings.shadows = on).since(2),
        Row::new(["occlusion", "BOOL", "Creases and hollows get less ambient light"],
            |shot| shot.settings.occlusion.then_some(true),
            |shot, on| shot.settings.occlusion = on).since(2),
        Row::new(["floor", "BOOL", "An unseen floor under the model takes its shadows"],
            |shot| shot.settings.floor.then_some(true),
            |shot, on| shot.settings.floor = on).since(2),
    ]
}

#[rustfmt::skip]
fn transform() -> Vec<Row> {
    vec![
        Row::new(["scale", "X[,Y,Z]", "One factor, or one for each axis; a negative one mirrors"],
            |shot| Some(Factors(shot.settings.transform.scale)),
            |shot, scale| shot.settings.transform.scale = scale.0),
        Row::field(["rotate", "X,Y,Z", "Degrees about x, then y, then z, after scaling"],
            |shot| &mut shot.settings.transform.rotate),
        Row::field(["translate", "X,Y,Z", "In the model's units, after rotating"],
            |shot| &mut shot.settings.transform.translate),
    ]
}

#[rustfmt::skip]
fn machine() -> Vec<Row> {
    vec![
        Row::new(["threads", "N", "For cpu [default: one for each core]"],
            |shot| shot.options.threads.map(Threads),
            |shot, threads| shot.options.threads = Some(threads.0)),
        Row::new(["simd", "LEVEL", "For cpu: auto, none, or a level that `rasterlab adapters` lists"],
            |shot| shot.options.simd.clone(),
            |shot, level| shot.options.simd = Some(level).filter(|level| level != "auto")),
        Row::field(["adapter", "INDEX|NAME", "For compute and hardware: an index or part of a name from `rasterlab adapters`"],
            |shot| &mut shot.options.adapter),
    ]
}

#[rustfmt::skip]
fn stereo() -> Vec<Row> {
    vec![
        Row::new(["stereo", "MODE", "Draw for both eyes"],
            |shot| Some(StereoChoice::of(shot.stereo)),
            |shot, choice| shot.stereo = choice.over(shot.stereo)),
        Row::new(["eye-distance", "DISTANCE", "Between the eyes; negative for cross-eyed viewing \
            [default: 1/30 of the way to the target]"],
            |shot| shot.stereo?.eye_distance,
            |shot, apart| shot.stereo = shot.stereo.map(|old| Stereo { eye_distance: Some(apart), ..old })),
    ]
}
