//! A plotters backend for PNG. Its own has jagged lines, and sets letters unevenly.

use std::convert::Infallible;
use std::f32::consts::TAU;

use ab_glyph::{Font, FontRef, point};
use ab_glyph_rasterizer::Rasterizer;
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontTransform,
};

use crate::Error;
use crate::{Position, font};

/// A larger picture is drawn at a smaller scale.
const MAX_PIXELS: f32 = 25e6;
/// A lower opacity changes no byte.
const FAINTEST: f32 = 0.002;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;
type Corner = (f32, f32);

pub(crate) struct Raster {
    size: Position,
    scale: f32,
    width: usize,
    height: usize,
    pixels: Vec<[u8; 3]>,
    font: &'static FontRef<'static>,
}

impl Raster {
    /// All white.
    pub(crate) fn new(size: Position) -> Result<Self, Error> {
        let scale = (MAX_PIXELS / (size.0 as f32 * size.1 as f32)).sqrt().min(1.0);
        let [width, height] =
            [size.0, size.1].map(|length| (length as f32 * scale).ceil() as usize);
        Ok(Self {
            size,
            scale,
            width,
            height,
            pixels: vec![[255; 3]; width * height],
            font: font::font()?,
        })
    }

    pub(crate) fn encode(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }

    fn blend(&mut self, (x, y): Position, colour: BackendColor, coverage: f32) {
        let opacity = colour.alpha as f32 * coverage.min(1.0);
        if opacity > FAINTEST && (x as usize) < self.width && (y as usize) < self.height {
            let pixel = &mut self.pixels[y as usize * self.width + x as usize];
            for (old, new) in pixel.iter_mut().zip(<[u8; 3]>::from(colour.rgb)) {
                *old = (f32::from(*old) * (1.0 - opacity) + f32::from(new) * opacity + 0.5) as u8;
            }
        }
    }

    fn fill(&mut self, corners: &[Corner], colour: BackendColor) -> Drawn {
        let scale = self.scale;
        let extent = |along: fn(&Corner) -> f32| {
            let values = || corners.iter().map(|corner| along(corner) * scale);
            let least = values().reduce(f32::min).unwrap_or(0.0).floor() - 1.0;
            (least, (values().fold(least, f32::max) - least) as usize + 2)
        };
        let (left, width) = extent(|corner| corner.0);
        let (top, height) = extent(|corner| corner.1);
        let local = |&(x, y): &Corner| point(x * scale - left, y * scale - top);
        let mut shape = Rasterizer::new(width, height);
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            shape.draw_line(local(from), local(to));
        }
        shape.for_each_pixel(|index, coverage| {
            // Most of the box around a band or a slanted line is empty.
            if coverage > FAINTEST {
                let x = (index % width) as i32;
                let y = (index / width) as i32;
                self.blend((left as i32 + x, top as i32 + y), colour, coverage);
            }
        });
        Ok(())
    }
}

fn corner((x, y): Position) -> Corner {
    (x as f32, y as f32)
}

impl DrawingBackend for &mut Raster {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.size.0 as u32, self.size.1 as u32)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): Position, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: Position, to: Position, style: &S) -> Drawn {
        if from == to || style.color().alpha == 0.0 {
            return Ok(());
        }
        let (x0, y0) = corner(from);
        let (x1, y1) = corner(to);
        let length = ((x1 - x0).powi(2) + (y1 - y0).powi(2)).sqrt();
        let half = style.stroke_width() as f32 / 2.0 / length;
        let dx = (y0 - y1) * half;
        let dy = (x1 - x0) * half;
        self.fill(
            &[(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)],
            style.color(),
        )
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Position>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let path: Vec<_> = path.into_iter().collect();
        path.windows(2).try_for_each(|pair| self.draw_line(pair[0], pair[1], style))
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        from: Position,
        to: Position,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let outline = [from, (to.0, from.1), to, (from.0, to.1), from];
        if fill { self.fill_polygon(outline, style) } else { self.draw_path(outline, style) }
    }

    /// Only discs are drawn.
    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: Position,
        radius: u32,
        style: &S,
        _fill: bool,
    ) -> Drawn {
        let (x, y) = corner(centre);
        let radius = radius as f32;
        let angles = (0..32).map(|step| step as f32 * TAU / 32.0);
        let rim: Vec<_> =
            angles.map(|angle| (x + radius * angle.cos(), y + radius * angle.sin())).collect();
        self.fill(&rim, style.color())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = Position>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.fill(&corners.into_iter().map(corner).collect::<Vec<_>>(), style.color())
    }

    /// Anchors text as the SVG backend does.
    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): Position) -> Drawn {
        let size = style.size() as f32 * self.scale;
        let offsets = font::offsets(self.font, text, size);
        let start = -offsets[offsets.len() - 1]
            * match style.anchor().h_pos {
                HPos::Left => 0.0,
                HPos::Center => 0.5,
                HPos::Right => 1.0,
            };
        let baseline = size / font::SIZE_PER_EM
            * match style.anchor().v_pos {
                VPos::Top => 0.76,
                VPos::Center => 0.27,
                VPos::Bottom => -0.27,
            };
        let [x, y] = [x, y].map(|along| (along as f32 * self.scale) as i32);
        let turn: FontTransform = style.transform();
        for (character, offset) in text.chars().zip(offsets) {
            let place = point(start + offset, baseline.round());
            let glyph = self
                .font
                .glyph_id(character)
                .with_scale_and_position(font::scale(self.font, size), place);
            let Some(outline) = self.font.outline_glyph(glyph) else { continue };
            let origin = outline.px_bounds().min;
            outline.draw(|across, down, coverage| {
                let (dx, dy) =
                    turn.transform(origin.x as i32 + across as i32, origin.y as i32 + down as i32);
                self.blend((x + dx, y + dy), style.color(), coverage);
            });
        }
        Ok(())
    }
}
