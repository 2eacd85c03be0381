//! What `-v` tells: each handoff with its reason, and each failure's story.

use crate::event::{CellId, Header, Record, User};
use crate::network::{Cause, Failure, FailureKind, Handoff, Network};

struct Names<'a> {
    network: &'a Network,
    header: &'a Header,
}

/// Logs what the network's journal holds. Without a `trigger`, a timer or a sample set it off.
#[cold]
pub(super) fn log(network: &Network, header: &Header, trigger: Option<&Record>, is_timer: bool) {
    let (names, time_s) = (Names { network, header }, network.now().seconds());
    let event = match (trigger, network.journal.failures.first()) {
        (Some(record), _) => format!("{} of user {}", record.kind.name(), names.user(record.user)),
        (None, Some(failure)) => format!("failure of user {}", names.user(failure.user)),
        (None, None) => (if is_timer { "end of a phase" } else { "sample" }).to_owned(),
    };
    tracing::trace!("{time_s:.6} s: {event}");
    for failure in &network.journal.failures {
        tracing::debug!("{time_s:.6} s: {} {event}: {}", failure.kind.name(), names.story(failure));
    }
    for handoff in &network.journal.handoffs {
        let (from, to) = (names.cell(handoff.from), names.cell(handoff.to));
        let (user, reason) = (names.user(handoff.user), reason(handoff, &event));
        tracing::debug!("{time_s:.6} s: handoff of user {user} from cell {from} to {to}: {reason}");
    }
}

fn reason(handoff: &Handoff, event: &str) -> String {
    let cause = match handoff.cause {
        Cause::Direct => "direct, at her own report".to_owned(),
        Cause::Forced => "forced, as she no longer hears her cell".to_owned(),
        Cause::Chain => format!("step {} of a chain after the {event}", handoff.step),
        Cause::Recovery => "recovery, in her strongest cell".to_owned(),
    };
    let gain = handoff.gain.in_nats().map(|(kind, nats)| format!("; {kind} gain {nats:.4} nats"));
    cause + &gain.unwrap_or_default()
}

impl Names<'_> {
    fn user(&self, user: User) -> String {
        let name = self.network.user_name(user);
        name.map_or_else(|| self.network.user_id(user).to_string(), str::to_owned)
    }

    fn cell(&self, cell: CellId) -> String {
        self.header.cell_names.get(cell.index()).cloned().unwrap_or_else(|| cell.to_string())
    }

    fn story(&self, failure: &Failure) -> String {
        let since_s = failure.since.seconds();
        let handoff = failure.cause.zip(failure.target).map(|(cause, target)| {
            let (cause, from, to) = (cause.name(), self.cell(failure.source), self.cell(target));
            format!("her {cause} handoff from cell {from} to {to} was decided at {since_s:.6} s")
        });
        let handoff = handoff.unwrap_or_default();
        let cause = match failure.kind {
            FailureKind::Link => {
                format!("T310 started at {since_s:.6} s and ran out, with no handoff under way")
            }
            FailureKind::Command => {
                format!("{handoff}, but T310 was running, so no command reached her")
            }
            FailureKind::Access => format!("{handoff}, but she could not enter the target"),
        };
        let cell = self.cell(failure.cell);
        let signal = failure.sinr.map_or(format!("she does not hear cell {cell}"), |sinr| {
            format!("her SINR in cell {cell} is {:.1} dB", 10.0 * libm::log10f(sinr))
        });
        format!("{cause}; {signal}; she recovers in cell {}", self.cell(failure.recovery_cell))
    }
}
