//! Every public item of every crate, with the type that it had. It only has to compile.
#![allow(dead_code, clippy::all, reason = "it repeats signatures as they were released")]

macro_rules! implements {
    ($type:ty: $($bound:path),*) => {{
        fn has<'a, T: $($bound +)* 'a>() {}
        has::<$type>();
    }};
}

mod analysis;
mod check;
mod experiment;
mod formats;
mod generator;
mod model;
mod picture;
mod runner;
mod simulator;
