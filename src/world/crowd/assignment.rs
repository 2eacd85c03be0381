//! Gives users to operators in proportion.

use crate::event::OperatorId;
use crate::scenario::Operator;
use crate::world::random::Stream;

#[derive(Debug)]
pub(in crate::world) struct OperatorAssignment {
    /// They sum to 1.
    parts: Vec<f64>,
    assigned: Vec<u64>,
}

impl OperatorAssignment {
    pub fn new(operators: &[Operator]) -> Self {
        let total: f64 = operators.iter().map(Operator::part_of_users).sum();
        let parts = operators.iter().map(|operator| operator.part_of_users() / total).collect();
        Self { parts, assigned: vec![0; operators.len()] }
    }

    /// The operator that is furthest behind its part, the first of them in a tie.
    pub fn next_in_turn(&mut self) -> OperatorId {
        let users = (self.assigned.iter().sum::<u64>() + 1) as f64;
        let lack = |operator: usize| self.parts[operator] * users - self.assigned[operator] as f64;
        let needier = |best, other| if lack(other) > lack(best) + 1e-7 { other } else { best };
        let operator = (1..self.parts.len()).fold(0, needier);
        self.assigned[operator] += 1;
        OperatorId(operator as u8)
    }

    /// An operator at random, which makes each one's arrivals a Poisson process of its own.
    pub fn draw(&self, random: &mut Stream) -> OperatorId {
        let mut draw = random.uniform();
        let drawn = self.parts.iter().position(|part| {
            draw -= part;
            draw < 0.0
        });
        // Rounding may leave the parts' sum just under the draw.
        let last = || self.parts.iter().rposition(|&part| part > 0.0);
        OperatorId(drawn.or_else(last).unwrap_or(0) as u8)
    }
}
