//! Puts each case to the program.

use std::time::Duration;

use serde_json::Value;
use sfedv::conformance::{Case, FRESH_COPIES, Verdict, judge, judge_fresh};

use super::args::Args;
use super::program::{Breakdown, Program};
use super::report::Ending;
use crate::Outcome;

/// After this many crashes or malformed answers, the remaining cases are not run.
const MAX_BREAKDOWNS: usize = 3;

/// Keeps one program running across cases, and starts it again after a breakdown.
pub(super) struct Runner<'a> {
    args: &'a Args,
    program: Option<Program>,
    breakdowns: usize,
    has_stopped: bool,
}

impl<'a> Runner<'a> {
    pub(super) fn new(args: &'a Args) -> Self {
        Self {
            args,
            program: None,
            breakdowns: 0,
            has_stopped: false,
        }
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.has_stopped
    }

    pub(super) fn run(&mut self, case: &Case) -> Outcome<Ending> {
        if self.has_stopped {
            return Ok(Ending::NotRun);
        }
        let factor = if case.flags.iter().any(|flag| flag == "Slow") {
            10
        } else {
            1
        };
        let timeout = Duration::from_secs(self.args.timeout * factor);
        let verdict = match self.args.fresh {
            true => self.run_fresh(case, timeout)?,
            false => self.run_vector(case, timeout)?,
        };
        let ending = verdict.map_or_else(Ending::Broke, Ending::Judged);
        if let Ending::Broke(breakdown) = &ending {
            self.breakdowns += 1;
            let is_final = matches!(breakdown, Breakdown::Hang(_) | Breakdown::Interrupted);
            self.has_stopped = is_final || self.breakdowns == MAX_BREAKDOWNS;
        }
        self.has_stopped |= self.args.fail_fast && ending.fault().is_some();
        Ok(ending)
    }

    fn run_vector(
        &mut self,
        case: &Case,
        timeout: Duration,
    ) -> Outcome<Result<Verdict, Breakdown>> {
        let mut program = match self.program.take() {
            Some(program) => program,
            None => Program::start(&self.args.command)?,
        };
        let answer = program.ask(&case.request, timeout);
        self.program = answer.is_ok().then_some(program);
        Ok(answer.map(|answer| judge(case, &answer)))
    }

    /// Spec: §23.2.
    fn run_fresh(&self, check: &Case, timeout: Duration) -> Outcome<Result<Verdict, Breakdown>> {
        let mut answers = Vec::new();
        for (copies, again) in [(FRESH_COPIES, true), (1, false)] {
            let copies = (0..copies).map(|_| Program::start(&self.args.command));
            match ask_all(
                copies.collect::<Outcome<_>>()?,
                &check.request,
                again,
                timeout,
            ) {
                Ok(more) => answers.extend(more),
                Err(breakdown) => return Ok(Err(breakdown)),
            }
        }
        Ok(Ok(judge_fresh(check, &answers)))
    }

    /// Ends the program that is still running, if one is.
    pub(super) fn finish(self) -> Result<(), Breakdown> {
        let timeout = Duration::from_secs(self.args.timeout);
        self.program
            .map_or(Ok(()), |program| program.finish(timeout))
    }
}

/// Has all copies work on `request` at once, so that they read the same time from the clock, and
/// then ends them. With `again`, the first answers a second time.
fn ask_all(
    mut copies: Vec<Program>,
    request: &Value,
    again: bool,
    timeout: Duration,
) -> Result<Vec<Value>, Breakdown> {
    copies.iter().for_each(|copy| copy.send(request));
    let answers = copies.iter_mut().map(|copy| copy.answer(timeout));
    let mut answers = answers.collect::<Result<Vec<_>, _>>()?;
    if again {
        answers.push(copies[0].ask(request, timeout)?);
    }
    copies
        .into_iter()
        .try_for_each(|copy| copy.finish(timeout))?;
    Ok(answers)
}
