//! What `dagrta_picture` exported.

use dagrta_model::{Pool, Task, Ticks};
use dagrta_picture::{
    Chart, Curve, CurvePlot, DagPicture, Dashes, Error, Fill, Gantt, Job, Look, MAX_PANELS, Panel,
    Picture, RatioPlot, Sample, Schedule, ShowTime, Slice,
};
use std::fmt::{Debug, Display};

fn items<'a>() {
    let _: fn(&'a Chart) -> &'a String = |own| &own.title;
    let _: fn(&'a Chart) -> &'a String = |own| &own.x_name;
    let _: fn(&'a Chart) -> &'a u32 = |own| &own.x_places;
    let _: fn(&'a Chart) -> &'a Vec<Curve> = |own| &own.curves;
    let _: fn(&'a Chart) -> &'a Vec<Panel> = |own| &own.panels;
    let _: fn(&'a Chart) -> &'a bool = |own| &own.has_bands;
    let _: fn(&'a Chart) -> &'a Option<String> = |own| &own.y_name;
    let _: fn(&'a Chart) -> &'a Option<usize> = |own| &own.columns;
    let _: fn(&'a Chart) -> &'a Vec<String> = |own| &own.x_categories;
    let _: i128 = Chart::CATEGORY_STEP;
    let _: fn(&'a Chart) -> String = Chart::to_tex;
    implements!(Chart: Clone, Debug, Default, Send, Sync);
    let _: fn(&'a Curve) -> &'a String = |own| &own.label;
    let _: fn(&'a Curve) -> &'a Look = |own| &own.look;
    let _ = |Curve { label: _, look: _ }| ();
    implements!(Curve: Clone, Debug, Send, Sync);
    let _: usize = MAX_PANELS;
    let _: fn(&'a Panel) -> &'a String = |own| &own.title;
    let _: fn(&'a Panel) -> &'a Vec<Vec<Sample>> = |own| &own.samples;
    let _ = |Panel { title: _, samples: _ }| ();
    implements!(Panel: Clone, Debug, Send, Sync);
    let _: fn(&'a Sample) -> &'a i128 = |own| &own.x;
    let _: fn(&'a Sample) -> &'a f64 = |own| &own.ratio;
    let _: fn(&'a Sample) -> &'a (f64, f64) = |own| &own.interval;
    let _ = |Sample { x: _, ratio: _, interval: _ }| ();
    implements!(Sample: Clone, Copy, Debug, Send, Sync);
    let _: fn(String, [Vec<(Ticks, Ticks)>; 2], ShowTime<'a>) -> CurvePlot<'a> = CurvePlot::new;
    let _: fn(CurvePlot<'a>, Option<&'a str>) -> CurvePlot<'a> = CurvePlot::in_unit;
    let _: fn(&'a Task, &'a [String], ShowTime<'a>) -> DagPicture<'a> = DagPicture::new;
    let _: fn(DagPicture<'a>, Option<&'a str>) -> DagPicture<'a> = DagPicture::in_unit;
    let _: fn(char) -> bool = dagrta_picture::can_draw;
    let _: fn(Schedule<'a>) -> Result<Gantt<'a>, Error> = Gantt::new;
    let _: fn(Gantt<'a>, Option<&'a str>) -> Gantt<'a> = Gantt::in_unit;
    let _: fn(Gantt<'a>, &'a [Pool]) -> Gantt<'a> = Gantt::on_pools;
    let _ =
        [Dashes::None, Dashes::Dots, Dashes::Long, Dashes::Short, Dashes::Close, Dashes::Sparse];
    implements!(Dashes: Clone, Copy, Debug, Default, Eq, PartialEq, Send, Sync);
    let _ = [Fill::Solid, Fill::Hollow, Fill::Dotted];
    implements!(Fill: Clone, Copy, Debug, Default, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Look) -> &'a Option<usize> = |own| &own.number;
    let _: fn(&'a Look) -> &'a Dashes = |own| &own.dashes;
    let _: fn(&'a Look) -> &'a Fill = |own| &own.fill;
    let _: fn(usize) -> Look = Look::numbered;
    implements!(Look: Clone, Copy, Debug, Default, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Chart) -> RatioPlot<'a> = RatioPlot::new;
    implements!(RatioPlot<'a>: Send, Sync);
    let _: fn(&'a RatioPlot<'a>) -> Result<Vec<u8>, Error> = Picture::to_svg;
    let _: fn(&'a RatioPlot<'a>) -> Result<Vec<u8>, Error> = Picture::to_png;
    let _: fn(&'a Job) -> &'a usize = |own| &own.task;
    let _: fn(&'a Job) -> &'a Ticks = |own| &own.release;
    let _: fn(&'a Job) -> &'a Option<Ticks> = |own| &own.finish;
    let _ = |Job { task: _, release: _, finish: _ }| ();
    implements!(Job: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Schedule<'a>) -> &'a Vec<(&'a Task, &'a [String])> = |own| &own.tasks;
    let _: fn(&'a Schedule<'a>) -> &'a usize = |own| &own.critical_task;
    let _: fn(&'a Schedule<'a>) -> &'a bool = |own| &own.lower_tasks_yield;
    let _: fn(&'a Schedule<'a>) -> &'a String = |own| &own.remark;
    let _: fn(&'a Schedule<'a>) -> &'a usize = |own| &own.processors;
    let _: fn(&'a Schedule<'a>) -> &'a Vec<Job> = |own| &own.jobs;
    let _: fn(&'a Schedule<'a>) -> &'a Vec<Slice> = |own| &own.slices;
    let _: fn(&'a Schedule<'a>) -> &'a ShowTime<'a> = |own| &own.show;
    let _ = |Schedule {
                 tasks: _,
                 critical_task: _,
                 lower_tasks_yield: _,
                 remark: _,
                 processors: _,
                 jobs: _,
                 slices: _,
                 show: _,
             }| ();
    let _: fn(&'a Slice) -> &'a usize = |own| &own.job;
    let _: fn(&'a Slice) -> &'a usize = |own| &own.node;
    let _: fn(&'a Slice) -> &'a usize = |own| &own.processor;
    let _: fn(&'a Slice) -> &'a Ticks = |own| &own.start;
    let _: fn(&'a Slice) -> &'a Ticks = |own| &own.end;
    let _ = |Slice { job: _, node: _, processor: _, start: _, end: _ }| ();
    implements!(Slice: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(char) -> bool = dagrta_picture::pdflatex_prints;
    let _: fn(ShowTime<'a>) -> &'a dyn Fn(Ticks) -> String = |same| same;
    implements!(Error: Clone, Debug, Display, Eq, PartialEq, Send, Sync, std::error::Error);
}

fn chart_texts(own: &Chart) -> impl Iterator<Item = &str> {
    Chart::texts(own)
}
