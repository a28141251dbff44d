//! The arguments that say what is asked.

use clap::Args;
use job::names::OBJECTIVES;
use model::Decimal;
use questions::{Objective, Question};

use super::values::named;

#[derive(Debug, Args)]
#[command(next_help_heading = "Question")]
pub(crate) struct QuestionFlags {
    /// What to minimise; only cost counts opening costs [default: cost]
    #[arg(long, value_parser = named(OBJECTIVES))]
    objective: Option<Objective>,
    /// The limit on a trip, which is a client's cost per unit of demand; also reports the share within it
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    within: Option<Decimal>,
    /// For --objective sites: the share of the demand to bring within the limit (0.9 is 90%) [default: 1]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    share: Option<Decimal>,
    /// Let a client go unserved at this cost per unit of demand
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    unserved_cost: Option<Decimal>,
}

impl QuestionFlags {
    /// The question, which is the least cost unless the flags say otherwise.
    pub(crate) fn question(&self) -> Question {
        let mut question = Question::new(self.objective.unwrap_or_default());
        (question.within, question.share, question.unserved_cost) = (self.within, self.share, self.unserved_cost);
        question
    }

    /// The question, if any of its flags is given.
    pub(crate) fn stated(&self) -> Option<Question> {
        Some(self.question()).filter(|question| self.objective.is_some() || *question != Question::default())
    }
}
