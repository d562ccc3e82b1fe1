//! Scenes that are written once and drawn by every back end.

/// Makes a test for each back end out of each function that takes one.
macro_rules! on_every_backend {
    ($($test:ident),+ $(,)?) => {$(
        mod $test {
            use rasterlab::Backend;

            #[test]
            fn reference() {
                super::$test(Backend::Reference);
            }

            #[test]
            fn cpu() {
                super::$test(Backend::Cpu);
            }

            #[test]
            #[cfg(feature = "gpu")]
            fn compute() {
                super::$test(Backend::Compute);
            }

            #[test]
            #[cfg(feature = "gpu")]
            fn hardware() {
                super::$test(Backend::Hardware);
            }
        }
    )+};
}

mod agreement;
mod coverage;
#[cfg(all(feature = "gpu", target_os = "linux"))]
mod drivers;
mod environment;
mod instances;
mod lighting;
mod material_agreement;
mod materials;
mod objects;
mod properties;
mod shadows;
mod soup;
mod still_life;
mod strokes;
mod tolerance;
mod transparency;
