//! A buffer through which the CPU reads the GPU's results.

use std::future::poll_fn;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::task::Poll;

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

/// Says, in time, whether the buffer could be mapped for the CPU to read.
pub(super) struct Mapping(Receiver<bool>);

impl Readback {
    pub fn new(gpu: &Gpu, size: u64) -> Self {
        Self {
            buffer: gpu.buffer(size + SERIAL_BYTES, BufferUsages::MAP_READ),
            size,
            serial: 0,
            serial_source: gpu.buffer(SERIAL_BYTES, BufferUsages::COPY_SRC),
        }
    }

    /// Starts commands that fill the buffer. It cannot be used again until it has been read.
    pub fn submit(&mut self, gpu: &Gpu, mut encoder: wgpu::CommandEncoder) -> Mapping {
        self.record_serial(gpu, &mut encoder);
        gpu.queue.submit([encoder.finish()]);
        self.map()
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

    fn map(&self) -> Mapping {
        let (sender, receiver) = channel();
        self.buffer
            .map_async(wgpu::MapMode::Read, .., move |outcome| {
                sender.send(outcome.is_ok()).ok();
            });
        Mapping(receiver)
    }

    /// Pauses until the commands have run, and then hands the buffer's bytes to `read`.
    pub async fn read<T>(
        &self,
        gpu: &Gpu,
        Mapping(mapping): Mapping,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let is_mapped = poll_fn(|_| {
            gpu.poll(wgpu::PollType::Poll);
            gpu.check()?;
            match mapping.try_recv() {
                Err(TryRecvError::Empty) => Poll::Pending,
                answer => Poll::Ready(Ok::<_, Error>(answer == Ok(true))),
            }
        });
        let bytes = (is_mapped.await?).then(|| self.buffer.get_mapped_range(..).ok());
        let Some(bytes) = bytes.flatten() else {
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
        let length = |readback: &Readback, mapping| {
            (gpu.waiter()).finish(readback.read(&gpu, mapping, <[u8]>::len))
        };
        let mut readback = Readback::new(&gpu, 16);
        let mapping = readback.submit(&gpu, encoder());
        assert_eq!(length(&readback, mapping).unwrap(), 16);

        readback.record_serial(&gpu, &mut encoder());
        let error = length(&readback, readback.map()).unwrap_err();
        assert!(error.to_string().contains("did not finish"), "{error}");
        let mapping = readback.submit(&gpu, encoder());
        assert!(length(&readback, mapping).is_ok());
    }
}
