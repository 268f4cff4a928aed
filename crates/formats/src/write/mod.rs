//! The formats that are written. Each reads back to the same tasks.

mod dot;
mod yaml;
