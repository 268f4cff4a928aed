//! The one table of keys that have no bearing on time. A key is in it by its whole name, less any unit.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::roles::Scope;
use super::spelling::{folded, is_in, words};
use crate::Unit;

/// The kind of file that a key stands in. Some names are looks only in a drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    None,
    /// A task of the native format.
    Native,
    Graphviz,
    /// GML and GraphML, as Gephi, igraph, networkx and yEd write them.
    Editors,
}

/// Where a name is harmless.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Anywhere,
    /// On a graph, or outside all graphs.
    Whole,
    Edge,
    /// In any but the native format.
    Foreign,
    In(Layout),
}

/// They follow from the rest, or lie below it.
const FIGURES: &str = "u ui u_i util utilization utilisation utilization_c_t utilisation_c_t u_c_t c_t \
    total_utilization total_utilisation cpu_utilization cpu_utilisation cpu_usage cpu_load density hyperperiod \
    response_time worst_case_response_time wcrt bcrt response slack laxity schedulable \
    bcet acet best_case best_case_execution_time average_case_execution_time avg average mean median typical \
    std stddev min_exec_time min_execution_time exec_time_min avg_exec_time avg_execution_time \
    average_execution_time mean_execution_time exec_time_avg in_degree out_degree is_source is_sink";

const HARMLESS: &[(Place, &str)] = &[
    (Place::Anywhere, FIGURES),
    // Descriptions.
    (
        Place::Anywhere,
        "id uid uuid name index idx no nr number task_id task_name node_name display_name short_name long_name \
         description desc descr details summary comment comments remark remarks note notes doc docs documentation \
         purpose rationale reference references requirement_id ticket tooltip url link_url owner author authors \
         creator maintainer team contact responsible company project product date created modified updated exported \
         generated last_updated version revision rev schema schema_version format_version license copyright status \
         tag tags category component module subsystem package namespace function function_name file filename \
         source_file criticality asil sil dal safety_level",
    ),
    // Looks.
    (
        Place::Anywhere,
        "color colour fill fillcolor bgcolor fontcolor font fontname fontsize shape style icon image pos position \
         coordinates x y width height graphics",
    ),
    // Resources other than time.
    (
        Place::Anywhere,
        "memory mem memory_size memory_usage ram rom flash heap heap_size stack stack_size stack_usage code_size \
         code_bits data_size message_size payload_size energy power task_power idle_power price area",
    ),
    (Place::Edge, "size bytes key"),
    // What generators record.
    (
        Place::Whole,
        "w l volume vol work workload total_work span critical_path critical_path_length longest_path makespan_lower_bound \
         sources sinks topological_order n_tasks num_tasks n_nodes num_nodes number_of_nodes n_edges num_edges \
         number_of_edges depth edge_probability ccr seed random_seed generator multigraph",
    ),
    (Place::Foreign, "rank layer depth"),
    (
        Place::In(Layout::Graphviz),
        "size penwidth pencolor peripheries rankdir ranksep nodesep margin pad splines layout overlap compound \
         concentrate newrank ordering outputorder clusterrank ratio dpi bb lp xlp lwidth lheight headlp taillp \
         rects labelloc labeljust labelangle labeldistance labelfloat labelfontcolor labelfontname labelfontsize \
         fontpath fontnames href imagescale fixedsize regular sides skew distortion orientation rotate center \
         charset colorscheme gradientangle nojustify forcelabels arrowhead arrowtail arrowsize constraint minlen \
         len headport tailport headclip tailclip lhead ltail samehead sametail decorate layers page sep esep \
         xdotversion draw ldraw hdraw tdraw group class cluster",
    ),
    (
        Place::In(Layout::Editors),
        "z size size2 label_graphics nodedefault edgedefault hierarchic port sourceport targetport alpha viz \
         timeset curved lty framewidth framecolor labelcolor labelcex labeldist labeldegree labelfamily labelfont \
         labelsize labelangle arrowsize arrowwidth arrowmode vertexsize vertexcolor edgewidth edgecolor edgeid \
         modularity_class",
    ),
];

/// Beside those of time.
const UNITS: &str = "percent pct cycles ticks b kb mb gb kib mib bytes words j mj uj w mw";

static PLACES: LazyLock<HashMap<Vec<u8>, Vec<Place>>> = LazyLock::new(|| {
    let mut places = HashMap::<_, Vec<_>>::new();
    for &(place, names) in HARMLESS {
        names
            .split_whitespace()
            .for_each(|name| places.entry(folded(name)).or_default().push(place));
    }
    places
});

fn less_unit(key: &str) -> Vec<u8> {
    let mut words = words(key);
    let is_unit = |word: &mut String| word.parse::<Unit>().is_ok() || is_in(word, UNITS);
    if words.len() > 1 && words.pop_if(is_unit).is_some() {
        words.pop_if(|word| word == "in");
    }
    folded(&words.concat())
}

impl Layout {
    pub(crate) fn is_harmless(self, scope: Scope, key: &str) -> bool {
        let holds = |&place: &Place| match place {
            Place::Anywhere => true,
            Place::Whole => matches!(scope, Scope::File | Scope::Graph),
            Place::Edge => scope == Scope::Edge,
            Place::Foreign => self != Self::Native,
            Place::In(layout) => layout == self,
        };
        let is_listed = |name| PLACES.get(&name).is_some_and(|places| places.iter().any(holds));
        matches!(key, "#" | "//") || is_listed(folded(key)) || is_listed(less_unit(key))
    }
}

/// Whether the key names something that a sheet works out from its table.
pub(crate) fn is_figure(key: &str) -> bool {
    let name = less_unit(key);
    FIGURES.split_whitespace().any(|figure| folded(figure) == name)
}
