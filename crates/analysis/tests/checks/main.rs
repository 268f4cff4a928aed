//! The tests against answers that come from elsewhere: by hand, from other programs, from schedules.

mod known_answers;
mod reference;
mod sets;
mod soundness;
