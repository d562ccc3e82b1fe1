//! Finding adapters, and choosing one.

use wgpu::{Backend, DeviceType};

use crate::render::Device;
use crate::{Error, Result};

/// What to tell a user who has no adapter.
pub(crate) const NO_ADAPTER: &str = "no GPU adapter was found; install your card's driver or, for \
    a software adapter, the package mesa-vulkan-drivers (Debian, Ubuntu, Fedora) or vulkan-swrast \
    (Arch). The cpu back end needs neither";

/// Software adapters that some drivers do not report as such.
const SOFTWARE_NAMES: [&str; 5] = [
    "llvmpipe",
    "lavapipe",
    "softpipe",
    "swiftshader",
    "basic render driver",
];

/// What users are told about an adapter.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct AdapterSummary {
    pub name: String,
    /// Vulkan, Metal, DirectX 12 or OpenGL.
    pub api: &'static str,
    pub kind: &'static str,
    pub driver: String,
    #[serde(rename = "software")]
    pub is_software: bool,
    /// Whether it can time each stage.
    #[serde(rename = "timestamps")]
    pub has_timestamps: bool,
    /// Whether the GPU back ends can run on it.
    #[serde(rename = "usable")]
    pub is_usable: bool,
}

impl AdapterSummary {
    pub fn of(adapter: &wgpu::Adapter) -> Self {
        let info = adapter.get_info();
        let lower_case = info.name.to_lowercase();
        let is_software = info.device_type == DeviceType::Cpu
            || SOFTWARE_NAMES.iter().any(|name| lower_case.contains(name));
        let abilities = adapter.get_downlevel_capabilities().flags;
        Self {
            api: match info.backend {
                Backend::Vulkan => "Vulkan",
                Backend::Metal => "Metal",
                Backend::Dx12 => "DirectX 12",
                Backend::Gl => "OpenGL",
                other => other.to_str(),
            },
            kind: match info.device_type {
                _ if is_software => "software",
                DeviceType::DiscreteGpu => "discrete",
                DeviceType::IntegratedGpu => "integrated",
                DeviceType::VirtualGpu => "virtual",
                _ => "other",
            },
            driver: format!("{} {}", info.driver, info.driver_info)
                .trim()
                .to_owned(),
            name: info.name,
            is_software,
            has_timestamps: adapter.features().contains(wgpu::Features::TIMESTAMP_QUERY),
            is_usable: abilities.contains(
                wgpu::DownlevelFlags::COMPUTE_SHADERS
                    | wgpu::DownlevelFlags::INDIRECT_EXECUTION
                    | wgpu::DownlevelFlags::VERTEX_STORAGE
                    | wgpu::DownlevelFlags::FRAGMENT_WRITABLE_STORAGE,
            ),
        }
    }

    /// How reports name it.
    pub fn device(&self) -> Device {
        let caveat = if self.is_software {
            " (software adapter)"
        } else {
            ""
        };
        Device {
            label: format!("{} on {}{caveat}", self.name, self.api),
            is_software_adapter: self.is_software,
        }
    }

    /// Lower is better: real cards first, and OpenGL last among equals.
    fn rank(&self) -> impl Ord + use<> {
        let kinds = ["discrete", "integrated", "virtual", "other", "software"];
        let kind = kinds.iter().position(|&kind| kind == self.kind);
        (!self.is_usable, kind, self.api == "OpenGL")
    }
}

/// Every adapter of the APIs that `WGPU_BACKEND` allows, best first.
pub(crate) fn adapters() -> Vec<AdapterSummary> {
    let instance = instance(wgpu::InstanceDescriptor::new_without_display_handle());
    ranked(&instance).iter().map(AdapterSummary::of).collect()
}

pub(super) fn instance(mut descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
    // Our shaders clamp the indirect sizes that they write, so wgpu need not check them with a
    // dispatch of its own. WGPU_VALIDATION=1 and its like still turn the checks on.
    descriptor.flags = wgpu::InstanceFlags::empty();
    wgpu::Instance::new(descriptor.with_env())
}

fn ranked(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.sort_by_cached_key(|adapter| AdapterSummary::of(adapter).rank());
    adapters
}

/// The best adapter that matches `choice`, or else `WGPU_ADAPTER_NAME`, and can show `surface`.
pub(super) fn choose(
    instance: &wgpu::Instance,
    choice: Option<&str>,
    surface: Option<&wgpu::Surface>,
) -> Result<wgpu::Adapter> {
    let mut adapters = ranked(instance);
    if adapters.is_empty() {
        return Err(Error::Unavailable(NO_ADAPTER.into()));
    }
    let from_environment = std::env::var("WGPU_ADAPTER_NAME").ok();
    if let Some(choice) = choice.or(from_environment.as_deref()) {
        adapters = matching(&adapters, choice)?;
    }
    let shows_surface = |adapter: &wgpu::Adapter| {
        surface.is_none_or(|surface| adapter.is_surface_supported(surface))
    };
    let adapter = adapters.into_iter().find(shows_surface).ok_or_else(|| {
        Error::Unavailable(
            "the adapter cannot draw in this window; see `rasterlab adapters`".into(),
        )
    })?;
    let summary = AdapterSummary::of(&adapter);
    if !summary.is_usable {
        return Err(Error::Unavailable(format!(
            "{} lacks compute shaders or storage buffers; update its driver, or install \
             mesa-vulkan-drivers for a software adapter",
            summary.device().label
        )));
    }
    Ok(adapter)
}

/// The adapter with this index, or else those with this text in their label.
fn matching(adapters: &[wgpu::Adapter], choice: &str) -> Result<Vec<wgpu::Adapter>> {
    let label = |adapter| AdapterSummary::of(adapter).device().label;
    let wanted = choice.to_lowercase();
    // A single digit is always an index; a longer number, such as 4090, may be part of a name.
    let found: Vec<_> = match choice.parse::<usize>() {
        Ok(index) if index < adapters.len().max(10) => adapters.get(index).into_iter().collect(),
        _ => (adapters.iter())
            .filter(|adapter| label(adapter).to_lowercase().contains(&wanted))
            .collect(),
    };
    if found.is_empty() {
        let listed: Vec<_> = (adapters.iter().enumerate())
            .map(|(index, adapter)| format!("{index}: {}", label(adapter)))
            .collect();
        return Err(Error::Unavailable(format!(
            "no adapter matches {choice:?}; this machine has {}",
            listed.join("; ")
        )));
    }
    Ok(found.into_iter().cloned().collect())
}
