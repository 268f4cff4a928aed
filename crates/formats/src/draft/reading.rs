//! Gives the fields of one graph their meaning.

use super::conditionals::Marks;
use super::ids::Ids;
use super::precedence::{Link, Links};
use super::{Draft, caption, structure};
use crate::error::quoted;
use crate::graph::{End, Graph, Node, undirected};
use crate::keys::{Field, Gaps, Owner, Role, Scope, Survey, is_one_of, offer_to_ignore};
use crate::limit::Limit;
use crate::unit::number_in;
use crate::value::Attribute;
use crate::{Decimal, Error, ErrorKind, Options, Unit};

pub(super) struct Reading<'a> {
    draft: Draft,
    graph: &'a Graph<'a>,
    ids: &'a Ids<'a>,
    is_id: &'a dyn Fn(&str) -> bool,
    options: &'a Options,
    survey: Survey<'a>,
    /// Of the graph's bare numbers.
    unit: Option<Unit>,
    /// Each node's WCET as it is written.
    written_wcets: Vec<&'a str>,
    /// Fields that hold edges, which are read once all nodes are.
    links: Vec<(Owner<'a>, Field<'a>)>,
    captions: Vec<(Option<usize>, Field<'a>)>,
    /// Times with no value.
    blanks: Vec<Field<'a>>,
    indirect_edges: Vec<(usize, usize)>,
    longest_incoming: Vec<Decimal>,
    communication_key: Option<&'a str>,
    marks: Marks<'a>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(
        draft: Draft,
        graph: &'a Graph<'a>,
        ids: &'a Ids<'a>,
        is_id: &'a dyn Fn(&str) -> bool,
        options: &'a Options,
    ) -> Self {
        Self {
            draft,
            graph,
            ids,
            is_id,
            options,
            survey: Survey::new(is_id, graph.nodes.len(), &options.ignored_keys),
            unit: options.unit,
            written_wcets: Vec::new(),
            links: Vec::new(),
            captions: Vec::new(),
            blanks: Vec::new(),
            indirect_edges: Vec::new(),
            longest_incoming: vec![Decimal::default(); graph.nodes.len()],
            communication_key: None,
            marks: Marks::default(),
        }
    }

    /// `inherited` stand outside all graphs of the file.
    pub(super) fn finish(mut self, inherited: &[Field<'a>]) -> Result<Draft, Error> {
        let graph = self.graph;
        let own = self.survey.fields(Owner::Graph, &graph.attributes)?;
        self.unit = self.unit_among(Owner::File, inherited);
        self.unit = self.unit_among(Owner::Graph, &own);
        self.read_fields(Owner::Graph, None, &own)?;
        self.marks.read_graph(&own, self.ids)?;
        for (position, node) in self.ids.nodes.iter().enumerate() {
            self.read_node(position, node)?;
        }
        self.read_inherited(inherited)?;
        self.read_captions()?;
        self.read_edges()?;
        let Draft { stated, edges, .. } = &self.draft;
        let gaps = Gaps {
            is_native: graph.is_native,
            lacks_period: stated.periods.is_empty(),
            lacks_deadline: stated.deadlines.is_empty(),
            lacks_edges: edges.is_empty() && !own.iter().any(|field| field.role == Role::Edges),
        };
        self.draft.unknown_keys = self.survey.unknown_keys(gaps)?;
        self.add_warnings(gaps);
        let mut draft = self.draft;
        draft.edges = structure::distinct_edges(&draft.ids, draft.edges, &self.indirect_edges)
            .map_err(|error| error.on_line(graph.line))?;
        self.marks.add_to(&mut draft);
        for (wcet, incoming) in draft.wcets.iter_mut().zip(self.longest_incoming) {
            *wcet = wcet.plus(incoming);
        }
        Ok(draft)
    }

    fn unit_among(&mut self, owner: Owner<'a>, fields: &[Field<'a>]) -> Option<Unit> {
        let mut unit = self.unit;
        for &field in fields.iter().filter(|field| field.role == Role::Unit) {
            match field.attribute.text().parse() {
                Ok(stated) => unit = Some(stated),
                Err(_) if field.attribute.value.is_missing() => {}
                Err(_) => self.survey.set_aside(owner, field),
            }
        }
        unit
    }

    /// Reads what graphs, nodes and edges have in common, and returns the WCET or communication time.
    fn read_fields(
        &mut self,
        owner: Owner<'a>,
        node: Option<usize>,
        fields: &[Field<'a>],
    ) -> Result<Option<(Field<'a>, Decimal)>, Error> {
        let unit = self.unit_among(owner, fields);
        let mut times: Vec<(Field, Decimal)> = Vec::new();
        for &field in fields {
            let (attribute, text) = (field.attribute, field.attribute.text());
            // A native file is typed by hand, where `.nan` is no gap in a table but a mistake.
            let is_blank = text.is_empty() || attribute.value.is_missing() && !self.graph.is_native;
            match field.role {
                role if role.is_precedence() => self.links.push((owner, field)),
                Role::Period | Role::Deadline | Role::Priority if is_blank => {
                    self.blanks.push(field)
                }
                _ if is_blank => {}
                Role::Communication if self.options.ignore_communication => {}
                Role::OtherWcet if has_plain_wcet(fields) => self.survey.set_aside(owner, field),
                role if role.is_time() => {
                    let time = self.draft.clock.read(field, owner, unit)?;
                    match times.iter().find(|(first, _)| first.role == role) {
                        Some(&(_, same)) if same == time => {}
                        Some((first, _))
                            if role != Role::Deadline || !(first.is_nested || field.is_nested) =>
                        {
                            return Err(disagreement(first.attribute, attribute));
                        }
                        _ => times.push((field, time)),
                    }
                }
                Role::Priority => self.read_priority(attribute, fields)?,
                Role::Caption if !matches!(owner, Owner::Edge) => self.captions.push((node, field)),
                Role::Directed if is_one_of(text, &["false", "no", "off", "0"]) => {
                    return Err(undirected(attribute.line, "write `directed: true`"));
                }
                _ => {}
            }
        }
        let mut cost = None;
        for (field, time) in times {
            match field.role {
                Role::Period => self.draft.stated.periods.push((time, node)),
                Role::Deadline => self.draft.stated.deadlines.push(time),
                _ => cost = Some((field, time)),
            }
        }
        Ok(cost)
    }

    fn read_priority(&mut self, attribute: &Attribute, fields: &[Field]) -> Result<(), Error> {
        let text = attribute.text();
        let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
        let whole = digits.parse::<Decimal>().ok().and_then(|number| number.scaled(0));
        let Some(priority) = whole.and_then(|whole| i64::try_from(sign * whole as i128).ok())
        else {
            let problem = format!(
                "`priority` must be a whole number, not {}; {}",
                quoted(text),
                offer_to_ignore(&attribute.key)
            );
            return Err(Error::invalid(attribute.line, problem));
        };
        match (
            self.draft.priority.replace(priority),
            fields.iter().find(|field| field.role == Role::Priority),
        ) {
            (Some(earlier), Some(first)) if earlier != priority => {
                Err(disagreement(first.attribute, attribute))
            }
            _ => Ok(()),
        }
    }

    fn read_node(&mut self, position: usize, node: &'a Node<'a>) -> Result<(), Error> {
        let owner = Owner::Node(node.id.trim());
        let fields = self.survey.fields_with_defaults(owner, &node.attributes)?;
        let (field, wcet) =
            self.read_fields(owner, Some(position), &fields)?.ok_or_else(|| no_wcet(node))?;
        self.marks.read_node(position, &fields, self.ids)?;
        self.draft.wcets.push(wcet);
        self.written_wcets.push(field.attribute.text());
        Ok(())
    }

    /// A period outside all graphs is a default. A deadline there holds beside the task's own.
    fn read_inherited(&mut self, inherited: &[Field<'a>]) -> Result<(), Error> {
        let own_periods = self.draft.stated.periods.len();
        self.read_fields(Owner::File, None, inherited)?;
        let periods = &mut self.draft.stated.periods;
        if own_periods > 0
            && periods
                .drain(own_periods..)
                .collect::<Vec<_>>()
                .iter()
                .any(|outer| outer.0 != periods[0].0)
        {
            let what = "has its own period, which was used in place of the `period` at the top of the file";
            self.draft.warnings.push(what.into());
        }
        Ok(())
    }

    /// A caption counts only where no key says the same thing.
    fn read_captions(&mut self) -> Result<(), Error> {
        let stated = &self.draft.stated;
        let (has_period, has_deadline) = (!stated.periods.is_empty(), !stated.deadlines.is_empty());
        let [period, deadline] = stated.summary();
        for (node, field) in std::mem::take(&mut self.captions) {
            let id = node.map(|node| self.ids.nodes[node].id.trim());
            if id.is_some_and(|id| {
                id.contains(['=', ':', ' ']) && field.attribute.text().starts_with(id)
            }) {
                continue;
            }
            let (owner, scope) =
                id.map_or((Owner::Graph, Scope::Graph), |id| (Owner::Node(id), Scope::Node));
            for attribute in &caption::times_in(field.attribute, scope) {
                let Some((role, unit)) = scope.meaning(&attribute.key) else { continue };
                let inner = Field { role, attribute, unit, is_nested: true };
                let (is_stated, stated) = if role == Role::Period {
                    (has_period, period)
                } else {
                    (has_deadline, deadline)
                };
                if is_stated {
                    let seen = super::Clock::default().read(inner, owner, self.unit).ok();
                    let bare = number_in(attribute.text())
                        .ok()
                        .filter(|_| self.draft.clock.units.is_empty());
                    if bare.or(seen) < stated {
                        self.draft.warnings.push(format!(
                            "has a {} that says {}; the key that says otherwise was used",
                            quoted(&field.attribute.key),
                            quoted(&format!("{} = {}", attribute.key, attribute.text()))
                        ));
                    }
                    continue;
                }
                let time = self.draft.clock.read(inner, owner, self.unit);
                let time = time.map_err(|error| {
                    error.and(format!(
                        "that is in a {}; {}",
                        quoted(&field.attribute.key),
                        offer_to_ignore(&field.attribute.key)
                    ))
                })?;
                match role {
                    Role::Period => self.draft.stated.periods.push((time, node)),
                    _ => self.draft.stated.deadlines.push(time),
                }
            }
        }
        Ok(())
    }

    fn read_edges(&mut self) -> Result<(), Error> {
        for edge in &self.graph.edges {
            let text = |end: &'a End| match *end {
                End::Id(ref id) => &**id,
                End::Position(position) => &*self.graph.nodes[position].id,
            };
            let ends = match (&edge.from, &edge.to) {
                (&End::Position(from), &End::Position(to)) => {
                    (self.ids.sorted_position[from], self.ids.sorted_position[to])
                }
                (from, to) => self.find_ends(text(from), text(to), edge.line)?,
            };
            let fields = self.survey.fields_with_defaults(Owner::Edge, &edge.attributes)?;
            self.draft.edges.push(ends);
            self.read_edge(ends, edge.line, &fields)?;
        }
        for (owner, field) in std::mem::take(&mut self.links) {
            let is_id = self.is_id;
            Links { field, owner, is_id, add: &mut |link| self.read_link(field, link) }.read()?;
        }
        Ok(())
    }

    fn read_link(&mut self, field: Field<'a>, link: Link<'a, '_>) -> Result<(), Error> {
        let key = &field.attribute.key;
        let ends =
            self.find_ends(link.from, link.to, link.line).map_err(|error| match field.role {
                Role::Edges | Role::IndirectEdges => error,
                _ if error.kind() == ErrorKind::MultiRate => error,
                _ => error.and(format!(
                    "that edge is from {}; {}",
                    quoted(key),
                    offer_to_ignore(key)
                )),
            })?;
        match field.role {
            Role::IndirectEdges => self.indirect_edges.push(ends),
            _ => self.draft.edges.push(ends),
        }
        if link.weight.is_some() {
            self.survey.set_aside_as_cost(field.attribute);
        }
        let fields = self.survey.fields(Owner::Edge, link.attributes)?;
        self.read_edge(ends, link.line, &fields)
    }

    fn read_edge(
        &mut self,
        (from, to): (usize, usize),
        line: usize,
        fields: &[Field<'a>],
    ) -> Result<(), Error> {
        Limit::EDGES.check(self.draft.edges.len().max(self.indirect_edges.len()), line)?;
        self.marks.read_edge((from, to), fields);
        if let Some((field, time)) =
            self.read_fields(Owner::Edge, None, fields)?.filter(|(_, time)| !time.is_zero())
        {
            self.longest_incoming[to] = self.longest_incoming[to].max(time);
            self.communication_key = Some(&field.attribute.key);
        } else if let Some(label) = fields.iter().find(|field| field.role == Role::Caption) {
            // dag-gen-rnd labels each edge with the WCET of the node that it leaves.
            let is_cost = number_in(label.attribute.text()).is_ok_and(|cost| {
                !cost.is_zero() && Ok(cost) != number_in(self.written_wcets[from])
            });
            if is_cost && !self.options.ignore_communication {
                self.survey.set_aside_as_cost(label.attribute);
            }
        }
        Ok(())
    }

    fn find_ends(&self, from: &str, to: &str, line: usize) -> Result<(usize, usize), Error> {
        let position = |id: &str| {
            self.ids.find(id).ok_or_else(|| {
                let is_elsewhere =
                    self.graph.ids_in_table.as_ref().is_some_and(|ids| ids.contains(id));
                let [from, to, id] = [from, to, id].map(quoted);
                if !is_elsewhere {
                    return Error::invalid(
                        line,
                        format!("in the edge {from} → {to}, there is no node {id}"),
                    );
                }
                let problem = format!(
                    "the edge {from} → {to} joins two tasks; multi-rate graphs are another model"
                );
                Error::new(ErrorKind::MultiRate, problem).on_line(line)
            })
        };
        Ok((position(from)?, position(to)?))
    }

    fn add_warnings(&mut self, gaps: Gaps) {
        let is_lacking = |field: &&Field| match field.role {
            Role::Period => gaps.lacks_period,
            Role::Deadline => gaps.lacks_deadline,
            _ => self.draft.priority.is_none(),
        };
        let blank = self.blanks.iter().find(is_lacking).map(|field| quoted(&field.attribute.key));
        let warnings = &mut self.draft.warnings;
        warnings.extend(blank.map(|key| format!("has an empty {key}, which was ignored")));
        warnings.extend(self.survey.outside_the_model());
        warnings.extend(self.communication_key.map(|key| {
            format!(
                "has communication times ({}); each node's largest incoming one was added to its \
                 WCET (--ignore-communication leaves them out)",
                quoted(key)
            )
        }));
    }
}

fn has_plain_wcet(fields: &[Field]) -> bool {
    fields.iter().any(|field| field.role == Role::Wcet && !field.attribute.value.is_missing())
}

fn disagreement(first: &Attribute, again: &Attribute) -> Error {
    let [first_text, again_text] =
        [first, again].map(|given| format!("{} is {}", quoted(&given.key), quoted(given.text())));
    Error::invalid(again.line, format!("{first_text}, but {again_text}; keep one of them"))
}

fn no_wcet(node: &Node) -> Error {
    let shared = node
        .attributes
        .shared
        .iter()
        .flat_map(|shared| shared.iter().map(|attribute| &**attribute));
    let keys: Vec<&str> =
        node.attributes.own.iter().chain(shared).map(|attribute| &*attribute.key).collect();
    let is_slip = |key: &&&str| {
        Scope::Node.meant(key).and_then(|name| Scope::Node.role(name)) == Some(Role::Wcet)
            && Scope::Node.role(key).is_none()
    };
    let remark = if keys.iter().any(|key| Scope::Node.role(key) == Some(Role::WcetFile)) {
        " (a file of measured times is not a WCET)".into()
    } else {
        keys.iter().find(is_slip).map(|key| format!(", not {}", quoted(key))).unwrap_or_default()
    };
    let problem = format!(
        "node {} has no WCET; give it a number as `c`, `execution_time` or a DOT `label`{remark}",
        quoted(&node.id)
    );
    Error::invalid(node.line, problem)
}
