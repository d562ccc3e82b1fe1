//! The four back ends, and what they have in common. No back end knows of another.

#[cfg(feature = "gpu")]
mod compute;
pub(crate) mod cpu;
mod depth_range;
mod environment;
mod frame;
mod framing;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
#[cfg(feature = "gpu")]
mod hardware;
mod instance;
mod lens;
mod look;
mod machine;
mod median_split;
mod outputs;
pub(crate) mod painter;
mod pending;
pub(crate) mod reference;
mod renderer;
pub(crate) mod rules;
mod settings;
pub(crate) mod shadows;
mod stats;
mod view;

pub(crate) use environment::{PhongGloss, ViewEnvironment};
pub use frame::Frame;
#[cfg(feature = "viewer")]
pub(crate) use framing::Pose;
pub(crate) use instance::{PrimitiveId, ViewInstance};
pub use look::Look;
pub use outputs::{Buffers, Outputs};
pub use pending::PendingFrame;
pub(crate) use pending::{Waiter, Work};
pub use renderer::{Backend, Renderer, RendererOptions};
pub(crate) use renderer::{Device, Pipeline};
pub use settings::{
    AaFilter, Antialiasing, Cull, Settings, Shading, Specular, ToneMap, Visibility,
};
pub(crate) use stats::{Progress, STAGES, WorkCounts};
pub use stats::{StageTime, Stats};
pub(crate) use view::{SUBPIXELS, View, ViewLight};
