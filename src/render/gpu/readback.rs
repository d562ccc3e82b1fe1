//! A buffer through which the CPU reads the GPU's results.

use wgpu::BufferUsages;

use super::Gpu;
use crate::{Error, Result};

const SERIAL_BYTES: u64 = 4;

/// On Metal, wgpu reports a submission that the system has killed as complete. So each ends by
/// copying a serial number to the end of the buffer, and results without it are refused.
pub(super) struct Readback {
    pub buffer: wgpu::Buffer,
    /// The bytes before the serial number.
    pub size: u64,
    serial: u32,
    serial_source: wgpu::Buffer,
}

impl Readback {
    pub fn new(gpu: &Gpu, size: u64) -> Self {
        Self {
            buffer: gpu.buffer(size + SERIAL_BYTES, BufferUsages::MAP_READ),
            size,
            serial: 0,
            serial_source: gpu.buffer(SERIAL_BYTES, BufferUsages::COPY_SRC),
        }
    }

    /// Runs commands that fill the buffer, and hands its bytes to `read`.
    pub fn submit_and_read<T>(
        &mut self,
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        self.record_serial(gpu, &mut encoder);
        gpu.queue.submit([encoder.finish()]);
        self.read(gpu, read)
    }

    fn record_serial(&mut self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder) {
        self.serial = self.serial.wrapping_add(1);
        (gpu.queue).write_buffer(&self.serial_source, 0, &self.serial.to_le_bytes());
        encoder.copy_buffer_to_buffer(
            &self.serial_source,
            0,
            &self.buffer,
            self.size,
            SERIAL_BYTES,
        );
    }

    fn read<T>(&self, gpu: &Gpu, read: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let (sender, receiver) = std::sync::mpsc::channel();
        self.buffer
            .map_async(wgpu::MapMode::Read, .., move |outcome| {
                sender.send(outcome).ok();
            });
        gpu.wait()?;
        // If another thread is polling the device too, it may be the one to call back.
        let mapped = receiver.recv().ok().and_then(Result::ok);
        let Some(bytes) = mapped.and_then(|()| self.buffer.get_mapped_range(..).ok()) else {
            gpu.check()?;
            return Err(Error::Device("the GPU's results could not be read".into()));
        };
        let (results, serial) = bytes.split_at(self.size as usize);
        let value = (serial == self.serial.to_le_bytes()).then(|| read(results));
        drop(bytes);
        self.buffer.unmap();
        value.ok_or_else(|| {
            Error::Device(
                "the GPU did not finish the frame, which may have run too long; try a smaller \
                 picture or the cpu back end"
                    .into(),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_of_commands_that_never_ran_are_refused() {
        let gpu = Gpu::open(None).unwrap();
        let encoder = || gpu.device.create_command_encoder(&Default::default());
        let mut readback = Readback::new(&gpu, 16);
        assert_eq!(
            readback
                .submit_and_read(&gpu, encoder(), <[u8]>::len)
                .unwrap(),
            16
        );

        readback.record_serial(&gpu, &mut encoder());
        let error = readback.read(&gpu, <[u8]>::len).unwrap_err();
        assert!(error.to_string().contains("did not finish"), "{error}");
        assert!(
            readback
                .submit_and_read(&gpu, encoder(), <[u8]>::len)
                .is_ok()
        );
    }
}
