//! The tree of nodes, and where each is in the world.

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};

use super::document::{Document, Node, item};
use super::{Outcome, ensure};
use crate::base::memory::{self, OutOfMemory};
use crate::scene::MAX_OBJECTS;

/// A node with several parents is placed under each, so a few nodes can make very many places.
const MAX_PLACES: usize = 4 * MAX_OBJECTS;

/// What an animation can change about a node.
#[derive(Clone)]
pub(super) struct NodeState {
    /// Stands in place of the next three, until one of them is animated.
    pub matrix: Option<DAffine3>,
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
    /// Of its mesh's morph targets.
    pub weights: Vec<f32>,
}

impl NodeState {
    pub fn of(node: &Node) -> Self {
        let matrix = node
            .matrix
            .as_ref()
            .map(|columns| DAffine3::from_mat4(DMat4::from_cols_array(columns)));
        // Some exporters write a matrix that does nothing beside the parts that do.
        let matrix = matrix.filter(|&matrix| matrix != DAffine3::IDENTITY);
        let invertible = matrix.filter(|matrix| matrix.matrix3.determinant().is_normal());
        let (scale, turn, translation) = invertible
            .unwrap_or_default()
            .to_scale_rotation_translation();
        Self {
            matrix,
            translation: node.translation.map_or(translation, DVec3::from),
            rotation: rotation(node.rotation.map_or(turn.into(), DVec4::from)),
            scale: node.scale.map_or(scale, DVec3::from),
            weights: Vec::new(),
        }
    }

    /// From its own coordinates to its parent's.
    fn transform(&self) -> DAffine3 {
        let from_parts = || {
            DAffine3::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
        };
        self.matrix.unwrap_or_else(from_parts)
    }
}

/// A quaternion at unit length; no rotation if it has none.
pub(super) fn rotation(xyzw: DVec4) -> DQuat {
    DQuat::from_vec4(xyzw.normalize_or(DVec4::W))
}

/// One appearance of a node in the tree.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub node: usize,
    /// An earlier place.
    parent: Option<u32>,
}

pub(super) struct Tree {
    /// Depth first: the default scene, and then the other nodes, which may be joints or cameras.
    places: Vec<Place>,
    /// How many are in the default scene.
    shown: usize,
    /// Each node's first.
    first_places: Vec<Option<u32>>,
}

impl Tree {
    /// A file with no scene shows all its nodes.
    pub fn of(document: &Document) -> Outcome<Self> {
        let nodes = &document.nodes;
        let mut is_child = memory::filled(false, nodes.len())?;
        for &child in nodes.iter().flat_map(|node| &node.children) {
            item(nodes, child, "node")?;
            is_child[child] = true;
        }
        let mut tree = Self {
            places: Vec::new(),
            shown: 0,
            first_places: memory::filled(None, nodes.len())?,
        };
        let mut is_ancestor = memory::filled(false, nodes.len())?;
        let has_scenes = !document.scenes.is_empty();
        if has_scenes {
            for &root in &item(&document.scenes, document.scene.unwrap_or(0), "scene")?.nodes {
                item(nodes, root, "node")?;
                tree.walk(nodes, root, &mut is_ancestor)?;
            }
        }
        let in_scene = tree.places.len();
        // What is left after the roots is in a cycle, or below one.
        for node in (0..nodes.len())
            .filter(|&node| !is_child[node])
            .chain(0..nodes.len())
        {
            if tree.first_places[node].is_none() {
                tree.walk(nodes, node, &mut is_ancestor)?;
            }
        }
        tree.shown = if has_scenes {
            in_scene
        } else {
            tree.places.len()
        };
        Ok(tree)
    }

    /// Places a node and all below it. It keeps its own stack, since a chain may be of any length.
    fn walk(&mut self, nodes: &[Node], root: usize, is_ancestor: &mut [bool]) -> Outcome<()> {
        let (mut path, mut next) = (Vec::new(), Some(root));
        loop {
            if let Some(node) = next {
                ensure!(
                    !is_ancestor[node],
                    "the nodes form a cycle: node {node} is its own descendant"
                );
                ensure!(
                    self.places.len() < MAX_PLACES,
                    "the file is over the limit of 4,000,000 nodes, counting every instance"
                );
                let (place, parent) = (
                    self.places.len() as u32,
                    path.last().map(|&(place, _)| place),
                );
                is_ancestor[node] = true;
                self.first_places[node].get_or_insert(place);
                memory::push(&mut self.places, Place { node, parent })?;
                memory::push(&mut path, (place, nodes[node].children.iter()))?;
            } else if let Some((place, _)) = path.pop() {
                is_ancestor[self.places[place as usize].node] = false;
            }
            let Some((_, children)) = path.last_mut() else {
                return Ok(());
            };
            next = children.next().copied();
        }
    }

    /// The places of the default scene.
    pub fn shown(&self) -> &[Place] {
        &self.places[..self.shown]
    }

    pub fn all(&self) -> &[Place] {
        &self.places
    }

    pub fn place_of(&self, node: usize) -> Outcome<usize> {
        Ok(item(&self.first_places, node, "node")?.unwrap_or_default() as usize)
    }

    /// For each place, from its node's coordinates to the world's.
    pub fn world_transforms(&self, states: &[NodeState]) -> Result<Vec<DAffine3>, OutOfMemory> {
        let mut world: Vec<DAffine3> = memory::with_capacity(self.places.len())?;
        for place in &self.places {
            let local = states[place.node].transform();
            world.push(
                place
                    .parent
                    .map_or(local, |parent| world[parent as usize] * local),
            );
        }
        Ok(world)
    }
}
