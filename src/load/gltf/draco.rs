//! `KHR_draco_mesh_compression`: one primitive's triangles and attributes.

use std::collections::HashMap;
use std::panic::catch_unwind;

use draco_core::{DataType, DecodeLimits, DecoderBuffer, Mesh, MeshDecoder, PointIndex};
use gltf_json::accessor::ComponentType;
use gltf_json::mesh::{Primitive, Semantic};
use gltf_json::validation::Checked;
use serde::Deserialize;

use super::Outcome;
use super::accessor::Strided;
use super::data::Data;
use super::document::{DRACO, extension, item};
use crate::base::memory::{self, Promise};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Extension {
    buffer_view: usize,
    attributes: HashMap<String, u32>,
}

pub(super) struct Decoded {
    mesh: Mesh,
    /// Each attribute's id in the mesh, by its name.
    ids: HashMap<String, u32>,
}

impl Decoded {
    /// `None` if the primitive is not compressed. It is empty if its data is cut off or missing.
    pub fn of(data: &Data, primitive: &Primitive) -> Outcome<Option<Self>> {
        let extensions = primitive.extensions.as_ref().map(|all| &all.others);
        let Some(Extension {
            buffer_view,
            attributes: ids,
        }) = extension(extensions, DRACO)?
        else {
            return Ok(None);
        };
        let bytes = data.view(buffer_view)?;
        if (bytes.len() as u64) < data.document.buffer_views[buffer_view].byte_length.0 {
            return Ok(Some(Self {
                mesh: Mesh::new(),
                ids,
            }));
        }
        // The decoder cannot fail gently. So it is held to the counts that the accessors declare,
        // with a margin since encoding splits vertices, and room for those is found first.
        let positions = primitive
            .attributes
            .get(&Checked::Valid(Semantic::Positions));
        let mut declared = 1024usize;
        for index in primitive.indices.iter().chain(positions) {
            let count = item(&data.document.accessors, index.value(), "accessor")?
                .count
                .0;
            declared = declared.saturating_add(count.try_into().unwrap_or(usize::MAX));
        }
        data.spend(declared.saturating_mul(4))?;
        let attribute_bytes = declared.saturating_mul(16 * ids.len().clamp(2, 16));
        let _room = Promise::of(attribute_bytes.saturating_mul(2))?;
        let limits = (DecodeLimits::default().with_max_points(declared as u64))
            .with_max_faces(declared as u64)
            .with_max_decoded_bytes(attribute_bytes as u64);
        let decode = || {
            let (mut buffer, mut mesh) =
                (DecoderBuffer::new(bytes).with_limits(limits), Mesh::new());
            let outcome = MeshDecoder::new().decode(&mut buffer, &mut mesh);
            outcome.map(|()| mesh).map_err(|cause| cause.to_string())
        };
        let mesh = catch_unwind(decode).unwrap_or(Err("the decoder gave up".into()));
        let mesh = mesh.map_err(|cause| {
            format!("the Draco data of buffer view {buffer_view} is damaged: {cause}")
        })?;
        data.spend(mesh.num_points())?;
        Ok(Some(Self { mesh, ids }))
    }

    /// Three to a triangle; `None` for a point cloud.
    pub fn indices(&self) -> Outcome<Option<Vec<u32>>> {
        let corners = self.mesh.faces().as_flattened();
        let indices = memory::collect(corners.iter().map(|point| point.0))?;
        Ok(Some(indices).filter(|indices| !indices.is_empty()))
    }

    /// `None` if the attribute is stored apart, uncompressed.
    pub fn attribute(&self, semantic: &Semantic) -> Outcome<Option<Strided<'static>>> {
        let name = semantic.to_string();
        let Some(&id) = self.ids.get(&name) else {
            return Ok(None);
        };
        let count = self.mesh.num_points();
        let mut elements = Strided {
            bytes: Vec::new().into(),
            stride: 0,
            component: ComponentType::F32,
            width: 0,
            count,
        };
        if count == 0 {
            return Ok(Some(elements));
        }
        let attribute = self.mesh.attribute_by_unique_id(id);
        let attribute =
            attribute.ok_or_else(|| format!("the Draco data lacks its attribute {name}"))?;
        elements.component = match attribute.data_type() {
            DataType::Int8 => ComponentType::I8,
            DataType::Uint8 => ComponentType::U8,
            DataType::Int16 => ComponentType::I16,
            DataType::Uint16 => ComponentType::U16,
            DataType::Int32 | DataType::Uint32 => ComponentType::U32,
            DataType::Float32 => ComponentType::F32,
            _ => {
                return Err(format!(
                    "the Draco attribute {name} has a type that glTF does not define"
                )
                .into());
            }
        };
        elements.width = attribute.num_components().clamp(1, 4).into();
        elements.stride = elements.width * elements.component.size();
        let mut bytes = memory::filled(0, count * elements.stride)?;
        for (point, element) in (0..).zip(bytes.chunks_mut(elements.stride)) {
            let value = attribute.mapped_index(PointIndex(point)).0 as usize;
            attribute.buffer().try_read(
                value.saturating_mul(attribute.byte_stride() as usize),
                element,
            );
        }
        Ok(Some(Strided {
            bytes: bytes.into(),
            ..elements
        }))
    }
}
