//! `trace abuffer`.

use super::Topic;
use super::faces::FacesArgs;
use crate::Result;
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::base::size::Size;
use crate::course::lessons::input::{self, Exact, Numbers, Rows};
use crate::course::lessons::plot::{self, Bounds, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::Run;
use crate::course::textbook::hidden::{Face, Nearer};
use crate::course::textbook::{
    Cell, Number, Pixel, Point, Scalar, Steps, Trace, Value, encloses, note, order, step, table,
};

/// One pixel's list of fragments with their coverage masks, and its colour
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    #[command(flatten)]
    faces: FacesArgs,
    /// The pixel, which is a unit square about this point
    #[arg(long, value_name = "X,Y", default_value = "0,0", value_parser = input::pixel)]
    pixel: Pixel,
    /// The columns and rows of a mask, up to 8 of each
    #[arg(long, value_name = "WxH", default_value = "4x4")]
    mask: Size,
    /// An intensity or an R,G,B for each polygon, with spaces between them [default: 1 for each]
    #[arg(long, alias = "colors", value_name = "I ...|R,G,B ...")]
    colours: Option<Rows>,
    /// From 0 to 1: one for all polygons, or one for each
    #[arg(long, value_name = "A,...", default_value = "1")]
    opacities: Numbers,
    /// What is behind them all
    #[arg(long, value_name = "I|R,G,B", default_value = "0")]
    background: Numbers,
    /// Which z is nearer
    #[arg(long, default_value_t, value_parser = Choice(Nearer::ALL, Nearer::name))]
    nearer: Nearer,
}

/// The part of a polygon that is in the pixel.
struct Fragment {
    face: usize,
    /// A bit for each sample, row by row from the top.
    mask: Vec<bool>,
    depth: Number,
}

/// The centres of a pixel's sub-pixels, row by row from the top. `per_side` of them span the pixel.
pub(super) fn samples(pixel: Pixel, count: Pixel, per_side: Pixel) -> Vec<Exact> {
    let offset = |index: i32, count: i32, per_side: i32| {
        Number::fraction((2 * index + 1 - count).into(), (2 * per_side).into())
    };
    let at = |index: i32| {
        Point::new(
            offset(index % count.x, count.x, per_side.x),
            -offset(index / count.x, count.y, per_side.y),
        )
    };
    (0..count.x * count.y)
        .map(|index| pixel.map(Number::from) + at(index))
        .collect()
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let (faces, Size { width, height }) = (self.faces.faces()?, self.mask);
        require!(
            width.max(height) <= 8,
            "a mask has at most 8 columns and 8 rows"
        );
        let count = Pixel::new(width as i32, height as i32);
        let (samples, mut steps) = (samples(self.pixel, count, count), Steps::new());
        let mut list = self.fragments(&faces, &samples, &mut steps);
        let mut plot = self.plot(&faces, &samples, &list);
        list.sort_by(|a, b| order(self.nearer.nearness(b.depth), self.nearer.nearness(a.depth)));

        let colours = self
            .colours
            .as_ref()
            .map_or(vec![vec![Number::ONE]; faces.len()], |all| all.0.clone());
        let (opacities, background, channels) =
            (&self.opacities.0, &self.background.0, colours[0].len());
        require!(
            colours.len() == faces.len() && [1, faces.len()].contains(&opacities.len()),
            "give a colour for each of the {} polygon(s), and one opacity or one for each",
            faces.len()
        );
        require!(
            [1, channels].contains(&background.len()),
            "the background must be of the same kind as the colours"
        );
        require!(
            opacities
                .iter()
                .all(|alpha| (Number::ZERO..=Number::ONE).contains(alpha)),
            "an opacity is from 0 to 1"
        );

        table!(steps, "The list, nearest first");
        note!(
            steps,
            "A share is the opacity times the light that still gets to each sample in the mask, averaged"
        );
        // What each sample still lets through.
        let mut clear = vec![Number::ONE; samples.len()];
        let (mut sum, mut shares) = (vec![Number::ZERO; channels], Vec::new());
        let behind_all = (None, vec![true; samples.len()]);
        for (face, mask) in list
            .iter()
            .map(|one| (Some(one.face), one.mask.clone()))
            .chain([behind_all])
        {
            let opacity = face.map_or(Number::ONE, |face| opacities[face % opacities.len()]);
            let colour = face.map_or(background, |face| &colours[face]);
            let seen = Vec::from_iter(
                mask.iter()
                    .zip(&clear)
                    .map(|(&bit, &light)| bit && light > Number::ZERO),
            );
            let mut share = Number::ZERO;
            for sample in (0..samples.len()).filter(|&sample| seen[sample]) {
                share = share + opacity * clear[sample] / Number::from(count.x * count.y);
                clear[sample] = clear[sample] * (Number::ONE - opacity);
            }
            sum.iter_mut()
                .zip(colour.iter().cycle())
                .for_each(|(sum, &level)| *sum = *sum + share * level);
            let name = face.map_or("background", |face| faces[face].name());
            step!(steps,
                "polygon" => name, "visible" => self.spell(&seen), "opacity" => opacity,
                "share" => share, "colour" => as_colour(colour), "sum" => as_colour(&sum),
            );
            shares.push(share);
            for (&sample, _) in samples.iter().zip(seen).filter(|(_, is_seen)| *is_seen) {
                let at = plot::at(sample);
                plot.at_step(
                    steps.count(),
                    Ink::Current,
                    self.sub_pixel(at, 0.8).border(),
                );
                if let Some(face) = face {
                    // Farther fragments get larger squares, which show round the nearer ones.
                    let size = 0.25 + 0.5 * shares.len() as f64 / list.len() as f64;
                    plot.add(
                        Ink::Series(face),
                        Shape::Area(vec![self.sub_pixel(at, size).corners().into()]),
                    )
                    .from(steps.count());
                }
            }
        }

        let mut run = Run::new(
            "abuffer",
            format!("The A-buffer at the pixel {}", self.pixel),
            steps,
        );
        run.answer("colour", as_colour(&sum));
        run.answer(
            "order",
            Vec::from_iter(list.iter().map(|one| faces[one.face].name())),
        );
        run.answer("shares", shares[..list.len()].to_vec());
        run.plots.push(plot);
        Ok(vec![run])
    }
}

fn as_colour(channels: &[Number]) -> Value {
    match channels {
        [intensity] => intensity.value(),
        _ => Value::Point(channels.into()),
    }
}

impl Args {
    fn spell(&self, mask: &[bool]) -> String {
        let row =
            |bits: &[bool]| String::from_iter(bits.iter().map(|&bit| if bit { '1' } else { '0' }));
        Vec::from_iter(mask.chunks(self.mask.width as usize).map(row)).join(" ")
    }

    fn fragments(
        &self,
        faces: &[Face<Number>],
        samples: &[Exact],
        steps: &mut Steps,
    ) -> Vec<Fragment> {
        table!(steps, "Fragments");
        note!(
            steps,
            "A mask has a bit for each sub-pixel's centre, in rows from the top; left and bottom edges count"
        );
        note!(
            steps,
            "A fragment's z is the mean at those that it covers; the {} z is nearer",
            self.nearer
        );
        let mut list = Vec::new();
        for (index, face) in faces.iter().enumerate() {
            let mask = Vec::from_iter(
                samples
                    .iter()
                    .map(|&sample| encloses(&face.shadow(), sample)),
            );
            let covered = samples.iter().zip(&mask).filter(|(_, bit)| **bit);
            let count = Number::integer(covered.clone().count() as i128);
            let depth = covered
                .map(|(&sample, _)| face.depth_at(sample) / count)
                .reduce(|a, b| a + b);
            let coverage = count / Number::integer(samples.len() as i128);
            step!(steps, "polygon" => face.name(), "mask" => self.spell(&mask), "coverage" => coverage, "z" => depth);
            list.extend(depth.map(|depth| Fragment {
                face: index,
                mask,
                depth,
            }));
        }
        list
    }

    fn sub_pixel(&self, centre: Point, scale: f64) -> Bounds {
        Bounds::centred(
            centre,
            Point::new(self.mask.width, self.mask.height).map(|count| scale / f64::from(count)),
        )
    }

    fn plot(&self, faces: &[Face<Number>], samples: &[Exact], list: &[Fragment]) -> Plot {
        let mut plot = Plot::new(Paper::Plane);
        plot.add(Ink::Reference, plot::square(self.pixel.map(f64::from)));
        plot.key(Ink::Reference, "pixel");
        for (index, &sample) in samples.iter().enumerate() {
            plot.add(Ink::Faint, Shape::Dot(plot::at(sample)));
            for fragment in list.iter().filter(|fragment| fragment.mask[index]) {
                plot.highlight(fragment.face + 1, vec![plot::at(sample)]);
            }
        }
        for (index, face) in faces.iter().enumerate() {
            let outline = plot::outline(&face.shadow());
            plot.add(
                Ink::Series(index),
                Shape::Dashes(plot::closed(outline.clone())),
            )
            .unframed();
            plot.at_step(index + 1, Ink::Series(index), Shape::Area(vec![outline]));
            plot.key(Ink::Series(index), face.name());
        }
        plot
    }
}
