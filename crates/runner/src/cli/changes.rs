//! The flags that change the set. They apply in the order in which they are typed.

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use dagrta_check::Change;
use dagrta_formats::Options;

pub(super) struct Changes(Vec<Change>);

const FLAGS: [(&str, &[&str], &str); 6] = [
    ("scale", &["FACTOR"], "Multiply every WCET, rounding up to a tick"),
    ("scale-task", &["TASK", "FACTOR"], "Multiply the WCETs of one task"),
    ("wcet", &["TASK", "NODE", "TIME"], "Give one node another WCET, such as 2.5 or 2500us"),
    ("hold", &["TASK", "NODE", "LOCK", "TIME"], "Let one node hold a lock for another time"),
    ("preemptive", &["TASK", "NODE"], "Let a node be preempted that says it is not"),
    ("raise", &["TASK"], "Put one task above the others of its given priority"),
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
                changes.push((position, change(flag, values).map_err(refuse)?));
            }
        }
        changes.sort_by_key(|&(position, _)| position);
        Ok(Self(changes.into_iter().map(|(_, change)| change).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|changes| *self = changes)
    }
}

fn change(flag: &str, values: &[String]) -> Result<Change, String> {
    let factor =
        |text: &str| text.parse().map_err(|cause: dagrta_catalog::Error| cause.to_string());
    let time = |text: &str| Options::parse_time(text).map_err(|cause| format!("the time {cause}"));
    let value = |position: usize| values[position].clone();
    Ok(match flag {
        "scale" => Change::Scale(factor(&values[0])?),
        "scale-task" => Change::ScaleTask(value(0), factor(&values[1])?),
        "hold" => {
            Change::Hold { task: value(0), node: value(1), lock: value(2), time: time(&values[3])? }
        }
        "preemptive" => Change::Preemptive(value(0), value(1)),
        "raise" => Change::Raise(value(0)),
        _ => match time(&values[2])? {
            (number, Some(unit)) => Change::WcetIn(value(0), value(1), number, unit),
            (number, None) => Change::Wcet(value(0), value(1), number),
        },
    })
}
