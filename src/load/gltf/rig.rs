//! All that decides where a model's objects and vertices are at a time.

use std::collections::HashMap;

use glam::{DAffine3, DMat4, DVec3};
use gltf_json as json;

use super::animation::Channel;
use super::data::Data;
use super::deform::Skinning;
use super::mesh::Mesh;
use super::nodes::{NodeState, Tree};
use super::objects::{self, Actor};
use super::{Fault, Outcome, cameras};
use crate::base::memory;
use crate::load::playback::{Instant, Poser};
use crate::scene::normals::is_mirror;
use crate::{Camera, Error, Object, Result, Scene};

pub(super) struct Rig {
    tree: Tree,
    /// For each node, what holds where no animation says otherwise.
    rest: Vec<NodeState>,
    /// For each object.
    actors: Vec<Actor>,
    instances: Vec<Option<Vec<DAffine3>>>,
    /// By the file's numbers, as are the rest. Every actor's is there.
    meshes: Vec<Option<Mesh>>,
    /// Each joint's place in the tree, and its inverse bind matrix.
    skins: Vec<Vec<(usize, DAffine3)>>,
    animations: Vec<Vec<Channel>>,
    /// Each with its place in the tree, if any node holds it.
    cameras: Vec<(json::Camera, Option<usize>)>,
}

impl Rig {
    /// Also returns the scene at rest.
    pub fn new(
        data: &Data,
        tree: Tree,
        mut actors: Vec<Actor>,
        meshes: Vec<Option<Mesh>>,
        animations: Vec<Vec<Channel>>,
    ) -> Outcome<(Self, Scene)> {
        let document = &data.document;
        let mut rest = memory::collect(document.nodes.iter().map(NodeState::of))?;
        actors.retain(|actor| meshes[actor.mesh].is_some());
        for actor in &mut actors {
            let deformable = meshes[actor.mesh]
                .as_ref()
                .and_then(|mesh| mesh.deformable.as_ref());
            actor.skin = actor
                .skin
                .filter(|_| deformable.is_some_and(|mesh| !mesh.influences.is_empty()));
            if let Some(deformable) = deformable {
                let weights = [
                    &document.nodes[actor.node].weights,
                    &document.meshes[actor.mesh].weights,
                ];
                let weights = weights
                    .into_iter()
                    .flatten()
                    .next()
                    .map_or(&[][..], Vec::as_slice);
                let joints = actor
                    .skin
                    .map_or(0, |skin| document.skins[skin].joints.len());
                data.spend(
                    deformable.cost() + deformable.targets.len() + weights.len() + 12 * joints,
                )?;
                rest[actor.node].weights = memory::copy(weights)?;
            }
        }
        let instances = actors
            .iter()
            .map(|actor| objects::instance_poses(data, actor.node));
        let instances = instances.collect::<Outcome<Vec<_>>>()?;
        let mut scene = objects::scene(document, &actors, &meshes, &instances)?;
        let mut cameras =
            memory::collect(document.cameras.iter().map(|camera| (camera.clone(), None)))?;
        for (place, node) in tree
            .all()
            .iter()
            .map(|place| &document.nodes[place.node])
            .enumerate()
        {
            if let Some((camera, held)) = node.camera.and_then(|camera| cameras.get_mut(camera)) {
                held.get_or_insert(place);
                camera.name = camera.name.take().or_else(|| node.name.clone());
            }
        }
        let skins = document
            .skins
            .iter()
            .map(|skin| joints(data, skin, &tree))
            .collect::<Outcome<_>>()?;
        let rig = Self {
            tree,
            rest,
            actors,
            instances,
            meshes,
            skins,
            animations,
            cameras,
        };
        rig.pose_objects(None, scene.objects_mut())?;
        Ok((rig, scene))
    }

    /// A camera with no name has its node's.
    pub fn camera_names(&self) -> Vec<String> {
        self.cameras
            .iter()
            .map(|(camera, _)| camera.name.clone().unwrap_or_default())
            .collect()
    }

    /// Each node's state, and each place's transform to the world.
    fn nodes_at(&self, instant: Option<Instant>) -> Outcome<(Vec<NodeState>, Vec<DAffine3>)> {
        let mut states = memory::collect(self.rest.iter().cloned())?;
        if let Some(Instant { animation, time }) = instant {
            self.animations[animation]
                .iter()
                .for_each(|channel| channel.apply(time, &mut states));
        }
        let world = self.tree.world_transforms(&states)?;
        Ok((states, world))
    }

    fn pose_objects(&self, instant: Option<Instant>, objects: &mut [Object]) -> Outcome<()> {
        let (states, world) = self.nodes_at(instant)?;
        // Nodes that morph a mesh alike share the result.
        let mut morphed = HashMap::<(usize, Vec<u32>), Scene>::new();
        for ((object, actor), instances) in
            objects.iter_mut().zip(&self.actors).zip(&self.instances)
        {
            let (weights, mut pose) = (&states[actor.node].weights, world[actor.place]);
            if let Some(Mesh {
                scene: rest,
                deformable: Some(deformable),
                ..
            }) = &self.meshes[actor.mesh]
            {
                let scene = if let Some(skin) = actor.skin {
                    // Joints take vertices straight to the world. The node says only whether the
                    // mesh is mirrored, which the object's pose must tell the renderer.
                    let sign = if is_mirror(pose.matrix3) { -1.0 } else { 1.0 };
                    let mirror = DAffine3::from_scale(DVec3::new(sign, 1.0, 1.0));
                    let joints = self.skins[skin]
                        .iter()
                        .map(|&(place, unbind)| mirror * world[place] * unbind);
                    let skinning = Skinning {
                        joints: memory::collect(joints)?,
                        unweighted: mirror * pose,
                    };
                    pose = mirror;
                    deformable.apply(rest, weights, Some(&skinning))?
                } else if weights.iter().all(|&weight| weight == 0.0) {
                    rest.clone()
                } else {
                    let key = (
                        actor.mesh,
                        weights.iter().map(|weight| weight.to_bits()).collect(),
                    );
                    let scene = morphed
                        .get(&key)
                        .cloned()
                        .map_or_else(|| deformable.apply(rest, weights, None), Ok)?;
                    morphed.entry(key).or_insert(scene).clone()
                };
                match instances {
                    Some(poses) => object.set_scene(&objects::instanced(&scene, poses)?),
                    None => object.set_scene(&scene),
                }
            }
            set_pose(object, pose)?;
        }
        Ok(())
    }
}

impl Poser for Rig {
    fn pose(&self, instant: Option<Instant>, objects: &mut [Object]) -> Result<()> {
        self.pose_objects(instant, objects)
            .map_err(Fault::into_error)
    }

    fn camera(&self, index: usize, instant: Option<Instant>, scene: &Scene) -> Result<Camera> {
        let (camera, place) = &self.cameras[index];
        let place = place
            .ok_or_else(|| Error::Data(format!("no node of the file holds its camera {index}")))?;
        cameras::placed(
            camera,
            self.nodes_at(instant).map_err(Fault::into_error)?.1[place],
            scene,
        )
    }
}

pub(super) fn set_pose(object: &mut Object, pose: DAffine3) -> Result<()> {
    object.set_pose(DMat4::from(pose).transpose().to_cols_array_2d())
}

fn joints(data: &Data, skin: &json::Skin, tree: &Tree) -> Outcome<Vec<(usize, DAffine3)>> {
    let matrices = skin
        .inverse_bind_matrices
        .map(|index| data.accessor(index))
        .transpose()?;
    let mut joints = memory::with_capacity(skin.joints.len())?;
    for (k, joint) in skin.joints.iter().enumerate() {
        let matrix = matrices.as_ref().filter(|all| k < all.count());
        let matrix = matrix.map_or(DMat4::IDENTITY, |all| {
            DMat4::from_cols_array(&all.finite(k).map(f64::from))
        });
        joints.push((tree.place_of(joint.value())?, DAffine3::from_mat4(matrix)));
    }
    Ok(joints)
}
