//! Scheduling and comments in the syntax of Coq.

use dagrta_analysis::witness::Term;
use dagrta_model::{Dag, NodeId};
use dagrta_plumbing::shortened;

/// Coq wants a task's nodes numbered along its edges.
pub(super) struct Numbering<'a> {
    pub order: &'a [NodeId],
    /// By node index.
    numbers: Vec<usize>,
}

impl<'a> Numbering<'a> {
    pub(super) fn of(dag: &'a Dag) -> Self {
        let (order, mut numbers) = (dag.topological_order(), vec![0; dag.node_count()]);
        order.iter().enumerate().for_each(|(number, node)| numbers[node.index()] = number);
        Self { order, numbers }
    }

    pub(super) fn number(&self, node: NodeId) -> usize {
        self.numbers[node.index()]
    }

    pub(super) fn term(&self, term: &Term) -> String {
        let all = |terms: &[Term]| terms.iter().map(|term| self.term(term)).collect::<Vec<_>>();
        match term {
            Term::Number(number) if *number < 0 => format!("({number})"),
            Term::Number(number) => number.to_string(),
            Term::Index(index) => format!("{index}%nat"),
            Term::Bits(bits) => bits_as_number(bits.iter().copied()),
            Term::NodeBits(nodes) => bits_as_number(nodes.iter().map(|&node| self.number(node))),
            Term::Nodes(nodes) => {
                format!("(numbered {})", list(nodes.iter().map(|&node| self.number(node))))
            }
            Term::ByNode(items) => list(
                self.order
                    .iter()
                    .filter_map(|node| items.get(node.index()))
                    .map(|item| self.term(item)),
            ),
            Term::List(items) => list(all(items)),
            Term::Tuple(items) => format!("({})", all(items).join(", ")),
            Term::Apply(name, arguments) if arguments.is_empty() => (*name).into(),
            Term::Apply(name, arguments) => format!("({name} {})", all(arguments).join(" ")),
        }
    }
}

pub(super) fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join("; "))
}

fn bits_as_number(bits: impl Iterator<Item = usize>) -> String {
    let mut digits = vec![0];
    for bit in bits {
        digits.resize(digits.len().max(bit / 4 + 1), 0);
        digits[bit / 4] |= 1 << (bit % 4);
    }
    if digits == [0] {
        return "N0".into();
    }
    let digits: String =
        digits.iter().rev().filter_map(|&digit| char::from_digit(digit, 16)).collect();
    format!("(hex 0x{digits}%digits)")
}

/// Within a comment Coq still sees the marks of comments, and quotes.
pub(super) fn comment(text: &str) -> String {
    format!(
        "(* {} *)",
        shortened(text, 2_000).replace('"', "''").replace("(*", "( *").replace("*)", "* )")
    )
}
