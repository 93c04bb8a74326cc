//! A frontier from one sequence towards another, stored by its steps.

use crate::model::homology::Run;
use std::collections::BTreeMap;

/// A function that never falls. It follows each step's run from query to target, and then keeps
/// the run's last value until the next step.
#[derive(Clone, Default)]
pub(super) struct Staircase {
    /// A step's query to its target and length. The steps ascend on both sides.
    steps: BTreeMap<i64, (i64, i64)>,
}

impl Staircase {
    /// `None` before the first step.
    pub fn value(&self, at: i64) -> Option<i64> {
        let step = self.step_until(at)?;
        Some(step.target + (at - step.query).min(step.len - 1))
    }

    /// Raises the function to at least `run`, which lies nowhere above it, or everywhere.
    pub fn raise(&mut self, mut run: Run) {
        let ends = [
            (run.query, run.target),
            (run.query_end() - 1, run.target_end() - 1),
        ];
        if ends
            .iter()
            .all(|&(at, value)| self.value(at) >= Some(value))
        {
            return;
        }
        if let Some(before) = self.step_until(run.query - 1) {
            if before.query_end() > run.query {
                self.put(before.within_query(&(before.query..run.query)));
                self.put(before.trimmed(run.query - before.query, 0));
            } else if (before.query_end(), before.target_end()) == (run.query, run.target) {
                run = run.trimmed(-before.len, 0);
            }
        }
        while let Some((&query, &(target, len))) = self.steps.range(run.query..).next()
            && target < run.target_end()
        {
            self.steps.remove(&query);
            let hidden = run.target_end() - target;
            if hidden < len {
                self.put(Run::new(query, target, len).trimmed(hidden, 0));
            }
        }
        self.put(run);
    }

    fn step_until(&self, at: i64) -> Option<Run> {
        let (&query, &(target, len)) = self.steps.range(..=at).next_back()?;
        Some(Run::new(query, target, len))
    }

    fn put(&mut self, run: Run) {
        self.steps.insert(run.query, (run.target, run.len));
    }
}
