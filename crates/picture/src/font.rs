//! The embedded font, so that no system font is needed.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, PxScale, ScaleFont};
use plotters::style::{FontStyle, register_font};

use crate::Error;

pub(crate) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// plotters' SVG backend divides a size by this to get the em.
pub(crate) const SIZE_PER_EM: f32 = 1.24;

static FONT: LazyLock<Option<FontRef>> = LazyLock::new(|| {
    register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular()).ok()?;
    FontRef::try_from_slice(dejavu::sans::regular()).ok()
});

pub(crate) fn font() -> Result<&'static FontRef<'static>, Error> {
    FONT.as_ref().ok_or_else(|| Error::new("the embedded font is damaged"))
}

pub(crate) fn scale(font: &FontRef, size: f32) -> PxScale {
    let per_em = font.height_unscaled() / font.units_per_em().unwrap_or(1.0);
    PxScale::from(size / SIZE_PER_EM * per_em)
}

/// Where each character begins, and then where the text ends.
pub(crate) fn offsets(font: &FontRef, text: &str, size: f32) -> Vec<f32> {
    let font = font.as_scaled(scale(font, size));
    let mut glyphs = text.chars().map(|character| font.glyph_id(character)).peekable();
    let mut offsets = vec![0.0];
    let mut offset = 0.0;
    while let Some(glyph) = glyphs.next() {
        offset += font.h_advance(glyph) + glyphs.peek().map_or(0.0, |&next| font.kern(glyph, next));
        offsets.push(offset);
    }
    offsets
}

pub(crate) fn width(text: &str, size: i32) -> i32 {
    let end = font().ok().and_then(|font| offsets(font, text, size as f32).pop());
    end.unwrap_or_default().ceil() as i32
}

/// Whether the font of the PNG files has this character. A viewer of SVG may find it in another.
pub fn can_draw(character: char) -> bool {
    character.is_control() || font().is_ok_and(|font| font.glyph_id(character).0 != 0)
}
