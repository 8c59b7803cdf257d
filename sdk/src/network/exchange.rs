//! Talking to many devices at once over UDP, which loses and repeats datagrams.

use std::time::Duration;

use super::udp::{Datagram, Socket};
use crate::{Error, Result, clock, message};

const RESEND_AFTER: Duration = Duration::from_millis(150);

/// What is said to one device, step by step. See [`Socket::exchange`].
pub trait Exchange {
    type Answer;

    /// `host:port`.
    fn address(&self) -> &str;

    /// The datagrams of the current step. They are sent again until it is over, so receiving them
    /// twice must do no harm.
    fn messages(&self) -> Vec<Vec<u8>>;

    /// Is shown every datagram that arrives, whoever sent it.
    fn hear(&mut self, datagram: &Datagram) -> Result<Progress<Self::Answer>>;
}

/// What a datagram meant to an [`Exchange`].
#[derive(Debug, Clone, PartialEq)]
pub enum Progress<T> {
    /// It was for another, made no sense, or was not all that is awaited.
    Waiting,
    /// The next step's messages are ready.
    Next,
    Done(T),
}

impl Socket {
    /// Runs the exchanges side by side, so that a silent device holds up no other. The results are
    /// in the same order; those not done in time are a `timeout`.
    pub fn exchange<E: Exchange>(
        &self,
        exchanges: &mut [E],
        patience: Duration,
    ) -> Vec<Result<E::Answer>> {
        let deadline = clock::monotonic() + patience;
        let mut results: Vec<_> = exchanges.iter().map(|_| None).collect();
        let mut due = vec![Duration::ZERO; exchanges.len()];
        let mut unanswered = None;
        while let now = clock::monotonic()
            && now < deadline
        {
            let mut wake = deadline;
            for ((exchange, result), due) in exchanges.iter().zip(&mut results).zip(&mut due) {
                if result.is_none() && *due <= now {
                    let send = |bytes: &Vec<u8>| self.send(exchange.address(), bytes);
                    *result = exchange.messages().iter().try_for_each(send).err().map(Err);
                    *due = now + RESEND_AFTER;
                }
                wake = if result.is_none() { wake.min(*due) } else { wake };
            }
            if results.iter().all(Option::is_some) {
                break;
            }
            let datagram = match self.receive(wake - now + Duration::from_millis(1)) {
                Ok(Some(datagram)) => datagram,
                Ok(None) => continue,
                Err(error) => {
                    unanswered = Some(error);
                    break;
                }
            };
            let all = exchanges.iter_mut().zip(&mut results).zip(&mut due);
            for ((exchange, result), due) in all.filter(|((_, result), _)| result.is_none()) {
                match exchange.hear(&datagram) {
                    Ok(Progress::Waiting) => {}
                    Ok(Progress::Next) => *due = Duration::ZERO,
                    Ok(Progress::Done(answer)) => *result = Some(Ok(answer)),
                    Err(error) => *result = Some(Err(error)),
                }
            }
        }
        let silence = || Error::timeout(message!("jarvis-no-answer"));
        results
            .into_iter()
            .map(|result| result.unwrap_or_else(|| Err(unanswered.clone().unwrap_or_else(silence))))
            .collect()
    }

    /// Calls `ask` several times over `length`, and gives the different datagrams that came.
    pub fn survey(
        &self,
        length: Duration,
        mut ask: impl FnMut(&Self) -> Result<()>,
    ) -> Result<Vec<Datagram>> {
        const ROUNDS: u32 = 5;
        const MOST: usize = 4096;
        let mut answers = Vec::new();
        for _ in 0..ROUNDS {
            ask(self)?;
            let end = clock::monotonic() + length / ROUNDS;
            while let Some(left) = end.checked_sub(clock::monotonic())
                && let Some(answer) = self.receive(left)?
            {
                if answers.len() < MOST && !answers.contains(&answer) {
                    answers.push(answer);
                }
            }
        }
        Ok(answers)
    }
}
