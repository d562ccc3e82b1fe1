//! What this machine offers a renderer.

use crate::RendererOptions;

impl RendererOptions {
    /// The values that [`simd`](Self::simd) can have here, best first.
    ///
    /// ```
    /// assert!(rasterlab::RendererOptions::simd_levels().contains(&"none"));
    /// ```
    pub fn simd_levels() -> Vec<&'static str> {
        super::cpu::simd_levels()
    }

    /// The GPU adapters, best first, named as [`Renderer::device`](crate::Renderer::device) names
    /// them. [`adapter`](Self::adapter) takes one of these names or its index. Without the `gpu`
    /// feature there are none.
    pub fn adapters() -> Vec<String> {
        #[cfg(feature = "gpu")]
        return Vec::from_iter(super::gpu::adapters().iter().map(|one| one.device().label));
        #[cfg(not(feature = "gpu"))]
        Vec::new()
    }
}
