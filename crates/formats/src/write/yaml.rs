//! The native YAML.

use dagrta_model::{Choice, NodeId, Section, Stage, Step, Task, Ticks, Variant};

use super::period_key;
use crate::{DataEdge, Decimal, LoadedSet, NoteKind, TickLength, Unit};

impl LoadedSet {
    /// As [`to_yaml`](Self::to_yaml), with all else that a verdict depends on, with its notes, and with more sentences that are to stand under it.
    pub fn to_yaml_assuming(&self, assumed: &[String]) -> String {
        let mut text = String::new();
        let tick = self.written(Ticks::new(1));
        if self.states_clock {
            text += &format!("clock: {tick}\n");
        } else if self.tick() != self.default_tick() {
            text += &format!("tick_of_results: {tick}\n");
        }
        // With a unit, the reader finds the finer tick by itself.
        if let Some(finer) =
            self.finer_tick().filter(|_| self.unit().is_none_or(|unit| unit == Unit::Nanoseconds))
        {
            text += &format!(
                "tick_of_proofs: {}{}\n",
                finer.tick,
                self.unit().map_or("", Unit::symbol)
            );
        }
        let larger_is_higher = self.larger_is_higher();
        text.extend(larger_is_higher.map(|larger| {
            format!("priorities: {}-is-higher\n", if larger { "larger" } else { "smaller" })
        }));
        text.extend(self.proved_by().map(|method| format!("proved_by: {}\n", scalar(method))));
        text.extend(self.scheduler().map(|scheduler| format!("scheduler: {scheduler}\n")));
        let of_kind = |kind| self.notes_of(kind).map(|note| scalar(&note.sentence().to_string()));
        let open = self.notes_of(NoteKind::Open).map(|note| {
            let cause = scalar(note.what.to_string().trim_start());
            match note.key() {
                Some(key) => format!("{{ key: {}, cause: {cause} }}", scalar(key)),
                None => format!("{{ cause: {cause} }}"),
            }
        });
        let lists: [(_, Vec<_>); 3] = [
            ("open", open.collect()),
            ("warnings", of_kind(NoteKind::Warning).collect()),
            (
                "assumed",
                of_kind(NoteKind::Assumed).chain(assumed.iter().map(|text| scalar(text))).collect(),
            ),
        ];
        for (key, items) in lists.into_iter().filter(|(_, items)| !items.is_empty()) {
            text += &format!("{key}:\n  - {}\n", items.join("\n  - "));
        }
        text + &self.yaml(if larger_is_higher == Some(true) { -1 } else { 1 })
    }

    /// The tick that a reader would choose for the times as they are written.
    fn default_tick(&self) -> TickLength {
        let mut places = 0;
        for task in self.set().tasks() {
            let dag = task.dag();
            let delays =
                dag.edges().map(|(from, to)| dag.delay(from, to)).take_while(|_| dag.has_delays());
            let times = dag.nodes().map(|node| dag.wcet(node)).chain(delays).chain([
                task.period(),
                task.deadline(),
                task.job_deadline(),
                task.jitter(),
                task.blocking(),
            ]);
            let cadence =
                [task.cadence().offset, task.cadence().max_period, task.cadence().writes_at];
            let times = times
                .chain(cadence.into_iter().flatten())
                .chain(dag.sections().iter().map(|section| section.hold))
                .chain(dag.nodes().filter_map(|node| task.node_deadline(node)));
            let times = times
                .chain(self.chains().iter().filter_map(|chain| chain.deadline))
                .chain(self.data_edges().iter().map(|edge| edge.delay));
            let written = times.filter_map(|time| self.tick().format(time).parse().ok());
            places = written.map(Decimal::places).fold(places, u32::max);
        }
        TickLength::power_of_ten(places.min(9))
    }

    /// The whole set in the native format, with times in the files' unit.
    pub fn to_yaml(&self) -> String {
        self.yaml(1)
    }

    /// Priorities are written times `sign`.
    fn yaml(&self, sign: i128) -> String {
        let pools = self.set().pools();
        let mut text = String::new();
        match pools {
            [] => {}
            [only] if !only.is_named() && only.preempts() => {
                text += &format!("processors: {}\n", only.processors())
            }
            _ => {
                text += "pools:\n";
                for pool in pools {
                    let preemption = if pool.preempts() { "" } else { ", preemptive: false" };
                    let device = if pool.is_device() { ", device: true" } else { "" };
                    text += &format!(
                        "  - {{ name: {}, processors: {}{preemption}{device} }}\n",
                        scalar(pool.name()),
                        pool.processors()
                    );
                }
            }
        }
        text += "tasks:\n";
        for (task, ids) in self.set().tasks().iter().zip(self.node_ids()) {
            let dag = task.dag();
            let time = |ticks| self.written(ticks);
            let ids: Vec<String> = ids.iter().map(|id| scalar(id)).collect();
            text += &format!("  - name: {}\n", scalar(task.name()));
            text += &format!(
                "    {}: {}\n    d: {}\n",
                period_key(task),
                time(task.period()),
                time(task.job_deadline())
            );
            text.extend(
                task.priority()
                    .map(|priority| format!("    priority: {}\n", sign * i128::from(priority))),
            );
            text.extend(
                self.keys_of(task).iter().map(|(key, value)| format!("    {key}: {value}\n")),
            );
            let is_free = |node| self.is_free(task, node);
            let home =
                Some(dag.pool(dag.topological_order()[0])).filter(|_| !dag.nodes().any(is_free));
            if let Some(home) = home.filter(|_| pools.len() > 1) {
                text += &format!("    pool: {}\n", scalar(pools[home].name()));
            }
            text += "    vertices:\n";
            for node in dag.nodes() {
                let variants = match dag.choice(node) {
                    Some(Choice::Among(variants)) if is_free(node) => &variants[..],
                    _ => &[],
                };
                let by_pool = |own: Ticks, of: &dyn Fn(&Variant) -> Ticks| {
                    let entry = |variant: &Variant| {
                        format!("{}: {}", scalar(pools[variant.pool].name()), time(of(variant)))
                    };
                    let entries: Vec<_> = variants.iter().map(entry).collect();
                    if entries.is_empty() {
                        time(own)
                    } else {
                        format!("{{ {} }}", entries.join(", "))
                    }
                };
                let wcet = by_pool(dag.wcet(node), &|variant| variant.wcet);
                text += &format!("      - {{ id: {}, c: {wcet}", ids[node.index()]);
                if Some(dag.pool(node)) != home && !is_free(node) {
                    text += &format!(", pool: {}", scalar(pools[dag.pool(node)].name()));
                }
                text.extend(task.ranks().map(|ranks| format!(", rank: {}", ranks[node.index()])));
                text.extend(
                    task.node_deadline(node)
                        .map(|deadline| format!(", deadline: {}", time(deadline))),
                );
                if !dag.is_preemptive(node) {
                    text += ", preemptive: false";
                }
                let request = |(position, section): (usize, &Section)| {
                    let hold = by_pool(section.hold, &|variant| variant.holds[position]);
                    let protocol = if dag.spins(section) { ", protocol: spin" } else { "" };
                    format!("{{ name: {}, hold: {hold}{protocol} }}", scalar(&section.lock))
                };
                let requests: Vec<_> =
                    dag.sections_of(node).iter().enumerate().map(request).collect();
                if !requests.is_empty() {
                    text += &format!(", locks: [{}]", requests.join(", "));
                }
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
                let begin = &ids[choice.begin.index()];
                let end = &ids[choice.end.index()];
                text += &format!("      - {{ begin: {begin}, end: {end} }}\n");
            }
            text += &self.threads_as_yaml(task, &ids);
        }
        text + &self.flow_as_yaml()
    }

    /// Whether a node that is written with its choice, and with no `pool`, reads back on the pool that it has.
    fn is_free(&self, task: &Task, node: NodeId) -> bool {
        let first = task.dag().choice(node).and_then(|choice| match choice {
            Choice::AnyCpu => Some(0),
            Choice::Among(variants) => variants.first().map(|variant| variant.pool),
        });
        first.is_some_and(|first| first == task.dag().pool(node) || !task.threads().is_empty())
    }

    fn threads_as_yaml(&self, task: &Task, ids: &[String]) -> String {
        let mut text = String::from(if task.threads().is_empty() { "" } else { "    threads:\n" });
        for thread in task.threads() {
            text += &format!("      - core: {}\n", thread.core);
            text.extend(thread.priority.map(|priority| format!("        priority: {priority}\n")));
            text += "        steps:\n";
            for &Step { node, release, due } in &thread.steps {
                let [release, due] = [release, due].map(|time| self.written(time));
                text += &format!(
                    "          - {{ node: {}, release: {release}, due: {due} }}\n",
                    ids[node.index()]
                );
            }
        }
        text
    }

    fn flow_as_yaml(&self) -> String {
        let step = |task: usize, node: Option<NodeId>| {
            let node = node
                .map(|node| format!(", node: {}", scalar(&self.node_ids()[task][node.index()])));
            format!(
                "{{ task: {}{} }}",
                scalar(self.set().tasks()[task].name()),
                node.unwrap_or_default()
            )
        };
        let mut text =
            String::from(if self.data_edges().is_empty() { "" } else { "data_edges:\n" });
        for &DataEdge { from, to, delay, .. } in self.data_edges() {
            let delay = if delay > Ticks::ZERO {
                format!(", delay: {}", self.written(delay))
            } else {
                String::new()
            };
            text += &format!(
                "  - {{ from: {}, to: {}{delay} }}\n",
                step(from.0, Some(from.1)),
                step(to.0, Some(to.1))
            );
        }
        text += if self.chains().is_empty() { "" } else { "chains:\n" };
        for chain in self.chains() {
            text += &format!("  - name: {}\n", scalar(&chain.name));
            text.extend(
                chain
                    .deadline
                    .map(|deadline| format!("    deadline: {}\n", self.written(deadline))),
            );
            text += "    paths:\n";
            for path in &chain.paths {
                let ends = |stage: &Stage| {
                    [
                        Some(step(stage.task, stage.reader)),
                        (stage.writer != stage.reader).then(|| step(stage.task, stage.writer)),
                    ]
                };
                text += &format!(
                    "      - [{}]\n",
                    path.iter().flat_map(ends).flatten().collect::<Vec<_>>().join(", ")
                );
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
        _ if c == ' ' || c == '…' || c.is_ascii_graphic() || c.is_alphanumeric() => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
