//! The native YAML.

use crate::LoadedSet;

impl LoadedSet {
    /// The whole set in the native format, with times in the files' unit.
    pub fn to_yaml(&self) -> String {
        let mut text = String::from("tasks:\n");
        for (task, ids) in self.set().tasks().iter().zip(self.node_ids()) {
            let (dag, time) = (task.dag(), |ticks| self.written(ticks));
            let ids: Vec<String> = ids.iter().map(|id| scalar(id)).collect();
            text += &format!("  - name: {}\n", scalar(task.name()));
            text += &format!("    t: {}\n    d: {}\n", time(task.period()), time(task.deadline()));
            text.extend(task.priority().map(|priority| format!("    priority: {priority}\n")));
            text += "    vertices:\n";
            for node in dag.nodes() {
                let (id, wcet) = (&ids[node.index()], time(dag.wcet(node)));
                text += &format!("      - {{ id: {id}, c: {wcet} }}\n");
            }
            text += if dag.edge_count() == 0 { "    edges: []\n" } else { "    edges:\n" };
            for (from, to) in dag.edges() {
                let (from, to) = (&ids[from.index()], &ids[to.index()]);
                text += &format!("      - {{ from: {from}, to: {to} }}\n");
            }
            text += if dag.conditionals().is_empty() { "" } else { "    conditionals:\n" };
            for choice in dag.conditionals() {
                let (begin, end) = (&ids[choice.begin.index()], &ids[choice.end.index()]);
                text += &format!("      - {{ begin: {begin}, end: {end} }}\n");
            }
        }
        text
    }
}

/// Plain whole numbers stay bare, as other tools want their ids. All else is quoted.
fn scalar(text: &str) -> String {
    if text.parse::<u64>().is_ok_and(|number| number.to_string() == text) {
        return text.to_owned();
    }
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
