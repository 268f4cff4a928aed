//! The files of `proofs/`, built into the binary.

macro_rules! files {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../proofs/", $name)))),*]
    };
}

pub(super) const LIBRARY: &[(&str, &str)] = files![
    "Bits.v",
    "Blocking.v",
    "BusyWindow.v",
    "CarryIn.v",
    "Check.v",
    "Curves.v",
    "Dags.v",
    "Examples.v",
    "Load.v",
    "Model.v",
    "PoolExamples.v",
    "PoolInput.v",
    "PoolModel.v",
    "PoolService.v",
    "PoolWork.v",
    "Progress.v",
    "Ranked.v",
    "Relay.v",
    "RelayCheck.v",
    "RelayCurves.v",
    "RelayPaths.v",
    "RelaySound.v",
    "RelayTerms.v",
    "Service.v",
    "Sound.v",
    "Sums.v",
    "ThreadCheck.v",
    "ThreadExamples.v",
    "ThreadModel.v",
    "ThreadWork.v",
    "Uniprocessor.v",
    "UniprocessorCheck.v",
    "Workload.v",
    "Makefile"
];
