//! The default scene's nodes as objects that share their meshes.

use glam::{DAffine3, DVec3, DVec4};
use gltf_json::{self as json, Index};

use super::data::Data;
use super::document::{Document, Instancing, Node, item};
use super::mesh::Mesh;
use super::nodes::{Tree, rotation};
use super::rig::set_pose;
use super::{Outcome, ensure};
use crate::base::memory;
use crate::load::LONGEST_NAME;
use crate::scene::MAX_OBJECTS;
use crate::{Object, Scene};

/// A node with a mesh, at one place in the tree: what becomes an object.
#[derive(Clone, Copy)]
pub(super) struct Actor {
    pub place: usize,
    pub node: usize,
    pub mesh: usize,
    /// `None` unless the mesh has joints too.
    pub skin: Option<usize>,
}

fn instancing(node: &Node) -> Option<&Instancing> {
    node.extensions.as_ref()?.instancing.as_ref()
}

/// In the order of their objects. This refuses too many before any mesh is read.
pub(super) fn actors(data: &Data, tree: &Tree) -> Outcome<Vec<Actor>> {
    let (document, mut actors, mut instances) = (&data.document, Vec::new(), 0u64);
    for (place, node) in tree.shown().iter().map(|place| place.node).enumerate() {
        let Node {
            mesh: Some(mesh),
            skin,
            ..
        } = document.nodes[node]
        else {
            continue;
        };
        item(&document.meshes, mesh, "mesh")?;
        skin.map(|skin| item(&document.skins, skin, "skin"))
            .transpose()?;
        let first =
            instancing(&document.nodes[node]).and_then(|copies| copies.attributes.values().next());
        let count = first
            .map(|index| item(&document.accessors, index.value(), "accessor"))
            .transpose()?;
        instances = instances.saturating_add(count.map_or(1, |accessor| accessor.count.0));
        ensure!(
            instances <= MAX_OBJECTS as u64,
            "the scene is over the limit of 1,000,000 objects, counting every instance"
        );
        memory::push(
            &mut actors,
            Actor {
                place,
                node,
                mesh,
                skin,
            },
        )?;
    }
    Ok(actors)
}

/// For a node with `EXT_mesh_gpu_instancing`, where each instance is in the node's coordinates.
pub(super) fn instance_poses(data: &Data, node: usize) -> Outcome<Option<Vec<DAffine3>>> {
    let Some(Instancing { attributes }) = instancing(&data.document.nodes[node]) else {
        return Ok(None);
    };
    let open = |index: Option<&Index<json::Accessor>>| {
        index.map(|&index| data.accessor(index)).transpose()
    };
    let Some(first) = open(attributes.values().next())? else {
        return Ok(None);
    };
    let [translations, rotations, scales] =
        ["TRANSLATION", "ROTATION", "SCALE"].map(|name| open(attributes.get(name)));
    let (translations, rotations, scales) = (translations?, rotations?, scales?);
    let pose = |k| {
        DAffine3::from_scale_rotation_translation(
            scales
                .as_ref()
                .map_or(DVec3::ONE, |all| all.finite(k).map(f64::from).into()),
            rotation(
                rotations
                    .as_ref()
                    .map_or(DVec4::W, |all| all.finite(k).map(f64::from).into()),
            ),
            translations
                .as_ref()
                .map_or(DVec3::ZERO, |all| all.finite(k).map(f64::from).into()),
        )
    };
    Ok(Some(memory::collect((0..first.count()).map(pose))?))
}

/// A scene with a mesh's one object at each of these poses.
pub(super) fn instanced(mesh: &Scene, poses: &[DAffine3]) -> Outcome<Scene> {
    let mut scene = Scene::together(&memory::filled(mesh.clone(), poses.len())?)?;
    (scene.objects_mut().iter_mut().zip(poses))
        .try_for_each(|(object, &pose)| set_pose(object, pose))?;
    Ok(scene)
}

/// An object for each actor, named and numbered but not yet posed. `instances` has an entry for each.
pub(super) fn scene(
    document: &Document,
    actors: &[Actor],
    meshes: &[Option<Mesh>],
    instances: &[Option<Vec<DAffine3>>],
) -> Outcome<Scene> {
    let mut each = memory::with_capacity(actors.len())?;
    for (actor, poses) in actors.iter().zip(instances) {
        let mut scene = meshes[actor.mesh]
            .as_ref()
            .map(|mesh| mesh.scene.clone())
            .unwrap_or_default();
        if let Some(poses) = poses {
            let all = Object::new(&instanced(&scene, poses)?);
            scene = Scene::default();
            scene.add(all)?;
        }
        each.push(scene);
    }
    let given_name = |actor: &Actor| {
        let names = [
            &document.nodes[actor.node].name,
            &document.meshes[actor.mesh].name,
        ];
        let name = names.into_iter().flatten().find(|name| !name.is_empty())?;
        Some(&name[..name.floor_char_boundary(LONGEST_NAME)])
    };
    let mut scene = Scene::together(&each)?;
    memory::check_room(
        actors
            .iter()
            .map(|actor| given_name(actor).map_or(0, str::len) + 32)
            .sum(),
    )?;
    for (object, actor) in scene.objects_mut().iter_mut().zip(actors) {
        object.name =
            given_name(actor).map_or_else(|| format!("node{}", actor.node), str::to_owned);
    }
    Ok(scene)
}
