//! The native YAML.

use dagrta_model::Ticks;

use crate::LoadedSet;

impl LoadedSet {
    /// As [`to_yaml`](Self::to_yaml), with the tick, and with sentences that are to stand under every verdict.
    pub fn to_yaml_assuming(&self, assumed: &[String]) -> String {
        let mut text = format!("tick: {}\n", self.written(Ticks::new(1)));
        if !assumed.is_empty() {
            text += "assumed:\n";
            text.extend(assumed.iter().map(|sentence| format!("  - {}\n", scalar(sentence))));
        }
        text + &self.to_yaml()
    }

    /// The whole set in the native format, with times in the files' unit.
    pub fn to_yaml(&self) -> String {
        let (pools, mut text) = (self.set().pools(), String::new());
        match pools {
            [] => {}
            [only] if !only.is_named() && only.preempts() => {
                text += &format!("processors: {}\n", only.processors())
            }
            _ => {
                text += "pools:\n";
                for pool in pools {
                    let preemption = if pool.preempts() { "" } else { ", preemptive: false" };
                    text += &format!(
                        "  - {{ name: {}, processors: {}{preemption} }}\n",
                        scalar(pool.name()),
                        pool.processors()
                    );
                }
            }
        }
        text += "tasks:\n";
        for (task, ids) in self.set().tasks().iter().zip(self.node_ids()) {
            let (dag, time) = (task.dag(), |ticks| self.written(ticks));
            let ids: Vec<String> = ids.iter().map(|id| scalar(id)).collect();
            text += &format!("  - name: {}\n", scalar(task.name()));
            text += &format!("    t: {}\n    d: {}\n", time(task.period()), time(task.deadline()));
            text.extend(task.priority().map(|priority| format!("    priority: {priority}\n")));
            if task.jitter() > Ticks::ZERO {
                text += &format!("    jitter: {}\n", time(task.jitter()));
            }
            if task.is_pipeline() {
                text += "    pipeline: true\n";
            }
            let home = dag.pool(dag.topological_order()[0]);
            if pools.len() > 1 {
                text += &format!("    pool: {}\n", scalar(pools[home].name()));
            }
            text += "    vertices:\n";
            for node in dag.nodes() {
                text +=
                    &format!("      - {{ id: {}, c: {}", ids[node.index()], time(dag.wcet(node)));
                if dag.pool(node) != home {
                    text += &format!(", pool: {}", scalar(pools[dag.pool(node)].name()));
                }
                text.extend(task.ranks().map(|ranks| format!(", rank: {}", ranks[node.index()])));
                text += " }\n";
            }
            text += if dag.edge_count() == 0 { "    edges: []\n" } else { "    edges:\n" };
            for (from, to) in dag.edges() {
                text += &format!("      - {{ from: {}, to: {}", ids[from.index()], ids[to.index()]);
                if dag.delay(from, to) > Ticks::ZERO {
                    text += &format!(", delay: {}", time(dag.delay(from, to)));
                }
                text += " }\n";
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
