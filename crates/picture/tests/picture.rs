//! What the pictures hold, in pixels and in text.

use std::collections::HashMap;
use std::io::Cursor;

use dagrta_model::{Dag, Job, Slice, Task, Ticks};
use dagrta_picture::{
    Chart, Curve, CurvePlot, DagPicture, Gantt, Look, Panel, Picture, RatioPlot, Sample, Schedule,
};

fn show(time: Ticks) -> String {
    time.to_string()
}

fn chart(label: &str, ratio: f64) -> Chart {
    let mut chart = Chart::default();
    chart.curves.push(Curve { label: label.into(), look: Look::numbered(0) });
    let samples = (1..=4).map(|x| Sample { x, ratio, interval: (ratio, ratio) }).collect();
    chart.panels.push(Panel { title: "m = 4".into(), samples: vec![samples] });
    chart
}

/// For each row, the pixels that have a colour, and so are not white, grey or black.
fn coloured_by_row(picture: &impl Picture) -> Vec<usize> {
    let mut decoder = png::Decoder::new(Cursor::new(picture.to_png().unwrap()));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    let has_colour =
        |pixel: &&[u8]| pixel[0].abs_diff(pixel[2]) > 20 || pixel[0].abs_diff(pixel[1]) > 20;
    bytes
        .chunks(frame.line_size)
        .map(|row| row.chunks(frame.color_type.samples()).filter(has_colour).count())
        .collect()
}

#[test]
fn a_higher_ratio_is_a_higher_line_in_the_png() {
    let row_of_line = |ratio| {
        let rows = coloured_by_row(&RatioPlot::new(&chart("a", ratio)));
        rows.iter().position(|&pixels| pixels > 500).expect("no line is drawn")
    };
    let [high, middle, low] = [0.9, 0.5, 0.1].map(row_of_line);
    assert!(high < middle && (middle - high).abs_diff(low - middle) <= 2);
}

#[test]
fn every_kind_of_picture_has_ink_and_its_names() {
    let task = Task::new(
        "camera",
        Dag::new([2, 3].map(Ticks::new), [(0, 1)]).unwrap(),
        Ticks::new(9),
        Ticks::new(9),
    )
    .unwrap();
    let ids = ["grab", "<b>"].map(String::from);
    let slice = |node: usize, start, end| Slice {
        job: 0,
        node: task.dag().nodes().nth(node).unwrap(),
        processor: 0,
        start: Ticks::new(start),
        end: Ticks::new(end),
    };
    let gantt = Gantt::new(Schedule {
        tasks: vec![(&task, &ids)],
        critical_task: 0,
        lower_tasks_yield: true,
        remark: String::new(),
        processors: 1,
        jobs: vec![Job { task: 0, release: Ticks::ZERO, finish: Some(Ticks::new(5)) }],
        slices: vec![slice(0, 0, 2), slice(1, 2, 5)],
        show: &show,
    })
    .unwrap();
    let corners = vec![(Ticks::ZERO, Ticks::ZERO), (Ticks::new(5), Ticks::new(5))];
    let curves = CurvePlot::new("camera".into(), [corners.clone(), corners], &show);
    let dag = DagPicture::new(&task, &ids, &show);
    let drawn = HashMap::from([
        ("gantt", (coloured_by_row(&gantt), gantt.to_svg())),
        ("curves", (coloured_by_row(&curves), curves.to_svg())),
        ("dag", (coloured_by_row(&dag), dag.to_svg())),
    ]);
    for (kind, (rows, svg)) in drawn {
        let svg = String::from_utf8(svg.unwrap()).unwrap();
        assert!(rows.iter().sum::<usize>() > 500 && svg.contains("camera"), "{kind}");
        assert_eq!(svg.contains("&lt;b&gt;"), kind != "curves", "{kind}");
    }
}

#[test]
fn a_label_stays_text_in_tex() {
    let tex = chart(r"50% \input{x}", 0.5).to_tex();
    assert!(tex.contains(r"50\%") && !tex.contains(r"\input{x}"), "{tex}");
}
