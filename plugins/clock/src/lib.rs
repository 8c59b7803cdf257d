//! The time and the date, here and elsewhere.

mod english;
mod places;
mod say;
#[cfg(test)]
mod tests;

use jarvis_sdk::Effect;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::places::Place;

export!(commands: [GetCurrentTime]);

/// Tell the time, date or day, here or anywhere; how long it is until a date; or the time
/// difference between places.
#[derive(Arguments)]
struct GetCurrentTime {
    /// What to tell.
    want: Option<Want>,
    /// A city, country, state or time zone, if not here.
    place: Option<String>,
    /// The day or time asked about, if not now.
    date: Option<When>,
    /// The place to compare with or convert from, if not here.
    from_place: Option<String>,
}

#[derive(Clone, Copy, Choice)]
enum Want {
    Time,
    Date,
    Day,
    Year,
    Until,
    Difference,
    Zone,
}

impl Command for GetCurrentTime {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, request: &Request) -> Result<Response> {
        let place = find(self.place.as_deref(), "place")?;
        let from = find(self.from_place.as_deref(), "from_place")?;
        let now = clock::now();
        let local = place.local(now)?;
        let day = self.date.as_ref().map(|when| match *when {
            When::At(moment) => moment.date,
            When::Day(day) | When::Days(day, _) => day,
        });
        let other_day = day.filter(|day| *day != local.date && place.is_home());
        let is_conversion = !(place.is_home() && from.is_home());

        let message = match (self.want.unwrap_or(Want::Time), self.date, other_day) {
            (Want::Until, None, _) => return Err(Error::ask("date", message!("until-when"))),
            (Want::Until, Some(When::At(moment)), _) => {
                say::time_until(moment.timestamp().millis_since(now) / 1000)
            }
            (Want::Until, ..) => {
                let in_weeks = english::asks_for_weeks(&request.text);
                say::days_until(day.unwrap_or(local.date), local.date, in_weeks)
            }
            (Want::Time | Want::Difference, Some(When::At(said)), _) if is_conversion => {
                let there = place.local(from.instant(said.date, said.time)?)?;
                say::conversion(said, &from, there, &place)
            }
            (Want::Difference, ..) if !is_conversion => {
                return Err(Error::ask("place", message!("compared-with")));
            }
            (Want::Difference, ..) => {
                say::difference(&place, &from, local.offset_seconds - from.offset(now)?)
            }
            (Want::Zone, ..) => say::zone(&place, local.offset_seconds),
            (Want::Year, _, day) => say::year(day.unwrap_or(local.date), local.date),
            (Want::Time, Some(When::At(moment)), _) => say::time_then(moment, local.date),
            (_, _, Some(day)) => say::other_day(day, local.date),
            (Want::Time, ..) => {
                say::time(local, &place, clock::today()?, english::asks_for_date(&request.text))
            }
            (Want::Date | Want::Day, ..) => say::today(local.date, &place),
        };
        Ok(Response::success(message).data(json!({"now": local.to_string()})))
    }
}

fn find(name: Option<&str>, parameter: &str) -> Result<Place> {
    let name = name.unwrap_or_default();
    places::find(name).ok_or_else(|| Error::ask(parameter, message!("unknown-place", name)))
}
