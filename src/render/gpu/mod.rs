//! What `compute` and `hardware` share.

mod adapter;
mod device;

pub(crate) use adapter::{AdapterSummary, NO_ADAPTER, adapters};
pub(crate) use device::Gpu;
