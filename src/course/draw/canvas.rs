//! The canvas and its state: attributes, colour table, transform and clip region.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::clip::Clip;
use super::colour::{self, ColourTable};
use super::paint::Surface;
use super::path::Path;
use super::raster::Raster;
use super::shapes::check_radii;
use super::{Colour, Sampling, Style};
use crate::base::error::require;
use crate::base::picture_file;
use crate::base::toml_file::unknown;
use crate::course::textbook::clip_polygon::Keep;
use crate::course::textbook::transform::{self, Transform};
use crate::course::textbook::{Point, Polygon, Untraced, Window};
use crate::{Error, Result};

/// A picture being drawn.
///
/// Every method that takes points fails, and draws nothing, if one of them is not finite or falls
/// over 10⁹ samples from the picture.
#[derive(Clone)]
pub struct Canvas {
    pub(super) raster: Raster,
    pub(super) table: ColourTable,
    pub(super) state: State,
    sampling: Sampling,
    grey_levels: Option<u32>,
    bundles: BTreeMap<String, Style>,
}

/// What a [`group`](Canvas::group) puts back.
#[derive(Clone)]
pub(super) struct State {
    pub style: Style,
    pub clip: Arc<Clip>,
    to_pixels: Transform,
    window: Window,
}

impl fmt::Debug for Canvas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Canvas({}x{})", self.width(), self.height())
    }
}

impl Canvas {
    /// A white canvas with no anti-aliasing. Fails unless each side is from 1 to 16,384.
    pub fn new(width: u32, height: u32) -> Result<Self> {
        Self::supersampled(width, height, Sampling::default())
    }

    /// A white canvas with anti-aliasing. Fails too with over 2²⁸ samples in all.
    pub fn supersampled(width: u32, height: u32, sampling: Sampling) -> Result<Self> {
        let raster = Raster::new(width, height, sampling.per_side())?;
        let top_right = Point::new(width, height).map(|side| f64::from(side) - 0.5);
        Ok(Self {
            state: State {
                style: Style::default(),
                clip: Arc::new(Clip::whole(raster.size)?),
                to_pixels: Transform::identity(),
                window: Window::new(Point::new(-0.5, -0.5), top_right)?,
            },
            raster,
            table: ColourTable::default(),
            sampling,
            grey_levels: None,
            bundles: BTreeMap::new(),
        })
    }

    /// In pixels.
    pub fn width(&self) -> u32 {
        (self.raster.size.x / self.raster.scale) as u32
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        (self.raster.size.y / self.raster.scale) as u32
    }

    /// The picture so far: sRGB with straight alpha, row by row from the top.
    pub fn pixels(&self) -> Vec<[u8; 4]> {
        self.resolve(vec![[0; 4]; self.width() as usize * self.height() as usize])
    }

    /// [`pixels`](Self::pixels), which fails and does not abort if memory runs short.
    pub(crate) fn try_pixels(&self) -> Result<Vec<[u8; 4]>> {
        Ok(self.resolve(picture_file::filled([0; 4], self.width(), self.height())?))
    }

    fn resolve(&self, mut pixels: Vec<[u8; 4]>) -> Vec<[u8; 4]> {
        self.sampling
            .resolve(&self.raster, &self.table, &mut pixels);
        if let Some(levels) = self.grey_levels {
            for pixel in &mut pixels {
                *pixel = colour::to_grey(*pixel, levels);
            }
        }
        pixels
    }

    /// Writes the picture, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        picture_file::save(
            path.as_ref(),
            self.width(),
            self.height(),
            &self.try_pixels()?,
        )
    }

    /// Paints the whole picture, whatever the clip region.
    pub fn clear(&mut self, colour: Colour) -> Result<()> {
        self.table.check(colour)?;
        self.raster.clear(colour);
        Ok(())
    }

    /// Sets an entry of the colour table, which starts empty. What was drawn with it changes too.
    pub fn set_table_entry(&mut self, index: u8, rgb: [u8; 3]) {
        self.table.0[usize::from(index)] = Some(rgb);
    }

    /// An entry of the colour table, if it has been set.
    pub fn table_entry(&self, index: u8) -> Option<[u8; 3]> {
        self.table.look_up(Colour::Index(index))
    }

    /// Shows the picture in from 2 to 256 greys, or with `None` in colour.
    pub fn set_grey_levels(&mut self, levels: Option<u32>) -> Result<()> {
        if let Some(levels) = levels {
            require!(
                (2..=256).contains(&levels),
                "a grey scale has from 2 to 256 levels, not {levels}"
            );
        }
        self.grey_levels = levels;
        Ok(())
    }

    /// The current attributes.
    pub fn style(&self) -> &Style {
        &self.state.style
    }

    /// Replaces the current attributes. Fails if one is out of range, or names an entry that the
    /// colour table lacks.
    pub fn set_style(&mut self, style: Style) -> Result<()> {
        style.validate(&self.table)?;
        self.state.style = style;
        Ok(())
    }

    /// Keeps attributes under a name. Fails as [`set_style`](Self::set_style) does.
    pub fn define_bundle(&mut self, name: &str, style: Style) -> Result<()> {
        style.validate(&self.table)?;
        self.bundles.insert(name.to_owned(), style);
        Ok(())
    }

    /// The attributes kept under a name. Fails if there are none.
    pub fn bundle(&self, name: &str) -> Result<&Style> {
        let missing = || Error::Invalid(unknown("bundle", name, self.bundle_names()));
        self.bundles.get(name).ok_or_else(missing)
    }

    /// The names of the bundles, sorted.
    pub fn bundle_names(&self) -> impl Iterator<Item = &str> {
        self.bundles.keys().map(String::as_str)
    }

    /// Makes a bundle's attributes the current ones.
    pub fn use_bundle(&mut self, name: &str) -> Result<()> {
        self.set_style(self.bundle(name)?.clone())
    }

    /// Runs `draw`, then puts back the attributes, the transform, the window and the clip region.
    pub fn group<T>(&mut self, draw: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let saved = self.state.clone();
        let outcome = draw(self);
        self.state = saved;
        outcome
    }

    /// Applies a transform to all that is drawn from now on, before those already in force.
    pub fn transform(&mut self, transform: Transform) {
        self.state.to_pixels = transform.then(self.state.to_pixels);
    }

    /// The transform from the current coordinates to pixels.
    pub fn current_transform(&self) -> Transform {
        self.state.to_pixels
    }

    /// Changes to coordinates in which `window` fills `viewport`, and clips to it. The viewport is
    /// in the coordinates in force until now.
    pub fn view(&mut self, window: &Window, viewport: &Window) -> Result<()> {
        self.clip(&Polygon::from(*viewport), Keep::Inside)?;
        self.transform(transform::window_to_viewport(
            window,
            viewport,
            &mut Untraced,
        ));
        self.state.window = *window;
        Ok(())
    }

    /// The window of the last [`view`](Self::view); at first, the edges of the picture.
    pub fn window(&self) -> Window {
        self.state.window
    }

    /// Narrows the clip region to one side of a polygon, whose edges count as inside. Fails if the
    /// current transform flattens it.
    pub fn clip(&mut self, region: &Polygon, keep: Keep) -> Result<()> {
        let corners = region.corners().iter().copied();
        self.clip_to(Path::open(corners, &self.to_raster())?, keep)
    }

    /// As [`clip`](Self::clip), for an upright ellipse or a circle.
    pub fn clip_ellipse(&mut self, centre: Point, radii: Point, keep: Keep) -> Result<()> {
        check_radii(radii)?;
        self.clip_to(
            Path::arc(centre, radii, [0.0, 360.0], &self.to_raster())?,
            keep,
        )
    }

    fn clip_to(&mut self, outline: Path, keep: Keep) -> Result<()> {
        let window = Polygon::new(outline.points)
            .map_err(|_| Error::Invalid("the clip region has no area in the picture".into()))?;
        self.state.clip = Arc::new(self.state.clip.narrowed(&window, keep)?);
        Ok(())
    }

    /// The transform from the current coordinates to samples.
    pub(super) fn to_raster(&self) -> Transform {
        self.state.to_pixels.then(self.raster.pixels_to_samples())
    }

    pub(super) fn surface(&mut self) -> (Surface<'_>, &Style) {
        let surface = Surface {
            raster: &mut self.raster,
            clip: &self.state.clip,
        };
        (surface, &self.state.style)
    }
}
