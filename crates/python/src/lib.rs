//! `dagrta._native`. It takes the command's arguments as text, and returns its JSON or CSV.

mod arguments;
mod checks;
mod experiments;
mod figures;
mod tasks;
mod worker;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// The `dagrta` command. `library` is the file of this module.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>, library: PathBuf) -> u8 {
    dagrta_experiment::set_program(library);
    py.detach(|| runner::command(arguments, &runner::Catalog::default()))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<worker::Error>())?;
    module.add_class::<checks::Analyzed>()?;
    module.add_class::<experiments::Config>()?;
    module.add_class::<experiments::Drawn>()?;
    module.add_class::<experiments::Study>()?;
    module.add_class::<experiments::Sets>()?;
    module.add_class::<figures::Figure>()?;
    module.add_class::<tasks::Measures>()?;
    module.add_class::<tasks::WholeNumbers>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(checks::analyze, module)?)?;
    module.add_function(wrap_pyfunction!(checks::headroom, module)?)?;
    module.add_function(wrap_pyfunction!(checks::simulate, module)?)
}
