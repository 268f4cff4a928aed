//! Sentences that name an argument. The command and Python each spell arguments in their own way.

use std::fmt;

/// An argument of the command, which Python has under a name of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named after its flag")]
pub enum Argument {
    Analysis,
    Certificate,
    Chain,
    Effort,
    Exact,
    IgnoreCommunication,
    IgnoreKey,
    Key,
    LargerIsHigher,
    Overhead,
    Period,
    Pinned,
    Pipeline,
    Pool,
    Priority,
    Processors,
    Save,
    Scheduler,
    Set,
    SmallerIsHigher,
    Strict,
    Tasks,
    Tick,
    Trigger,
    Unit,
}

impl Argument {
    /// Its spelling on the command line.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Analysis => "--analysis",
            Self::Certificate => "--certificate",
            Self::Chain => "--chain",
            Self::Trigger => "--trigger",
            Self::Effort => "--effort",
            Self::Exact => "--exact",
            Self::IgnoreCommunication => "--ignore-communication",
            Self::IgnoreKey => "--ignore-key",
            Self::Key => "--key",
            Self::LargerIsHigher => "--larger-is-higher",
            Self::Overhead => "--overhead",
            Self::Period => "--period",
            Self::Pinned => "--pinned",
            Self::Pipeline => "--pipeline",
            Self::Pool => "--pool",
            Self::Priority => "--priority",
            Self::Processors => "-m",
            Self::Save => "--save",
            Self::Scheduler => "--scheduler",
            Self::Set => "--set",
            Self::SmallerIsHigher => "--smaller-is-higher",
            Self::Tasks => "--tasks",
            Self::Strict => "--strict",
            Self::Tick => "--tick",
            Self::Unit => "--unit",
        }
    }

    /// The argument with this value.
    pub fn with(self, value: impl ToString) -> Setting {
        Setting { argument: self, value: Some(value.to_string()) }
    }
}

/// Something for the user to change: an argument, and perhaps the value to give it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// The argument.
    pub argument: Argument,
    /// `None` for a switch, and where the value is the user's to choose.
    pub value: Option<String>,
}

impl Setting {
    /// Its words on a command line, before any quoting.
    pub fn words(&self) -> Vec<String> {
        let flag = self.argument.flag();
        match &self.value {
            // Standing alone, such a value would pass for another flag.
            Some(value) if value.starts_with('-') => vec![format!("{flag}={value}")],
            Some(value) => vec![flag.into(), value.clone()],
            None => vec![flag.into()],
        }
    }
}

impl From<Argument> for Setting {
    fn from(argument: Argument) -> Self {
        Self { argument, value: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Setting(Setting),
}

/// Text with [`Setting`]s in it. It displays them as the command's flags.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Part>);

/// A [`Message`] of texts, arguments, settings and other messages, one after another.
#[macro_export]
macro_rules! message {
    ($($part:expr),* $(,)?) => { $crate::Message::default()$(.then($part))* };
}

impl Message {
    /// The message with more at its end.
    #[must_use]
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The text, with each setting as `spell` writes it.
    pub fn worded(&self, spell: impl Fn(&Setting) -> String) -> String {
        let word = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting(setting) => spell(setting),
        };
        self.0.iter().map(word).collect()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Part::Setting(setting)])
    }
}

impl From<Argument> for Message {
    fn from(argument: Argument) -> Self {
        Setting::from(argument).into()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|setting| command_line(&setting.words())))
    }
}

/// The words as a POSIX shell must get them.
pub fn command_line(words: &[String]) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "-_+./=,".contains(character);
    let quoted = |word: &String| {
        if !word.is_empty() && word.chars().all(is_plain) {
            word.clone()
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    };
    words.iter().map(quoted).collect::<Vec<_>>().join(" ")
}
