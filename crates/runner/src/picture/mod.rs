//! Pictures, each drawn once for both SVG and PNG. Lengths are in PNG pixels.

mod curves;
mod dag;
mod font;
mod gantt;
mod layers;
mod panels;
mod raster;
mod ratios;
mod sheet;
mod stroke;

use plotters::prelude::{DrawingBackend, IntoDrawingArea, SVGBackend};

pub(crate) use self::{curves::CurvePlot, dag::DagPicture, gantt::Gantt};
pub(crate) use self::{panels::check_panels, ratios::RatioPlot};
use self::{raster::Raster, sheet::Sheet};
use crate::Error;

type Position = (i32, i32);

pub(crate) trait Picture {
    fn size(&self) -> Position;

    fn draw<B: DrawingBackend>(&self, sheet: &Sheet<B>) -> Result<(), Error>;

    fn to_svg(&self) -> Result<Vec<u8>, Error> {
        let (width, height) = self.size();
        let mut text = String::new();
        {
            let area = SVGBackend::with_string(&mut text, (width as u32, height as u32))
                .into_drawing_area();
            area.fill(&plotters::style::WHITE).map_err(Error::picture)?;
            self.draw(&Sheet::new(area.clone())?)?;
            area.present().map_err(Error::picture)?;
        }
        // Coordinates are whole numbers, so they are kept twice as fine as the size on a page.
        let size =
            |divisor: i32| format!("width=\"{}\" height=\"{}\"", width / divisor, height / divisor);
        Ok(text.replacen(&size(1), &size(2), 1).into())
    }

    fn to_png(&self) -> Result<Vec<u8>, Error> {
        let mut raster = Raster::new(self.size())?;
        self.draw(&Sheet::new((&mut raster).into_drawing_area())?)?;
        raster.encode().map_err(Error::picture)
    }
}
