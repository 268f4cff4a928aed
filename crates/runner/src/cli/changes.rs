//! The flags that change WCETs. They apply in the order in which they are typed.

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use dagrta_check::Change;
use dagrta_formats::Unit;

pub(super) struct Changes(Vec<Change>);

const FLAGS: [(&str, &[&str], &str); 3] = [
    ("scale", &["FACTOR"], "Multiply every WCET, rounding up to a tick"),
    ("scale-task", &["TASK", "FACTOR"], "Multiply the WCETs of one task"),
    ("wcet", &["TASK", "NODE", "TIME"], "Give one node another WCET, such as 2.5 or 2500us"),
];

impl Changes {
    pub(super) fn in_order(&self) -> Vec<Change> {
        self.0.clone()
    }
}

impl Args for Changes {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|(flag, values, help)| {
            let argument = Arg::new(flag).long(flag).value_names(values).num_args(values.len());
            argument
                .allow_hyphen_values(true)
                .action(ArgAction::Append)
                .help(help)
                .help_heading("What if")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Changes {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut changes = Vec::new();
        for (flag, names, _) in FLAGS {
            let values: Vec<String> =
                matches.get_many(flag).into_iter().flatten().cloned().collect();
            let positions = matches.indices_of(flag).into_iter().flatten().step_by(names.len());
            for (position, values) in positions.zip(values.chunks(names.len())) {
                let refuse = |problem| {
                    clap::Error::raw(ErrorKind::InvalidValue, format!("--{flag}: {problem}"))
                };
                changes.push((position, change(values).map_err(refuse)?));
            }
        }
        changes.sort_by_key(|&(position, _)| position);
        Ok(Self(changes.into_iter().map(|(_, change)| change).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|changes| *self = changes)
    }
}

fn change(values: &[String]) -> Result<Change, String> {
    let factor =
        |text: &String| text.parse().map_err(|cause: dagrta_check::Error| cause.to_string());
    match values {
        [task, node, time] => {
            let (number, unit) = Unit::split(time);
            let number = number.parse().map_err(|cause| format!("the time {cause}"))?;
            Ok(match unit {
                Some(unit) => Change::WcetIn(task.clone(), node.clone(), number, unit),
                None => Change::Wcet(task.clone(), node.clone(), number),
            })
        }
        [task, by] => Ok(Change::ScaleTask(task.clone(), factor(by)?)),
        _ => Ok(Change::Scale(factor(&values.concat())?)),
    }
}
