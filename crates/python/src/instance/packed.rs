//! An instance as bytes, for a pickle or for a worker.
//!
//! The fields have a NUL between them. The first is our JSON format, which was all in the first
//! release. Then come the unit and the tolerance of the costs without capacities, which that cannot say, a
//! fingerprint to show that the
//! costs arrived as they left, and the files that they were read from. A last field that is empty says
//! that opening is free only because a count may follow.

use formats::{Export, ExportFormat, Format, Input, ReadOptions, RuleLists, fingerprint};
use job::Problem;
use model::Unit;
use pyo3::PyResult;

use crate::errors::bad_input;

/// The bytes of an instance.
pub(super) fn pack(problem: &Problem) -> PyResult<Vec<u8>> {
    let (instance, mut packed) = (&problem.loaded.instance, Vec::new());
    Export::new(instance, ExportFormat::Json).map_err(bad_input)?.write(&mut packed)?;
    let plain = instance.without_capacities();
    let held = [plain.unit().decimals().to_string(), plain.tolerance().to_string(), fingerprint(instance)];
    for field in held.into_iter().chain(problem.files.inputs.iter().map(|path| path.display().to_string())) {
        packed.push(0);
        packed.extend(field.bytes());
    }
    packed.extend(problem.loaded.awaits_count.then_some(0));
    Ok(packed)
}

/// The instance in these bytes, unless its costs would come out otherwise than they were packed.
pub(super) fn unpack(packed: &[u8]) -> PyResult<Problem> {
    let changed = || bad_input("the instance's costs are not held as when it was packed; is this Tupik the same?");
    let fields: Vec<&str> = str::from_utf8(packed).map_err(|_| changed())?.split('\0').collect();
    let input = Input::new(fields[0].as_bytes(), "a packed instance").map_err(bad_input)?;
    let options = ReadOptions::new().format(Format::Json);
    let mut loaded = options.clone().rules_follow(true).read(input).map_err(bad_input)?;
    let [_, decimals, tolerance, expected, ref inputs @ ..] = fields[..] else {
        return if fields.len() == 1 { Ok(loaded.instance.into()) } else { Err(changed()) };
    };
    let (decimals, tolerance) = decimals.parse().ok().zip(tolerance.parse().ok()).ok_or_else(changed)?;
    loaded.instance = loaded.instance.held_as(Unit::new(decimals), tolerance);
    loaded.add_rules(&options, RuleLists::default()).map_err(bad_input)?;
    let instance = loaded.instance;
    if fingerprint(&instance) != expected {
        return Err(changed());
    }
    let mut problem = Problem::from(instance);
    problem.loaded.awaits_count = inputs.last() == Some(&"");
    problem.files.inputs.extend(inputs.iter().filter(|path| !path.is_empty()).map(Into::into));
    Ok(problem)
}
