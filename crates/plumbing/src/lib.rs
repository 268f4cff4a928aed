//! What every dagrta crate above the model needs, and that is not about scheduling: messages, exact decimals, and files in and out.
//!
//! It is no interface for users, and may change.

mod decimal;
mod input_error;
mod message;
pub mod output;
mod text;
mod words;

pub use decimal::{Decimal, NumberError, with_point};
pub use input_error::{ErrorKind, InputError};
pub use message::{Argument, Message, Setting, command_line};
pub use text::{Lines, decode, read_stream, read_text};
pub use words::{choose, counted, first_few, listed, quoted, ranges, same_word, shortened};
