//! The tests against answers that come from elsewhere: by hand, from other programs, from schedules.

mod clusters;
mod edf;
mod known_answers;
mod machines;
mod reference;
mod relay_reference;
mod sets;
mod sharing;
mod soundness;
mod threads;
