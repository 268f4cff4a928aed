//! What attributes mean, under every name that the tools give them.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    Graph,
    Node,
    Edge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Name,
    Priority,
    Period,
    Deadline,
    Wcet,
    WcetFile,
    Communication,
    Offset,
    Core,
    ProcessorType,
    NodeType,
    Branch,
    /// Known to say nothing about timing.
    Remark,
}

type Names = &'static [(Field, &'static [&'static str])];

const REMARKS: &[&str] = &["id", "name", "label", "comment", "description"];

const OF_GRAPHS: Names = &[
    (Field::Name, &["name"]),
    (Field::Priority, &["priority"]),
    (Field::Period, &["t", "period"]),
    (Field::Deadline, &["d", "deadline", "end_to_end_deadline", "relative_deadline"]),
    (Field::Offset, &["offset"]),
    (Field::Remark, REMARKS),
];

const OF_NODES: Names = &[
    (Field::Wcet, &["c", "wcet", "execution_time", "exec"]),
    (Field::WcetFile, &["execution_time_file"]),
    (Field::Period, &["period"]),
    (Field::Deadline, &["deadline", "end_to_end_deadline", "relative_deadline"]),
    (Field::Offset, &["offset"]),
    (Field::Core, &["p"]),
    (Field::ProcessorType, &["s"]),
    (Field::NodeType, &["node_type"]),
    (Field::Branch, &["branch_id", "firing_prob"]),
    (Field::Remark, REMARKS),
];

const OF_EDGES: Names = &[
    (Field::Communication, &["communication_time", "comm"]),
    (Field::Branch, &["branch_id", "firing_prob"]),
    (Field::Remark, REMARKS),
];

impl Scope {
    pub(crate) fn field(self, key: &str) -> Option<Field> {
        self.names().iter().find(|(_, names)| is_one_of(key, names)).map(|&(field, _)| field)
    }

    /// The known key that an unknown one is probably a slip for.
    pub(crate) fn meant(self, key: &str) -> Option<&'static str> {
        let fields = self.names().iter().filter(|(field, _)| *field != Field::Remark);
        fields.flat_map(|(_, names)| names.iter().copied()).find(|name| is_slip_for(key, name))
    }

    fn names(self) -> Names {
        match self {
            Self::Graph => OF_GRAPHS,
            Self::Node => OF_NODES,
            Self::Edge => OF_EDGES,
        }
    }
}

/// Case and word separators do not count.
fn letters(key: &str) -> impl Iterator<Item = u8> {
    key.bytes().filter(|byte| !b"_- ".contains(byte)).map(|byte| byte.to_ascii_lowercase())
}

pub(crate) fn is_one_of(key: &str, names: &[&str]) -> bool {
    names.iter().any(|name| letters(key).eq(letters(name)))
}

pub(crate) fn is_slip_for(key: &str, name: &str) -> bool {
    let [key, name] = [key, name].map(|text| letters(text).take(40).collect::<Vec<_>>());
    let edits = if name.len() > 6 { 2 } else { 1 };
    name.len() > 3 && strsim::generic_damerau_levenshtein(&key, &name) <= edits
}
