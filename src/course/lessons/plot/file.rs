//! A figure as pixels, or as a file.

use std::path::Path;

use super::Figure;
use crate::base::atomic_file;
use crate::report::chart::Svg;
use crate::report::sheet::Sheet;
use crate::{Error, Result};

impl Figure<'_> {
    pub fn to_sheet(&self, size: [u32; 2]) -> Result<Sheet> {
        let mut sheet = Sheet::new(size[0], size[1], [u8::MAX; 3])?;
        self.draw(&mut sheet, size);
        Ok(sheet)
    }

    fn to_svg(&self, size @ [width, height]: [u32; 2]) -> String {
        let mut svg = Svg::new(size);
        svg.element(format_args!(
            r#"<rect width="{width}" height="{height}" fill="white"/>"#
        ));
        self.draw(&mut svg, size);
        svg.finish()
    }
}

/// A plot's file, whose name has been checked before any work is done.
pub(crate) enum File<'a> {
    Svg(&'a Path),
    Png(&'a Path),
}

impl<'a> File<'a> {
    pub fn named(path: &'a Path) -> Result<Self> {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(Self::Svg(path)),
            Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(Self::Png(path)),
            _ => Err(Error::Invalid(format!(
                "{}: a plot's name must end in .svg or .png",
                path.display()
            ))),
        }
    }

    pub fn write(&self, figure: &Figure, size: [u32; 2]) -> Result<()> {
        match self {
            Self::Svg(path) => atomic_file::write_bytes(path, figure.to_svg(size).as_bytes()),
            Self::Png(path) => figure.to_sheet(size)?.save(path),
        }
    }
}
