//! Shaders, compiled when they are first needed and kept with the device.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use wgpu::naga;

use super::variant::Variant;
use super::{Gpu, Tuning};
use crate::{Error, Result};

/// The text of files under `shaders/`, joined.
macro_rules! shader_files {
    ($($name:literal),+ $(,)?) => {
        concat!($(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl"))),+)
    };
}
pub(crate) use shader_files;

const SHARED: &str = shader_files![
    "view",
    "table",
    "instance",
    "mesh",
    "interpolate",
    "strokes",
    "samples",
    "abuffer",
    "sort",
    "light",
    "material",
    "metallic_roughness",
    "environment",
    "tone_map",
    "shade",
    "srgb",
    "resolve",
    "outputs",
];

/// A back end's own shaders. With the shared ones, they make one module with many entry points.
#[derive(Clone, Copy)]
pub(crate) struct Library {
    pub name: &'static str,
    /// Otherwise its files make a module on their own.
    pub is_back_end: bool,
    /// Its files, with any declarations of its own that depend on the variant or the adapter.
    pub source: fn(Variant, Tuning) -> String,
}

impl Library {
    pub(super) fn text(self, variant: Variant, tuning: Tuning) -> String {
        if !self.is_back_end {
            return (self.source)(variant, tuning);
        }
        let mask = match variant.has_mask {
            true => shader_files!["shadows/mask"],
            false => shader_files!["shadows/no_mask"],
        };
        variant.prelude() + SHARED + mask + &(self.source)(variant, tuning)
    }
}

pub(super) fn parse(text: &str) -> Result<(naga::Module, naga::valid::ModuleInfo)> {
    let failure = |message| Error::Device(format!("a shader did not compile: {message}"));
    let syntax =
        naga::front::wgsl::parse_str(text).map_err(|error| failure(error.emit_to_string(text)))?;
    // wgpu holds the shader to what the device has.
    let (checks, abilities) = (Default::default(), naga::valid::Capabilities::all());
    let analysis = (naga::valid::Validator::new(checks, abilities).validate(&syntax))
        .map_err(|error| failure(error.emit_to_string(text)))?;
    Ok((syntax, analysis))
}

/// A library, compiled for one variant.
pub(crate) struct Module {
    pub shader: wgpu::ShaderModule,
    syntax: naga::Module,
    analysis: naga::valid::ModuleInfo,
}

/// The variables of group 0 that a pipeline uses. They are found in its shaders and bound by name,
/// so no binding number is written twice.
pub(crate) struct Interface {
    pub layout: wgpu::BindGroupLayout,
    pub variables: Vec<(String, u32)>,
}

/// A compute pipeline.
pub(super) struct Kernel {
    pub pipeline: wgpu::ComputePipeline,
    pub interface: Interface,
}

pub(crate) struct Cache<K, V>(Mutex<HashMap<K, Arc<V>>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V> Cache<K, V> {
    pub fn get_or_make(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        let mut made = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = made.get(&key) {
            return Ok(value.clone());
        }
        Ok(made.entry(key).or_insert(Arc::new(make()?)).clone())
    }
}

#[derive(Default)]
pub(super) struct Programs {
    modules: Cache<(&'static str, Variant), Module>,
    kernels: Cache<(&'static str, &'static str, Variant), Kernel>,
}

impl Gpu {
    pub(crate) fn module(&self, library: Library, variant: Variant) -> Result<Arc<Module>> {
        self.programs
            .modules
            .get_or_make((library.name, variant), || {
                let text = library.text(variant, self.tuning);
                let (syntax, analysis) = parse(&text)?;
                let shader = self
                    .device
                    .create_shader_module(wgpu::ShaderModuleDescriptor {
                        label: Some(library.name),
                        source: wgpu::ShaderSource::Wgsl(text.into()),
                    });
                Ok(Module {
                    shader,
                    syntax,
                    analysis,
                })
            })
    }

    pub(super) fn kernel(
        &self,
        library: Library,
        entry: &'static str,
        variant: Variant,
    ) -> Result<Arc<Kernel>> {
        self.programs
            .kernels
            .get_or_make((library.name, entry, variant), || {
                let module = self.module(library, variant)?;
                let interface = module.interface(self, &[entry]);
                let pipeline =
                    self.device
                        .create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                            label: Some(entry),
                            layout: Some(&self.pipeline_layout(&[Some(&interface.layout)])),
                            module: &module.shader,
                            entry_point: Some(entry),
                            // Our shaders read no workgroup memory that they have not written.
                            compilation_options: wgpu::PipelineCompilationOptions {
                                zero_initialize_workgroup_memory: false,
                                ..Default::default()
                            },
                            cache: None,
                        });
                self.check()?;
                Ok(Kernel {
                    pipeline,
                    interface,
                })
            })
    }

    pub(crate) fn pipeline_layout(
        &self,
        bind_group_layouts: &[Option<&wgpu::BindGroupLayout>],
    ) -> wgpu::PipelineLayout {
        self.device
            .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts,
                ..Default::default()
            })
    }
}

impl Module {
    /// What these entry points use between them.
    pub fn interface(&self, gpu: &Gpu, entry_points: &[&str]) -> Interface {
        let (mut entries, mut variables) = (Vec::new(), Vec::new());
        for (handle, variable) in self.syntax.global_variables.iter() {
            let visibility = self.stages_using(handle, entry_points);
            if let (Some(name), Some(place)) = (&variable.name, &variable.binding)
                && place.group == 0
                && !visibility.is_empty()
            {
                variables.push((name.clone(), place.binding));
                entries.push(wgpu::BindGroupLayoutEntry {
                    binding: place.binding,
                    visibility,
                    ty: self.binding_type(variable),
                    count: None,
                });
            }
        }
        let layout = gpu
            .device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &entries,
            });
        Interface { layout, variables }
    }

    fn stages_using(
        &self,
        variable: naga::Handle<naga::GlobalVariable>,
        entry_points: &[&str],
    ) -> wgpu::ShaderStages {
        (self.syntax.entry_points.iter().enumerate())
            .filter(|(_, entry)| entry_points.contains(&entry.name.as_str()))
            .filter(|&(index, _)| !self.analysis.get_entry_point(index)[variable].is_empty())
            .map(|(_, entry)| match entry.stage {
                naga::ShaderStage::Vertex => wgpu::ShaderStages::VERTEX,
                naga::ShaderStage::Fragment => wgpu::ShaderStages::FRAGMENT,
                _ => wgpu::ShaderStages::COMPUTE,
            })
            .collect()
    }

    fn binding_type(&self, variable: &naga::GlobalVariable) -> wgpu::BindingType {
        match (variable.space, &self.syntax.types[variable.ty].inner) {
            (naga::AddressSpace::Uniform, _) => buffer_binding(wgpu::BufferBindingType::Uniform),
            (naga::AddressSpace::Storage { access }, _) => {
                let read_only = !access.contains(naga::StorageAccess::STORE);
                buffer_binding(wgpu::BufferBindingType::Storage { read_only })
            }
            (_, &naga::TypeInner::Image { arrayed, class, .. }) => texture_binding(arrayed, class),
            _ => wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        }
    }
}

pub(crate) fn buffer_binding(ty: wgpu::BufferBindingType) -> wgpu::BindingType {
    wgpu::BindingType::Buffer {
        ty,
        has_dynamic_offset: false,
        min_binding_size: None,
    }
}

/// Covers the textures that our shaders declare: the atlas is the only array, and the only one
/// that is filtered.
fn texture_binding(is_atlas: bool, class: naga::ImageClass) -> wgpu::BindingType {
    let view_dimension = if is_atlas {
        wgpu::TextureViewDimension::D2Array
    } else {
        wgpu::TextureViewDimension::D2
    };
    match class {
        naga::ImageClass::Storage { format, .. } => wgpu::BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::WriteOnly,
            format: match format {
                naga::StorageFormat::R32Uint => wgpu::TextureFormat::R32Uint,
                naga::StorageFormat::Rgba32Uint => wgpu::TextureFormat::Rgba32Uint,
                _ => wgpu::TextureFormat::Rgba8Unorm,
            },
            view_dimension,
        },
        _ => wgpu::BindingType::Texture {
            sample_type: match class {
                naga::ImageClass::Sampled {
                    kind: naga::ScalarKind::Uint,
                    ..
                } => wgpu::TextureSampleType::Uint,
                _ => wgpu::TextureSampleType::Float {
                    filterable: is_atlas,
                },
            },
            view_dimension,
            multisampled: class.is_multisampled(),
        },
    }
}
