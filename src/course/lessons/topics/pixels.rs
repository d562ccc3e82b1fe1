//! What the topics that turn on pixels share.

use crate::Result;
use crate::course::lessons::plot::{Ink, Paper, Plot, Shape};
use crate::course::lessons::run::{Answer, Recorder, Run, check_room, check_step_count};
use crate::course::textbook::{Pixel, Steps};

/// The pixels that an algorithm turns on, each with the number of steps that were done by then.
pub(super) struct Pixels {
    pub steps: Steps,
    pub plotted: Vec<(Pixel, usize)>,
}

impl Pixels {
    /// Runs an algorithm, handing it a trace and a way to plot.
    pub fn record(algorithm: impl FnOnce(&mut &Recorder, &mut dyn FnMut(Pixel))) -> Result<Self> {
        let recorder = Recorder::default();
        let (mut plotted, mut room) = (Vec::new(), Ok(()));
        algorithm(&mut &recorder, &mut |pixel| {
            if plotted.len() <= Steps::LIMIT && room.is_ok() {
                plotted.push((pixel, recorder.count()));
                if plotted.len().is_multiple_of(4096) {
                    room = check_room(plotted.len());
                }
            }
        });
        room?;
        check_step_count(plotted.len() as f64)?;
        Ok(Self {
            steps: recorder.finish(),
            plotted,
        })
    }

    /// The pixel grid with them on it.
    pub fn plot(&self) -> Plot {
        let mut plot = Plot::new(Paper::Pixels);
        for &(pixel, step) in &self.plotted {
            plot.add(Ink::Output, Shape::Cell(pixel)).from(step);
        }
        plot.key(Ink::Output, "pixels");
        plot
    }

    pub fn into_run(self, algorithm: String, input: String, plot: Plot) -> Run {
        let title = format!("{input}: {algorithm}");
        let mut run = Run::new(algorithm, title, self.steps);
        let pixels = self.plotted.into_iter().map(|(pixel, _)| pixel);
        run.result
            .push(("pixels", Answer::Pixels(pixels.collect())));
        run.plots.push(plot);
        run
    }
}
