//! What tells one curve from another.

/// A curve's colour, marker and dashes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Look {
    /// Chooses the colour and the marker. `None` is grey, with no marker.
    pub number: Option<usize>,
    /// Of the line.
    pub dashes: Dashes,
    /// Of the marker. A grey line is lighter unless this is solid.
    pub fill: Fill,
}

impl Look {
    /// A solid line with a solid marker.
    pub fn numbered(number: usize) -> Self {
        Self { number: Some(number), ..Self::default() }
    }
}

/// The pattern of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dashes {
    /// Solid.
    #[default]
    None,
    /// Dotted.
    Dots,
    /// Long dashes.
    Long,
    /// Short dashes.
    Short,
    /// Dashes with small gaps.
    Close,
    /// Dots with large gaps.
    Sparse,
}

/// The inside of a marker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fill {
    /// In the curve's colour.
    #[default]
    Solid,
    /// White.
    Hollow,
    /// White, with a dot.
    Dotted,
}
