//! One drawing, to SVG or to PNG.

use plotters::prelude::{DrawingBackend, IntoDrawingArea, SVGBackend};

use crate::raster::Raster;
use crate::sheet::Sheet;
use crate::{Error, Position};

/// Something that can be saved as a picture.
pub trait Picture {
    /// The bytes of an SVG file.
    fn to_svg(&self) -> Result<Vec<u8>, Error>;

    /// The bytes of a PNG file.
    fn to_png(&self) -> Result<Vec<u8>, Error>;
}

pub(crate) trait Drawing {
    fn size(&self) -> Position;

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error>;
}

impl<D: Drawing> Picture for D {
    fn to_svg(&self) -> Result<Vec<u8>, Error> {
        let (width, height) = self.size();
        let mut text = String::new();
        {
            let area = SVGBackend::with_string(&mut text, (width as u32, height as u32))
                .into_drawing_area();
            area.fill(&plotters::style::WHITE).map_err(Error::new)?;
            self.draw(&Sheet::new(area.clone())?)?;
            area.present().map_err(Error::new)?;
        }
        // Coordinates are whole numbers, so they are kept twice as fine as the size on a page.
        let size =
            |divisor: i32| format!("width=\"{}\" height=\"{}\"", width / divisor, height / divisor);
        Ok(text.replacen(&size(1), &size(2), 1).into())
    }

    fn to_png(&self) -> Result<Vec<u8>, Error> {
        let mut raster = Raster::new(self.size())?;
        self.draw(&Sheet::new((&mut raster).into_drawing_area())?)?;
        raster.encode().map_err(Error::new)
    }
}
